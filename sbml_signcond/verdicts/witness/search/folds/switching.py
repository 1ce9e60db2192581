"""From a change in the Jacobian's sign to two steady states of one class."""

import numpy as np

from sbml_signcond.numerics.newton import NewtonRule, newton
from sbml_signcond.system.floats import Array
from sbml_signcond.verdicts.witness.search.folds.balanced import Balanced, BalancedPoint
from sbml_signcond.verdicts.witness.search.folds.squares import Factored, Square, solve_square

_HALVINGS = 22
# The largest difference of the two states' logarithms: at first, and when it is enough.
_NEAR, _FAR = 0.02, 2.0
_NUDGE = 1e-7
_CORRECTOR = NewtonRule(steps=8, tolerance=1e-7, give_up_at=1.0)


class _Path:
    """The line between two points. All of its points are steady, each with its own constants."""

    def __init__(self, model: Balanced, first: BalancedPoint, second: BalancedPoint) -> None:
        self._model, self._first, self._second = model, first, second

    def at(self, place: float) -> BalancedPoint:
        return BalancedPoint(
            *(a + place * (b - a) for a, b in zip(self._first, self._second, strict=True))
        )

    def fold(self) -> float:
        low, high, sign = 0.0, 1.0, self._model.jacobian(self._first).sign
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_before = self._model.jacobian(self.at(middle)).sign == sign
            low, high = (middle, high) if is_before else (low, middle)
        return low

    def _equations(self, place: float, change: Array) -> tuple[Array, Square]:
        point = self.at(place)
        return self._model.equations(
            self._model.moved(point.logs, change), *self._model.constants(point)
        )

    def _keeps_signs(self, place: float) -> bool:
        return bool(self._model.constants(self.at(place))[0].min() > 0)

    def second(self, place: float, change: Array) -> tuple[float, Array] | None:
        """A place with a second state near this change, whose largest entry stays as it is."""
        anchor = int(abs(change).argmax())

        def linearise(unknowns: Array) -> tuple[Array, Square]:
            """The unknowns are the change and then the place."""
            values, slopes = self._equations(unknowns[-1], unknowns[:-1])
            by_place = (self._equations(unknowns[-1] + _NUDGE, unknowns[:-1])[0] - values) / _NUDGE
            return np.append(values, 0.0), slopes.bordered(by_place, anchor)

        found = newton(linearise, np.append(change, place), _CORRECTOR, solve_square)
        if found is None or not self._keeps_signs(found[-1]):
            return None
        return found[-1], found[:-1]


def two_states(
    model: Balanced, first: BalancedPoint, second: BalancedPoint
) -> tuple[BalancedPoint, Array] | None:
    """A steady point, and the logarithms of another state with its constants.

    At the fold, a branch of second states crosses the path. It leaves along the Jacobian's kernel.
    """
    path = _Path(model, first, second)
    place = path.fold()
    point = path.at(place)
    slopes = model.equations(point.logs, *model.constants(point))[1]
    pushes = slopes.row_sizes() * np.random.default_rng(0).normal(size=model.size)
    kernel = Factored(slopes).solve(pushes)
    if not np.isfinite(kernel).all():
        return None
    found, change = None, kernel * _NEAR / abs(kernel).max()
    while abs(change).max() < 2 * _FAR and (reached := path.second(place, change)):
        place, change = reached[0], 2 * reached[1]
        point = path.at(place)
        found = point, model.moved(point.logs, reached[1])
    return found
