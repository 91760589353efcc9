"""One search or study in the engine."""
import dataclasses
import math
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, Callable, Iterator, Mapping

import numpy as np

from . import _native
from ._arguments import Array, number, refusal
from ._options import items, search_spec
from ._reading import unpacked
from ._record import Record
from ._result import Result, Snapshot, names_of, read_result, read_snapshot
from ._rules import RuleCallback
from ._sets import ConvexSet
from ._space import NamedSpace, Space

# From so many variables on, one step of the engine can take seconds.
MANY_VARIABLES = 500

Answer = tuple[float | Array, float]


class Run:
    """A problem that the engine has taken up, as a "search" or a "study"."""

    def __init__(self, kind: str, set: Space, budget: int, options: Mapping[str, Any], snapshots: bool = False) -> None:
        self.space = NamedSpace(set) if isinstance(set, Mapping) else None
        if self.space:
            set, options = self.space.set, self.space.translated(options)
        if not isinstance(set, ConvexSet):
            rule = "one of glissade's sets, such as Box([0, 0], [1, 1]) or Simplex(3), or a dictionary of parameters"
            raise refusal("set", set, rule)
        self._variables = set._variables()
        spec, earlier, self._notes, self.fit = search_spec(self._variables, budget, options)
        # What the objective and the rules are given for a point.
        self.argument: Callable[[Array], Any] = np.asarray
        if self.space:
            self.argument = self.space.read
        rules = [
            RuleCallback(rule, place, set.dimension, self.argument)
            for place, rule in enumerate(items("rules", options.get("rules", ())))]
        self.set, self._callbacks = set, (set, rules)
        self.budget: int = spec["budget"]
        self.output_names: list[str] = [output["name"] for output in spec["outputs"]]
        journal = _native.Descriptor()
        spec |= {
            "earlier": {"address": earlier.ctypes.data, "rows": len(earlier), "columns": earlier.shape[1]},
            "descriptor_address": journal.address, "snapshots": snapshots, "rules": [rule.spec() for rule in rules],
            **(self.space.settings() if self.space else {"choices": [], "labels": None})}
        self.is_asynchronous: bool = spec["asynchronous"]
        self.deadline: float = time.monotonic() + (spec["time_limit"] or math.inf)
        with self._naming():
            self._handle = _native.Handle(kind, set._handle().number, _native.encode(spec), keep=(journal, rules))

    def request(self, name: str, *arguments: object) -> Any:
        with self._naming():
            return self._handle.request(name, *arguments)

    def point_of(self, what: str, given: Any) -> Array:
        return np.array(self.space.point(what, given)) if self.space else self._variables.vector(what, given)

    def result(self, is_explained: bool = True) -> Result:
        """An explanation can take longer than many calls, so a search that goes on has none."""
        with self._naming():
            kept = _native.Handle("keep", self._handle.number, keep=self._callbacks, within=self._handle.library)
            solution, explanation = kept.request("solution"), kept.request("explanation") if is_explained else None
        names = names_of(self._variables.known, self.set.dimension)
        record = Record(kept, names, self.output_names, self.space)
        result = read_result(solution, explanation, names, self.fit, self.space, record)
        return dataclasses.replace(result, notes=(*self._notes, *map(self._named, result.notes)))

    def close(self) -> None:
        self._handle.release()

    def _named(self, message: str) -> str:
        return self.space.named(message) if self.space else message

    @contextmanager
    def _naming(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            error.args = tuple(self._named(text) if isinstance(text, str) else text for text in error.args)
            raise


class Engine(Run):
    """A search, with calls known by their numbers, for one thread at a time.

    Numbers pass through fixed buffers, since taking an array's address is slow.
    """

    def __init__(self, set: Space, budget: int, options: Mapping[str, Any], snapshots: bool = False) -> None:
        super().__init__("search", set, budget, options, snapshots)
        self._call, self._number = self._handle.library.call, self._handle.number
        self._point, self._outputs = np.empty(self.set.dimension), np.empty(len(self.output_names))
        self._point_address, self._outputs_address = self._point.ctypes.data, self._outputs.ctypes.data
        self._asked = range(0)
        self._step: Callable[[], int] = partial(self._call, "ask", self._number)

    def ask(self) -> range:
        """The numbers of the next calls. An asynchronous search gives each once, and may have none just now."""
        first = self._asked.stop if self.is_asynchronous else 0
        self._asked = range(first, first + self._step())
        return self._asked

    def end_on_interrupt(self) -> None:
        """Lets Ctrl-C cut a long step short, which ends the search."""
        if self.set.dimension >= MANY_VARIABLES:
            self._step = self._step_aside

    def is_over(self) -> bool:
        """As of the latest `ask`."""
        return not self._asked and self._call("over", self._number) == 1

    def point(self, index: int) -> tuple[Array, int]:
        """A new array, and the seed."""
        seed = self._call("point", self._number, index, self._point_address)
        return self._point.copy(), seed

    def read(self, name: str, value: Any) -> Answer:
        """A call's value or, in a fit, its vector; and its standard error or else NaN."""
        value, error = unpacked(value)
        if self.fit is None:
            return number(name, value), error
        if not math.isnan(error):
            raise ValueError("A call of a fit takes no standard error. Give the errors of the observations instead.")
        return self.fit.read("The result of a call", value, self._call("residual_count", self._number)), error

    def tell(self, index: int, answer: Answer, outputs: Array | None = None) -> bool:
        """Whether it had all its numbers. A ValueError leaves the call open."""
        value, error = answer
        if self.output_names:
            self._outputs[:] = math.nan if outputs is None else outputs
        if isinstance(value, float):
            self._call("tell", self._number, index, value, error, self._outputs_address)
            return math.isfinite(value)
        self._call("tell_residuals", self._number, index, value.ctypes.data, len(value), self._outputs_address)
        return self.fit is not None and self.fit.is_sound(value)

    def fail(self, index: int, reason: str | BaseException) -> None:
        self._call("fail", self._number, index, describe(reason).encode(errors="replace"))

    def snapshot(self) -> Snapshot | None:
        is_new = self._call("snapshot", self._number)
        return read_snapshot(self._handle.library.reply(), self.space) if is_new else None

    def _step_aside(self) -> int:
        """Python handles no signal while its main thread is in native code."""
        with ThreadPoolExecutor(1) as thread:
            try:
                return thread.submit(self._call, "ask_unlocked", self._number).result()
            except KeyboardInterrupt:
                self._call("cancel", self._number)
                self._call("over_unlocked", self._number)  # Waits for the step, even if its thread was just starting.
                raise


def describe(reason: object) -> str:
    return f"{type(reason).__name__}: {reason}" if isinstance(reason, BaseException) else str(reason)
