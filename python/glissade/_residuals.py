"""What makes a run a fit, and how the numbers that its calls return are read."""
import math
from typing import Any

import numpy as np

from ._arguments import Array, is_single, number, one_of, refusal
from ._labels import in_position
from ._layout import Layout, MismatchError

LOSSES = ("squared", "absolute", "largest")


class Residuals:
    """Puts the residuals or the predictions of every call in one order: that of the first thing that has labels."""

    def __init__(self, loss: object, observed: Any, errors: Any, parameters: int) -> None:
        self._loss, self._parameters = one_of("loss", "squared" if loss is None else loss, LOSSES), parameters
        self._observed: Array | None = None
        self._errors: Array | None = None
        # The one gives every call its shape, and the other its order.
        self._given: Layout | None = None
        self._labelled: Layout | None = None
        if observed is not None:
            self._given = self._learn(Layout("observed", observed))
            self._observed = self._given.numbers
        if errors is not None:
            self._errors = self._read_errors(errors)

    @property
    def length(self) -> int:
        """0 if only a call can tell."""
        return 0 if self._given is None else self._given.numbers.size

    def spec(self) -> dict[str, Any]:
        """Valid for as long as this lives."""
        return {"loss": self._loss, "observed": _column(self._observed), "errors": _column(self._errors)}

    def read(self, name: str, value: Any, length: int) -> Array:
        """As a vector, which must have that `length` unless it is 0."""
        if is_single(value) and not math.isfinite(failure := number(name, value)):
            return np.full(max(length, 1), failure)
        if is_single(value) and self._parameters > 1:
            raise refusal(name, value, "a vector. A fit takes the residuals, and not their sum")
        own = None if self._labelled else Layout(name, in_position(value))
        found = own.numbers if own and not self._given else self._matched(name, value)
        if not found.size:
            raise refusal(name, value, "at least one number")
        if length and found.size != length:
            raise MismatchError(f"{name} has the length {found.size}, but those before had the length {length}.")
        if own and own.labels and self.is_sound(found.ravel()):
            self._labelled = Layout("that of the first", in_position(value))
        return found.ravel()

    def is_sound(self, found: Array) -> bool:
        """Whether a vector has all the numbers that count."""
        needed = found if self._observed is None else found[~np.isnan(self._observed.ravel())]
        return bool(np.isfinite(needed).all())

    def shaped(self, numbers: Array) -> Array:
        """Like the observations."""
        return numbers if self._observed is None else numbers.reshape(self._observed.shape)

    def _matched(self, name: str, value: Any) -> Array:
        if self._labelled:
            value = self._labelled.read(name, value, pick=self._labelled.numbers is self._observed)
        matched: Array = self._given.read(name, value) if self._given else value
        return matched

    def _learn(self, layout: Layout) -> Layout:
        self._labelled = self._labelled or (layout if layout.labels else None)
        return layout

    def _read_errors(self, errors: Any) -> Array:
        own = Layout("errors", errors)
        if self._given is None and own.numbers.ndim == 0:
            raise refusal("errors", errors, "one for each residual, unless there is observed")
        self._given = self._given or own
        found = self._given.read("errors", errors, pick=True, spread=True)
        self._learn(own)
        return found


def _column(numbers: Array | None) -> dict[str, int] | None:
    return None if numbers is None else {"address": numbers.ctypes.data, "length": numbers.size}
