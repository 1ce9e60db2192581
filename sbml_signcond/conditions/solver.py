"""Each condition as one query in linear real arithmetic."""

from functools import partial

from sbml_signcond.conditions.tableaux import Failure, Vectors
from sbml_signcond.proofs.sign_failures import failure_formula
from sbml_signcond.signs import smt
from sbml_signcond.signs.exact import primitive
from sbml_signcond.signs.subspace import Subspace
from sbml_signcond.signs.tableau import Tableau


def find_failure(condition: str, a: Tableau, b: Tableau) -> Failure | None:
    n = a.width
    S, S_tilde = (Subspace.kernel(span.vectors(), range(n)) for span in (a, b))
    prefixes = ["u", "z", *(f"v{i}_" for i in range(n) if condition == "nondegeneracy")]
    wanted = [name for prefix in prefixes for name in smt.names(prefix, n)]
    values = smt.solve(failure_formula(condition, S, S_tilde), wanted)
    if values is None:
        return None
    u, z, *v = (primitive(values[name] for name in smt.names(prefix, n)) for prefix in prefixes)
    nonnegative = [
        primitive(map(sum, zip(*(v[i] for i in range(n) if z[i] == level), strict=True)))
        for level in sorted({x for x in z if x > 0 and v})
    ]
    return partial(Vectors, u, z, nonnegative)
