"""The simplest set that some bounds and linear constraints describe."""
from typing import NamedTuple

import numpy as np

from ._arguments import Array
from ._rounding import are_equal
from ._sets import Box, ConvexSet, Polytope, ProductSet, Simplex

# Bounds of so many times the start's size may stand for none. A run finds that out in a polytope, but not in a simplex.
VAST = 1e5

# What an earlier run or a projection may have left of a start's digits.
START_ROUNDING = 1e-9


class Row(NamedTuple):
    """least <= coefficients @ x <= most."""

    coefficients: Array
    least: float
    most: float


def simplest_set(lower: Array, upper: Array, rows: list[Row], size: float) -> ConvexSet:
    """A box, a simplex or several of them side by side where they will do, and otherwise a polytope.

    `size` is that of the start.
    """
    lower, upper, joint = lower.copy(), upper.copy(), []
    for row in rows:
        variables = np.flatnonzero(row.coefficients)
        if len(variables) == 1:
            i = variables[0]
            lower[i], upper[i] = _narrowed(lower[i], upper[i], *_divided(row, row.coefficients[i]))
        elif (row.least, row.most) != (-np.inf, np.inf) and (len(variables) or not row.least <= 0 <= row.most):
            joint.append(row)
    if parts := _side_by_side(lower, upper, joint, size):
        return parts[0] if len(parts) == 1 else ProductSet(*parts)
    coefficients, at_least, at_most = map(np.array, zip(*joint))
    return Polytope(coefficients, at_least=at_least, at_most=at_most, lower=lower, upper=upper)


def is_outside(x: Array, lower: Array, upper: Array, rows: list[Row]) -> bool:
    """By more than the rounding of `x`. A set measures by its own extent, which vast bounds make far too lenient."""
    room = START_ROUNDING * np.abs(x)
    sums = [(row, float(row.coefficients @ x), float(np.abs(row.coefficients) @ room)) for row in rows]
    return bool((x + room < lower).any() or (x - room > upper).any()) or any(
        not row.least - slack <= value <= row.most + slack for row, value, slack in sums)


def _narrowed(lower: float, upper: float, least: float, most: float) -> tuple[float, float]:
    """Where they meet only to rounding, as x >= 0.1 and 3 x <= 0.3 do, the bound stands: it has not been divided."""
    if least > upper and are_equal(least, upper):
        return upper, upper
    if most < lower and are_equal(most, lower):
        return lower, lower
    return max(lower, least), min(upper, most)


def _side_by_side(lower: Array, upper: Array, rows: list[Row], size: float) -> list[ConvexSet] | None:
    """None unless each row is a plain sum of neighbouring variables, which no other row has."""
    parts: list[ConvexSet] = []
    done = 0
    for row in sorted(rows, key=lambda row: int(np.argmax(row.coefficients != 0))):
        variables = np.flatnonzero(row.coefficients)
        if len(variables) == 0 or variables[0] < done:
            return None
        span = slice(variables[0], variables[-1] + 1)
        simplex = _simplex(lower[span], upper[span], Row(row.coefficients[span], row.least, row.most), size)
        if simplex is None:
            return None
        if span.start > done:
            parts.append(Box(lower[done:span.start], upper[done:span.start]))
        parts.append(simplex)
        done = span.stop
    return parts + [Box(lower[done:], upper[done:])] if done < len(lower) else parts


def _simplex(lower: Array, upper: Array, row: Row, size: float) -> Simplex | None:
    if (row.coefficients != row.coefficients[0]).any():
        return None
    least, most = _divided(row, row.coefficients[0])
    vast = VAST * max(size, 1, abs(most) if least == most else 0)
    if abs(most) > vast or np.abs(lower).max() > vast or (least != most and least > lower.sum()):
        return None
    return Simplex(len(lower), most, lower, upper, at_most=least != most)


def _divided(row: Row, factor: float) -> tuple[float, float]:
    return (row.least / factor, row.most / factor) if factor > 0 else (row.most / factor, row.least / factor)
