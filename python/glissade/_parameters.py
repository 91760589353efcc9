"""The kinds of parameter in a named space. A set, such as `Simplex(3)`, is one too."""
import math
import re
from dataclasses import KW_ONLY, dataclass
from typing import Any, Iterable, Mapping, Set

from ._arguments import flag, number, refusal, whole


@dataclass(frozen=True)
class Real:
    """A float between two bounds. With `step` it takes only multiples of that, counted from the lower bound.

    `log` searches it by its order of magnitude.
    """

    lower: float
    upper: float
    _: KW_ONLY
    log: bool = False
    step: float | None = None

    def __post_init__(self) -> None:
        _check_range(number("lower", self.lower), number("upper", self.upper), self.log)
        if self.step is not None and not 0 < number("step", self.step) < math.inf:
            raise refusal("step", self.step, "finite and above 0")


@dataclass(frozen=True)
class Integer:
    """An int between two bounds, both included. `log` and `step` are as for `Real`."""

    lower: int
    upper: int
    _: KW_ONLY
    log: bool = False
    step: int = 1

    def __post_init__(self) -> None:
        _check_range(whole("lower", self.lower, bits=54), whole("upper", self.upper, bits=54), self.log)
        if whole("step", self.step, bits=54) < 1:
            raise refusal("step", self.step, "at least 1")


class Values:
    """One of some numbers whose order means something, such as sizes of pipe. The objective gets it as it is listed."""

    def __init__(self, values: Iterable[float], *, log: bool = False) -> None:
        self.values, self.log = _listed("values", values), log
        numbers = [number("An item of values", value) for value in self.values]
        if not all(map(math.isfinite, numbers)):
            raise refusal("values", values, "finite numbers")
        _check_range(min(numbers), max(numbers), log)

    def __repr__(self) -> str:
        return f"Values({list(self.values)!r}{', log=True' * self.log})"


class Choice:
    """One of some options of any type. Their order means nothing, but the first is the start by default."""

    def __init__(self, options: Iterable[Any]) -> None:
        if isinstance(options, Set):
            raise refusal("options", options, "a list, since a set has no first and may change its order")
        self.options = _listed("options", options)
        for place, option in enumerate(self.options):
            if self._place(option) != place:
                raise ValueError(f"A choice has the option {option!r} twice.")

    def __repr__(self) -> str:
        return f"Choice({list(self.options)!r})"

    def _place(self, given: Any) -> int:
        """-1 if there is no such option. A table may have changed its type, and put NaN for None."""
        for is_like in _is_same, _is_equal, _is_spelt_alike:
            for place, option in enumerate(self.options):
                if is_like(option, given):
                    return place
        return -1

    def _labels(self) -> list[str]:
        """The same in every process."""
        return [re.sub(r" at 0x\w+", "", repr(option)) for option in self.options]


def _check_range(lower: float, upper: float, log: bool) -> None:
    if not lower <= upper:
        raise refusal("lower", lower, f"at most upper, {upper}")
    if flag("log", log) and lower <= 0:
        raise refusal("The least value", lower, "above 0 with log=True")


def _listed(name: str, items: Iterable[Any]) -> tuple[Any, ...]:
    if isinstance(items, (str, bytes, Mapping)) or not isinstance(items, Iterable) or not (found := tuple(items)):
        raise refusal(name, items, "a list of at least one")
    return found


def _is_same(option: Any, given: Any) -> bool:
    return option is given or (type(option) is type(given) and _is_equal(option, given))


def _is_equal(option: Any, given: Any) -> bool:
    try:
        return bool(option == given)
    except (TypeError, ValueError):  # As for arrays, and for pandas.NA.
        return False


def _is_spelt_alike(option: Any, given: Any) -> bool:
    return str(option) == str(given) or (option is None and str(given) in ("nan", "<NA>", ""))
