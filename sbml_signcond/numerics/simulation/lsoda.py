"""SciPy's LSODA, one step at a time. SciPy is slow to load, so this is imported on first use."""

from collections.abc import Callable
from typing import Any

from scipy.integrate import LSODA


class DirectLSODA(LSODA):  # type: ignore[misc]
    """Calls the rates as they are given.

    SciPy wraps them twice, to count and to convert, which takes longer than most rates do.
    """

    def __init__(self, rates: Callable[..., Any], *arguments: Any, **options: Any) -> None:
        self._rates = rates
        super().__init__(rates, *arguments, **options)

    @property
    def fun(self) -> Callable[..., Any]:
        return self._rates

    @fun.setter
    def fun(self, wrapped: object) -> None:
        pass
