"""The ways to answer a batch from a user's function: one call at a time, all in one, or through an executor."""
import threading
import time
from concurrent import futures
from typing import Any, Callable

import numpy as np

from ._arguments import Array, broadcast, refusal, vector
from ._engine import Answer, Engine, describe
from ._executors import submitter
from ._labels import each_row, in_position
from ._layout import MismatchError
from ._outputs import output_rows, output_values
from ._reading import Reading
from ._warnings import warn

# As many as the engine makes before it gives up on finding a start.
FIRST_CALLS = 10

# A vectorised objective gets at most 32 MB of points at a time.
MOST_NUMBERS = 1 << 22

VALUE, VALUES = "The objective's value", "What the vectorized objective returned"


class Caller:
    """Makes the calls of a batch in turn."""

    def __init__(self, engine: Engine, fun: Callable[..., Any], seeded: bool) -> None:
        self.engine, self.fun, self.seeded = engine, fun, seeded
        self.has_answered = False
        self.first_error: Exception | None = None
        self.errors = 0
        self._has_warned = False

    def answer(self, calls: range) -> None:
        engine, fun = self.engine, self.fun
        for index in calls:
            point, seed = engine.point(index)
            x = engine.argument(point)
            try:
                value, outputs = self.read(fun(x, seed) if self.seeded else fun(x))
            except Exception as error:
                self.fail(range(index, index + 1), error)
            else:
                self.tell(index, value, outputs)
            if self.must_stop():
                return

    def must_stop(self) -> bool:
        return self.fails_from_the_first() or time.monotonic() > self.engine.deadline

    def fails_from_the_first(self) -> bool:
        """The engine would give a resumed run hundreds of tries, and record each against its budget."""
        return not self.has_answered and self.errors >= FIRST_CALLS

    def close(self) -> None:
        """Gives up any calls that are out."""

    def read(self, returned: Any) -> tuple[Answer, Array | None]:
        if not self.engine.output_names:
            return self.engine.read(VALUE, returned), None
        value, outputs = _pair(returned)
        return self.engine.read(VALUE, value), output_values(outputs, self.engine.output_names)

    def tell(self, index: int, value: Answer, outputs: Array | None) -> None:
        self.has_answered |= self.engine.tell(index, value, outputs)

    def fail(self, indices: range, error: Exception) -> None:
        for index in indices:
            self.engine.fail(index, error)
        self.first_error = error if self.first_error is None else self.first_error
        self.errors += len(indices)
        if isinstance(error, MismatchError) and self.has_answered and not self._has_warned:
            self._has_warned = True
            warn(f"{error} Such calls count as failed.")


class VectorizedCaller(Caller):
    """Gives the function many points at once, one in each row."""

    def answer(self, calls: range) -> None:
        most = max(MOST_NUMBERS // self.engine.set.dimension, 1)
        for first in range(0, len(calls), most):
            self._answer_part(calls[first:first + most])
            if self.must_stop():
                return

    def _answer_part(self, indices: range) -> None:
        points, seeds = map(np.array, zip(*map(self.engine.point, indices)))
        x = self.engine.space.read_rows(points) if self.engine.space else points
        try:
            values, outputs = self._read_rows(self.fun(x, seeds) if self.seeded else self.fun(x), len(points))
        except Exception as error:
            self.fail(indices, error)
            return
        for row, index in enumerate(indices):
            try:
                value = self.engine.read(VALUE, values[row])
            except ValueError as error:
                self.fail(range(index, index + 1), error)
            else:
                self.tell(index, value, None if outputs is None else outputs[row])

    def _read_rows(self, returned: Any, rows: int) -> tuple[list[Any], Array | None]:
        names = self.engine.output_names
        values, outputs = _pair(returned) if names else (returned, None)
        errors = None
        if isinstance(values, Reading):
            values, errors = values.value, values.standard_error
        found = each_row(values) if self.engine.fit else vector(VALUES, in_position(values), rows).tolist()
        if found is None or len(found) != rows:
            raise refusal(VALUES, values, f"a matrix with a row for each of {rows} points")
        if errors is not None:
            found = list(map(Reading, found, broadcast("The standard errors", in_position(errors), rows).tolist()))
        return found, output_rows(outputs, names, rows) if names else None


class ExecutorCaller(Caller):
    """Submits the calls of a batch together, and tells each as it ends. An asynchronous run waits only for one."""

    def __init__(self, engine: Engine, fun: Callable[..., Any], seeded: bool, executor: futures.Executor) -> None:
        super().__init__(engine, fun, seeded)
        self.submit = submitter(executor)
        self.running: dict[futures.Future[Any], int] = {}

    def answer(self, calls: range) -> None:
        for index in calls:
            self.running[self._begin(*self.engine.point(index))] = index
        left = self.engine.deadline - time.monotonic()
        try:
            for future in futures.as_completed(list(self.running), left if left < threading.TIMEOUT_MAX else None):
                self._collect(future, self.running.pop(future))
                if self.engine.is_asynchronous or self.must_stop():
                    break
        except futures.TimeoutError:
            pass
        if not self.engine.is_asynchronous:
            self.close()

    def close(self) -> None:
        running, self.running = self.running, {}
        for future in running:
            future.cancel()
        for future, index in running.items():
            if future.done() and not future.cancelled() and future.exception() is None:
                self._collect(future, index)

    def _begin(self, point: Array, seed: int) -> "futures.Future[Any]":
        x = self.engine.argument(point)
        try:
            return self.submit(self.fun, *((x, seed) if self.seeded else (x,)))
        except Exception as error:
            # Each kind of executor has an exception of its own for when it has been shut down.
            if self.has_answered and not isinstance(error, futures.BrokenExecutor):
                raise futures.BrokenExecutor(describe(error)) from error
            raise

    def _collect(self, future: "futures.Future[Any]", index: int) -> None:
        try:
            value, outputs = self.read(future.result())
        except futures.BrokenExecutor:
            raise
        except Exception as error:
            self.fail(range(index, index + 1), error)
        else:
            self.tell(index, value, outputs)


def _pair(returned: Any) -> tuple[Any, Any]:
    if not isinstance(returned, (tuple, list)) or len(returned) != 2:
        raise refusal("What the objective returned", returned, "a pair (value, outputs), as the run has outputs")
    return returned[0], returned[1]
