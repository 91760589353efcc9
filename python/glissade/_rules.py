"""Conditions that no call breaks."""
import ctypes
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, Callable

import numpy as np

from . import _native
from ._arguments import Array, number, refusal

CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.POINTER(ctypes.c_double), ctypes.POINTER(ctypes.c_int32))


@dataclass(frozen=True)
class Rule:
    """A condition that is known without a call, so that no call breaks it. It need not be convex.

    `function` gets what the objective does, hundreds of times a call. It returns a number to keep within the limits
    or, if none is given, True or False. The edge of a number is followed far better. NaN breaks the rule, and so does
    an ArithmeticError or a ValueError, once the function has ever returned.
    """

    function: Callable[[Any], Any]
    _: KW_ONLY
    at_least: float | None = None
    at_most: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise refusal("function", self.function, "a function, as in Rule(lambda x: x[0] * x[1], at_most=12)")


class RuleCallback:
    """A rule as the engine calls it. It has to outlive the search."""

    def __init__(self, rule: Any, place: int, dimension: int, argument: Callable[[Array], Any]) -> None:
        if not isinstance(rule, Rule):
            raise refusal("An item of rules", rule, "like Rule(lambda x: x[0] * x[1], at_most=12)")
        own_name = getattr(rule.function, "__name__", "<lambda>")
        self._name = str(rule.name or (f"rules[{place}]" if own_name == "<lambda>" else own_name))
        self._rule, self._dimension, self._argument = rule, dimension, argument
        self._is_condition = rule.at_least is None and rule.at_most is None
        self._has_returned = False
        self._callback = CALLBACK(self._answer)

    def spec(self) -> dict[str, Any]:
        limits = {"at_least": 0.5 if self._is_condition else self._rule.at_least, "at_most": self._rule.at_most}
        return {
            "name": self._name, "callback": ctypes.cast(self._callback, ctypes.c_void_p).value,
            **{key: None if limit is None else number(key, limit) for key, limit in limits.items()}}

    def _answer(self, source: int, value: Any, is_done: Any) -> None:
        try:
            x = np.empty(self._dimension)
            ctypes.memmove(x.ctypes.data, source, x.nbytes)
            value[0] = self._evaluate(self._argument(x))
            is_done[0] = 1
        except BaseException as error:
            _native.pending.error = error

    def _evaluate(self, argument: Any) -> float:
        try:
            returned = self._rule.function(argument)
        except (ArithmeticError, ValueError):
            if not self._has_returned:
                raise
            return math.nan
        self._has_returned = True
        what = f"What the rule '{self._name}' returned"
        if isinstance(returned, (bool, np.bool_)) != self._is_condition:
            wanted = "True or False, as it has no at_most or at_least" if self._is_condition else "a number to limit"
            raise refusal(what, returned, wanted)
        # A negative number to a fractional power is complex.
        if isinstance(returned, complex):
            return math.nan
        return float(returned) if self._is_condition else number(what, returned)
