"""The types of NumPy arrays, for every layer that has some."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.floating[Any]]
IntArray: TypeAlias = NDArray[np.intp]
BoolArray: TypeAlias = NDArray[np.bool_]
# For entries of any of these kinds.
Array: TypeAlias = NDArray[Any]
