"""What a run reports."""
import base64
import html
import math
from dataclasses import dataclass, field, fields
from typing import Any, Hashable, Iterator, Mapping, Sequence

import numpy as np

from ._arguments import Array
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
FIELDS_OF_A_SPACE = ("params", "choices")

Interval = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class MeasuredOutput:
    """An output at the answer. `binding` says that its limit is not broken, and holds the answer back."""

    value: float
    standard_error: float | None
    met: bool
    binding: bool
    interval: Interval | None = None
    feasibility: str = "met"


@dataclass(frozen=True, kw_only=True)
class Variable:
    """What is known of a variable at the answer. Only a squared fit gives a `standard_error`."""

    standard_error: float | None = None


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

    `variables` is in the order of `x`, by label or else as "x1", "x2" and so on. The fields after it are a fit's.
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
    variables: dict[Hashable, Variable] = field(default_factory=dict)
    standard_errors: Array | None = None
    correlation: Array | None = None
    undetermined: tuple[Hashable, ...] = ()
    degrees_of_freedom: int | None = None
    residuals: Array | None = None
    predictions: Array | None = None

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
        return iter(["message", "success", "status", *(each.name for each in fields(self))])

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __repr__(self) -> str:
        rows = list(self._rows())
        width = max(len(name) for name, _ in rows)
        return "\n".join(f"{name:>{width}}: " + text.replace("\n", "\n" + " " * (width + 2)) for name, text in rows)

    def _repr_html_(self) -> str:
        row = '<tr><th>{}</th><td style="text-align: left">{}</td></tr>'
        rows = "".join(row.format(html.escape(name), html.escape(text)) for name, text in self._rows())
        return f"<table>{rows}</table>"

    def _rows(self) -> Iterator[tuple[str, str]]:
        remark = " (predicted)" if self.predicted else ""
        yield "message", self.message
        yield "success", str(self.success)
        yield "fun", _measured(self.fun, self.standard_error) + remark
        if self.interval is not None:
            yield "interval", "{:.6g} to {:.6g}".format(*self.interval)
        if self.params is None:
            yield "x", np.array2string(self.x, precision=6, threshold=60)
        else:
            yield "params", "\n".join(f"{name} = {_shown(value)}" for name, value in self.params.items())
        for (label, variable), value in zip(self.variables.items(), self.x):
            if variable.standard_error is not None or label in self.undetermined:
                doubt = " (undetermined)" if label in self.undetermined else ""
                yield str(label), _measured(value, variable.standard_error) + doubt
        for name, output in self.outputs.items():
            verdict = {"broken": " (limit not met)", "unproven": " (limit unproven)"}.get(
                output.feasibility, " (at its limit)" if output.binding else "")
            yield name, _measured(output.value, output.standard_error) + remark + verdict
        if self.gap is not None:
            yield "gap", f"{self.gap:.2g}, if the objective is convex"
        yield "nfev", str(self.nfev)
        if self.nfail:
            yield "nfail", f"{self.nfail}, the last with {self.last_failure}"
        yield from [("nit", str(self.nit)), ("method", self.method), ("noise", self.noise)]
        yield from (("note", note) for note in self.notes)


def read_result(
        solution: dict[str, Any], labels: Sequence[Hashable] | None, fit: Residuals | None,
        space: NamedSpace | None) -> Result:
    x = np.array(solution["x"], dtype=float)
    names = _names(labels, len(x))[:space.numbers if space else None]
    return Result(
        x=x[:len(names)],
        params=space.read(x) if space else None,
        choices=space.chosen(x) if space else {},
        fun=float(solution["value"]),
        standard_error=_optional(solution["standard_error"]),
        gap=_optional(solution["gap"]),
        improvement=_optional(solution["improvement"]),
        improvement_error=_optional(solution["improvement_error"]),
        outputs={output["output"]["name"]: _read_output(output) for output in solution["outputs"]},
        feasible=solution["feasible"],
        feasibility=solution["feasibility"].lower(),
        converged=solution["converged"],
        interval=_interval(solution["interval"]),
        predicted=solution["is_predicted"],
        stop=solution["stop"].lower(),
        nit=solution["iterations"],
        nfev=solution["evaluations"],
        nfail=solution["failures"],
        last_failure=solution["last_failure"],
        method=solution["method"],
        noise=solution["noise"].lower(),
        seed=solution["seed"],
        notes=tuple(solution["notes"]),
        **(_read_fit(solution["fit"], names, fit) if fit else {"variables": dict.fromkeys(names, Variable())}))


def read_snapshot(state: dict[str, Any], space: NamedSpace | None) -> Snapshot:
    x = np.array(state["x"], dtype=float)
    return Snapshot(
        x=x[:space.numbers] if space else x, params=space.read(x) if space else None, fun=float(state["value"]),
        gap=_optional(state["gap"]), nit=state["iterations"], nfev=state["evaluations"], nfail=state["failures"])


def _names(labels: Sequence[Hashable] | None, count: int) -> list[Hashable]:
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
        "variables": {
            name: Variable(standard_error=None if math.isnan(error) else error)
            for name, error in zip(names, errors.tolist())},
        "standard_errors": errors[:count],
        "correlation": correlation.reshape(len(errors), -1)[:count, :count] if correlation.size else None,
        "undetermined": tuple(names[index] for index in found["undetermined"]),
        "degrees_of_freedom": found.get("degrees_of_freedom"),
        "residuals": fit.shaped(residuals) if residuals.size else None,
        "predictions": fit.shaped(predictions) if predictions.size else None,
    }


def _read_output(output: dict[str, Any]) -> MeasuredOutput:
    return MeasuredOutput(
        value=float(output["value"]), standard_error=_optional(output["standard_error"]), met=output["is_met"],
        binding=output["is_binding"], interval=_interval(output["interval"]),
        feasibility=output["feasibility"].lower())


def _interval(ends: dict[str, float | str] | None) -> Interval | None:
    return None if ends is None else (float(ends["item1"]), float(ends["item2"]))


def _optional(value: float | str | None) -> float | None:
    return None if value is None else float(value)


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return np.array2string(value, precision=6, threshold=60)
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


def _measured(value: float, error: float | None) -> str:
    if math.isnan(value):
        return "not measured"
    return f"{value:.10g}" if error is None else f"{value:.6g} +/- {error:.2g}"
