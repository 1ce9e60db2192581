"""Faces of the boundary: a model where some variables are zero, and which faces can be steady."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.pruning import reached
from sbml_signcond.network.switches import Switch, switches
from sbml_signcond.network.text import quoted
from sbml_signcond.network.zeros import fate_formulas
from sbml_signcond.proofs.claims import require
from sbml_signcond.proofs.growth import Growth
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import smt, sparse
from sbml_signcond.signs.sparse import Sparse, linear_text
from sbml_signcond.system import real
from sbml_signcond.system.real import Number
from sbml_signcond.system.zeroing import zeroed

# The parts of the formula that can be switched off, to learn why it has no solution.
IN_CLASS, DEFINED = "in_class", "defined"


def on_face(network: Network, zeros: Collection[int]) -> Network:
    """The file's laws read again with these variables at zero, where they must then stay.

    It has all the variables, so numbers keep their meaning. The network's own terms would not do:
    they hold only where a condition such as `x > 0` does.
    """
    if not zeros:
        return network
    system = network.system
    require(set(zeros) <= set(may_vanish(network)), "a volume or a signed variable is in its zeros")
    system = zeroed(system, {system.ids[index] for index in zeros})
    face = NormalForm(system, set(network.reading) - {"branches"}).network
    moving = [system.ids[index] for index in sorted(zeros) if face.rows[index]]
    require(not moving, f"{quoted(moving, 4)} would not stay at zero")
    return face


def may_vanish(network: Network) -> list[int]:
    variables = enumerate(network.system.variables)
    return [i for i, v in variables if not v.signed and v.kind != "compartment"]


def read_by(network: Network, kept: Collection[int], hidden: Sequence[Switch] = ()) -> set[int]:
    """The variables and factors on which the changes of these variables depend."""
    columns = {column for index in kept for column in network.rows[index]}
    read = reached(network, (network.terms[column].rate for column in columns))
    return read.union(*(s.reads for s in hidden if not s.change.keys().isdisjoint(kept)))


def without_unread(network: Network, kept: set[int], hidden: Sequence[Switch]) -> set[int]:
    while not kept <= (read := read_by(network, kept, hidden)):
        kept = kept & read
    return kept


class Remainder:
    """A model less the variables that are `never` made and those that are `unread`.

    Points are in reaction events, x / scale. A variable without an initial value may start at any
    positive one. If `lenient`, a variable that no rate reads on a face need not be steady there.
    """

    def __init__(self, model: Network, never: Collection[int], lenient: bool = False) -> None:
        self.model, self.never, self.lenient = model, set(never), lenient
        self.network = network = on_face(model, never)
        others = set(range(len(network.variables))) - self.never
        self.switches = switches(network)
        kept = without_unread(network, others, self.switches)
        self.kept, self.unread = sorted(kept), others - kept
        self.optional = sorted(kept.intersection(may_vanish(network)))

    @property
    def made_later(self) -> set[int]:
        """The variables in `never` that a switch may come to change."""
        return self.never.intersection(i for switch in self.switches for i in switch.change)

    @cached_property
    def growth(self) -> Growth:
        return Growth(self.network, self.switches)

    @cached_property
    def laws(self) -> list[Sparse]:
        columns = sparse.transpose(
            [self.network.rows[i] for i in self.kept], len(self.network.terms)
        )
        columns += [sparse.of(s.change.get(i, 0) for i in self.kept) for s in self.switches]
        laws = sparse.kernel(columns, len(self.kept))
        return [{self.kept[place]: y for place, y in law.items()} for law in laws]

    @cached_property
    def start(self) -> dict[int, Number | None]:
        """The initial values that the laws weigh."""
        variables = ((i, self.network.variables[i]) for i in sorted(set().union(*self.laws)))
        return {i: None if v.initial is None else v.initial / v.scale for i, v in variables}

    def check_point(self, zeros: Collection[int], point: Sparse, chosen: Sparse) -> None:
        """Raises `FaultError` unless the point has the initial totals, and just these zeros."""
        start = {i: chosen.get(i, 0) if x is None else x for i, x in self.start.items()}
        unknown = [start[i] for i, x in self.start.items() if x is None]
        require(all(real.sign(x) > 0 for x in unknown), "an open initial value is not positive")
        require(point.keys().isdisjoint(zeros), "its point is not on the face")
        totals = [sparse.dot(law, start) + Fraction(0) for law in self.laws]
        rest = dict.fromkeys(self.start.keys() - zeros, 0.0)
        found = Setting(self.network.system, self.laws, totals).reduced(rest)
        require(found.consistent, "the initial totals do not allow these zeros")
        values = dict(point)
        for pivot, law in found.laws.items():
            # A point is written in fractions, so it can only be near an irrational total.
            values[pivot] = 0
            values[pivot] = exact = (found.totals[pivot] - sparse.dot(law, values)) / law[pivot]
            rational = all(isinstance(x, Fraction | int) for x in start.values())
            require(not rational or exact == point.get(pivot, 0), "its point has other totals")
        signed = {i for i, v in enumerate(self.network.system.variables) if v.signed}
        positive = (real.sign(values.get(i, Fraction(0))) > 0 for i in rest.keys() - signed)
        require(all(positive), "its point is not positive off the face")

    def formula(self) -> str:
        """`z0`, ... say what is zero, `x0`, ... is the point and `s0`, ... the start."""
        network, size = self.network, len(self.network.variables)
        optional = set(self.optional)
        zeros = [f"z{i}" if i in optional else "false" for i in range(size)]
        lines = declare_truths([*(zeros[i] for i in self.optional), IN_CLASS, DEFINED])
        counting = {i: f"k{i}" if self.lenient else "true" for i in self.kept}
        more, claims = balanced(network, zeros, counting, DEFINED, self.switches)
        if self.lenient:
            lines += declare_truths(counting.values()) + smt.declare(f"r{i}" for i in self.kept)
            claims += self._leaving_out(zeros)
        lines += more + smt.declare(f"{letter}{i}" for i in self.start for letter in "xs")
        claims.append(f"(=> {IN_CLASS} {smt.all_of(self._in_class(zeros))})")
        return asserted(lines, claims)

    def _leaving_out(self, zeros: list[str]) -> Iterator[str]:
        """`k0`, ... say what is kept. One goes after all that it moves, in the order `r0`, ..."""
        network, kept = self.network, set(self.kept)
        yield from (f"(=> {zeros[i]} k{i})" for i in self.kept)
        yield from (f"k{i}" for switch in self.switches for i in sorted(switch.reads & kept))
        for term, fate in zip(network.terms, fate_formulas(network, zeros)[1], strict=True):
            for i in sorted(reached(network, [term.rate]) & kept):
                gone = (f"(and (not k{m}) (< r{m} r{i}))" for m in term.change if m in kept)
                yield f"(or k{i} {fate.zero} {smt.all_of(gone)})"

    def _in_class(self, zeros: list[str]) -> Iterator[str]:
        x, s = (smt.names(letter, len(zeros)) for letter in "xs")
        for i, value in self.start.items():
            if value is None:
                yield f"(> {s[i]} 0.0)"
            elif isinstance(value, Fraction):
                yield f"(= {s[i]} {smt.number(value)})"
            else:
                low, high = real.rational_bounds(value)
                yield f"(<= {smt.number(low)} {s[i]} {smt.number(high)})"
            if not self.network.system.variables[i].signed:
                yield f"(and (>= {x[i]} 0.0) (= {zeros[i]} (<= {x[i]} 0.0)))"
        yield from (f"(= {linear_text(law, x)} {linear_text(law, s)})" for law in self.laws)

    def excluding(self, zeros: Collection[int], with_more: bool) -> str:
        """An assertion against this set of zeros, and `with_more` against all that contain it."""
        same = (f"z{i}" if i in zeros else f"(not z{i})" for i in self.optional)
        needed = (f"z{i}" for i in self.optional if i in zeros) if with_more else same
        return f"(assert (not {smt.all_of(needed)}))\n"


def balanced(
    network: Network,
    zeros: list[str],
    moving: Mapping[int, str],
    defined: str = "true",
    hidden: Sequence[Switch] = (),
) -> tuple[list[str], list[str]]:
    """Lines and claims: the zeros stay, and the other terms have fluxes `v0`, ... that balance.

    `moving` has a formula for each variable that counts. The terms have no pole if `defined`.
    A switch that a zero triggers may do anything, so it adds a flux `w0`, ... of either sign.
    """
    lines, fates = fate_formulas(network, zeros)
    v = smt.names("v", len(network.terms))
    columns = sorted({column for index in moving for column in network.rows[index]})
    w = smt.names("w", len(hidden))
    claims, triggered = [], dict[int, list[str]]()
    for flux, switch in zip(w, hidden, strict=True):
        is_triggered = smt.any_of(zeros[i] for i in sorted(switch.triggers))
        claims.append(f"(or {is_triggered} (= {flux} 0.0))")
        for index in switch.change:
            triggered.setdefault(index, []).append(is_triggered)
    for j in columns:
        fate = fates[j]
        live = f"(or (>= {v[j]} 1.0) {fate.unsure})"
        claims.append(f"(and (>= {v[j]} 0.0) (ite {fate.zero} (<= {v[j]} 0.0) {live}))")
        if fate.pole != "false":
            excuses = [text for i in network.columns[j] for text in triggered.get(i, ())]
            claims.append(f"(=> {defined} {smt.any_of([f'(not {fate.pole})', *excuses])})")
    for i, counts in moving.items():
        row = network.rows[i]
        vanish = smt.any_of([smt.all_of(fates[j].zero for j in row), *triggered.get(i, ())])
        switched = {len(v) + n: s.change[i] for n, s in enumerate(hidden) if i in s.change}
        net = linear_text(row | switched, v + w)
        claims.append(f"(=> {counts} (and (=> {zeros[i]} {vanish}) (= {net} 0.0)))")
    return lines + smt.declare([*(v[j] for j in columns), *w]), claims


def declare_truths(names: Iterable[str]) -> list[str]:
    return [f"(declare-fun {name} () Bool)" for name in names]


def asserted(lines: list[str], claims: Iterable[str]) -> str:
    return "\n".join([*lines, *(f"(assert {claim})" for claim in claims)]) + "\n"
