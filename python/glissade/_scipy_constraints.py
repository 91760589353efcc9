"""Reads SciPy's bounds and constraints: linear ones as rows, and the others as outputs with limits."""
import math
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Mapping, Sequence

import numpy as np

from ._arguments import Array, array, broadcast, refusal
from ._linear import Row
from ._options import Output
from ._rounding import are_equal, is_rounding

# An inequality counts as met within this share of its size at the start, taken as at most 1: COBYQA's tolerance, but
# for constraints in small units, which that would hide.
TOLERATED_SHARE = 1e-8


@dataclass(frozen=True)
class Nonlinear:
    """least <= fun(x, *args) <= most, for each number that it returns."""

    name: str
    fun: Callable[..., Any]
    args: Sequence[Any]
    least: Any
    most: Any

    def __call__(self, x: Array) -> Array:
        """A value that misses a limit by rounding alone is put on it, since no search could do better."""
        values = array(f"The value of {self.name}", np.ravel(self.fun(x.copy(), *self.args)), axes=1)
        nearest = np.clip(values, *_limits(self.name, self.least, self.most, len(values)))
        with np.errstate(invalid="ignore"):
            return np.where(is_rounding(values, nearest, x), nearest, values)

    def outputs(self, x: Array, tolerance: float | None) -> list[Output]:
        """It takes a call to learn how many there are."""
        values = self(x)
        names = [f"{self.name}[{i}]" for i in range(len(values))] if len(values) > 1 else [self.name]
        limits = _limits(self.name, self.least, self.most, len(values))
        return [_output(*each, tolerance) for each in zip(names, values, *limits)]


def _output(name: str, first: float, least: float, most: float, tolerance: float | None) -> Output:
    if (least, most) == (-math.inf, math.inf):
        return Output(name)
    if tolerance is None and least < most:
        size = max(abs(first) if math.isfinite(first) else 0, min(abs(least), abs(most)))
        tolerance = TOLERATED_SHARE * min(size, 1)
    return Output(
        name, at_least=None if least == -math.inf else least, at_most=None if most == math.inf else most,
        tolerance=tolerance)


def read_bounds(bounds: Any, dimension: int) -> tuple[Array, Array]:
    from scipy.optimize import Bounds

    if bounds is None:
        bounds = Bounds(-math.inf, math.inf)
    if isinstance(bounds, Bounds):
        return _limits("bounds", bounds.lb, bounds.ub, dimension)
    try:
        pairs = [(least, most) for least, most in bounds]
    except (TypeError, ValueError):
        raise refusal("bounds", bounds, "a Bounds, or a pair (min, max) for each variable") from None
    if not pairs:
        return read_bounds(None, dimension)
    return _limits("bounds", [least for least, _ in pairs], [most for _, most in pairs], dimension)


def read_constraints(constraints: Any, dimension: int) -> tuple[list[Row], list[Nonlinear]]:
    from scipy.optimize import LinearConstraint, NonlinearConstraint

    rows: list[Row] = []
    nonlinear = []
    is_many = isinstance(constraints, Iterable) and not isinstance(constraints, (Mapping, str))
    for index, given in enumerate(constraints if is_many else [] if constraints is None else [constraints]):
        name = f"constraints[{index}]"
        if isinstance(given, LinearConstraint):
            rows += _rows(name, given, dimension)
        elif isinstance(given, NonlinearConstraint):
            if np.any(given.keep_feasible):
                raise ValueError(f"{name} has keep_feasible, but only bounds and linear constraints hold in all calls.")
            nonlinear.append(Nonlinear(name, given.fun, (), given.lb, given.ub))
        else:
            nonlinear.append(_from_dictionary(name, given))
    return rows, nonlinear


def _rows(name: str, given: Any, dimension: int) -> list[Row]:
    matrix = array(name, np.atleast_2d(given.A.toarray() if hasattr(given.A, "toarray") else given.A), axes=2)
    if matrix.shape[1] != dimension:
        raise ValueError(f"{name} has {matrix.shape[1]} columns, but x0 has {dimension} numbers.")
    if not np.isfinite(matrix).all():
        raise refusal(f"The matrix of {name}", matrix, "finite")
    return [Row(*row) for row in zip(matrix, *_limits(name, given.lb, given.ub, len(matrix)))]


def _from_dictionary(name: str, given: Any) -> Nonlinear:
    kind = str(given.get("type")).lower() if isinstance(given, Mapping) else None
    if kind not in ("eq", "ineq") or not callable(given.get("fun")):
        raise refusal(name, given, "a LinearConstraint, a NonlinearConstraint, or {'type': 'eq' or 'ineq', 'fun': f}")
    return Nonlinear(name, given["fun"], given.get("args", ()), 0.0, 0.0 if kind == "eq" else math.inf)


def _limits(name: str, least: Any, most: Any, size: int) -> tuple[Array, Array]:
    lower = broadcast(f"The lower side of {name}", _closed(least, -math.inf), size)
    upper = broadcast(f"The upper side of {name}", _closed(most, math.inf), size)
    for i in np.flatnonzero(~(lower <= upper)):
        if not are_equal(lower[i], upper[i]):
            raise ValueError(f"No number lies from {lower[i]} to {upper[i]}, as {name} asks at index {i}.")
        lower[i] = upper[i]
    return lower, upper


def _closed(side: Any, absent: float) -> Any:
    """None is no limit. SciPy takes each number in an array of its own as well, and one of them for all."""
    if isinstance(side, (list, tuple)) or (isinstance(side, np.ndarray) and side.dtype == object and side.ndim):
        return _closed(side[0], absent) if len(side) == 1 else [_closed(each, absent) for each in side]
    return absent if side is None else np.squeeze(side)
