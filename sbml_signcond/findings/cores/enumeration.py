"""The search for the faces on which a model without positive steady states can settle."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.cores.evidence import CoreFace, Declined, with_constant
from sbml_signcond.network import Network
from sbml_signcond.network.text import listing
from sbml_signcond.network.zeros import never_made
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.faces import DEFINED, IN_CLASS, Remainder
from sbml_signcond.proofs.labels import ids, indices
from sbml_signcond.proofs.queries import OutOfStepsError, SetQuery
from sbml_signcond.signs import smt, sparse
from sbml_signcond.signs.cones import Cone
from sbml_signcond.signs.sparse import Sparse, linear_text
from sbml_signcond.verdicts.decision import has_steady_states
from sbml_signcond.verdicts.monotone.search import describe
from sbml_signcond.verdicts.work import FIRST_STEPS

MOST_CORES = 8
_MOST_DECLINED = 6
_MOST_LASTING = 24
_MOST_ROUNDS_OF_HOLDING = 4
_REFUSALS = (FaultError, UnreadableError, UnsupportedError)


@dataclass(frozen=True)
class CoreCandidate:
    """A face, and a `point` on it that has the totals of the initial state with this `start`."""

    face: CoreFace
    point: Sparse
    start: Sparse


class CoreSearch:
    """Lists the smallest sets of variables that can stay zero while the others balance.

    `run` fills `found` and `declined`, and sets `complete` if no further face is possible. It
    `has_stalled` if the solver used up its steps before it proposed a face.

    `lasting` has the sums that ruled faces out. A caller may know what is `never` made.
    """

    def __init__(
        self, model: Network, lenient: bool = False, never: Collection[int] | None = None
    ) -> None:
        if never is None:
            self.remainder = _without_never_made(model, lenient)
        else:
            self.remainder = Remainder(model, never, lenient)
        self.lasting: list[Sparse] = []
        self.found: list[CoreCandidate] = []
        self.declined: list[Declined] = []
        self.complete = self.has_stalled = False
        self._query = SetQuery(self.remainder.formula(), self.remainder.optional, FIRST_STEPS)

    def run(self) -> None:
        try:
            while (zeros := self._query.minimal(IN_CLASS, DEFINED)) is not None:
                if len(self.found) == MOST_CORES or len(self.declined) == _MOST_DECLINED:
                    return
                if weights := self.remainder.growth.lasting_sum(zeros):
                    if len(self.lasting) == _MOST_LASTING:
                        return
                    self.lasting.append(weights)
                    self._query.add(self.remainder.excluding(weights, with_more=True))
                else:
                    self._query.add(self.remainder.excluding(zeros, with_more=self._take(zeros)))
            self.complete = True
        except OutOfStepsError:
            self.has_stalled = not (self.found or self.declined or self.lasting)

    def _take(self, zeros: set[int]) -> bool:
        remainder = self.remainder
        point = self._query.values("x", remainder.start)
        start = self._query.values("s", (i for i, x in remainder.start.items() if x is None))
        try:
            remainder.check_point(zeros, point, start)
            face = CoreFace(remainder, zeros | remainder.never)
            settles = not face.form.edges.terms or has_steady_states(face.form.network)
            require(settles, "the rest has no steady state there")
        except _REFUSALS as error:
            why = str(error).rstrip(".")
            names = ids(remainder.model, zeros | remainder.never)
            self.declined.append(Declined(names, f"{why[0].lower()}{why[1:]}"))
            return False
        self.found.append(CoreCandidate(face, point, start))
        return True

    def why_none(self) -> str:
        """For a search that found no core."""
        network = self.remainder.network
        if self.declined:
            first = self.declined[0]
            where = f"with {listing(first.zero, 4)} at zero" if first.zero else "without outputs"
            return f"The model was tried {where}, but {first.why}."
        if not self.complete:
            return "The search used up its steps."
        if self.lasting:
            return f"{describe(network, self.lasting[0])}, so it cannot run out."
        with suppress(OutOfStepsError):
            for kept, obstacle in (
                (DEFINED, "the initial totals do not allow"),
                (IN_CLASS, "makes a rate divide by zero"),
            ):
                if zeros := self._query.minimal(kept):
                    names = listing(ids(network, zeros), 4)
                    return f"The rest could settle with {names} at zero, which {obstacle}."
        kept_rows = [row if i in self.remainder.kept else {} for i, row in enumerate(network.rows)]
        cone = Cone(kept_rows, len(network.terms))
        if weights := cone.short_weights() or cone.partition()[0]:
            return (
                f"{describe(network, weights)}, rates depend on it, and no set of species was "
                "found that stops this by running out."
            )
        return "No set of species was found that can run out and leave the rest steady."


def _without_never_made(model: Network, lenient: bool) -> Remainder:
    made: set[int] = set()
    with suppress(*_REFUSALS):
        while (remainder := Remainder(model, never_made(model, made), lenient)).made_later:
            made |= remainder.made_later
        return remainder
    return Remainder(model, (), lenient)


def search(model: Network, never: Collection[int] | None = None) -> CoreSearch:
    """A core in which all that rates read is steady says more, so it is sought first."""
    (strict := CoreSearch(model, never=never)).run()
    if strict.found:
        return strict
    (lenient := CoreSearch(model, True, strict.remainder.never)).run()
    strict.has_stalled |= lenient.has_stalled
    return lenient if lenient.found else strict


def unbounded(remainder: Remainder) -> list[int]:
    """The variables that rates read, and that are shown to grow without bound."""
    return list(filter(remainder.growth.is_unbounded, remainder.kept))


def search_holding(plain: CoreSearch) -> tuple[list[str], CoreSearch] | None:
    """Variables that keep rising, and the cores with them constant.

    A model that has cores as it is keeps them, unless they stall the growth by losing more.
    """
    remainder, found = plain.remainder, plain
    model, stocked, held = remainder.model, remainder.growth.stocked, set[int]()
    for _ in range(_MOST_ROUNDS_OF_HOLDING):
        # One variable less will hardly bring a formula within the solver's reach.
        if found.has_stalled:
            break
        if not (
            more := stocked.intersection(unbounded(remainder)) - held
            or _next_to_hold(remainder, held)
        ):
            break
        held |= more
        try:
            rest = with_constant(model, names := ids(model, held))
            found = search(rest, indices(rest, ids(model, remainder.never)))
        except _REFUSALS:
            break
        if found.found:
            return (names, found) if _loses_less(found, plain) else None
    return None


def _loses_less(holding: CoreSearch, plain: CoreSearch) -> bool:
    ours, theirs = (
        [set(ids(item.face.model, item.face.zeros)) for item in search.found]
        for search in (holding, plain)
    )
    return all(any(fewer < zeros for fewer in ours) for zeros in theirs)


def _next_to_hold(remainder: Remainder, held: set[int]) -> set[int]:
    """One member of a sum that rises, which then serves as the sum's source and sink."""
    growth, rows = remainder.growth, remainder.network.rows
    free = [index for index in remainder.kept if index not in held]
    alone = ({i: 1} for i in free if rows[i] and i in growth.stocked and growth.lasts({i: 1}))
    weights = next(alone, None) or growth.lasting_sum(free, rising=True)
    return set(sorted(growth.stocked.intersection(weights or ()))[:1])


def drifts(face: CoreFace) -> Iterator[tuple[int, Sparse]]:
    """The unread variables that move one way at each steady state, each with its proof."""
    for index in sorted(face.unread):
        signs = {1 if count > 0 else -1 for count in face.whole.rows[index].values()}
        plain = [{index: sign} for sign in signs if face.drifts(index, {index: sign})]
        if weights := plain[0] if plain else signs and _rising_sum(face, index):
            yield index, weights


def _rising_sum(face: CoreFace, index: int) -> Sparse | None:
    """By Motzkin's alternative, it exists if all balanced fluxes move the variable one way."""
    whole, members = face.whole, sorted({*face.kept, index})
    y = smt.names("y", len(whole.variables))
    rows = [row if i in face.kept or i == index else {} for i, row in enumerate(whole.rows)]
    rates = zip(sparse.transpose(rows, len(whole.terms)), face.term_signs, strict=True)
    lines, gains = smt.declare(y[i] for i in members), []
    for column, sign in rates:
        lines.append(f"(assert ({'=' if sign == 'any' else '>='} {linear_text(column, y)} 0.0))")
        if sign == "positive":
            gains.append(linear_text(column, y))
    lines.append(f"(assert (>= {smt.total(gains)} 1.0))")
    values = smt.solve("\n".join(lines), (y[i] for i in members))
    weights = sparse.primitive({i: values[y[i]] for i in members}) if values else {}
    return weights if face.drifts(index, weights) else None
