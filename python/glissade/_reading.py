"""A value that knows its own noise."""
import math
from dataclasses import dataclass
from typing import Any

from ._arguments import number


@dataclass(frozen=True)
class Reading:
    """Stands in place of a value, with its standard error. Under noise, the call is weighted by that.

    A vectorized objective gives one reading, with an array for each field.
    """

    value: Any
    standard_error: Any = None


def unpacked(given: Any) -> tuple[Any, float]:
    """The value, and its standard error or else NaN."""
    if not isinstance(given, Reading):
        return given, math.nan
    error = given.standard_error
    return given.value, math.nan if error is None else number("The standard error", error)
