"""Evidence that a sign condition on two subspaces fails, and its exact check.

Each condition fails exactly when some `u` in S and some nonzero `z` orthogonal to S~ satisfy:

closure         sign(z) <= sign(u)
uniqueness      sign(z) = sign(u)
face            z >= 0, and u > 0 wherever z is nonzero
nondegeneracy   z has a positive entry, u > 0 wherever z is nonzero, and the set where z takes
                any one positive value is the support of a nonnegative vector of S
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sbml_signcond.errors import UsageError
from sbml_signcond.signs import smt
from sbml_signcond.signs.entries import Number, read_number
from sbml_signcond.signs.subspace import Subspace, aligned

__all__ = ["CONDITIONS", "PairFailure", "check_failure", "failure_formula"]

CONDITIONS = ("closure", "uniqueness", "face", "nondegeneracy")

Labelled = Mapping[str, Fraction]


@dataclass(frozen=True)
class PairFailure:
    """The vectors that show a failure, each as its nonzero entries by label."""

    u: Labelled
    z: Labelled
    nonnegative: tuple[Labelled, ...] = ()

    @classmethod
    def from_vectors(
        cls,
        labels: Sequence[str],
        u: Sequence[Number],
        z: Sequence[Number],
        nonnegative: Iterable[Sequence[Number]] = (),
    ) -> "PairFailure":
        def label(vector: Sequence[Number]) -> Labelled:
            return {name: Fraction(x) for name, x in zip(labels, vector, strict=True) if x}

        return cls(label(u), label(z), tuple(map(label, nonnegative)))

    def to_dict(self) -> dict[str, Any]:
        def write(vector: Labelled) -> dict[str, str]:
            return {name: str(x) for name, x in vector.items() if x}

        return {
            "u": write(self.u),
            "z": write(self.z),
            "nonnegative": [write(vector) for vector in self.nonnegative],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "PairFailure":
        if not isinstance(data, Mapping) or not isinstance(data.get("nonnegative", []), list):
            raise UsageError("A failure needs the vectors u and z, and a list 'nonnegative'.")
        others = [_read_vector(v, "a nonnegative vector") for v in data.get("nonnegative", [])]
        return cls(_read_vector(data.get("u"), "u"), _read_vector(data.get("z"), "z"), (*others,))


def _read_vector(data: Any, name: str) -> Labelled:
    if not isinstance(data, Mapping):
        raise UsageError(f"In a failure, {name} must map labels to numbers, but it is {data!r}.")
    entries = {key: read_number(x, f"The entry {key!r} of {name}") for key, x in data.items()}
    return {key: Fraction(x) for key, x in entries.items() if x}


def _numeric_pair(condition: str, S: Subspace, S_tilde: Subspace) -> tuple[Subspace, Subspace]:
    if condition not in CONDITIONS:
        raise UsageError(f"There is no condition {condition!r}. Use {', '.join(CONDITIONS)}.")
    S, S_tilde = aligned(S, S_tilde)
    if S.matrix.symbolic or S_tilde.matrix.symbolic:
        raise UsageError("Evidence is about numbers. Give the symbols values with Subspace.at.")
    return S, S_tilde


def check_failure(
    condition: str, S: Subspace, S_tilde: Subspace, failure: PairFailure
) -> str | None:
    """None if the vectors show that the condition fails; otherwise what is wrong with them."""
    S, S_tilde = _numeric_pair(condition, S, S_tilde)
    vectors = [failure.u, failure.z, *failure.nonnegative]
    if strangers := set().union(*vectors).difference(S.labels):
        return f"{min(map(str, strangers))!r} is not a coordinate"
    u, z, *others = ([vector.get(label, 0) for label in S.labels] for vector in vectors)
    if not any(z):
        return "z is zero"
    if u not in S:
        return "u is not in S"
    if z not in S_tilde.complement():
        return "z is not orthogonal to S~"
    for label, u_i, z_i in zip(S.labels, u, z, strict=True):
        if not _fits(condition, u_i.numerator, z_i.numerator):
            return f"at {label}, u = {u_i} and z = {z_i} do not have the signs of a failure"
    return _check_levels(S, z, others) if condition == "nondegeneracy" else None


def _fits(condition: str, u: int, z: int) -> bool:
    if z == 0:
        return u == 0 or condition != "uniqueness"
    if condition == "face":
        return z > 0 and u > 0
    return u > 0 if condition == "nondegeneracy" else u * z > 0


def _check_levels(
    S: Subspace, z: Sequence[Number], nonnegative: Sequence[Sequence[Number]]
) -> str | None:
    if max(z) <= 0:
        return "z has no positive entry"
    for k, vector in enumerate(nonnegative, 1):
        if min(vector) < 0 or vector not in S:
            return f"vector {k} of the list is not a nonnegative vector of S"
    supports = [[x > 0 for x in vector] for vector in nonnegative]
    for level in sorted({x for x in z if x > 0}):
        if [x == level for x in z] not in supports:
            return f"no nonnegative vector has the set where z = {level} as its support"
    return None


# Both vectors may be scaled freely, so ">= 1" says "positive" without a strict inequality.
_AT_EACH_COORDINATE = {
    "closure": "(or (= {z} 0.0) (and (>= {z} 1.0) (>= {u} 1.0))"
    " (and (<= {z} (- 1.0)) (<= {u} (- 1.0))))",
    "uniqueness": "(or (and (= {z} 0.0) (= {u} 0.0)) (and (>= {z} 1.0) (>= {u} 1.0))"
    " (and (<= {z} (- 1.0)) (<= {u} (- 1.0))))",
    "face": "(and (>= {z} 0.0) (or (<= {z} 0.0) (>= {u} 1.0)))",
    "nondegeneracy": "(or (= {z} 0.0) (>= {u} 1.0))",
}


def failure_formula(condition: str, S: Subspace, S_tilde: Subspace) -> str:
    """SMT-LIB 2 declarations and assertions, satisfiable exactly when the condition fails.

    The logic is QF_LRA. The variables are `u0`, `u1`, ... and `z0`, `z1`, ... For nondegeneracy,
    `v3_0`, `v3_1`, ... is the nonnegative vector for the value of `z3`, if that is positive.
    """
    S, S_tilde = _numeric_pair(condition, S, S_tilde)
    u, z = smt.names("u", S.ambient_dim), smt.names("z", S.ambient_dim)
    lines = smt.in_kernel(S.equations, u) + smt.in_kernel(S_tilde.basis, z)
    # Closure and uniqueness do not see a change of both signs, so z may have a positive entry.
    claims = [smt.any_of(f"(>= {z_i} 1.0)" for z_i in z)]
    rule = _AT_EACH_COORDINATE[condition]
    claims += [rule.format(u=u_i, z=z_i) for u_i, z_i in zip(u, z, strict=True)]
    if condition == "nondegeneracy":
        for i in range(S.ambient_dim):
            v = smt.names(f"v{i}_", S.ambient_dim)
            lines += smt.in_kernel(S.equations, v)
            claims += _level_claims(z, i, v)
    return "\n".join(lines + [f"(assert {claim})" for claim in claims]) + "\n"


def _level_claims(z: Sequence[str], i: int, v: Sequence[str]) -> list[str]:
    """`v` is nonnegative, positive at `i` if `z` is, and zero where `z` has another value.

    The sum of these vectors over one level of `z` has that level as its support.
    """
    claims = [f"(>= {v_j} 0.0)" for v_j in v]
    claims += [f"(or (<= {v[j]} 0.0) (= {z[j]} {z[i]}))" for j in range(len(z)) if j != i]
    return [*claims, f"(or (<= {z[i]} 0.0) (>= {v[i]} 1.0))"]
