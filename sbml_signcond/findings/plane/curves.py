"""The curves on which a steady state has a fold, a Hopf point or a branch point, in two values.

Each is the steady-state equations and one more, which says that a test function is zero
(Kuznetsov, Elements of Applied Bifurcation Theory, section 10.3).
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from sbml_signcond.findings.sweep.eigenvalues import Eigenvalues, eigenvalues, is_stiff
from sbml_signcond.findings.sweep.tracing import CurveTracer
from sbml_signcond.findings.sweep.varying import FaceEquations
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.continuation import CurvePoint, length_of
from sbml_signcond.numerics.linear import solve_dense
from sbml_signcond.numerics.stability import within_class

# The step of difference quotients, and the turn of the tangent in one step of a curve.
_STEP, _ANGLE = 1e-5, 0.1


class _Augmented:
    """The equations of a face on which both values move, and a test function."""

    def __init__(self, face: FaceEquations) -> None:
        self.face = face

    def test(self, point: FloatArray, slopes: FloatArray) -> tuple[float, FloatArray]:
        """The test function and its gradient, given the Jacobian of the face's equations."""
        raise NotImplementedError

    def adapt(self, point: FloatArray) -> None:
        self.face.adapt(point)

    def evaluate(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        residuals, slopes = self.face.evaluate(point)
        value, gradient = self.test(point, slopes)
        return np.append(residuals, value), np.vstack([slopes, gradient])

    def allowed(self, point: FloatArray) -> bool:
        return self.face.allowed(point)


class FoldEquations(_Augmented):
    """The Jacobian J by the variables is singular where g is zero in J v + g b = 0, c . v = 1.

    The borders b and c are its singular vectors at the last point that was adapted to.
    """

    def adapt(self, point: FloatArray) -> None:
        super().adapt(point)
        left, _, right = np.linalg.svd(self.face.evaluate(point)[1][:, :-2])
        self._column, self._row = left[:, -1], np.append(right[-1], 0.0)

    def test(self, point: FloatArray, slopes: FloatArray) -> tuple[float, FloatArray]:
        bordered = np.vstack([np.column_stack([slopes[:, :-2], self._column]), self._row])
        last = np.eye(len(bordered))[[-1, -1]]
        right, left = solve_dense(np.stack([bordered, bordered.T]), last)
        # Second derivatives are symmetric, so one difference along v gives the whole gradient.
        step = _STEP * np.append(right[:-1], [0.0, 0.0])
        ahead, behind = (self.face.evaluate(point + sign * step)[1] for sign in (1, -1))
        return float(right[-1]), -left[:-1] @ (ahead - behind) / (2 * _STEP)


class PitchforkEquations(FoldEquations):
    """A branch point within the face, as a symmetry causes it.

    There the equations are singular, so the one along b gives way to the demand that the state
    does not move along c, the direction that breaks the symmetry. `allowed` asks for it again.
    """

    def adapt(self, point: FloatArray) -> None:
        super().adapt(point)
        self._anchor = point

    def evaluate(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        residuals, slopes = super().evaluate(point)
        along, across = np.append(self._column, 0.0), np.append(self._row, 0.0)
        residuals += along * (across @ (point - self._anchor) - along @ residuals)
        return residuals, slopes + np.outer(along, across - along @ slopes)

    def allowed(self, point: FloatArray) -> bool:
        return super().allowed(point) and bool(abs(self.face.evaluate(point)[0]).max() < 1e-7)


class CrossingEquations(_Augmented):
    """An eigenvalue has real part zero: one of a complex pair, or else a real one."""

    def __init__(self, face: FaceEquations, is_pair: bool) -> None:
        super().__init__(face)
        self._is_pair = is_pair

    def _candidates(self, values: Eigenvalues) -> Eigenvalues:
        return values[values.imag > 0 if self._is_pair else values.imag == 0]

    def adapt(self, point: FloatArray) -> None:
        super().adapt(point)
        values = eigenvalues(self.face, point)
        own = self._candidates(values)
        distances = abs(own.real) / (abs(own) if self._is_pair else 1.0)
        self._tracked = own[distances.argmin()] if len(own) else np.nan
        # A real eigenvalue that is zero does not make a model stiff.
        self._is_stiff = is_stiff(values[values != self._tracked])

    def _growth(self, values: Eigenvalues) -> float:
        own = self._candidates(values)
        return float(own[abs(own - self._tracked).argmin()].real) if len(own) else np.nan

    def test(self, point: FloatArray, slopes: FloatArray) -> tuple[float, FloatArray]:
        points = point + _STEP * np.vstack([np.zeros(len(point)), np.eye(len(point))])
        try:
            if self._is_stiff:
                spectra = [eigenvalues(self.face, near) for near in points]
            else:
                inner = np.array([self.face.inner(near) for near in points])
                jacobians, _ = within_class(self.face.equations, inner)
                spectra = list(np.linalg.eigvals(jacobians).astype(complex))
        except np.linalg.LinAlgError:
            return np.nan, np.full(len(point), np.nan)
        growth = np.array([self._growth(values) for values in spectra])
        gradient = (growth[1:] - growth[0]) / _STEP
        size = length_of(gradient) or 1.0
        return growth[0] / size, gradient / size

    def allowed(self, point: FloatArray) -> bool:
        return super().allowed(point) and bool(np.isfinite(self._tracked))


def _equations(face: FaceEquations, kind: str, point: FloatArray) -> _Augmented:
    """Where absent variables start to grow, the equations of the face itself stay regular."""
    if kind == "fold":
        return FoldEquations(face)
    face.adapt(point)
    sizes = np.linalg.svd(face.evaluate(point)[1][:, :-2], compute_uv=False)
    if kind == "branch" and (sizes < 1e-5).any():
        return PitchforkEquations(face)
    return CrossingEquations(face, is_pair=kind == "hopf")


class LandmarkCurves:
    """The `paths` of one kind of landmark on one face, of which `first` is one."""

    def __init__(self, face: FaceEquations, kind: str, first: FloatArray) -> None:
        self.face, self.kind = face, kind
        equations = _equations(face, kind, first)
        self._tracer = CurveTracer(equations, face.reaches, _ANGLE)
        self.paths: list[list[CurvePoint]] = []
        self._has_failed = False

    @property
    def cut_short(self) -> bool:
        return self._has_failed or self._tracer.cut_short

    def add(self, point: FloatArray, held: int) -> None:
        """The curve through a landmark that was found with the value of this number held."""
        if (start := self._tracer.at(point, held - 2)) is None:
            self._has_failed = True
        elif not any(self._tracer.passes(path, start) for path in self.paths):
            path = self._tracer.through(start)
            if len(path) > 1:
                self.paths.append(path)

    def with_cusps(self, path: list[CurvePoint]) -> Iterator[tuple[FloatArray, bool]]:
        """The points of a path, each with whether it is a cusp."""
        yield path[0].point, False
        for a, b in pairwise(path):
            if self.kind == "fold" and _turns_back(a, b) and (cusp := self._cusp(a, b)):
                yield cusp.point, True
            yield b.point, False

    def _cusp(self, a: CurvePoint, b: CurvePoint) -> CurvePoint | None:
        """There both values stand still while the state moves. A sharp bend is none."""
        speed = max(length_of(node.tangent[-2:]) for node in (a, b))
        for _ in range(14):
            if (middle := self._tracer.between(a, b, 0.5)) is None:
                break
            a, b = (a, middle) if _turns_back(a, middle) else (middle, b)
        slowest = min(a, b, key=lambda node: length_of(node.tangent[-2:]))
        return slowest if length_of(slowest.tangent[-2:]) < 1e-3 * speed else None


def _turns_back(a: CurvePoint, b: CurvePoint) -> bool:
    return bool(a.tangent[-2:] @ b.tangent[-2:] < 0)
