"""Experiments by hand."""
from __future__ import annotations

import math
from typing import Any, Mapping

import numpy as np

from . import _native
from ._arguments import Array, count as positive, number, whole
from ._engine import Run
from ._labels import Numbers, Vector
from ._outputs import output_values
from ._reading import Reading, unpacked
from ._result import Result
from ._space import Params, Space


class Study:
    """A search whose calls are experiments made by hand, begun by `Search.by_hand`.

    All that it knows is its trials, so any of them can be changed, corrected or added at any time.
    """

    def __init__(self, set: Space, budget: int, options: Mapping[str, Any]) -> None:
        self._run = Run("study", set, budget, options)
        self._closed: tuple[Result, list[Trial]] | None = None

    def ask(self, count: int = 1) -> list[Trial]:
        """The trials to make next: those still open, and then new ones. There are fewer only at the budget's end."""
        return self._request(ask=positive("count", count))

    def confirm(self, count: int = 3) -> list[Trial]:
        """Likewise, trials at the best setting. Once three have a value, the result is their mean."""
        return self._request(confirm=positive("count", count))

    def add(
            self, x: Vector | Mapping[str, Any], value: float | Numbers | Reading, outputs: Vector | None = None, *,
            standard_error: float | None = None) -> Trial:
        """Takes in an experiment of your own. In a named space, `x` is a dictionary of the parameters."""
        trial = Trial(self, {"id": 0, "x": self._run.point_of("x", x)})
        trial.tell(value, outputs, standard_error=standard_error)
        return trial

    @property
    def trials(self) -> list[Trial]:
        """All of them, by their ids, as they were last told."""
        return self._closed[1] if self._closed else self._request()

    def trial(self, id: int) -> Trial:
        """The one with an id, as on another day."""
        found = [each for each in self.trials if each.id == id] if self._closed else self._request(find=whole("id", id))
        if not found:
            raise KeyError(f"There is no trial {id}.")
        return found[0]

    @property
    def result(self) -> Result:
        """The best setting so far. If `predicted` is true, its figures are the model's and were not measured."""
        return self._closed[0] if self._closed else self._run.result()

    def close(self) -> None:
        """Closes the journal, so that another process can go on from it. The result and the trials stay."""
        try:
            self._closed = self.result, self.trials
        finally:
            self._run.close()

    def __enter__(self) -> Study:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _request(self, **request: Any) -> list[Trial]:
        return [Trial(self, state) for state in self._states(request)]

    def _states(self, request: dict[str, Any]) -> Any:
        if self._closed:
            raise ValueError("The study is closed. To go on, begin it again with the same journal.")
        return self._run.request("trials", _native.encode(request))


class Trial:
    """One experiment. If it was run at another setting, change `x` or `params` before you tell of it.

    In a named space `params` is the dictionary of the parameters, and `x` has their numbers alone.
    """

    __slots__ = ("x", "params", "_study", "_state")

    def __init__(self, study: Study, state: dict[str, Any]) -> None:
        self._study = study
        self._take(state)

    @property
    def id(self) -> int:
        return int(self._state["id"])

    @property
    def state(self) -> str:
        """"open", "measured", "failed" or "skipped"."""
        if self._state.get("skipped") or self.value is None:
            return "skipped" if self._state.get("skipped") else "open"
        return "failed" if self._state.get("value") == "NaN" else "measured"

    @property
    def value(self) -> float | Array | None:
        """In a fit, the vector that was told. NaN if it failed."""
        if (value := self._state.get("value")) is not None:
            return float(value)
        return np.array(self._state["residuals"], dtype=float) if self._state.get("residuals") else None

    @property
    def standard_error(self) -> float | None:
        return self._state.get("standard_error")

    @property
    def outputs(self) -> dict[str, float]:
        """Those that are known, by name."""
        known = zip(self._study._run.output_names, map(float, self._state.get("outputs") or ()))
        return {name: value for name, value in known if not math.isnan(value)}

    def tell(
            self, value: float | Numbers | Reading, outputs: Vector | None = None, *,
            standard_error: float | None = None, x: Vector | Mapping[str, Any] | None = None) -> None:
        """Gives its result, or corrects it. What is left out stays as it was. `x` is what was really run."""
        run = self._study._run
        value, error = unpacked(value if standard_error is None else Reading(value, standard_error))
        key, given = ("residuals", run.fit.read("value", value, 0)) if run.fit else ("value", number("value", value))
        if outputs is not None and not run.output_names:
            raise ValueError("The study was given no outputs, so tell takes only a value.")
        self._send(x, outputs, {key: given} if math.isnan(error) else {key: given, "standard_error": error})

    def fail(self) -> None:
        """Says that the setting does not work. The study then keeps away from it."""
        self._send(None, None, {"value": math.nan})

    def skip(self) -> None:
        """Leaves it out: it will not be run, or was spoilt by something other than its setting."""
        self._send(None, None, {"skipped": True})

    def __repr__(self) -> str:
        point = f"x={self.x}" if self.params is None else f"params={self.params}"
        return f"Trial({self.id}, {point}, {f'value={self.value}' if self.state == 'measured' else self.state})"

    def _take(self, state: dict[str, Any]) -> None:
        space, point = self._study._run.space, np.array(state["x"], dtype=float)
        self._state = state
        self.x: Array = point[:space.numbers] if space else point
        self.params: Params | None = space.read(point) if space else None

    def _send(self, x: Any, outputs: Vector | None, result: dict[str, Any]) -> None:
        # Another object may have told of the same trial since.
        latest = self._study.trial(self.id)._state if self.id else self._state
        names = self._study._run.output_names
        known = np.array(latest.get("outputs") or [math.nan] * len(names), dtype=float)
        new = known if outputs is None else output_values(outputs, names)
        point = self._edited() if x is None else self._study._run.point_of("x", x)
        told = {"id": self.id, "x": latest["x"] if point is None else point}
        told["standard_error"] = latest.get("standard_error")
        told["outputs"] = np.where(np.isnan(new), known, new)
        self._take(self._study._states({"tell": {**told, **result}})[0])

    def _edited(self) -> Array | None:
        """The setting, if `x` or `params` has been changed."""
        run, recorded = self._study._run, np.array(self._state["x"], dtype=float)
        if run.space is None:
            edits = [run.point_of("x", self.x)]
        else:
            numbers = np.asarray(self.x, dtype=float).ravel()
            edits = [np.concatenate([numbers, recorded[run.space.numbers:]]), run.point_of("params", self.params)]
        edits = [edit for edit in edits if not np.array_equal(edit, recorded)]
        if len(edits) > 1 and not np.array_equal(edits[0], edits[1]):
            raise ValueError("Both x and params of this trial were changed, and they disagree. Change only one.")
        return edits[0] if edits else None
