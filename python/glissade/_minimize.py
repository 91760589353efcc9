"""A whole run in one call."""
from __future__ import annotations

import contextlib
import dataclasses
from concurrent.futures import BrokenExecutor, Executor
from typing import Any, Callable

import numpy as np

from ._arguments import flag, refusal
from ._callers import Caller, ExecutorCaller, VectorizedCaller
from ._engine import Engine, describe
from ._executors import as_executor, workers_of
from ._options import OF_A_FIT, Options
from ._progress import Progress
from ._result import Result, Snapshot
from ._space import Space
from ._typing import Unpack

Callback = Callable[[Snapshot], object]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` holds the answer so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"the answer so far is this exception's result; at a prompt, sys.last_value.result\n{self.result}"


def minimize(
        fun: Callable[..., Any], set: Space, *, budget: int, seeded: bool = False, vectorized: bool = False,
        executor: Executor | None = None, callback: Callback | None = None, progress: bool = False,
        **options: Unpack[Options]) -> Result:
    """Minimises `fun(x)` over a set, in at most `budget` calls, none of them outside the set.

    In place of a set, give a dictionary of `Real`, `Integer`, `Values`, `Choice` and sets. `fun` then gets a dictionary
    with the same names, and so does the result's `params`. The start and the earlier calls go by those names.

    A call that raises an exception, or gives NaN or an infinity, is counted as failed, and the run goes on. If the
    calls fail from the first, that exception is raised. Ctrl-C raises `Interrupted`, with the answer so far.

    Args:
        seeded: Calls `fun(x, seed)`. Draw all randomness from the seed, so that calls can share a scenario.
        vectorized: Gives `fun` a point in each row of a matrix, and any seeds as a vector. It returns a vector.
        executor: Makes the calls of a batch at once. It changes the answer only of an asynchronous run.
        callback: Is given a `Snapshot` after each iteration. Return True or raise StopIteration to end the run.
        progress: Shows a bar in a notebook, and otherwise a line on standard error.
        seed: Fixes every random choice, and the seeds that `fun` is given. 0 by default.
        start: Where to start. A central point by default; a set with an open side needs one.
        maximize: Seeks the largest value.
        noise: "none", "seeded" or "independent" saves the few calls that find out.
        method: The name of a method, in place of "auto".
        defined_outside: Allows calls a little outside the set.
        integer: The variables that are whole numbers, as indices, labels, a mask, or True for all.
        log: Those that are searched by their order of magnitude, likewise.
        step: By index or label, the step whose multiples alone a variable takes; or one step for all.
        values: By index or label, the only numbers that a variable takes.
        rules: A list of `Rule`, which no call breaks.
        outputs: A list of `Output`. `fun` then returns `(value, outputs)`, with the outputs by name or in order.
        earlier: Calls made before, as pairs `(x, value)`, as `EarlierCall` or as a DataFrame. They cost no budget.
        target: Stops once the value is this good.
        tolerance: Stops once the result's `gap` is at most this.
        survey: Unless False, an exact run that has converged spends some of the calls left on explaining its answer.
        time_limit: Stops within so many seconds, or when the call that is then running ends.
        batch_width: How many calls to ask for at a time. It changes the answer.
        asynchronous: Gives a free worker of the executor a new call at once. The answer then depends on timing.
        workers: How many calls an asynchronous run keeps out; by default, as many as the executor has workers.
        journal: A file that records each call. Running the same code again goes on from its end.

    Raises:
        ValueError: An argument is wrong. No call has been made.
    """
    if not callable(fun):
        raise refusal("fun", fun, "a function")
    if misplaced := [name for name in OF_A_FIT if name in options]:
        raise ValueError(f"'{misplaced[0]}' is an option of glissade.fit, whose function returns residuals.")
    return run(fun, set, budget, seeded, vectorized, executor, callback, progress, dict(options))


def run(
        fun: Callable[..., Any], set: Space, budget: int, seeded: bool, vectorized: bool, executor: Executor | None,
        callback: Callback | None, progress: bool, options: dict[str, Any], is_explained: bool = True) -> Result:
    """What `minimize`, `fit` and `scipy_method` share."""
    seeded, vectorized = flag("seeded", seeded), flag("vectorized", vectorized)
    executor = None if executor is None else as_executor(executor)
    _check(vectorized, executor, callback)
    if options.get("asynchronous") and options.get("workers") is None and executor is not None:
        options["workers"] = workers_of(executor)
    engine = Engine(set, budget, options, snapshots=flag("progress", progress) or callback is not None)
    with contextlib.closing(engine):
        line = Progress(engine.budget) if progress else None
        caller = (
            ExecutorCaller(engine, fun, seeded, executor) if executor is not None
            else VectorizedCaller(engine, fun, seeded) if vectorized
            else Caller(engine, fun, seeded))
        engine.end_on_interrupt()
        try:
            result = _drive(engine, caller, callback, line, is_explained)
        except KeyboardInterrupt as interrupt:
            # An explanation would call the set and the rules again, and keep the user waiting.
            raise Interrupted(engine.result(is_explained=False)).with_traceback(interrupt.__traceback__) from None
        except BrokenExecutor as error:
            if not caller.has_answered:
                raise
            result = engine.result()
            note = f"The executor broke down, so the run ended early. {describe(error)}"
            result = dataclasses.replace(result, stop="failed", notes=(*result.notes, note))
    if line:
        line.finish(result)
    return result


def _check(vectorized: bool, executor: object, callback: object) -> None:
    if callback is not None and not callable(callback):
        raise refusal("callback", callback, "a function")
    if executor is not None and vectorized:
        raise ValueError("A vectorized objective takes a whole batch at once, so it has no use for an executor.")


def _drive(
        engine: Engine, caller: Caller, callback: Callback | None, line: Progress | None, is_explained: bool) -> Result:
    with contextlib.closing(caller):
        while not caller.fails_from_the_first():
            calls = engine.ask()
            if (callback is not None or line) and (state := engine.snapshot()):
                if line:
                    line.update(state)
                if callback is not None and _asks_to_stop(callback, state):
                    break
            if engine.is_over():
                break
            caller.answer(calls)
    result = engine.result(is_explained)
    is_hopeless = caller.fails_from_the_first() or result.stop == "failed" or result.nfail == result.nfev
    if is_hopeless and not caller.has_answered and caller.first_error is not None:
        raise caller.first_error
    return result


def _asks_to_stop(callback: Callback, state: Snapshot) -> bool:
    try:
        reply = callback(state)
    except StopIteration:
        return True
    # Not any true value: a callback that ends by writing or plotting returns one by accident.
    return reply is True or reply is np.True_
