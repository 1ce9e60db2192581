"""Finds and proves the steady states at the stored constants, and tries to show that it has all."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.evidence import counting
from sbml_signcond.evidence.claims import FaultError
from sbml_signcond.evidence.enclosure import Box
from sbml_signcond.evidence.setting import Setting
from sbml_signcond.evidence.stored import Certifier, Method, State, bound_of
from sbml_signcond.states.search import Found, Search
from sbml_signcond.system.floats import Array

MOST_VARIABLES = 400


class Census:
    """What is proven so far survives a passed time limit. `verdict` is that for all constants."""

    def __init__(self, setting: Setting, verdict: str) -> None:
        self.setting, self._bound = setting, bound_of(verdict)
        self.singular = False
        self._method: Method = "verdict"
        self._proven: list[tuple[State, Box]] = []

    @property
    def states(self) -> list[State]:
        """Positive ones first, and then by their values."""

        def order(item: tuple[State, Box]) -> tuple[bool, bool, list[float]]:
            return not item[0].positive, bool(item[0].negative), [float(x) for x in item[1].balls]

        return [state for state, _ in sorted(self._proven, key=order)]

    @property
    def counted_by(self) -> Method | None:
        positive = [state for state, _ in self._proven if state.positive]
        isolated = not any(state.continuum for state in positive)
        return self._method if isolated and len(positive) == self._bound else None

    def run(self) -> None:
        if self._bound != 0 and counting.is_empty(self.setting):
            self._bound, self._method = 0, "class"
        if len(self.setting.rows) <= MOST_VARIABLES:
            self._certifier = Certifier(self.setting)
            with np.errstate(all="ignore"):
                self._search = Search(self.setting)
                self._take(self._search.follow(4))
                self._inside()
                self._take(self._search.boundary())
        elif self._bound != 0:
            self._follow_large()

    def _follow_large(self) -> None:
        """Only the positive state that the initial one leads to."""
        # SciPy is slow to load.
        from sbml_signcond.states.large import settled

        self._certifier = Certifier(self.setting)
        with np.errstate(all="ignore"):
            state = settled(self.setting)
        if state is not None and (proof := self._enclosed(Found(state))) and not proof[0].negative:
            self._proven.append(proof)

    def _inside(self) -> None:
        search = self._search
        if self._bound == 1 and not self.counted_by:
            self._take(search.scatter(3.0))
        if self.counted_by:
            return
        counter = counting.Counter(self.setting)
        if not (self._count(counter, "elimination") or self._count(counter, "bisection")):
            for widest in (3.0, 6.0, 12.0)[: 1 if len(self.setting.rows) > 60 else 3]:
                self._take(search.scatter(widest))
                if self.counted_by:
                    return
            self._take(search.neighbours())

    def _count(self, counter: counting.Counter, way: counting.Way) -> bool:
        if (candidates := counter.candidates(way)) is not None:
            if self._bound is None or len(candidates) < self._bound:
                self._bound, self._method = len(candidates), way
            for candidate in map(np.array, candidates):
                self._take([] if self.counted_by else [Found(candidate)])
        return bool(self.counted_by)

    def _take(self, found: Iterable[Found]) -> None:
        # Numbers beyond the range of doubles end a search; they are no fault of the model.
        with suppress(OverflowError, np.linalg.LinAlgError):
            for item in found:
                self._add(item)

    def _add(self, found: Found) -> None:
        if not np.isfinite(values := found.values).all():
            return
        if any(np.allclose([float(x) for x in b.balls], values, 1e-10, 0) for _, b in self._proven):
            return
        if (proof := self._enclosed(found) or self._evaluated(values)) is None:
            self.singular |= not found.regular
            return
        state, box = proof
        if state.exact and state.stability is None and self._has_singular_state():
            self.singular = True
        elif (found.followed or not state.negative) and all(
            box.is_apart_from(other) for _, other in self._proven
        ):
            self._proven.append(proof)
            self._search.remember(values)

    def _has_singular_state(self) -> bool:
        """A second one is most likely another point of the same continuum."""
        return any(state.exact and state.stability is None for state, _ in self._proven)

    def _enclosed(self, found: Found) -> tuple[State, Box] | None:
        values, certifier, encloser = (
            found.values.tolist(),
            self._certifier,
            self._certifier.encloser,
        )
        with suppress(FaultError, UnsupportedError):
            if found.continuum:
                encloser = certifier.family([Fraction(f"{value:.15g}") for value in values])
            return certifier.state(encloser.refined(values), continuum=found.continuum)
        return None

    def _evaluated(self, values: Array) -> tuple[State, Box] | None:
        """A singular state, or one at which an assigned value is zero, may have short numbers."""
        for digits in (2, 12):
            with suppress(FaultError, UnsupportedError):
                simple = [Fraction(f"{value:.{digits}g}") for value in values.tolist()]
                if np.allclose(np.array(simple, dtype=float), values, 1e-4, 0):
                    return self._certifier.state(simple, exact=True)
        return None
