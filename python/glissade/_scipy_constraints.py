"""Reads SciPy's bounds and constraints: linear ones as rows, and the others as outputs with limits."""
import math
from dataclasses import dataclass
from typing import Any, Callable, Mapping, Sequence

import numpy as np

from ._arguments import Array, array, broadcast, refusal
from ._linear import Row
from ._options import Output


@dataclass(frozen=True)
class Nonlinear:
    """least <= fun(x, *args) <= most, for each number that it returns."""

    name: str
    fun: Callable[..., Any]
    args: Sequence[Any]
    least: Any
    most: Any

    def __call__(self, x: Array) -> Array:
        return array(f"The value of {self.name}", np.atleast_1d(self.fun(x.copy(), *self.args)), axes=1)

    def outputs(self, x: Array) -> list[Output]:
        """It takes a call to learn how many there are."""
        size = len(self(x))
        limits = _limits(self.name, self.least, self.most, size)
        return [
            Output(
                self.name + (f"[{i}]" if size > 1 else ""),
                at_least=None if least == -math.inf else least, at_most=None if most == math.inf else most)
            for i, (least, most) in enumerate(zip(*limits))]


def read_bounds(bounds: Any, dimension: int) -> tuple[Array, Array]:
    from scipy.optimize import Bounds

    if bounds is None:
        bounds = Bounds(-math.inf, math.inf)
    if isinstance(bounds, Bounds):
        return _limits("bounds", bounds.lb, bounds.ub, dimension)
    try:
        lower = [-math.inf if least is None else least for least, _ in bounds]
        upper = [math.inf if most is None else most for _, most in bounds]
    except (TypeError, ValueError):
        raise refusal("bounds", bounds, "a Bounds, or a pair (min, max) for each variable") from None
    return _limits("bounds", lower, upper, dimension)


def read_constraints(constraints: Any, dimension: int) -> tuple[list[Row], list[Nonlinear]]:
    from scipy.optimize import LinearConstraint, NonlinearConstraint

    rows: list[Row] = []
    nonlinear = []
    is_many = isinstance(constraints, (list, tuple, np.ndarray))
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
    lower = broadcast(f"The lower side of {name}", np.squeeze(least), size)
    upper = broadcast(f"The upper side of {name}", np.squeeze(most), size)
    if not (lower <= upper).all():
        i = int(np.argmin(lower <= upper))
        raise ValueError(f"No number lies from {lower[i]} to {upper[i]}, as {name} asks at index {i}.")
    return lower, upper
