"""Ask and tell."""
from __future__ import annotations

import contextlib
import sys
import threading

import numpy as np

from ._arguments import Array
from ._engine import Engine
from ._labels import Numbers, Vector
from ._options import FitOptions
from ._outputs import output_values
from ._reading import Reading
from ._result import Result
from ._space import Space
from ._study import Study
from ._typing import Unpack
from ._warnings import warn


class Search:
    """A run whose calls you make yourself, in any order and on any thread. It takes the options of `minimize`.

    With `loss`, `observed` or `errors` it is a fit, as by `fit`, and each call is told a vector.
    """

    def __init__(self, set: Space, *, budget: int, **options: Unpack[FitOptions]) -> None:
        self._engine = Engine(set, budget, options)
        self._lock = threading.RLock()
        self._open: dict[Call, int] = {}
        self._final: Result | None = None

    @staticmethod
    def by_hand(set: Space, *, budget: int | None = None, **options: Unpack[FitOptions]) -> Study:
        """Begins a search whose calls are experiments made by hand, or takes it up from its `journal`.

        It is for a few dozen calls: none is spent on repeats or held back, and people need not do as they are asked.
        """
        return Study(set, sys.maxsize if budget is None else budget, options)

    def ask(self, count: None = None) -> list[Call]:
        """The next calls to make, or none if the run is over. Calls that were left unanswered are given again.

        An asynchronous search gives each call once, and none while it waits for those that are out: see `is_over`.
        """
        if count is not None:
            raise ValueError("This search chooses how many calls it asks for. One from Search.by_hand takes a count.")
        with self._lock:
            if self._final is not None:
                return []
            if self._engine.is_asynchronous:
                return self._ask_for_idle()

            # Asking renumbers the calls, so the old numbers must go first, in case Ctrl-C cuts this short.
            earlier, self._open = sorted(self._open, key=self._open.__getitem__), {}
            calls = [Call(self, *self._engine.point(index)) for index in self._engine.ask()]

            # The engine repeats unanswered calls in their order. Those given out before can then still be told.
            if [call._key for call in earlier] == [call._key for call in calls]:
                for old, new in zip(earlier, calls):
                    old.x, old.params = new.x, new.params
                calls = earlier
            self._open = {call: index for index, call in enumerate(calls)}
            if not calls:
                self.close()
            return calls

    @property
    def is_over(self) -> bool:
        """Whether `ask` has found the run at its end, or it was closed."""
        return self._final is not None

    @property
    def result(self) -> Result:
        """The answer once the run is over; before that, the answer so far, with no explanation."""
        with self._lock:
            return self._engine.result(is_explained=False) if self._final is None else self._final

    def close(self) -> None:
        """Ends the run and closes its journal. The result stays."""
        with self._lock:
            if self._final is not None:
                return
            self._final, self._open = self.result, {}
            with contextlib.closing(self._engine):  # The explanation calls the set and the rules, which may raise.
                self._final = self._engine.result()

    def __enter__(self) -> Search:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask_for_idle(self) -> list[Call]:
        calls = {Call(self, *self._engine.point(index)): index for index in self._engine.ask()}
        self._open.update(calls)
        if self._engine.is_over():
            self.close()
        return list(calls)

    def _tell(self, call: Call, value: object, outputs: Array | None) -> None:
        with self._lock:
            answer, index = self._engine.read("value", value), self._take(call)
            try:
                self._engine.tell(index, answer, outputs)
            except ValueError:
                self._open[call] = index
                raise

    def _take(self, call: Call) -> int:
        if call not in self._open:
            raise ValueError("This call has been answered already, or its search has ended or run out of time for it.")
        return self._open.pop(call)


class Call:
    """A call of the objective that a search asks for. Calls that should share a scenario share a `seed`.

    In a named space `params` is the dictionary of the parameters, and `x` has their numbers alone.
    """

    def __init__(self, search: Search, x: Array, seed: int) -> None:
        space = search._engine.space
        self.x, self.seed = x[:space.numbers] if space else x, seed
        self.params = space.read(x) if space else None
        self._search, self._key = search, (x.tobytes(), seed)

    def tell(
            self, value: float | Numbers | Reading, outputs: Vector | None = None, *,
            standard_error: float | None = None) -> None:
        """Gives the value or a fit's vector, and any outputs by name or in order. NaN or an infinity is a failure."""
        engine = self._search._engine
        if outputs is None and engine.output_names:
            raise ValueError(f"The search has the outputs {engine.output_names}, so tell needs them too.")
        if outputs is not None and not engine.output_names:
            raise ValueError("The search was given no outputs, so tell takes only a value.")
        value = value if standard_error is None else Reading(value, standard_error)
        self._search._tell(self, value, None if outputs is None else output_values(outputs, engine.output_names))
        if self._is_edited():
            warn("The call's point was changed, but its value counts for the point that was asked for. To say what was "
                 "really run, use Search.by_hand.")

    def fail(self, reason: str | BaseException) -> None:
        """Says that the call gave no number. It counts against the budget."""
        with self._search._lock:
            self._search._engine.fail(self._search._take(self), reason)

    def _is_edited(self) -> bool:
        asked, space = np.frombuffer(self._key[0]), self._search._engine.space
        try:
            if space and space.point("params", self.params) != asked.tolist():
                return True
            return not np.array_equal(self.x, asked[:space.numbers] if space else asked)
        except (TypeError, ValueError):
            return True

    def __repr__(self) -> str:
        point = f"x={self.x}" if self.params is None else f"params={self.params}"
        return f"Call({point}, seed={self.seed})"
