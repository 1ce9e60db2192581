"""Finds and proves the steady states at the stored constants, and tries to show that it has all."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.findings.stored_states.evidence import (
    MOST_VARIABLES,
    Certifier,
    Method,
    State,
    bound_of,
    has_positive_variables,
)
from sbml_signcond.findings.stored_states.proposing import ProposedState, StateProposer
from sbml_signcond.proofs import counting
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.enclosure import Box
from sbml_signcond.proofs.region import PositiveRegion, restricted
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system.floats import Array


@dataclass
class _Count:
    """The states of a setting that `includes` accepts, with the best upper bound so far."""

    setting: Setting
    includes: Callable[[State], bool]
    bound: int | None
    method: Method = "verdict"


class StateCollector:
    """What is proven so far survives a passed time limit. `verdict` is that for all constants.

    With the verdict's `region`, the states beyond it are sought too.
    """

    def __init__(
        self, setting: Setting, verdict: str, region: PositiveRegion | None = None
    ) -> None:
        self.setting, self._region = setting, region
        self._singular_inside = self._singular_elsewhere = False
        self._proven: list[tuple[State, Box]] = []
        self._positive = _Count(setting, lambda state: state.positive, bound_of(verdict))
        self._all: _Count | None = None

    @property
    def states(self) -> list[State]:
        """Positive ones first, and then by their values."""

        def order(item: tuple[State, Box]) -> tuple[bool, bool, list[float]]:
            state, box = item
            return not state.positive, not state.is_meaningful, [float(x) for x in box.balls]

        return [state for state, _ in sorted(self._proven, key=order)]

    @property
    def counted_by(self) -> Method | None:
        """What shows that no positive state is left out."""
        return self._completed_by(self._positive)

    @property
    def all_counted_by(self) -> Method | None:
        """The same for all states with positive variables, where there are restrictions."""
        return self._completed_by(self._all) if self._all else None

    @property
    def singular(self) -> bool:
        """Whether the search rested at a singular point that may be a state.

        Rates also seem to balance far out, as where a saturated pump just matches its supply. A
        complete count shows that no state with positive variables is there.
        """
        is_counted = self._completed_by(self._all or self._positive) is not None
        return self._singular_elsewhere or (self._singular_inside and not is_counted)

    def _completed_by(self, count: _Count) -> Method | None:
        found = [state for state, _ in self._proven if count.includes(state)]
        isolated = not any(state.continuum for state in found)
        return count.method if isolated and len(found) == count.bound else None

    def run(self) -> None:
        if (region := self._region) and region.restrictions and region.has_classes_beyond:
            includes = partial(has_positive_variables, system=self.setting.system)
            # A verdict without a domain bounds the count whatever the assigned values' signs.
            bound = None if region.network.domain else self._positive.bound
            self._all = _Count(restricted(self.setting, {}), includes, bound)
        counts = [count for count in (self._positive, self._all) if count and count.bound != 0]
        if counts and counting.is_empty(self.setting):
            for count in counts:
                count.bound, count.method = 0, "class"
        if len(self.setting.rows) <= MOST_VARIABLES:
            self._certifier = Certifier(self.setting, self._region)
            with np.errstate(all="ignore"):
                self._search = StateProposer(self.setting)
                self._take(self._search.follow(4))
                self._inside(self._positive)
                self._take(self._search.boundary())
                # Without a bound, the search above has already scattered over all these states.
                if self._all and self._positive.bound is not None:
                    self._inside(self._all)
        elif self._positive.bound != 0:
            self._follow_large()

    def offer(self, states: Iterable[Array]) -> None:
        """After `run`, add those of these nearly steady states that are new and can be proven."""
        with np.errstate(all="ignore"):
            self._take(map(ProposedState, states))

    def _follow_large(self) -> None:
        """Only one positive state, which long steps reach from the initial one."""
        # SciPy is slow to load.
        from sbml_signcond.findings.stored_states.large import settled

        self._certifier = Certifier(self.setting, self._region)
        with np.errstate(all="ignore"):
            state = settled(self.setting)
        if (
            state is not None
            and (proof := self._enclosed(ProposedState(state)))
            and not proof[0].negative
        ):
            self._proven.append(proof)

    def _inside(self, count: _Count) -> None:
        search = self._search
        if count.bound == 1 and not self._completed_by(count):
            self._take(search.scatter(3.0))
        if self._completed_by(count):
            return
        counter = counting.Counter(count.setting)
        if not any(self._count(count, counter, way) for way in ("elimination", "bisection")):
            for widest in (3.0, 6.0, 12.0)[: 1 if len(self.setting.rows) > 60 else 3]:
                self._take(search.scatter(widest))
                if self._completed_by(count):
                    return
            self._take(search.neighbours())

    def _count(self, count: _Count, counter: counting.Counter, way: counting.Way) -> bool:
        if (candidates := counter.candidates(way)) is not None:
            if count.bound is None or len(candidates) < count.bound:
                count.bound, count.method = len(candidates), way
            for candidate in map(np.array, candidates):
                self._take([] if self._completed_by(count) else [ProposedState(candidate)])
        return bool(self._completed_by(count))

    def _take(self, found: Iterable[ProposedState]) -> None:
        # Numbers beyond the range of doubles end a search; they are no fault of the model.
        with suppress(OverflowError, np.linalg.LinAlgError):
            for item in found:
                self._add(item)

    def _add(self, found: ProposedState) -> None:
        if not np.isfinite(values := found.values).all():
            return
        if any(np.allclose([float(x) for x in b.balls], values, 1e-10, 0) for _, b in self._proven):
            return
        if (proof := self._enclosed(found) or self._evaluated(values)) is None:
            if not found.regular:
                is_inside = bool((values > 0).all()) and not found.continuum
                self._singular_inside |= is_inside
                self._singular_elsewhere |= not is_inside
            return
        state, box = proof
        if state.exact and state.stability is None and self._has_singular_state():
            self._singular_elsewhere = True
        elif (found.followed or self._is_sought(state)) and all(
            box.is_apart_from(other) for _, other in self._proven
        ):
            self._proven.append(proof)
            self._search.remember(values)

    def _is_sought(self, state: State) -> bool:
        if not state.negative:
            return True
        return self._all is not None and (state.admissible or self._all.includes(state))

    def _has_singular_state(self) -> bool:
        """A second one is most likely another point of the same continuum."""
        return any(state.exact and state.stability is None for state, _ in self._proven)

    def _enclosed(self, found: ProposedState) -> tuple[State, Box] | None:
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
