"""Reads SciPy's bounds and constraints: linear ones as rows, and the others as outputs with limits."""
import math
from typing import Any, Callable, Iterable, Mapping, Sequence

import numpy as np

from ._arguments import Array, is_instance, refusal
from ._labels import Labels, entries, in_position, length, row_labels
from ._linear import Row
from ._outputs import Output
from ._rounding import are_equal, is_rounding

# An inequality counts as met within this share of its size at the start, taken as at most 1: COBYQA's tolerance, but
# for constraints in small units, which that would hide.
TOLERATED_SHARE = 1e-8


class Nonlinear:
    """least <= fun(x, *args) <= most, for each number that it returns."""

    def __init__(self, name: str, fun: Callable[..., Any], args: Sequence[Any], least: Any, most: Any) -> None:
        self._name, self._fun, self._args, self._least, self._most = name, fun, args, least, most
        self._labels = Labels(0)
        # Under one pair of limits the order is of no account, and the labels may change, as those of `nlargest` do.
        self._is_ordered = any((length(side) or 1) > 1 for side in (least, most))

    def outputs(self, x: Array, tolerance: float | None) -> list[Output]:
        """It takes this first call to learn how many there are."""
        returned = self._fun(x.copy(), *self._args)
        size = np.size(returned)
        self._labels = Labels(size, of="labels of its first value")
        values = self._read(returned)
        self._least, self._most = _limits(self._name, self._least, self._most, self._labels)
        names = [f"{self._name}[{i}]" for i in range(size)] if size > 1 else [self._name]
        return [_output(*each, tolerance) for each in zip(names, values, self._least, self._most)]

    def __call__(self, x: Array) -> Array:
        """A value that misses a limit by rounding alone is put on it, since no search could do better."""
        values = self._read(self._fun(x.copy(), *self._args))
        nearest = np.clip(values, self._least, self._most)
        with np.errstate(invalid="ignore"):
            return np.where(is_rounding(values, nearest, x), nearest, values)

    def _read(self, returned: Any) -> Array:
        values = in_position(returned) if self._is_ordered and np.ndim(returned) == 1 else np.ravel(returned)
        return self._labels.vector(f"The value of {self._name}", values)


def _output(name: str, first: float, least: float, most: float, tolerance: float | None) -> Output:
    if (least, most) == (-math.inf, math.inf):
        return Output(name)
    if tolerance is None and least < most:
        size = max(abs(first) if math.isfinite(first) else 0, min(abs(least), abs(most)))
        tolerance = TOLERATED_SHARE * min(size, 1)
    return Output(
        name, at_least=None if least == -math.inf else least, at_most=None if most == math.inf else most,
        tolerance=tolerance)


def read_bounds(bounds: Any, variables: Labels) -> tuple[Array, Array]:
    from scipy.optimize import Bounds

    if isinstance(bounds, Bounds):
        return _limits("bounds", bounds.lb, bounds.ub, variables)
    if is_instance(bounds, "pandas", "DataFrame"):
        bounds = bounds.apply(tuple, axis="columns")
    given = [] if bounds is None else variables.arranged("bounds", bounds) or bounds
    try:
        pairs = [(least, most) for least, most in given] or [(None, None)]
    except (TypeError, ValueError):
        raise refusal("bounds", bounds, "a Bounds, or a pair (min, max) for each variable") from None
    return _limits("bounds", [least for least, _ in pairs], [most for _, most in pairs], variables)


def read_constraints(constraints: Any, variables: Labels) -> tuple[list[Row], list[Nonlinear]]:
    from scipy.optimize import LinearConstraint, NonlinearConstraint

    rows: list[Row] = []
    nonlinear = []
    is_many = isinstance(constraints, Iterable) and not isinstance(constraints, (Mapping, str))
    for index, given in enumerate(constraints if is_many else [] if constraints is None else [constraints]):
        name = f"constraints[{index}]"
        if isinstance(given, LinearConstraint):
            rows += _rows(name, given, variables)
        elif isinstance(given, NonlinearConstraint):
            if np.any(given.keep_feasible):
                raise ValueError(f"{name} has keep_feasible, but only bounds and linear constraints hold in all calls.")
            nonlinear.append(Nonlinear(name, given.fun, (), given.lb, given.ub))
        else:
            nonlinear.append(_from_dictionary(name, given))
    return rows, nonlinear


def _rows(name: str, given: Any, variables: Labels) -> list[Row]:
    dense = given.A.toarray() if hasattr(given.A, "toarray") else given.A
    is_one_row = np.ndim(dense) < 2
    matrix = variables.matrix(name, [dense if entries(dense) else np.atleast_1d(dense)] if is_one_row else dense)
    if matrix.shape[1] != variables.size:
        raise ValueError(f"{name} has {matrix.shape[1]} columns, but x0 has {variables.size} numbers.")
    if not np.isfinite(matrix).all():
        raise refusal(f"The matrix of {name}", matrix, "finite")
    labels = Labels(len(matrix), row_labels(dense), of="rows")
    return [Row(*row) for row in zip(matrix, *_limits(name, given.lb, given.ub, labels))]


def _from_dictionary(name: str, given: Any) -> Nonlinear:
    kind = str(given.get("type")).lower() if isinstance(given, Mapping) else None
    if kind not in ("eq", "ineq") or not callable(given.get("fun")):
        raise refusal(name, given, "a LinearConstraint, a NonlinearConstraint, or {'type': 'eq' or 'ineq', 'fun': f}")
    return Nonlinear(name, given["fun"], given.get("args", ()), 0.0, 0.0 if kind == "eq" else math.inf)


def _limits(name: str, least: Any, most: Any, labels: Labels) -> tuple[Array, Array]:
    lower = labels.broadcast(f"The lower side of {name}", least if entries(least) else _closed(least, -math.inf))
    upper = labels.broadcast(f"The upper side of {name}", most if entries(most) else _closed(most, math.inf))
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
