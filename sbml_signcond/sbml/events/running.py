"""Simulates a file in libroadrunner until no more events fire. All of it is numerical.

The run goes in stretches, each as long as all before it. It is over when nothing is due and no
comparison in a trigger is on its way to change. Triggers that read the state are also given until
`HORIZON`, or as far as the integrator gets, as it does not get far with an oscillation.
"""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbml_signcond import deadline
from sbml_signcond.errors import UnsupportedError, import_extra, option
from sbml_signcond.network.text import quoted
from sbml_signcond.sbml.events.watching import MOST_STOPS, WatchedFile, cannot_run
from sbml_signcond.sbml.plain import Quantity

HORIZON = 1e9
TOLERANCE = 1e-10
_FOR_EVER = 1e100
# No round number, so that no output falls on the time of an event.
_FIRST_STRETCH = math.pi * 1e-7
_STRETCHES, _OUTPUTS, _STEPS_PER_OUTPUT = 250, 16, 10_000
# A run that is cut short must have been without events for this many times as long as with them.
_QUIET = 4
# With fewer, a run that fails says nothing on whether the events would have stopped.
_MANY_STOPS = 200


@dataclass(frozen=True)
class Firings:
    """The `events` that fired, when the `last` one did, and `until` when no other did.

    An input that switches at a set time counts for `last` too, which is None if nothing happened.
    `until` is None if the triggers read only the time, and none of them is left to change.
    """

    events: list[str]
    last: float | None
    until: float | None


def find_last_event(file: WatchedFile) -> Firings:
    """Raises `UnsupportedError` unless the events are seen to end."""
    found = _EventRun(file, TOLERANCE).to_the_end()
    if found.events and not file.is_scheduled:
        # A variable that only tends to a threshold may cross it by rounding.
        other = _EventRun(file, 100 * TOLERANCE).to_the_end()
        is_same = math.isclose(other.last or 0, found.last or 0, rel_tol=1e-3, abs_tol=1e-12)
        if other.events != found.events or not is_same:
            raise cannot_run("whether and when its events fire depends on the run's tolerance")
    return found


def values_after(
    file: WatchedFile, firings: Firings, quantities: Mapping[str, Quantity]
) -> tuple[float, dict[str, float]]:
    """A time just after the last event, and what the ids then mean in the file's math."""
    simulation, last = _EventRun(file, TOLERANCE), firings.last or 0.0
    try:
        for time in (time for times in _stretches() for time in times if time < last):
            simulation.advance(time)
        for margin in (max(last, _FIRST_STRETCH) * 10.0**power for power in range(-8, -3)):
            simulation.advance(last + margin)
            if simulation.fired() == firings.events and simulation.last >= last - margin:
                return simulation.time, {k: simulation.value(q) for k, q in quantities.items()}
    except RuntimeError as error:
        raise cannot_run(f"the run failed at time {simulation.time:.6g} ({_gist(error)})") from None
    raise cannot_run("a second run did not repeat the events of the first")


def _stretches() -> Iterator[list[float]]:
    ends = [0.0, *(_FIRST_STRETCH * 2.0**number for number in range(_STRETCHES))]
    for start, end in pairwise(ends):
        yield np.linspace(start, end, _OUTPUTS + 1)[1:].tolist()


def _gist(error: Exception) -> str:
    """libroadrunner ends its messages with the place in its own source."""
    return " ".join(str(error).split(", at ")[0].split(";")[0].split())[:200].rstrip(".")


class _EventRun:
    """`last` is the time of the latest event so far, or zero."""

    def __init__(self, file: WatchedFile, tolerance: float) -> None:
        roadrunner = import_extra("roadrunner", "events", package="libroadrunner")
        roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
        try:
            # It warns of each id that is also the name of one of its methods.
            with warnings.catch_warnings(action="ignore"):
                self._runner: Any = roadrunner.RoadRunner(file.document.toSBML())
        except RuntimeError as error:
            raise cannot_run(f"libroadrunner does not take the file ({_gist(error)})") from None
        self._file, self.time, self.last = file, 0.0, 0.0
        # Simultaneous events without priorities fire in a random order.
        self._runner.model.setRandomSeed(0)
        self._runner.timeCourseSelections = ["time"]
        integrator = self._runner.integrator
        integrator.relative_tolerance, integrator.absolute_tolerance = tolerance, tolerance * 1e-4
        integrator.maximum_num_steps = _STEPS_PER_OUTPUT
        paces = (
            (abs(float(leaf[1]) if leaf[0] == "num" else self._runner[leaf[1]]), exponent)
            for leaf, exponent in file.paces
        )
        if times := [size**exponent for size, exponent in paces if 0 < size < math.inf]:
            integrator.maximum_time_step = min(times) / 10

    def advance(self, time: float) -> None:
        deadline.check()
        # `oneStep` would be cheaper, but puts the time back to zero when a delayed event fires.
        self._runner.simulate(self.time, time, 2)
        if (since := self._runner[self._file.stopwatch]) < (time - self.time) * (1 + 1e-6):
            self.last = max(self.last, time - since)
        self.time = time

    def fired(self) -> list[str]:
        return [name for name, flag in self._file.fired.items() if self._runner[flag]]

    def value(self, quantity: Quantity) -> float:
        return float(self._runner[f"[{quantity.id}]" if quantity.compartment else quantity.id])

    def to_the_end(self) -> Firings:
        file, runner = self._file, self._runner
        reached, awaited, trouble = 0.0, list[str](), "the run is at its end"
        for times in _stretches():
            sides = []
            try:
                for time in times:
                    self.advance(time)
                    sides.append(self._sides())
            except RuntimeError as error:
                trouble = _gist(error)
                break
            if runner[file.stops] >= MOST_STOPS:
                trouble = f"its triggers have changed {MOST_STOPS} times"
                break
            with np.errstate(all="ignore"):
                reached, awaited = self.time, self._awaited(np.array(sides))
            if file.is_scheduled and not awaited:
                return self._firings(None)
            if not awaited and reached > max(HORIZON, self.last * _QUIET):
                return self._firings(reached)
        if not awaited and self.last * _QUIET < reached:
            return self._firings(reached)
        raise self._unfinished(awaited, trouble, self.last * _QUIET >= reached)

    def _firings(self, until: float | None) -> Firings:
        # What is left of zero is the rounding of the stopwatch.
        has_happened = self.fired() or self.last > 1e-6 * _FIRST_STRETCH
        return Firings(self.fired(), self.last if has_happened else None, until)

    def _sides(self) -> NDArray[np.float64]:
        pairs = [(self._runner[c.left], self._runner[c.right]) for c in self._file.comparisons]
        return np.array(pairs).reshape(-1, 2)

    def _sides_in_the_end(self) -> NDArray[np.float64]:
        """With nothing changed but the time."""
        runner, clocks = self._runner, {name: self._runner[name] for name in self._file.clocks}
        now = runner.model.getTime()
        runner.model.setTime(_FOR_EVER)
        for name in clocks:
            runner[name] = _FOR_EVER
        sides = self._sides()
        runner.model.setTime(now)
        for name, value in clocks.items():
            runner[name] = value
        return sides

    def _awaited(self, history: NDArray[np.float64]) -> list[str]:
        """The events that are due, and those with a comparison that is on its way to change.

        `history` has the sides of all comparisons at each output of the latest stretch.
        """
        found = [name for name, due in self._file.due.items() if self._runner[due] >= self.time]
        ends = self._sides_in_the_end()
        for number, comparison in enumerate(self._file.comparisons):
            left, right = history[:, number].T
            gap = left[-1] - right[-1]
            noise = 100 * TOLERANCE * sum(abs(x).max() for x in (left, right) if np.ptp(x))
            if gap * self._runner[comparison.seen] < -noise:
                raise cannot_run(
                    f"libroadrunner has missed a change in the trigger of '{comparison.owner}', as "
                    "it does where events undo each other without end"
                )
            if comparison.is_scheduled:
                is_coming = abs(np.sign(ends[number, 0] - ends[number, 1]) - np.sign(gap)) > 0
            else:
                # Each side by itself, as a small step is lost beside a far threshold.
                closing = (np.diff(right) - np.diff(left)) * np.sign(gap)
                is_coming = (closing >= 0).all() and closing.sum() > noise
            if is_coming:
                found.append(comparison.owner)
        return found

    def _unfinished(self, awaited: list[str], trouble: str, is_firing: bool) -> UnsupportedError:
        if self.fired() and is_firing and self._runner[self._file.stops] >= _MANY_STOPS:
            return UnsupportedError(
                f"The events were not seen to stop, so {option('after_events')} has no answer: of "
                f"{quoted(self.fired(), 4)}, some still fired at time {self.last:.6g}, where the "
                "run was given up.",
                "endless_events",
            )
        still = f"{quoted(awaited, 4)} may still fire or switch" if awaited else "events may follow"
        return cannot_run(f"the run ended at time {self.time:.6g} ({trouble}), and {still}")
