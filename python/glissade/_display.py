"""A result as text at a prompt, and as a short table in a notebook."""
from __future__ import annotations

import html
import math
from typing import TYPE_CHECKING, Any, Iterable, Iterator

import numpy as np

from ._explanation import BindingLimit, Variable

if TYPE_CHECKING:
    from ._result import Result

Row = tuple[str, str]

# So many of the most important variables, and of the limits, are shown.
MOST_VARIABLES, MOST_IN_TEXT, MOST_PRICES = 12, 5, 5

LEFT = ' style="text-align: left"'


def as_text(result: Result) -> str:
    rows = [*_value(result), *_answer(result), *_outputs(result), *_importance(result), *_prices(result)]
    rows += [*_calls(result), ("nit", str(result.nit)), ("method", result.method), ("noise", result.noise)]
    rows += [("note", note) for note in result.notes]
    width = max(len(name) for name, _ in rows)
    return "\n".join(f"{name:>{width}}: " + text.replace("\n", "\n" + " " * (width + 2)) for name, text in rows)


def as_html(result: Result) -> str:
    rows = [*_value(result), *_outputs(result), *_prices(result), *_calls(result)]
    facts = "".join(f"<tr><th>{html.escape(name)}</th><td{LEFT}>{html.escape(text)}</td></tr>" for name, text in rows)
    notes = "".join(f"<li>{html.escape(note)}</li>" for note in result.notes)
    folded = f"<details><summary>Notes ({len(result.notes)})</summary><ul>{notes}</ul></details>" if notes else ""
    return f"<table>{facts}</table><table>{''.join(_variable_rows(result))}</table>{folded}"


def _variable_rows(result: Result) -> Iterator[str]:
    def row(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}{LEFT}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    yield row("th", ["variable", "value", "importance", "range"])
    values = dict(zip(result.variables, result.x))
    for label, own in _by_importance(result)[:MOST_VARIABLES]:
        share = "" if own.importance is None else f"{own.importance:.0%}"
        ends = "" if own.range is None else "{:.4g} to {:.4g}".format(*own.range)
        yield row("td", [str(label), _estimate(result, label, values[label], digits=6), share, ends])
    if len(values) > MOST_VARIABLES:
        yield row("td", [f"{len(values) - MOST_VARIABLES} more", "", "", ""])
    yield from (row("td", [name, repr(option), "", ""]) for name, option in result.choices.items())


def _value(result: Result) -> Iterator[Row]:
    yield "message", result.message
    yield "success", str(result.success)
    yield "fun", _measured(result.fun, result.standard_error) + _remark(result)
    if result.interval is not None:
        yield "interval", "{:.6g} to {:.6g}".format(*result.interval)
    if len(result.front) > 1:
        best, worst = result.front[0].fun, result.front[-1].fun
        yield "front", f"{len(result.front)} members, with fun from {best:.4g} to {worst:.4g}"


def _answer(result: Result) -> Iterator[Row]:
    if result.params is None:
        yield "x", _shown(result.x)
    else:
        yield "params", "\n".join(f"{name} = {_shown(value)}" for name, value in result.params.items())
    for (label, variable), value in zip(result.variables.items(), result.x):
        if variable.standard_error is not None or label in result.undetermined:
            yield str(label), _estimate(result, label, value)


def _outputs(result: Result) -> Iterator[Row]:
    for name, output in result.outputs.items():
        verdict = {"broken": " (limit not met)", "unproven": " (limit unproven)"}.get(
            output.feasibility, " (at its limit)" if output.binding else "")
        yield name, _measured(output.value, output.standard_error) + _remark(result) + verdict
    if result.gap is not None:
        yield "gap", f"{result.gap:.2g}, if the objective is convex"


def _importance(result: Result) -> Iterator[Row]:
    shares = [f"{label} {own.importance:.0%}" for label, own in _by_importance(result) if own.importance is not None]
    if len(shares) > 1:
        yield "importance", ", ".join(shares[:MOST_IN_TEXT]) + (", ..." if len(shares) > MOST_IN_TEXT else "")


def _prices(result: Result) -> Iterator[Row]:
    def order(limit: BindingLimit) -> tuple[bool, float]:
        return limit.kind == "bound", -(limit.price or 0)

    for limit in sorted((each for each in result.limits if each.price is not None), key=order)[:MOST_PRICES]:
        way = "above" if limit.side == "upper" else "below"
        yield "price", f"{limit.name}: gain {limit.price:.3g} for each unit {way} {limit.bound:.6g}"


def _calls(result: Result) -> Iterator[Row]:
    yield "nfev", str(result.nfev)
    if result.nfail:
        yield "nfail", f"{result.nfail}, the last with {result.last_failure}"


def _by_importance(result: Result) -> list[tuple[Any, Variable]]:
    return sorted(result.variables.items(), key=lambda each: -(each[1].importance or 0))


def _remark(result: Result) -> str:
    return " (predicted)" if result.predicted else ""


def _estimate(result: Result, label: Any, value: float, digits: int = 10) -> str:
    doubt = " (undetermined)" if label in result.undetermined else ""
    return _measured(value, result.variables[label].standard_error, digits) + doubt


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return np.array2string(value, precision=6, threshold=60)
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


def _measured(value: float, error: float | None, digits: int = 10) -> str:
    if math.isnan(value):
        return "not measured"
    return f"{value:.{digits}g}" if error is None else f"{value:.6g} +/- {error:.2g}"
