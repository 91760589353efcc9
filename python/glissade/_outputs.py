"""The further numbers that a call returns: how they are declared, and how they are read."""
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, Mapping, Sequence

import numpy as np

from ._arguments import Array, array, number, refusal, vector
from ._labels import in_position, is_list, picked, width


@dataclass(frozen=True)
class Output:
    """A further number that each call returns, with any limits on it. Under noise a limit is on its mean.

    `tolerance` is by how much it may miss them and still count as met. A `goal` of "minimize" or "maximize" makes it a
    further objective, and the result then has a `front`.
    """

    name: str
    _: KW_ONLY
    at_least: float | None = None
    at_most: float | None = None
    tolerance: float | None = None
    goal: str | None = None


def output_values(given: Any, names: Sequence[str]) -> Array:
    """The outputs of one call, by name or in order."""
    given = in_position(given)
    if (items := _named(given, names, math.nan)) is None:
        return vector("The list of outputs", given, len(names))
    return np.array([number(f"The output '{name}'", item) for name, item in zip(names, items)], dtype=float)


def output_rows(given: Any, names: Sequence[str], rows: int) -> Array:
    """The outputs of many calls, by name or in order, with a row for each call."""
    given = in_position(given)
    if (columns := _named(given, names, np.full(rows, math.nan))) is not None:
        return np.column_stack([
            vector(f"The output '{name}'", in_position(column), rows) for name, column in zip(names, columns)])
    if is_list(given) and width(given) is not None:
        given = [output_values(row, names) for row in given]
    table = array("The table of outputs", given, axes=2)
    if table.shape != (rows, len(names)):
        raise refusal("The shape of the table of outputs", table.shape, str((rows, len(names))))
    return table


def _named(given: Any, names: Sequence[str], absent: object) -> list[Any] | None:
    """Only a dictionary may leave one out."""
    if isinstance(given, Mapping):
        return [given.get(name, absent) for name in names]
    return picked("What was given as the outputs", given, names)
