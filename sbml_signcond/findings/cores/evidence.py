"""Cores: what can settle in a model that has no positive steady state."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.findings.stored_states.evidence import State, Stored
from sbml_signcond.network import Network, serial
from sbml_signcond.network.normal.constants import EXPONENT
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.notes import NoteData
from sbml_signcond.network.pruning import reached
from sbml_signcond.network.serial import NetworkData, Vector
from sbml_signcond.network.switches import switches
from sbml_signcond.network.text import quoted
from sbml_signcond.network.zeros import fates
from sbml_signcond.proofs.claims import Claim, given, require
from sbml_signcond.proofs.faces import Remainder, on_face, read_by, without_unread
from sbml_signcond.proofs.labels import ids, indices, unlabelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import graph, real
from sbml_signcond.system.serial import SystemData
from sbml_signcond.system.zeroing import zeroed
from sbml_signcond.verdicts.scope import Scope, scope_of
from sbml_signcond.verdicts.table import Evidence

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

# No witness changes a value that is held for one of these reasons.
_FIXED = ("zero", EXPONENT)


CoreVerdict = Literal["exactly_one", "at_most_one", "multiple", "degenerate", "unknown", "at_rest"]


class Core(Struct, frozen=True, kw_only=True):
    """The model where the variables `zero` are zero, less the `unread` ones, with its own verdict.

    Of the unread, some are `growing` or `falling` at each of the core's steady states: `drifts` has
    for each a weighted sum that only rises. `point` has the initial totals and these zeros; its
    values are x / scale, and `start` fills in initial values that the file lacks. `gained_laws`
    counts the conservation laws that hold only on this face. A core `at_rest` has no network.
    Its `states` at the stored constants are none of the model's, as something else still moves.
    """

    zero: list[str]
    growing: list[str]
    verdict: CoreVerdict
    falling: list[str]
    unread: list[str]
    drifts: dict[str, Vector]
    point: Vector
    start: Vector
    gained_laws: int
    method: str | None = None
    caveats: dict[str, str] = {}
    caveat_data: dict[str, NoteData] = {}
    system: SystemData | None = None
    network: NetworkData | None = None
    evidence: Evidence = Evidence()
    scope: Scope | None = None
    states: list[State] | None = None
    stored: Stored | None = None


class Declined(Struct, frozen=True):
    """Zeros that the search proposed, and why they give no core."""

    zero: list[str]
    why: str


class Supply(Struct, frozen=True):
    """With the variables `hold` constant, the positive `flux` balances all others.

    Those in `zero` are held at zero. It is `smallest` if the search ruled out all smaller sets.
    """

    hold: list[str]
    zero: list[str]
    flux: Vector
    smallest: bool

    def check(self, network: Network) -> str:
        held, zeros = indices(network, self.hold), indices(network, self.zero)
        starts = (network.variables[index].initial for index in zeros)
        require(zeros <= held and all(x == 0 for x in starts), "a zero is not held at zero")
        flux = unlabelled(network.term_ids, self.flux)
        require(min(flux.values(), default=0) > 0, "its fluxes are not positive")
        require(held >= sparse.combination(flux, network.columns).keys(), "they do not balance")
        for column, fate in enumerate(fates(network, zeros)):
            if network.columns[column].keys() - held:
                fits = column not in flux if fate.zero else column in flux or fate.unsure
                require(fits and not fate.pole, f"the flux of {network.term_ids[column]} is wrong")
        return "proved exactly: positive fluxes balance the rest"


class Boundary(Struct, frozen=True):
    """The search for cores. It is `complete` if it went through all smallest sets of zeros.

    It is `lenient` if it had to leave out variables that only vanishing terms read. Each sum in
    `lasting` is positive at once and never falls, so it cannot run out. The variables in
    `unbounded` grow without bound. Those in `held` keep rising, or lie in a sum that does, and the
    cores are those of the model with them constant.
    """

    never_made: list[str]
    complete: bool
    declined: list[Declined] = []
    supply: Supply | None = None
    lenient: bool = False
    lasting: list[Vector] = []
    unbounded: list[str] = []
    held: list[str] = []


def with_constant(model: Network, names: Collection[str]) -> Network:
    """The model with these variables kept at their initial values, which no witness changes."""
    if not names:
        return model
    system = model.system.without({name: graph.parameter(name) for name in names})
    constants = {name: replace(system.parameters[name], kept=True) for name in names}
    inputs = (system.parameters.get(name) for name in sorted(system.inputs(names)))
    held = {p.id: "sets what is held" for p in inputs if p and p.kind != "compartment"}
    system = replace(
        system, parameters={**system.parameters, **constants}, held=held | dict(system.held)
    )
    form = NormalForm(system, model.reading)
    require(form.edges.terms, "nothing else changes")
    return form.network


def _held(network: Network) -> dict[str, str]:
    """A network that was loaded from a result has no scope until it is derived again."""
    if network.scope is None and network.derived_from:
        network = NormalForm(network.system, network.reading).network
    return dict(network.scope.held) if network.scope else {}


class CoreFace:
    """All that a core takes from its model. Raises where the zeros do not stay or have a pole."""

    def __init__(self, remainder: Remainder, zeros: Collection[int]) -> None:
        self.model, self.zeros, self._remainder = remainder.model, set(zeros), remainder
        is_first = self.zeros == remainder.never
        self.whole = whole = remainder.network if is_first else on_face(self.model, zeros)
        others = set(remainder.kept) - self.zeros
        self._switches = hidden = remainder.switches if is_first else switches(whole)
        needed = without_unread(whole, others, hidden) if remainder.lenient else others
        read = read_by(whole, needed, hidden)
        late = ids(whole, read & remainder.unread)
        require(not late, f"the rates read {quoted(late, 4)} there")
        self.kept = {index for index in needed if whole.rows[index] or index in read}
        self.unread = remainder.unread | (others - self.kept)

    @cached_property
    def form(self) -> NormalForm:
        """What the zeros rest on is held, so that no witness of the core changes it."""
        model, whole = self.model, self.whole
        zeros = ids(model, self.zeros)
        system = zeroed(model.system, set(zeros)).without(dict.fromkeys(zeros, graph.ZERO))
        feeding = (
            flow.rate for flow in whole.system.flows if not flow.change.keys().isdisjoint(zeros)
        )
        held = _held(whole) if zeros else {}
        names = (n for n in graph.leaves(feeding, "parameter") if held.get(n, "zero") not in _FIXED)
        system = replace(system, held={**dict.fromkeys(names, "keeps the zeros"), **system.held})
        return NormalForm(system.dropping(ids(model, self.unread)))

    def placed(self, core: Network, point: Sparse) -> Network | None:
        """The core started at a point of the file's class, if that picks one of its classes."""
        start, variables = self._remainder.start, self.model.system.variables
        is_exact = all(
            isinstance(x, Fraction) and not variables[i].signed for i, x in start.items()
        )
        if self.gained_laws(core) or not is_exact:
            return None
        weighed = ((self.model.variables[i], point[i]) for i in self.kept if i in start)
        values = {variable.id: x * variable.scale for variable, x in weighed}
        return replace(core, derived_from=core.system.with_values(values))

    def gained_laws(self, core: Network | None) -> int:
        """How many more dimensions the file's class has on this face than a class of the core."""
        laws = self._remainder.laws
        idle = [{i: y for i, y in law.items() if i in self.unread} for law in laws]
        left = [{i: y for i, y in law.items() if i not in self.zeros} for law in laws]
        inherited = sparse.rank(left) - sparse.rank(idle)
        return max(0, len(self.kept) - (core.rank if core else 0) - inherited)

    def scope(self, core: Network, evidence: Evidence) -> Scope | None:
        """The face is the model's only while the values that shape the model stay, too."""
        if (own := scope_of(core, evidence)) is None:
            return None
        held = dict(own.held)
        for network in (self.whole, self._remainder.network, self.model):
            held = _held(network) | held
        free = [name for name in own.free if name not in held]
        return Scope(free, dict(sorted(held.items())), own.conditions)

    @cached_property
    def term_signs(self) -> list[Literal["positive", "nonnegative", "any"]]:
        """What is known of each term at a steady state of the core, whatever the unread do."""
        whole, known = self.whole, {self.model.factor_texts[i] for i in self.model.domain}
        unsure = {i for i in whole.domain if whole.factor_texts[i] not in known}
        signs: list[Literal["positive", "nonnegative", "any"]] = []
        for column, term in enumerate(whole.terms):
            read = reached(whole, [term.rate])
            loose = read & self.unread
            if read & unsure or any(min(whole.rows[i].values(), default=0) < 0 for i in loose):
                signs.append("any")
            elif column in whole.unsure or not all(map(self._is_present, loose)):
                signs.append("nonnegative")
            else:
                signs.append("positive")
        return signs

    def _is_present(self, index: int) -> bool:
        """Whether a variable that no term lowers starts positive, or is made from the core."""
        whole = self.whole
        if (start := whole.variables[index].initial) is None or real.sign(start):
            return True
        making = (whole.terms[j].rate for j in whole.rows[index].keys() - whole.unsure)
        return any(self.unread.isdisjoint(reached(whole, [rate])) for rate in making)

    def drifts(self, index: int, weights: Sparse) -> bool:
        """Whether a sum of this variable and the core's rises at each steady state of the core."""
        rates = sparse.combination(weights, self.whole.rows)
        signs = {self.term_signs[column] for column in rates}
        loose = (switch for switch in self._switches if switch.triggers & self.unread)
        return (
            weights.keys() - self.kept == {index}
            and all(switch.change.keys().isdisjoint(weights) for switch in loose)
            and min(rates.values(), default=Fraction(0)) > 0
            and "positive" in signs
            and "any" not in signs
        )


def as_record(record: "Record", core: Core) -> "Record":
    """A core as a result of its own, for whatever shows, exports or checks one."""
    part = type(record)(
        **{key: getattr(record, key) for key in ("model", "format", "version", "options")},
        **{key: getattr(core, key) for key in ("verdict", "network", "system", "scope")},
    )
    part.describe(serial.load(given(core.network, "the core's network")))
    part.evidence, part.method = core.evidence, core.method
    part.states, part.stored = core.states, core.stored
    part.sum_up_findings()
    for code, message in core.caveats.items():
        part.note(code, message, core.caveat_data.get(code))
    return part


def _parts(record: "Record") -> Iterator[tuple[str, "Record"]]:
    for number, core in enumerate(record.cores or (), 1):
        if core.network is not None:
            yield f"core {number}", as_record(record, core)


def _check(record: "Record", context: CheckContext) -> Iterator[Claim]:
    from sbml_signcond.findings.cores import checks

    return checks.claims(record, context)


CORES = FindingSpec(
    "cores",
    applies=lambda record: record.verdict == "none",
    check=_check,
    columns=lambda record: {"core_verdict": record.cores[0].verdict if record.cores else None},
    parts=_parts,
)
