"""What a run reports."""
import base64
import math
import os
from dataclasses import dataclass, field, fields
from typing import Any, Hashable, Iterator, Mapping, Sequence

import numpy as np

from ._arguments import Array
from ._display import as_html, as_text
from ._explanation import (
    BindingLimit, ComparedOption, Interval, Variable, interval, optional, read_limit, read_options, read_variable)
from ._record import History, Record
from ._residuals import Residuals
from ._space import NamedSpace, Params

# For each reason to stop, the status and the message.
STOPS = {
    "converged": (7, "More calls would not help, but the answer has not passed a test of local optimality."),
    "target": (0, "The value reached the target."),
    "budget": (1, "The budget is spent. More calls may improve the answer."),
    "time": (2, "The time limit was reached. More calls may improve the answer."),
    "cancelled": (3, "The run has not reached its end. This is the answer so far."),
    "waiting": (3, "The study waits for more trials. This is the answer so far."),
    "failed": (4, "The objective kept failing."),
    "unbounded": (5, "The objective kept improving towards an open bound."),
}
INFEASIBLE = 6
CONVERGED = "The answer passed a test of local optimality."

FIELDS_OF_A_FIT = (
    "variables", "standard_errors", "correlation", "undetermined", "degrees_of_freedom", "residuals", "predictions")
FIELDS_OF_A_SPACE = ("params", "choices", "options")


@dataclass(frozen=True, kw_only=True)
class MeasuredOutput:
    """An output at the answer. `binding` says that its limit is not broken, and holds the answer back.

    `price` is the gain in the objective for each unit by which that limit is eased, if the calls can tell.
    """

    value: float
    standard_error: float | None
    met: bool
    binding: bool
    interval: Interval | None = None
    feasibility: str = "met"
    price: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class FrontMember:
    """A point of a front. Under noise its figures are what a model of all the calls predicts."""

    x: Array
    fun: float
    standard_error: float | None
    interval: Interval | None
    outputs: dict[str, MeasuredOutput]
    params: Params | None
    choices: Params


@dataclass(frozen=True, kw_only=True, eq=False)
class Snapshot:
    """The state after an iteration. `fun` is judged from the calls at or near `x`: a guide, no more."""

    x: Array
    fun: float
    gap: float | None
    nit: int
    nfev: int
    nfail: int
    params: Params | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Mapping[str, Any]):
    """What a run found, what it cost and why it ended. As in SciPy, `result.x` is also `result["x"]`.

    Under noise, `fun` is the mean of fresh calls that had no part in choosing `x`. It is NaN if the run ended before
    any were made. `gap` estimates a bound on the distance to the optimal value, if the objective is convex.
    `interval` covers the true mean in 95% of runs. `feasibility` is "met", "unproven" or "broken".
    If `predicted` is true, all these figures come from the model of a study by hand, and were not measured.

    In a named space, `params` is the answer as the objective gets it. `x` then has its numbers, and `choices` the rest.
    If an output has a goal, `front` has the best trade-offs, with the best `fun` first, and `x` is a balanced one.

    `variables` is in the order of `x`, by label or else as "x1", "x2" and so on. With `limits` and `options` it
    explains the answer, and `notes` say why any figure is None. The fields after those are a fit's.
    `standard_errors` and `correlation` have NaN where the calls cannot tell, and `notes` say why. `undetermined` names
    the variables that can move with no change in the fit. `residuals` are divided by any errors.
    """

    x: Array
    fun: float
    standard_error: float | None
    gap: float | None
    improvement: float | None
    improvement_error: float | None
    outputs: dict[str, MeasuredOutput]
    feasible: bool
    stop: str
    nit: int
    nfev: int
    nfail: int
    last_failure: str | None
    method: str
    noise: str
    seed: int
    notes: tuple[str, ...]
    converged: bool = False
    interval: Interval | None = None
    predicted: bool = False
    feasibility: str = "met"
    params: Params | None = None
    choices: Params = field(default_factory=dict)
    front: tuple[FrontMember, ...] = ()
    variables: dict[Hashable, Variable] = field(default_factory=dict)
    limits: tuple[BindingLimit, ...] = ()
    options: dict[str, tuple[ComparedOption, ...]] = field(default_factory=dict)
    standard_errors: Array | None = None
    correlation: Array | None = None
    undetermined: tuple[Hashable, ...] = ()
    degrees_of_freedom: int | None = None
    residuals: Array | None = None
    predictions: Array | None = None
    _record: Record | None = None

    @property
    def history(self) -> History:
        """Every call, as columns that `pandas.DataFrame` takes, and `earlier` too.

        They are "call", the variables, "value", any "standard_error", the outputs, "seed" and "failure". A call that
        failed has the value NaN.
        """
        return self._recorded().history()

    def report(self, path: str | os.PathLike[str] | None = None, title: str | None = None) -> str | None:
        """Writes the page that `glissade report` would, which needs no other file. Without a path, returns its HTML."""
        page = self._recorded().report(path, title)
        return page if path is None else None

    @property
    def success(self) -> bool:
        """Whether the answer has converged or reached the target, within all limits, whatever ended the run."""
        return self.status == 0

    @property
    def status(self) -> int:
        """0 success, 1 budget, 2 time, 3 cancelled, 4 failed, 5 unbounded, 6 a limit not met and 7 nothing to try."""
        if not self.feasible and self.stop in ("converged", "target", "budget", "time"):
            return INFEASIBLE
        return 0 if self.converged else STOPS[self.stop][0]

    @property
    def message(self) -> str:
        """Why the run ended, and any limits that the answer does not meet."""
        message = CONVERGED if self.converged else STOPS[self.stop][1]
        for verdict, words in ("broken", "does not meet"), ("unproven", "is not shown to meet"):
            names = ", ".join(repr(name) for name, output in self.outputs.items() if output.feasibility == verdict)
            message += f" The answer {words} the limits on {names}." if names else ""
        return message

    def __getitem__(self, key: str) -> Any:
        if key not in list(self):
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(["message", "success", "status", *(each.name for each in fields(self) if each.name != "_record")])

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def _recorded(self) -> Record:
        if self._record is None:
            raise RuntimeError("This result does not come from a run, and so has no history.")
        return self._record


def read_result(
        solution: dict[str, Any], explanation: dict[str, Any] | None, all_names: list[Hashable], fit: Residuals | None,
        space: NamedSpace | None, record: Record) -> Result:
    x, names = np.array(solution["x"], dtype=float), all_names[:space.numbers if space else None]
    explanation = explanation or {"variables": [], "limits": [], "notes": []}
    limits = tuple(read_limit(limit, names) for limit in explanation["limits"])
    prices = {limit.name: limit.price for limit in limits if limit.kind == "output"}
    of_a_fit = _read_fit(solution["fit"], names, fit) if fit else {}
    errors = of_a_fit["standard_errors"].tolist() if fit else [math.nan] * len(names)
    known, blank = explanation["variables"] or [{}] * len(x), Variable()
    choices = zip(space.options.items() if space else (), known[len(names):])
    return Result(
        x=x[:len(names)],
        params=space.read(x) if space else None,
        choices=space.chosen(x) if space else {},
        fun=float(solution["value"]),
        standard_error=optional(solution["standard_error"]),
        gap=optional(solution["gap"]),
        improvement=optional(solution["improvement"]),
        improvement_error=optional(solution["improvement_error"]),
        outputs={output["output"]["name"]: _read_output(output, prices) for output in solution["outputs"]},
        feasible=solution["feasible"],
        feasibility=solution["feasibility"].lower(),
        converged=solution["converged"],
        interval=interval(solution["interval"]),
        predicted=solution["is_predicted"],
        stop=solution["stop"].lower(),
        nit=solution["iterations"],
        nfev=solution["evaluations"],
        nfail=solution["failures"],
        last_failure=solution["last_failure"],
        method=solution["method"],
        noise=solution["noise"].lower(),
        seed=solution["seed"],
        notes=(*solution["notes"], *explanation["notes"]),
        variables={
            name: blank if not found and math.isnan(error) else read_variable(found, error)
            for name, found, error in zip(names, known, errors)},
        front=tuple(_read_member(member, space) for member in solution["front"]),
        limits=limits,
        options={name: read_options(found, options) for (name, options), found in choices},
        _record=record,
        **of_a_fit)


def read_snapshot(state: dict[str, Any], space: NamedSpace | None) -> Snapshot:
    x = np.array(state["x"], dtype=float)
    return Snapshot(
        x=x[:space.numbers] if space else x, params=space.read(x) if space else None, fun=float(state["value"]),
        gap=optional(state["gap"]), nit=state["iterations"], nfev=state["evaluations"], nfail=state["failures"])


def names_of(labels: Sequence[Hashable] | None, count: int) -> list[Hashable]:
    """Labels that repeat, as those of a product may, name nothing."""
    numbered: list[Hashable] = [f"x{i + 1}" for i in range(count)]
    names = [name if label is None else label for name, label in zip(numbered, labels or ())]
    return names if len(set(names)) == count else numbered


def _read_fit(found: dict[str, Any], names: list[Hashable], fit: Residuals) -> dict[str, Any]:
    errors, correlation, residuals, predictions = (
        np.frombuffer(base64.b64decode(found[key])).copy()
        for key in ("standard_errors", "correlation", "residuals", "predictions"))
    count = len(names)  # Choices follow.
    return {
        "standard_errors": errors[:count],
        "correlation": correlation.reshape(len(errors), -1)[:count, :count] if correlation.size else None,
        "undetermined": tuple(names[index] for index in found["undetermined"]),
        "degrees_of_freedom": found.get("degrees_of_freedom"),
        "residuals": fit.shaped(residuals) if residuals.size else None,
        "predictions": fit.shaped(predictions) if predictions.size else None,
    }


def _read_member(member: dict[str, Any], space: NamedSpace | None) -> FrontMember:
    x = np.array(member["x"], dtype=float)
    return FrontMember(
        x=x[:space.numbers] if space else x, fun=float(member["value"]),
        standard_error=optional(member["standard_error"]), interval=interval(member["interval"]),
        outputs={output["output"]["name"]: _read_output(output, {}) for output in member["outputs"]},
        params=space.read(x) if space else None, choices=space.chosen(x) if space else {})


def _read_output(output: dict[str, Any], prices: Mapping[Hashable, float | None]) -> MeasuredOutput:
    return MeasuredOutput(
        value=float(output["value"]), standard_error=optional(output["standard_error"]), met=output["is_met"],
        binding=output["is_binding"], interval=interval(output["interval"]),
        feasibility=output["feasibility"].lower(), price=prices.get(output["output"]["name"]))
