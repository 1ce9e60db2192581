"""One reading of a plain model: its system, its network, and the notes on the file."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from sbml_signcond.base.options import Options
from sbml_signcond.errors import UnsupportedError, flags, option
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.pruning import unread
from sbml_signcond.network.terms import Note
from sbml_signcond.network.text import listing, quoted
from sbml_signcond.sbml.plain import Model
from sbml_signcond.sbml.translation import Translation
from sbml_signcond.signs import sparse
from sbml_signcond.system import System
from sbml_signcond.system.holding import Input
from sbml_signcond.system.real import Number
from sbml_signcond.system.text import number_text

_NOTES = {
    "events": "The verdict is for the equations between events, at the stored values, before "
    "any event fires ({}).",
    "freed_zeros": "These zeros count as positive, and as 1 where a number is needed: {}.",
    "missing_values": "These have no value, and count as positive, and as 1 where a number is "
    "needed: {}.",
    "infinite_values": "These constants are infinite, and are held so: {}.",
    "missing_volume": "These compartments have no size, and count as 1: {}.",
    "unit_stoichiometry": "Each species reference without a stoichiometry counts as 1, in {}.",
    "initial_totals": "These constants are computed from the initial state, and keep their stored "
    "values in every class: {}.",
    "dropped_unread": "These were left out, since no rate depends on them: {}.",
    "bookkeeping": "These only keep books: no rate depends on them, conservation laws give them "
    "from the others, and some are used although they start at zero. They were left out, so they "
    "may be negative at a steady state: {}.",
    "unchecked_species": "No rate reads these species, and their rules are no sums of terms, so "
    "they may be negative at a steady state: {}.",
    "held_species": "These are held constant, as if supplied and removed at will: {}.",
    "set_values": "These values replace the file's: {}.",
}


class Assembly:
    """`opened` names zeros that count as positive. `whole` is the system with nothing dropped."""

    def __init__(
        self, model: Model, options: Options, opened: Collection[str] = (), symbolic: bool = False
    ) -> None:
        self.model, self.options, self.opened = model, options, opened
        self._symbols = options.symbolic if symbolic else ()
        self.translation = Translation(model, options.at_time, opened)
        self.whole = self.translation.system.keeping(options.keep)
        self.form = self._form(self.whole)

    def _form(self, system: System) -> NormalForm:
        while self.options.drop_unread and (idle := system.unread):
            system = system.dropping(idle)
        reactions = (flow.id for flow in system.flows if flow.kind == "reaction")
        if lawless := [name for name in reactions if self.model.reactions[name].law is None]:
            raise UnsupportedError(
                f"Some reactions have kinetic laws, but not {quoted(lawless, 4)}. "
                f"Add the laws, or replace them all with {option('kinetics', 'mass-action')}.",
                "missing_kinetic_law",
            )
        return NormalForm(system, symbols=self._symbols)

    @property
    def dropped(self) -> list[str]:
        kept = set(self.form.system.ids)
        return [name for name in self.whole.ids if name not in kept]

    def network(self) -> Network:
        while self.options.drop_unread and self.form.edges.terms:
            # A variable may be mentioned only by terms that are zero.
            if not (idle := [self.form.system.ids[i] for i in unread(self.form.network)]):
                break
            self.form = self._form(self.form.system.dropping(idle))
        if not self.form.edges.terms:
            raise UnsupportedError(self._why_static(), "no_dynamics")
        if books := _bookkeeping(self.form.network):
            self.form = self._form(self.form.system.dropping(books))
        network = self.form.network
        reactions = {reaction.id: reaction.name for reaction in self.model.reactions.values()}
        with flags():
            return replace(network, reactions=reactions, notes=(*network.notes, *self._notes()))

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
            return f"Nothing is left once {option('drop_unread')} drops {quoted(self.dropped)}."
        if off := [*self.form.zeros, *self.form.edges.cancelled]:
            held = " with its inputs held" * bool(self.translation.holding.inputs)
            return f"Every rate is zero at the stored values{held} ({quoted(off)})."
        if self.form.edges.shared:
            return f"The reactions {quoted(self.form.edges.shared)} undo each other."
        return "No reaction or rate rule changes anything, so there are no dynamics."

    def _notes(self) -> Iterator[Note]:
        model, system, translation = self.model, self.form.system, self.translation
        read = {*self.form.constants, *system.inputs(self.form.constants)}
        missing = [name for name in translation.start.missing if name in read]
        volumes = [name for name in missing if model.quantities[name].kind == "compartment"]
        lists = {
            "events": model.events,
            "freed_zeros": self.opened,
            "missing_values": [name for name in missing if name not in volumes],
            "infinite_values": system.infinite,
            "missing_volume": volumes,
            "unit_stoichiometry": translation.unit_counts,
            "initial_totals": self.constants(computed_only=True),
            "dropped_unread" if self.options.drop_unread else "bookkeeping": self.dropped,
            "unchecked_species": self.form.unchecked,
            "held_species": model.held,
            "set_values": [f"{name} = {value}" for name, value in self.options.set.items()],
        }
        for code, names in lists.items():
            if names:
                yield Note(code, _NOTES[code].format(quoted(names, 20)))
        if model.constraints:
            yield Note("constraints", "The model's constraints were not imposed on the states.")
        if inputs := translation.holding.inputs:
            if self.options.at_time is not None:
                yield Note("at_time", f"Time is held at {self.options.at_time} in the rates.")
            yield Note("held_input", self._held(inputs))

    def _held(self, inputs: list[Input]) -> str:
        def shown(item: Input) -> str:
            if item.value is None:
                return item.label
            label = item.label if item.label.isidentifier() else f"({item.label})"
            return f"{label} = {number_text(item.value)}"

        time = number_text(self.translation.holding.time or 0)
        ways = {True: "at their limit as time grows", False: f"at their value at time {time}"}
        parts = [
            f"{way}: {listing(found, 40)}"
            for at_limit, way in ways.items()
            if (found := [shown(item) for item in inputs if item.at_limit == at_limit])
        ]
        advice = f" {option('at_time')} chooses another time." * (self.options.at_time is None)
        has_totals = self.form.network.rank < len(self.form.system.variables)
        caution = " While they vary, they may change conserved totals." * has_totals
        return (
            "The answer is about the model with its time-dependent inputs held "
            f"{'; and '.join(parts)}.{caution}{advice}"
        )


def _bookkeeping(network: Network) -> list[str]:
    """The species that no rate mentions, if the file does not mean them as real amounts.

    The sign of that is one that starts at zero and is used all the same. They must be steady
    whenever the others are, so that leaving them out drops nothing but their positivity.
    """
    variables, unmentioned = network.system.variables, set(network.system.unread)
    idle = {i for i, v in enumerate(variables) if v.id in unmentioned and v.kind == "species"}
    idle = {index for index in idle if network.rows[index] and not variables[index].algebraic}
    used = {name for flow in network.system.flows for name, n in flow.change.items() if n < 0}
    empty = (i for i in idle if variables[i].initial == 0 and variables[i].id in used)
    if not any(min(network.rows[index].values()) < 0 for index in empty):
        return []
    others = (row for index, row in enumerate(network.rows) if index not in idle)
    return [variables[i].id for i in sorted(idle)] if sparse.rank(others) == network.rank else []
