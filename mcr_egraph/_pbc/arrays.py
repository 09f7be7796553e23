"""Quick forms of two of NumPy's functions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    """The items, or rows, in order and each once. Without the counts NumPy would import its masked arrays."""
    return np.unique(values, return_counts=True, axis=0 if values.ndim > 1 else None)[0]


def enlarged(array: NDArray[Any], length: int) -> NDArray[Any]:
    """With zeros after it. ``np.resize`` would fill the room with copies, one by one."""
    result = np.zeros((length, *array.shape[1:]), array.dtype)
    result[: len(array)] = array
    return result
