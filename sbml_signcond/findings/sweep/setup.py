"""From the options `vary` and `show` to a model that can be followed along those values."""

from collections.abc import Iterable

from sbml_signcond.base.options import each_varied, split_range
from sbml_signcond.errors import option
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.stored_states.evidence import MOST_VARIABLES
from sbml_signcond.findings.sweep.axes import Range
from sbml_signcond.findings.sweep.proof import MovedModel
from sbml_signcond.findings.sweep.varying import Varying
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.sbml.importer import resolve
from sbml_signcond.sbml.value_units import declared_unit
from sbml_signcond.system import Parameter, graph, real
from sbml_signcond.system.floats import to_float
from sbml_signcond.system.graph import Node


class VaryRequest:
    """The `names` of the values to vary, and that of the one that is to be `shown`, as ids."""

    def __init__(self, context: SearchContext) -> None:
        self._context, options = context, context.record.options
        self._network = context.network.stored or context.network
        asked = [split_range(text) for text in each_varied(options.vary)]
        self.names = [self._id(name, "vary") for name, _ in asked]
        self._ends = [ends for _, ends in asked]
        self.shown = self._id(options.show, "show") if options.show else None

    def _id(self, name: str, keyword: str) -> str:
        reader = self._context.reader
        return resolve(reader.configured(reader.options), name, keyword) if reader else name

    def _subject(self, name: str) -> str:
        return "it" if len(self.names) == 1 else f"'{name}'"

    def units(self, ids: Iterable[str]) -> dict[str, str]:
        """Those that the file declares."""
        if (reader := self._context.reader) is None:
            return {}
        return {name: unit for name in ids if (unit := declared_unit(reader.document, name))}

    def varying(self) -> Varying:
        """Raises `FaultError` with the reason why these values cannot be varied, and what to do."""
        size = len(self._network.system.variables)
        require(size <= MOST_VARIABLES, f"the search takes at most {MOST_VARIABLES} variables")
        for name in self.names:
            self._require_constant(name)
        model = MovedModel(self._context.record, self._network, self.names)
        pairs = zip(self.names, self._ends, strict=True)
        spans = [Range.of(name, self._stored(name), ends) for name, ends in pairs]
        varying = Varying(model, spans, *self._readout())
        for number, name in enumerate(self.names):
            require(varying.matters(number), self._why_idle(name))
        return varying

    def _require_constant(self, name: str) -> None:
        system, reader, it = self._network.system, self._context.reader, self._subject(name)
        if name in system.values_and_starts or name in system.infinite or reader is None:
            return
        if name in reader.configured(reader.options).assignments:
            raise FaultError(
                f"a rule sets {name}; {option('set')} {name}=VALUE puts a constant in the "
                "rule's place, which can then be varied"
            )
        raise FaultError(f"the equations that were analysed do not read {it}")

    def _stored(self, name: str) -> float:
        value = self._network.system.values_and_starts[name]
        advice = f"{self._subject(name)} has no stored value, which {option('set')} can give"
        require(value is not None and not real.open_ids(value), advice)
        return to_float(value or 0)

    def _why_idle(self, name: str) -> str:
        if name not in self._network.system.ids:
            return f"neither a rate nor a conserved total depends on {self._subject(name)}"
        return (
            f"{name} is a variable, and its initial value enters no rate and no conserved total, "
            f"so it moves no steady state; {option('hold')} {name} makes it a constant that can "
            "be varied"
        )

    def _readout(self) -> tuple[Node | None, dict[str, Parameter]]:
        """What is to be shown, unless it is a variable, and the file's constants."""
        system, reader = self._network.system, self._context.reader
        if self.shown is None or self.shown in system.ids or len(self.names) > 1:
            return None, {}
        fault = f"{option('show')} names '{self.shown}', which"
        if reader is None:
            require(self.shown in system.assigned, f"{fault} is no variable or assigned value")
            return system.assigned[self.shown], {}
        translation = reader.assembly(reader.options).translation
        node = translation.now.root(("name", self.shown))
        constants = translation.start.parameters()
        is_known = {*graph.leaves([node], "variable")} <= {*system.ids} and not any(
            part.op in ("fault", "time") for part in graph.ordered([node])
        )
        require(is_known, f"{fault} the steady states do not determine; show another value")
        return node, constants
