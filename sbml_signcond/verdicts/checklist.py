"""A theorem as a checklist of hypotheses, which needs no search."""

from typing import ClassVar, Self

from msgspec import Struct

from sbml_signcond.proofs.claims import require
from sbml_signcond.verdicts.entry import Entry, EntryContext, Origin


class Hypothesis(Struct, frozen=True):
    """`detail` says why it does not hold."""

    text: str
    holds: bool | None
    detail: str | None


def hypothesis(text: str, holds: bool | None, detail: str | None = None) -> Hypothesis:
    return Hypothesis(text, holds, None if holds else detail)


class Theorem(Entry, frozen=True, kw_only=True):
    """A subclass says how to `derive` its hypotheses, and what it `proves`."""

    conclusion: str
    hypotheses: list[Hypothesis]

    origin: ClassVar[Origin] = "classical"
    words: ClassVar[tuple[str, str]] = ("applies", "does not apply")

    @classmethod
    def of(cls, title: str, source: str, conclusion: str, hypotheses: list[Hypothesis]) -> Self:
        failed = next((h for h in hypotheses if h.holds is False), None)
        holds = False if failed else all(h.holds for h in hypotheses) or None
        summary = conclusion if holds else "A hypothesis was not decided."
        if failed:
            reason = failed.detail or f"it is not true that {failed.text}"
            summary = f"Does not apply: {reason}."
        return cls(
            title=title,
            holds=holds,
            summary=summary,
            source=source,
            conclusion=conclusion,
            hypotheses=hypotheses,
        )

    def check(self, case: EntryContext) -> str:
        expected = self.derive(case.network, case.holds)
        require(self.holds == expected.holds, f"the network says: {expected.summary}")
        for stated, found in zip(self.hypotheses, expected.hypotheses, strict=True):
            require(stated.holds == found.holds, f"it is misstated whether {found.text}")
        return f"its hypotheses were recomputed, and {'hold' if self.holds else 'one fails'}"
