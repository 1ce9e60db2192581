"""The algorithms by name, and the choice among them."""

from functools import partial

from sbml_signcond.conditions import branching, nonnegative, paper, solver
from sbml_signcond.conditions.tableaux import Algorithm, Failure, Vectors, common_vector
from sbml_signcond.errors import UsageError
from sbml_signcond.signs.limits import TooLargeError
from sbml_signcond.signs.ring import Row, bits, joined
from sbml_signcond.signs.tableau import Tableau

ALGORITHMS: dict[str, dict[str, Algorithm]] = {
    "closure": {
        "branching": branching.closure,
        "minors": paper.closure_by_minors,
        "sign_vectors": paper.closure_by_sign_vectors,
    },
    "uniqueness": {
        "branching": branching.uniqueness,
        "minors": paper.uniqueness_by_minors,
        "sign_vectors": paper.uniqueness_by_sign_vectors,
    },
    "face": {"simplex": nonnegative.face, "cocircuits": paper.face_by_cocircuits},
    "nondegeneracy": {"simplex": nonnegative.nondegeneracy, "algorithm_1": paper.algorithm_1},
}
for _condition, _named in ALGORITHMS.items():
    _named["solver"] = partial(solver.find_failure, _condition)

METHODS = {condition: ("auto", *named) for condition, named in ALGORITHMS.items()}
ON_MINORS = ("branching", "minors")

# The effort after which extreme rays are given up for the solver.
_RAY_LIMIT = 20_000


def require_applicable(method: str, a: Tableau, b: Tableau) -> None:
    if method in ON_MINORS and a.rank != b.rank:
        raise UsageError(
            f"The method {method!r} needs subspaces of one dimension, but they have "
            f"{a.width - a.rank} and {b.width - b.rank}. Use 'auto' or 'sign_vectors'."
        )


class Numeric:
    """A pair of rational subspaces, with the answers found for it so far."""

    def __init__(self, a: Tableau, b: Tableau) -> None:
        self.a, self.b = a, b
        self._answers: dict[str, tuple[str, Failure | None]] = {}

    def decide(self, condition: str) -> tuple[str, Failure | None]:
        """The name of the method that settles the condition, and its answer."""
        if condition not in self._answers:
            self._answers[condition] = self._decide(condition)
        return self._answers[condition]

    def _decide(self, condition: str) -> tuple[str, Failure | None]:
        # Closure implies the other three conditions.
        if "closure" in self._answers and self._answers["closure"][1] is None:
            return "closure", None
        if condition in ("face", "nondegeneracy"):
            return self._by_rays(condition)
        if self.b.rank == 0:
            return "dimension", None
        if self.b.rank > self.a.rank:
            return "dimension", partial(common_vector, self.a, self.b)
        if self.b.rank < self.a.rank:
            return "solver", self._by_summands(condition)
        return "branching", ALGORITHMS[condition]["branching"](self.a, self.b)

    def _by_rays(self, condition: str) -> tuple[str, Failure | None]:
        algorithm = nonnegative.face if condition == "face" else nonnegative.nondegeneracy
        try:
            return "simplex", algorithm(self.a, self.b, _RAY_LIMIT)
        except TooLargeError:
            if self.decide("closure")[1] is None:
                return "closure", None
            return "solver", self._by_summands(condition)

    def _by_summands(self, condition: str) -> Failure | None:
        """A direct sum satisfies a condition exactly when each summand does."""
        masks = joined(self.a.summands() + self.b.summands())
        if masks in ([], [(1 << self.a.width) - 1]):
            return solver.find_failure(condition, self.a, self.b)
        for mask in sorted(masks, key=int.bit_count):
            coordinates = list(bits(mask))
            a, b = _restricted(self.a, coordinates), _restricted(self.b, coordinates)
            if b.rank and (failure := Numeric(a, b).decide(condition)[1]):
                return partial(_extended, failure, coordinates, self.a.width)
        return None


def _restricted(span: Tableau, coordinates: list[int]) -> Tableau:
    rows = [[vector[e] for e in coordinates] for vector in span.vectors()]
    return Tableau.spanned_by(filter(any, rows), len(coordinates))


def _extended(failure: Failure, coordinates: list[int], width: int) -> Vectors:
    def extended(vector: Row) -> Row:
        entries = dict(zip(coordinates, vector, strict=True))
        return [entries.get(e, 0) for e in range(width)]

    u, z, others = failure()
    return Vectors(extended(u), extended(z), list(map(extended, others)))


def holds_at_point(condition: str, method: str, a: Tableau, b: Tableau) -> bool:
    """The answer for tableaux of polynomials at a point, which the solver cannot take."""
    if method == "auto" and condition in ("face", "nondegeneracy"):
        method = "simplex"
    elif method == "auto" or (method in ON_MINORS and a.rank != b.rank):
        if b.rank > a.rank:
            return False
        method = "branching" if a.rank == b.rank else "sign_vectors"
    return ALGORITHMS[condition][method](a, b) is None
