"""Glissade as a method of scipy.optimize.minimize."""
import dataclasses
import inspect
import math
import sys
from typing import Any, Callable

import numpy as np

from ._arguments import Array, is_instance, number, refusal
from ._callers import VALUE
from ._labels import Labels, length, listed
from ._linear import is_outside, simplest_set
from ._minimize import run
from ._result import FIELDS_OF_A_FIT, FIELDS_OF_A_SPACE, Result, Snapshot
from ._scipy_constraints import Nonlinear, read_bounds, read_constraints
from ._scipy_options import read_options
from ._warnings import warn

OUT_OF_ITERATIONS = "The iterations are spent. A larger maxiter may improve the answer."


def scipy_method(
        fun: Callable[..., Any], x0: Any, args: Any = (), *, jac: Any = None, hess: Any = None, hessp: Any = None,
        bounds: Any = None, constraints: Any = (), callback: Callable[..., Any] | None = None,
        tol: float | None = None, maxfev: int | None = None, disp: bool = False, **options: Any) -> Any:
    """Use it as `scipy.optimize.minimize(fun, x0, method=glissade.scipy_method, options={"maxfev": 400})`.

    Bounds and each `LinearConstraint` hold in every call. Other constraints hold at the answer, if `success` is true.
    `tol` is a tolerance on the result's `gap`. `maxfev` is 500 calls a variable by default. Further options are SciPy's
    maxiter, maxfun, ftol, fatol, catol, feasibility_tol, f_target, return_all and integrality, and those of `minimize`:
    seed, noise, method, defined_outside, integer, log, target, time_limit, batch_width, journal, asynchronous, workers
    and executor. It returns an `OptimizeResult` with the fields of a `Result`, but for a fit's and the explanation.
    """
    from scipy.optimize import OptimizeResult, OptimizeWarning

    if unused := [name for name, given in [("jac", jac), ("hess", hess), ("hessp", hessp)] if given]:
        warn(f"Glissade uses no derivatives, so {unused[0]} is ignored.", RuntimeWarning)
    variables = Labels(length(x0) or 1)
    start = variables.broadcast("x0", x0)
    if not np.isfinite(start).all():
        raise refusal("x0", start, "finite")
    x0_has_labels = variables.is_complete
    (lower, upper), (rows, nonlinear) = read_bounds(bounds, variables), read_constraints(constraints, variables)
    if variables.known and not x0_has_labels and len(start) > 1:
        warn(f"SciPy passes on no labels of x0, so it is read as {listed(variables.known)}.", OptimizeWarning)
    settings = read_options({"tol": tol, "maxfev": maxfev, "disp": disp, **options}, variables)
    watcher = _Watcher(callback, settings.maxiter, settings.return_all)

    set = simplest_set(lower, upper, rows, size=np.abs(start).max())
    if is_outside(start, lower, upper, rows):
        start = set._project(start)
        warn(f"x0 is outside the bounds or the linear constraints, so the run starts from {start}.", OptimizeWarning)
    outputs = [output for constraint in nonlinear for output in constraint.outputs(start, settings.catol)]
    objective = _Objective(fun, args if isinstance(args, tuple) else (args,), nonlinear)
    try:
        # An OptimizeResult has no explanation, so neither calls nor time go to one.
        own: dict[str, Any] = {**settings.options, "start": start, "outputs": outputs, "survey": False}
        budget, executor, progress = own.pop("budget"), own.pop("executor", None), own.pop("progress")
        result = run(
            objective, set, budget, False, False, executor, watcher if watcher.is_needed else None, progress, own,
            is_explained=False)
        if math.isnan(result.fun) and result.stop == "cancelled" and result.nfev < settings.options["budget"]:
            # SciPy's callers compare values, and a noisy run that is cut short has not measured one.
            result = dataclasses.replace(result, fun=number(VALUE, objective.value(result.x)), nfev=result.nfev + 1)
    except _Abort as abort:
        raise abort.args[0] from None

    # SciPy cannot print an empty dictionary.
    measured = {name: dataclasses.asdict(output) for name, output in result.outputs.items()}
    hidden = *FIELDS_OF_A_FIT, *FIELDS_OF_A_SPACE, "limits"
    fields = {key: value for key, value in watcher.fields(start, result).items() if key not in hidden}
    return OptimizeResult(fields, outputs=measured or None)


class _Abort(BaseException):
    """Carries an exception out of a run, which would count it as a failed call and go on."""


@dataclasses.dataclass(frozen=True)
class _Objective:
    """A class and not a closure, so that it can be sent to another process."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    constraints: list[Nonlinear]

    def __call__(self, x: Array) -> Any:
        if not self.constraints:
            return self.value(x)
        return self.value(x), np.concatenate([constraint(x) for constraint in self.constraints])

    def value(self, x: Array) -> Any:
        try:
            return self.fun(x.copy(), *self.args)
        except Exception as error:
            # lmfit ends a fit by raising this from the objective.
            if is_instance(error, "lmfit.minimizer", "AbortFitException"):
                raise _Abort(error)
            raise


class _Watcher:
    """All that SciPy does after an iteration: `callback`, `return_all` and `maxiter`.

    Callers choose `maxiter` for methods that take a gradient in each iteration. So one here has as many calls at least.
    """

    def __init__(self, callback: Callable[..., Any] | None, maxiter: int | None, return_all: bool) -> None:
        self.is_needed = callback is not None or maxiter is not None or return_all
        self._report = None if callback is None else _adapted(callback)
        self._maxiter = math.inf if maxiter is None else maxiter
        self._points: list[Array] | None = [] if return_all else None
        self._seen = 0

    def __call__(self, state: Snapshot) -> bool:
        if (nit := self._iterations(state)) == self._seen:
            return False
        self._seen = nit
        if self._points is not None:
            self._points.append(state.x.copy())
        if self._report:
            self._report(dataclasses.replace(state, nit=nit))
        return nit >= self._maxiter

    def fields(self, start: Array, result: Result) -> dict[str, Any]:
        further: dict[str, Any] = {} if self._points is None else {"allvecs": [start, *self._points]}
        result = dataclasses.replace(result, nit=self._iterations(result))
        if result.nit == self._maxiter and result.stop in ("cancelled", "budget"):
            result = dataclasses.replace(result, stop="budget")
            further |= {"message": OUT_OF_ITERATIONS} if result.status == 1 else {}
        return {**result, **further}

    def _iterations(self, state: Snapshot | Result) -> int:
        return int(min(state.nit, state.nfev // (len(state.x) + 1), self._maxiter))


def _adapted(callback: Callable[..., Any]) -> Callable[[Snapshot], object]:
    """As in SciPy, its parameters say what a callback takes, and StopIteration ends the run."""
    from scipy.optimize import OptimizeResult

    if not callable(callback):
        raise refusal("callback", callback, "a function")
    try:
        parameters = _signature(callback).parameters
    except ValueError:
        return lambda state: callback(state.x)
    if list(parameters) == ["intermediate_result"]:
        return lambda state: callback(intermediate_result=OptimizeResult(vars(state)))
    if sum(each.default is each.empty and each.kind <= each.POSITIONAL_OR_KEYWORD for each in parameters.values()) < 2:
        return lambda state: callback(state.x)

    def as_in_trust_constr(state: Snapshot) -> None:
        if callback(state.x, OptimizeResult(vars(state))):
            raise StopIteration

    return as_in_trust_constr


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    if sys.version_info >= (3, 14):
        import annotationlib

        # By default it evaluates annotations, which may name types that only a type checker imports.
        return inspect.signature(function, annotation_format=annotationlib.Format.FORWARDREF)
    else:
        return inspect.signature(function)
