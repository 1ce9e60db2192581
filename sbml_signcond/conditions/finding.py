"""What a sign condition says about a pair of subspaces."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any, NoReturn

from sbml_signcond.proofs.sign_failures import PairFailure
from sbml_signcond.signs.minty import AmbiguousTruthError


@dataclass(frozen=True, repr=False)
class Finding:
    """The answer to one condition.

    Attributes
    ----------
    condition
        `closure`, `uniqueness`, `face` or `nondegeneracy`.
    holds
        The answer. With symbols it is True if the condition is shown to hold for all values that
        their assumptions allow, False if for none, and otherwise None.
    method
        The algorithm or the implication that gave the answer.
    evidence
        For a numeric failure, the checked vectors that show it.
    region
        With symbols, a SymPy Boolean that is true exactly where the condition holds.
    region_text
        The region as it is shown to readers.

    Examples
    --------
    >>> from sbml_signcond.conditions import closure
    >>> from sbml_signcond.signs import Subspace
    >>> found = closure(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, 0]]))
    >>> found.holds, dict(found.evidence.z)
    (False, {'x1': Fraction(1, 1)})
    """

    condition: str
    holds: bool | None
    method: str
    evidence: PairFailure | None = None
    region: Any = None
    region_text: str | None = None

    def __bool__(self) -> NoReturn:
        raise AmbiguousTruthError("A finding is neither true nor false. Use its .holds.")

    def _headline(self) -> str:
        if self.holds is None:
            return f"{self.condition} holds exactly for {self.region_text}"
        scope = "" if self.region is None else " for all values of the parameters"
        return f"{self.condition} {'holds' if self.holds else 'fails'}{scope}"

    def _vectors(self) -> dict[str, Mapping[str, Fraction]]:
        if self.evidence is None:
            return {}
        others = {f"v{k}": v for k, v in enumerate(self.evidence.nonnegative, 1)}
        return {"u": self.evidence.u, "z": self.evidence.z, **others}

    def __repr__(self) -> str:
        parts = [
            f"{name} = ({', '.join(f'{label}: {x}' for label, x in vector.items())})"
            for name, vector in self._vectors().items()
        ]
        return f"<{self._headline()}{': ' if parts else ''}{', '.join(parts)}>"

    def _repr_html_(self) -> str:
        headline = f"<p>{escape(self._headline())}</p>"
        vectors = self._vectors()
        if not vectors:
            return headline
        labels = dict.fromkeys(label for vector in vectors.values() for label in vector)
        rows = ["<th></th>" + "".join(f"<th>{escape(label)}</th>" for label in labels)]
        rows += [
            f"<th>{name}</th>" + "".join(f"<td>{vector.get(label, 0)}</td>" for label in labels)
            for name, vector in vectors.items()
        ]
        return f"{headline}<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
