"""The distances in which the notebooks state their checks."""

from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment


def size(matrix: Any) -> float:
    """The largest entry, in absolute value."""
    return float(np.abs(matrix).max())


def mismatch(first: Any, second: Any) -> float:
    """The largest gap when each number of the shorter list is paired with its own number of the other."""
    gaps = np.abs(np.subtract.outer(np.ravel(first), np.ravel(second)))
    return float(gaps[linear_sum_assignment(gaps**2)].max())
