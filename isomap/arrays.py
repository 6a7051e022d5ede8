"""Names for the kinds of array that the package passes around, and for a factor of robust statistics."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

# A normal variable's standard deviation over its median absolute deviation.
MAD_TO_STD = 1.4826
