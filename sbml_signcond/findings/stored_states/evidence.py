"""The steady states at the file's own constants, in the class of its initial state."""

from collections.abc import Container, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Literal

from flint import arb
from msgspec import Struct, field

from sbml_signcond.errors import option
from sbml_signcond.findings.linearization.evidence import STATE_KEYS, Invasion, LoopLink
from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector, fraction
from sbml_signcond.network.text import decimal_text, quoted
from sbml_signcond.proofs.claims import Claim, FaultError, require
from sbml_signcond.proofs.enclosure import BITS, RADIUS, Box, Encloser
from sbml_signcond.proofs.labels import labelled
from sbml_signcond.proofs.region import PositiveRegion
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.parts import parts_of
from sbml_signcond.verdicts.witness.evidence import Total

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

Method = Literal["verdict", "class", "elimination", "bisection"]

# Above this size, states are neither sought in full nor followed along a value.
MOST_VARIABLES = 400


class State(Struct, frozen=True, omit_defaults=True):
    """A proven steady state. Its zeros are exact, and its other values right to 29 digits.

    `values` has what each id means in the file's math, and `amounts` the variables of the proof
    where that differs. An `exact` state was evaluated and not enclosed, as it may be singular.
    A state on a `continuum` is one point of a family with that many dimensions. It is `positive`
    if its variables and the restrictions of the count are proven so. Otherwise `negative` has the
    ids and differences below zero, and `edge` the restrictions that cannot be told from zero. It is
    `admissible` if some are negative, but no variable, species or difference that a law needs.

    The `eigenvalues` within the class are numerical: real and imaginary parts, rightmost first.
    The variables of the `loop` are proven unstable while all others are held, and `loop_links`
    join them. The `invaders` are zero, and proven to grow from a trace. The `invasion_number` is
    the largest of the `invasions`, and numerical. Each of these keys is absent if it is not shown.
    """

    values: Vector
    positive: bool
    stability: Literal["stable", "unstable"] | None
    amounts: Vector = {}
    exact: bool = False
    continuum: int = 0
    negative: list[str] = []
    edge: list[str] = []
    admissible: bool = False
    eigenvalues: list[list[float]] | None = None
    loop: list[str] | None = None
    loop_links: list[LoopLink] | None = None
    invaders: list[str] | None = None
    invasion_number: float | None = None
    invasions: list[Invasion] | None = None

    @property
    def is_meaningful(self) -> bool:
        """Whether it counts towards a switch, if it is stable."""
        return self.admissible or not self.negative

    @property
    def is_beyond(self) -> bool:
        """Whether a restriction, and no variable, is negative or on its edge."""
        return bool(self.negative or self.edge) and self.values.keys().isdisjoint(self.negative)

    @property
    def point(self) -> list[Fraction]:
        """The variables of the proof."""
        return [fraction(x) for x in {**self.values, **self.amounts}.values()]


class Stored(Struct, frozen=True, omit_defaults=True):
    """What stands beside `states`.

    `missing` says why there are none, and `counted_by` what shows that no positive one is left
    out. `singular` tells of points that look steady but are not isolated or not regular.

    A positive state keeps the `restrictions` positive too. Where there are any, `all_counted_by`
    shows that no state with positive variables is left out, whatever their signs.
    """

    totals: Sequence[Total] = field(default=(), name="class")
    counted_by: Method | None = None
    singular: bool = False
    missing: str | None = None
    restrictions: list[str] = []
    all_counted_by: Method | None = None

    def limits_count(self, states: Sequence[State]) -> bool:
        """Whether the count would be another, or not be complete, without the restrictions."""
        is_partial = self.restrictions and self.counted_by and not self.all_counted_by
        return bool(is_partial) or any(state.is_beyond for state in states)


def stored_setting(network: Network) -> Setting:
    """Raises `FaultError`, with the reason, if the file leaves the constants or the class open."""
    system, laws = network.system, network.invariants
    shown = [*system.assigned.values(), *(v.volume for v in system.variables if v.volume)]
    values = [system.values[name] for name in (*system.read, *graph.leaves(shown, "parameter"))]
    values += [node.label for node in graph.ordered(system.derivatives) if node.op == "num"]
    start = [real.open_value(v.id) if v.initial is None else v.initial for v in system.variables]
    values += [start[index] for law in laws for index in law]
    if names := sorted(frozenset().union(*map(real.open_ids, values))):
        raise FaultError(
            f"there is no value for {quoted(names, 4)}, which {option('set')} can give"
        )
    return Setting(system, [], []).through(start, laws)


def class_of(setting: Setting) -> list[Total]:
    """Totals that are irrational are rounded here, and nowhere else."""
    with real.precision(BITS):
        return [
            Total(labelled(setting.system.ids, law), _text(total))
            for law, total in zip(setting.laws, setting.totals, strict=True)
        ]


def _text(number: real.Number | arb) -> str:
    if isinstance(number, Fraction):
        return decimal_text(number)
    ball = number if isinstance(number, arb) else real.ball(number)
    require(ball.is_finite(), "a value is undefined")
    return decimal_text(Fraction(ball.mid().str(32, radius=False)))


class Certifier:
    """Says what is proven of a point. The search and `verify` both ask here."""

    def __init__(self, setting: Setting, region: PositiveRegion | None = None) -> None:
        self.setting, self.encloser, self._region = setting, Encloser(setting), region

    @cached_property
    def _parts(self) -> Balls:
        system = self.setting.system
        return Balls(parts_of(system).nodes, system.ids, system.values)

    def family(self, centre: Sequence[Fraction]) -> Encloser:
        """For the class within which the sums that are conserved near this point are fixed too.

        A regular state there lies on a continuum, by the implicit function theorem.
        """
        variables = self.setting.system.variables
        active = {i for i, x in enumerate(centre) if x or variables[i].signed}
        with real.precision(BITS):
            near = [
                real.ball(x) + arb(0, 1e-25) * real.ball(abs(x) + variables[i].signed)
                for i, x in enumerate(centre)
            ]
            live = [j for j, part in enumerate(self._parts.values(near)) if not part.is_zero()]
        return self.encloser.within(
            self.setting.through(centre, self.setting.hidden_laws(active, live))
        )

    def _exact_box(self, centre: Sequence[Fraction]) -> Box:
        require(self.setting.is_steady(centre), "it is not exactly steady, or not in the class")
        exact = self.setting.exact(centre)
        balls = [real.ball(x) for x in centre]
        assigned = {k: real.ball(exact.value(v)) for k, v in self.setting.system.assigned.items()}
        return Box(balls, self.encloser.slopes(balls), assigned)

    def state(
        self, centre: Sequence[Fraction], exact: bool = False, continuum: bool = False
    ) -> tuple[State, Box]:
        """Raises `FaultError` unless there is a steady state."""
        # Reading a result must not load NumPy.
        from sbml_signcond.proofs import stability

        setting, system = self.setting, self.setting.system
        encloser = self.family(centre) if continuum and not exact else self.encloser
        with real.precision(BITS):
            box = self._exact_box(centre) if exact else encloser.enclose(centre, RADIUS)
            unsigned = zip(system.variables, box.balls, strict=True)
            signs = {**{v.id: x for v, x in unsigned if not v.signed}, **box.assigned}
            amounts = dict(zip(system.ids, map(decimal_text, centre), strict=True))
            diluted = {v.id: v.volume for v in system.variables if v.volume}
            ratios = [graph.apply("divide", graph.variable(k), v) for k, v in diluted.items()]
            values = Balls(ratios, system.ids, system.values).values(box.balls) if ratios else []
            concentrations = dict(zip(diluted, map(_text, values), strict=True))
            negative = [name for name, x in signs.items() if x < 0]
            is_admissible = bool(negative) and self._is_admissible(box, negative)
        is_inner = all(signs[name] > 0 for name in system.ids if name in signs)
        restrictions = self._region.restrictions if self._region and is_inner else []
        proven = stability.proven(setting, box)
        state = State(
            amounts | concentrations,
            all(x > 0 for x in signs.values()),
            proven.word if proven else None,
            {name: amounts[name] for name in diluted},
            exact,
            len(encloser.setting.laws) - len(setting.laws),
            negative,
            [name for name in restrictions if not (signs[name] > 0 or signs[name] < 0)],
            is_admissible,
        )
        return state, box

    def _is_admissible(self, box: Box, negative: Sequence[str]) -> bool:
        system, region = self.setting.system, self._region
        if not (region and set(system.ids).isdisjoint(negative) and region.has_classes_beyond):
            return False
        essential = Balls(list(region.essential.values()), system.ids, system.values)
        return all(value.is_finite() and not value < 0 for value in essential.values(box.balls))

    def check(self, states: Sequence[State], lacking: Container[str] = ()) -> str:
        """`lacking` has the keys that the version which wrote the states did not know."""
        boxes, ids = [], self.setting.system.ids
        for number, stated in enumerate(states, 1):
            require(list(stated.values) == ids, f"state {number} has other variables")
            try:
                found, box = self.state(stated.point, stated.exact, bool(stated.continuum))
            except FaultError as fault:
                raise FaultError(f"state {number}: {fault}") from None
            for key in (key for key in State.__struct_fields__ if key not in STATE_KEYS):
                claimed = getattr(stated, key) or not (key == "stability" or key in lacking)
                same = getattr(stated, key) == getattr(found, key)
                require(same or not claimed, f"state {number}: its key '{key}' is not as proven")
            boxes.append(box)
        require(all(a.is_apart_from(b) for a, b in combinations(boxes, 2)), "two states overlap")
        return "each is in a box of its own, by the interval step; stability by Lyapunov matrices"


def bound_of(verdict: str) -> int | None:
    """How many positive states the verdict allows in a class."""
    return {"none": 0, "exactly_one": 1, "at_most_one": 1}.get(verdict)


def has_positive_variables(state: State, system: System) -> bool:
    """Whatever the signs of the restrictions."""
    pairs = zip(system.variables, state.point, strict=True)
    return all(variable.signed or value > 0 for variable, value in pairs)


def counts(states: Sequence[State]) -> tuple[int, int]:
    """The columns `positive_states` and `stable_states`."""
    stable = sum(state.stability == "stable" and state.is_meaningful for state in states)
    return sum(state.positive for state in states), stable


def _columns(record: "Record") -> dict[str, object]:
    if record.states is None or record.stored is None:
        return dict.fromkeys(("positive_states", "stable_states", "count_complete"))
    positive, stable = counts(record.states)
    is_complete = record.stored.counted_by is not None
    return {"positive_states": positive, "stable_states": stable, "count_complete": is_complete}


def _check(record: "Record", context: CheckContext) -> Iterator[Claim]:
    from sbml_signcond.findings.stored_states import checks

    return checks.claims(context.network, record, record.states, record.stored)


STORED_STATES = FindingSpec(
    "stored_states",
    applies=lambda record: record.network and not record.network.symbols,
    check=_check,
    columns=_columns,
)
