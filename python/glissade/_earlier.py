"""Calls that were made before a run, as one table for the engine: point, value, outputs, seed, error, residuals."""
import array
import math
from collections import Counter
from typing import Any, Collection, Hashable, Iterable, Mapping, NamedTuple, Sequence

import numpy as np

from ._arguments import Array, is_instance, is_single, number, refusal, vector, whole
from ._labels import Entries, Labels, Numbers, Vector, entries, in_position, listed, picked
from ._outputs import Output, output_values
from ._reading import Reading, unpacked
from ._residuals import Residuals

TABLE = "The table of earlier calls"

# The columns that the tool's history.csv has besides, and the one in which pandas writes an index.
NO_VARIABLES = (
    "value", "seed", "evaluations", "seconds", "iterations", "failures", "standard_error", "estimate", "gap",
    "Unnamed: 0")

# Those that a result's history has besides. In other tables they may be variables.
OF_A_HISTORY = ("call", "failure")


class EarlierCall(NamedTuple):
    """A call that was made before the run. A plain tuple `(x, value)` will do as well.

    `value` may be a `Reading`. In a fit, it is the vector that the function returned, or else its loss.
    """

    x: Vector
    value: float | Numbers | Reading
    outputs: Vector | None = None
    seed: int | None = None


def earlier_table(given: Any, variables: Labels, outputs: Sequence[Output], fit: Residuals | None) -> Array:
    is_list_of_calls = isinstance(given, tuple) or is_instance(given, "pandas", "Series")
    if not is_list_of_calls and (columns := entries(given)):
        return _from_columns(given, columns, variables, outputs)
    if not isinstance(given, Iterable) or isinstance(given, (str, Mapping)):
        raise refusal("earlier", given, "a list of calls, or a table such as a DataFrame")
    names, numbers = [output.name for output in outputs], array.array("d")
    length, residuals = fit.length if fit else 0, {}
    for row, call in enumerate(map(as_call, given)):
        value, error = unpacked(call.value)
        if fit and not is_single(value):
            residuals[row] = fit.read("The result of an earlier call", value, length)
            length, value = len(residuals[row]), math.nan
        numbers.frombytes(variables.vector("The point of an earlier call", call.x).tobytes())
        numbers.append(number("The value of an earlier call", value))
        numbers.frombytes(output_values({} if call.outputs is None else call.outputs, names).tobytes())
        numbers.append(math.nan if call.seed is None else whole("The seed of an earlier call", call.seed))
        numbers.append(error)
    table = np.asarray(numbers).reshape(-1, variables.size + len(names) + 3)
    if not residuals:
        return table
    table = np.pad(table, [(0, 0), (0, length)], constant_values=math.nan)
    for row, found in residuals.items():
        table[row, table.shape[1] - length:] = found
    return table


def as_call(given: Any) -> EarlierCall:
    if (fields := dict(entries(given) or ())) and {"x", "value"} <= fields.keys() <= set(EarlierCall._fields):
        return EarlierCall(*map(fields.get, EarlierCall._fields))  # type: ignore[arg-type]
    if not isinstance(given, (tuple, list)) or not 2 <= len(given) <= len(EarlierCall._fields):
        raise refusal("An item of earlier", given, "an EarlierCall, or a pair (x, value)")
    return EarlierCall(*given)


def _from_columns(table: Any, columns: Entries, variables: Labels, outputs: Sequence[Output]) -> Array:
    found = dict(columns).keys()
    names = [_heading(output.name, "output", found) for output in outputs]
    wanted = [*(_heading(label, "variable", found) for label in _variables(found, variables, names)), "value", *names]
    wanted.append(None if "seed" in wanted else "seed")
    optional = [
        wanted[-1], *(name for name, of in zip(names, outputs) if (of.at_least, of.at_most, of.goal) == (None,) * 3)]
    present = [label for label in wanted if label in found or label not in optional]
    for label, times in Counter(present).items():
        # That is how pandas renames the second of two columns with one name.
        if times > 1 or (f"{label}.1" in found and f"{label}.1" not in wanted):
            raise ValueError(f"{TABLE} cannot be read, since {label!r} names more than one thing.")
    cells = dict(zip(present, picked(TABLE, table, present) or ()))
    rows = np.full((np.size(cells["value"]), len(wanted)), math.nan)
    for index, label in enumerate(wanted):
        if label in cells:
            rows[:, index] = vector(f"The column {label!r} of the earlier calls", cells[label], len(rows))
    for seed in np.unique(rows[~np.isnan(rows[:, -1]), -1]).tolist():
        whole("The seed of an earlier call", seed)
    return np.column_stack([rows, _errors(None if "standard_error" in wanted else dict(columns), len(rows))])


def _errors(columns: Mapping[Hashable, Any] | None, rows: int) -> Array:
    """Tables have always been free to hold anything in that column, so nothing in it is a fault."""
    try:
        return vector("standard_error", in_position((columns or {})["standard_error"]), rows)
    except (KeyError, ValueError):
        return np.full(rows, math.nan)


def _heading(label: Hashable, role: str, found: Collection[Hashable]) -> Hashable:
    """The tool adds its role to a name that is taken, and an apostrophe to one that looks like a formula."""
    spellings = f"{label} ({role})", f"'{label} ({role})", label, f"'{label}"
    return next((spelling for spelling in spellings if spelling in found), label)


def _variables(found: Collection[Hashable], variables: Labels, outputs: list[Hashable]) -> Sequence[Hashable]:
    """Variables without labels take those of the columns that can be nothing else."""
    if not variables.is_complete:
        left = [label for label in found if label not in (*NO_VARIABLES, *outputs) or label in (variables.known or ())]
        if len(left) > variables.size:
            left = [label for label in left if label not in OF_A_HISTORY]
        if len(left) != variables.size or "value" not in found:
            raise ValueError(
                f"{TABLE} must have the column 'value', and one for each of {variables.size} variables, but has "
                f"{listed(found)}. If the bounds or the start have labels, other columns are ignored.")
        variables.arranged(TABLE, dict.fromkeys(left))
    return variables.known or ()
