"""Tells numbers that differ by rounding alone from those that differ, whatever their scale."""
import math
import sys

import numpy as np
from numpy.typing import NDArray

from ._arguments import Array

# The bits that a short formula can lose.
LOST_BITS = 6
ROUNDING = 2 ** LOST_BITS * sys.float_info.epsilon

# The terms of a constraint are taken to be at most so many times the size of the variables.
LARGEST_TERM = 1000


def are_equal(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=ROUNDING)


def is_rounding(values: Array, limits: Array, x: Array) -> NDArray[np.bool_]:
    """Whether each value of a constraint at `x` is its limit but for rounding.

    A limit of zero gives no scale. But what is left when equal terms cancel, as of 0.3 - 3 * x at 0.1, has only a few
    significant bits, whereas a miss that is tiny by its units has them all.
    """
    misses = np.abs(values - limits)
    leading_bits = np.ldexp(np.frexp(misses)[0], LOST_BITS)
    is_left_over = (leading_bits % 1 == 0) & (misses <= LARGEST_TERM * sys.float_info.epsilon * np.abs(x).sum())
    return np.array(is_left_over | (misses <= ROUNDING * np.abs(limits)))
