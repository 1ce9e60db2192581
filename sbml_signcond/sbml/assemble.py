"""One reading of a plain model: its system, its network, and the notes on the file."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from sbml_signcond.base.options import Options
from sbml_signcond.errors import UnsupportedError, option
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.notes import Note, make_note
from sbml_signcond.network.pruning import unread
from sbml_signcond.network.text import quoted
from sbml_signcond.sbml.plain import Model
from sbml_signcond.sbml.translation import Translation
from sbml_signcond.signs import sparse
from sbml_signcond.system import System
from sbml_signcond.system.holding import Input
from sbml_signcond.system.real import Number
from sbml_signcond.system.text import number_text


class Assembly:
    """Translates a plain model into its system, and that into its network with the notes.

    `opened` names the parameters that are stored as zero but count as positive. `whole` is the
    system before any variable is dropped.
    """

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
            held = " with its inputs held" if self.translation.holding.inputs else ""
            return f"Every rate is zero at the stored values{held} ({quoted(off)})."
        if self.form.edges.shared:
            return f"The reactions {quoted(self.form.edges.shared)} undo each other."
        return "No reaction or rate rule changes anything, so there are no dynamics."

    def _notes(self) -> Iterator[Note]:
        model, system, translation = self.model, self.form.system, self.translation
        read = {*self.form.constants, *system.inputs(self.form.constants)}
        missing = [name for name in translation.start.missing if name in read]
        volumes = [name for name in missing if model.quantities[name].kind == "compartment"]
        lists: dict[str, Collection[str]] = {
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
            "knocked_out": model.knocked_out,
        }
        for code, ids in lists.items():
            if ids:
                yield make_note(code, ids=ids)
        if settings := self.options.set:
            yield make_note("set_values", ids=settings, values=map(str, settings.values()))
        if model.constraints:
            yield make_note("constraints")
        if inputs := translation.holding.inputs:
            if self.options.at_time is not None:
                yield make_note("at_time", time=[str(self.options.at_time)])
            yield self._held_input_note(inputs)

    def _held_input_note(self, inputs: list[Input]) -> Note:
        def value(item: Input) -> str:
            return "" if item.value is None else number_text(item.value)

        at_limit = [item for item in inputs if item.at_limit]
        at_time = [item for item in inputs if not item.at_limit]
        cases = []
        if self.form.network.rank < len(self.form.system.variables):
            cases.append("has_totals")
        if self.options.at_time is None:
            cases.append("default_time")
        return make_note(
            "held_input",
            at_limit=(item.label for item in at_limit),
            limits=map(value, at_limit),
            at_time=(item.label for item in at_time),
            values=map(value, at_time),
            time=[number_text(self.translation.holding.time or 0)] if at_time else [],
            cases=cases,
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
