"""When the inputs of a system switch, so that no step of a simulation passes over a pulse."""

import math

from sbml_signcond.system.compiled import UNDEFINED, Compiled
from sbml_signcond.system.tape import Tape

LAST_TIME = 1e30
_STEPS_PER_WAVE = 16
_WAVES_AHEAD = 20


class TimeSchedule:
    """What a tape computes from time alone.

    Parameters
    ----------
    tape
        The rates.
    clock
        The place of time, which is the last of the tape's inputs.

    Attributes
    ----------
    last_change
        The last time that the inputs single out, as in `time > 5` or `exp(-(time - 5)^2)`.
    longest_step
        A part of the shortest period of a sine or cosine of time.
    """

    def __init__(self, tape: Tape, clock: int) -> None:
        self._tape, self._others = tape, [0.0] * clock
        timed, linear = {clock}, {clock}
        for slot, (op, args, _) in enumerate(tape.steps):
            varying = [arg for arg in args if tape.varies[arg]]
            if varying and timed.issuperset(varying):
                timed.add(slot)
                is_scaled = op == "times" or (op == "divide" and varying[0] == args[0])
                is_linear = op in ("plus", "minus") or (is_scaled and len(varying) == 1)
                if is_linear and linear.issuperset(varying):
                    linear.add(slot)
        jumps, marks, self.longest_step = [], set(), math.inf
        lines = self._lines(linear)
        for slot in sorted(timed - linear):
            op, args, _ = tape.steps[slot]
            if op in ("lt", "floor"):
                jumps.append(slot)
            if op == "lt" and all(arg in lines for arg in args):
                (left, rise), (right, other_rise) = lines[args[0]], lines[args[1]]
                marks.add((right - left) / (rise - other_rise) if rise != other_rise else 0.0)
            for offset, slope in (lines[arg] for arg in args if arg in linear):
                if slope and op in ("sin", "cos", "tan"):
                    self.longest_step = min(self.longest_step, _wave_step(slope))
                elif slope and op in ("power", "times", "exp", "tanh"):
                    # A smooth pulse around this time is met by closing in on it.
                    marks |= {-offset / slope * (1 - 0.125**k) for k in (1, 2, 3, 4, math.inf)}
        self._marks = sorted(mark for mark in marks if 0 < mark < LAST_TIME)
        self.last_change = max(self._marks, default=0.0)
        self._jumps = Compiled(tape, jumps).function if jumps else None

    def _lines(self, linear: set[int]) -> dict[int, tuple[float, float]]:
        """The offset and slope of the steps that are linear in time, or constant."""
        slots = [s for s, varies in enumerate(self._tape.varies) if s in linear or not varies]
        function = Compiled(self._tape, slots).function
        try:
            first, late = (function(*self._others, time) for time in (0.0, 2.0**100))
        except UNDEFINED:
            return dict.fromkeys(linear, (0.0, 0.0))
        return {s: (a, (b - a) / 2.0**100) for s, a, b in zip(slots, first, late, strict=True)}

    def _pieces(self, time: float) -> list[float] | None:
        """The values of all comparisons and roundings of time."""
        try:
            return self._jumps(*self._others, time) if self._jumps else None
        except UNDEFINED:
            return None

    def next_stop(self, time: float) -> tuple[float, float]:
        """The last time before the inputs next switch, and the first time after that."""
        end = next((mark for mark in self._marks if mark > time), LAST_TIME)
        if self._jumps is None:
            return end, end
        end = min(end, time + _WAVES_AHEAD * _STEPS_PER_WAVE * self.longest_step)
        now, low, step = self._pieces(time), time, max(time * 1e-9, 1e-12)
        while self._pieces(high := min(low + min(step, self.longest_step), end)) == now:
            if high in (end, low):
                return end, end
            low, step = high, 2 * step
        while low < (middle := (low + high) / 2) < high and high > 1e-30:
            low, high = (middle, high) if self._pieces(middle) == now else (low, middle)
        return low, high


def _wave_step(frequency: float) -> float:
    return 2 * math.pi / abs(frequency) / _STEPS_PER_WAVE
