"""Glissade as a method of scipy.optimize.minimize."""
import dataclasses
import inspect
import warnings
from typing import Any, Callable

import numpy as np

from ._arguments import Array, array, refusal, whole
from ._linear import simplest_set
from ._minimize import Callback, minimize
from ._result import Snapshot
from ._scipy_constraints import Nonlinear, read_bounds, read_constraints

CALLS_PER_VARIABLE = 500

# The options of `minimize` that mean the same here.
PASSED_ON = (
    "seed", "noise", "method", "defined_outside", "integer", "log", "target", "time_limit", "batch_width", "journal",
    "asynchronous", "workers", "executor")

# Warnings point at the line that called scipy.optimize.minimize.
USER_FRAME = 3


def scipy_method(
        fun: Callable[..., Any], x0: Any, args: tuple[Any, ...] = (), *, jac: Any = None, hess: Any = None,
        hessp: Any = None, bounds: Any = None, constraints: Any = (), callback: Callable[..., Any] | None = None,
        tol: float | None = None, maxfev: int | None = None, disp: bool = False, **options: Any) -> Any:
    """Use it as `scipy.optimize.minimize(fun, x0, method=glissade.scipy_method, options={"maxfev": 400})`.

    Bounds and each `LinearConstraint` hold in every call. Other constraints hold at the answer, if `success` is true.
    `tol` is a tolerance on the result's `gap`. `maxfev` is 500 calls a variable by default. Further options are those
    of `minimize`: seed, noise, method, defined_outside, integer, log, target, time_limit, batch_width, journal,
    asynchronous, workers and executor. It returns an `OptimizeResult` with the fields of a `Result`.
    """
    from scipy.optimize import OptimizeResult, OptimizeWarning

    if unknown := [name for name in options if name not in PASSED_ON]:
        raise ValueError(
            f"Glissade cannot honour the option '{unknown[0]}'. It takes maxfev, tol, disp, {', '.join(PASSED_ON)}.")
    if unused := [name for name, given in [("jac", jac), ("hess", hess), ("hessp", hessp)] if given]:
        warnings.warn(f"Glissade uses no derivatives, so {unused[0]} is ignored.", RuntimeWarning, USER_FRAME)
    start = array("x0", np.atleast_1d(x0), axes=1)
    if not np.isfinite(start).all():
        raise refusal("x0", start, "finite")
    if maxfev is not None and whole("maxfev", maxfev, bits=64) < 1:
        raise refusal("maxfev", maxfev, "at least 1")

    rows, nonlinear = read_constraints(constraints, len(start))
    set = simplest_set(*read_bounds(bounds, len(start)), rows)
    if not set.contains(start):
        start = set._project(start)
        message = f"x0 is outside the bounds or the linear constraints, so the run starts from {start}."
        warnings.warn(message, OptimizeWarning, USER_FRAME)
    result = minimize(
        _Objective(fun, args, nonlinear), set, budget=maxfev or CALLS_PER_VARIABLE * len(start), start=start,
        outputs=[output for constraint in nonlinear for output in constraint.outputs(start)], tolerance=tol,
        callback=None if callback is None else _adapted(callback), progress=bool(disp), **options)

    # SciPy cannot print an empty dictionary.
    outputs = {name: dataclasses.asdict(output) for name, output in result.outputs.items()}
    return OptimizeResult(result, outputs=outputs or None)


@dataclasses.dataclass(frozen=True)
class _Objective:
    """A class and not a closure, so that it can be sent to another process."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    constraints: list[Nonlinear]

    def __call__(self, x: Array) -> Any:
        if not self.constraints:
            return self.fun(x, *self.args)
        return self.fun(x.copy(), *self.args), np.concatenate([constraint(x) for constraint in self.constraints])


def _adapted(callback: Callable[..., Any]) -> Callback:
    """As in SciPy, the name of its parameter says what a callback takes, and only StopIteration ends the run."""
    from scipy.optimize import OptimizeResult

    if not callable(callback):
        raise refusal("callback", callback, "a function")
    try:
        takes_result = list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:
        takes_result = False

    def report(state: Snapshot) -> None:
        if takes_result:
            callback(intermediate_result=OptimizeResult(vars(state)))
        else:
            callback(state.x)

    return report
