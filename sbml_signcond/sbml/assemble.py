"""One reading of a plain model: its system, its network, and the notes on both."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from sbml_signcond.errors import UnsupportedError, flags, option
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.pruning import drop_unread
from sbml_signcond.network.terms import Note
from sbml_signcond.network.text import quoted
from sbml_signcond.options import Options
from sbml_signcond.sbml.plain import Model
from sbml_signcond.sbml.translation import Translation
from sbml_signcond.system.real import Number


class Assembly:
    """`opened` names zeros that count as positive."""

    def __init__(
        self, model: Model, options: Options, opened: Collection[str] = (), symbolic: bool = False
    ) -> None:
        self.model, self.options, self.opened = model, options, opened
        self.translation = Translation(model, options.at_time, opened)
        self.whole = self.translation.system
        self.system = self.whole.without_unread() if options.drop_unread else self.whole
        self.dropped: list[str] = []
        self._refuse()
        self.form = NormalForm(self.system, options.symbolic if symbolic else ())

    def _refuse(self) -> None:
        for variable in self.system.variables:
            if variable.algebraic:
                raise UnsupportedError("The model has an algebraic rule.", "algebraic_rule")
            if variable.volume or variable.kind == "compartment":
                raise UnsupportedError(f"The volume of '{variable.id}' varies.", "variable_volume")
        for reaction in self.translation.unit_counts:
            message = f"A stoichiometry of reaction '{reaction}' is not given."
            raise UnsupportedError(message, "missing_stoichiometry")
        if self.translation.holding.inputs and self.options.at_time is None:
            label = self.translation.holding.inputs[0].label
            raise UnsupportedError(f"The input '{label}' depends on time.", "time")
        reactions = (flow.id for flow in self.system.flows if flow.kind == "reaction")
        if lawless := [name for name in reactions if self.model.reactions[name].law is None]:
            raise UnsupportedError(
                f"Some reactions have kinetic laws, but not {quoted(lawless, 4)}. "
                f"Add the laws, or replace them all with {option('kinetics', 'mass-action')}.",
                "missing_kinetic_law",
            )

    def network(self) -> Network:
        reactions = {reaction.id: reaction.name for reaction in self.model.reactions.values()}
        network = replace(self.form.network, reactions=reactions)
        if self.options.drop_unread:
            network = drop_unread(network)
        remaining = set(network.species)
        self.dropped = [name for name in self.whole.ids if name not in remaining]
        if not network.terms:
            raise UnsupportedError(self._why_static(), "no_dynamics")
        with flags():
            return replace(network, notes=tuple(self._notes(network)))

    def constants(self, computed_only: bool) -> dict[str, Number]:
        """The values that are read; or those of them that are computed from the initial state."""
        system, moving = self.whole, {*self.whole.ids, *self.model.reactions}
        return {
            name: system.values[name]
            for name in self.form.constants
            if name not in moving and (not computed_only or moving & self.model.reads([name], True))
        }

    def _why_static(self) -> str:
        if self.dropped:
            return (
                f"Nothing is left once {option('drop_unread')} has left out {quoted(self.dropped)}."
            )
        if off := self.form.edges.switched_off:
            return f"Every rate is zero at the stored values ({quoted(off)})."
        return "No reaction or rate rule changes anything, so there are no dynamics."

    def _notes(self, network: Network) -> Iterator[Note]:
        model, system = self.model, self.system
        read = {*self.form.constants, *system.inputs(self.form.constants)}
        missing = [name for name in self.translation.start.missing if name in read]
        volumes = [name for name in missing if model.quantities[name].kind == "compartment"]
        checked = system.assigned.keys() - self.form.unchecked
        species = (n for n in model.assignments if model.quantities[n].kind == "species")
        lists = {
            "negative_initial": [
                v.id for v in system.variables if v.signed and v.id in network.species
            ],
            "events": model.events,
            "switched_off": self.form.edges.switched_off,
            "freed_zeros": self.opened,
            "missing_values": [name for name in missing if name not in volumes],
            "missing_volume": volumes,
            "initial_totals": self.constants(computed_only=True),
            "dropped_unread": self.dropped,
            "assigned_species": [guard.id for guard in network.guards],
            "unchecked_species": [n for n in species if n not in checked],
            "set_values": [f"{name} = {value}" for name, value in self.options.set.items()],
        }
        for code, names in lists.items():
            if names:
                yield Note(code, _NOTES[code].format(quoted(names, 20)))
        if model.constraints:
            yield Note("constraints", "The model's constraints were not imposed on the states.")
        if self.translation.holding.inputs:
            yield Note("at_time", f"Time is held at {self.options.at_time} in the rates.")


_NOTES = {
    "negative_initial": "Only positive states are counted, but the model starts with a negative "
    "value for {}. The states that matter to it may not be covered.",
    "events": "The verdict is for the equations between events, at the stored values, before "
    "any event fires ({}).",
    "switched_off": "Terms that are zero at the stored values were left out of {}.",
    "freed_zeros": "These zeros count as positive, and as 1 where a number is needed: {}.",
    "missing_values": "These have no value, and count as positive, and as 1 where a number is "
    "needed: {}.",
    "missing_volume": "These compartments have no size, and count as 1: {}.",
    "initial_totals": "These constants are computed from the initial state, and keep their stored "
    "values in every class: {}.",
    "dropped_unread": "These were left out, since no rate depends on them: {}.",
    "assigned_species": "These species are set by rules that can make them negative: {}.",
    "unchecked_species": "No rate reads these species, and their rules lie outside the theory, so "
    "they may be negative at a steady state: {}.",
    "set_values": "These values replace the file's: {}.",
}
