"""A whole fit in one call."""
from __future__ import annotations

from concurrent.futures import Executor
from typing import Any, Callable

from ._arguments import refusal
from ._minimize import Callback, run
from ._options import FitOptions
from ._result import Result
from ._space import Space
from ._typing import Unpack


def fit(
        residuals: Callable[..., Any], set: Space, *, budget: int, seeded: bool = False, vectorized: bool = False,
        executor: Executor | None = None, callback: Callback | None = None, progress: bool = False,
        **options: Unpack[FitOptions]) -> Result:
    """Minimises the loss of the vector `residuals(x)` over a set, in at most `budget` calls, none of them outside it.

    The result of a squared fit has the parameters' `standard_errors` and `correlation`. It takes the options of
    `minimize` but for `maximize`, with the vector wherever that has a value: in `(value, outputs)`, in an earlier call,
    and as a row of what a vectorized function returns. A call fails if any of its numbers is NaN or infinite.

    Args:
        loss: "squared" by default, "absolute" or "largest": the sum of squares, the sum of sizes or the largest size.
        observed: The data. The function then returns a prediction of each. NaN, None, NA or a mask leaves one out.
        errors: The standard deviation of each observation, or one for all. The standard errors then rest on these,
            and otherwise on the scatter of the residuals.

    Raises:
        ValueError: An argument is wrong, or the first call has more residuals than a fit can take.
    """
    if not callable(residuals):
        raise refusal("residuals", residuals, "a function")
    if options.get("loss") is None:
        options["loss"] = "squared"
    return run(residuals, set, budget, seeded, vectorized, executor, callback, progress, dict(options))
