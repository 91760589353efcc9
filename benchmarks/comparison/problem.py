"""What a problem of the comparison consists of."""
from dataclasses import dataclass
from typing import Callable, Literal

import numpy as np
from numpy.typing import ArrayLike

from regions import Array, Box

Kind = Literal["smooth", "kinked", "noisy"]


@dataclass(frozen=True)
class Limit:
    """On an output without noise: at most `level`, or `exactly` that. `price` is a few times its multiplier."""

    output: Callable[[Array], float]
    level: float
    price: float
    exactly: bool = False

    def slack(self, x: Array) -> float:
        return self.level - self.output(x)

    def excess(self, x: Array) -> float:
        return abs(self.slack(x)) if self.exactly else max(-self.slack(x), 0)


@dataclass(frozen=True)
class Problem:
    """`value` is the objective without noise, by which answers are scored. `optimum` is its least known value."""

    name: str
    kind: Kind
    region: Box
    guess: ArrayLike
    value: Callable[[Array], float]
    optimum: float | None = None

    # One noisy call. If the problem is seeded, the solver chooses the generator's seed.
    sample: Callable[[Array, np.random.Generator], float] | None = None
    is_seeded: bool = False

    limits: tuple[Limit, ...] = ()
    is_whole: bool = False

    @property
    def start(self) -> Array:
        return self.region.project(np.full(self.region.dimension, self.guess, dtype=float))

    def rounded(self, x: Array) -> Array:
        return x.round() if self.is_whole else x

    def fine(self, x: Array) -> float:
        return sum(limit.price * limit.excess(x) for limit in self.limits)

    def merit(self, x: Array) -> float:
        """What an answer is scored by: the value at the nearest point allowed, and the fine for its broken limits."""
        allowed = self.rounded(self.region.project(x))
        return self.value(allowed) + self.fine(allowed)


def data(seed: int) -> np.random.RandomState:
    """The source of a problem's fixed data. NumPy keeps this generator's streams the same in every release."""
    return np.random.RandomState(seed)
