"""What a problem of the comparison consists of."""
from dataclasses import dataclass
from typing import Callable, Literal

import numpy as np
from numpy.typing import ArrayLike

from regions import Array, Box

Kind = Literal["smooth", "kinked", "noisy"]


@dataclass(frozen=True)
class Problem:
    """`value` is the objective without noise, by which answers are scored. `optimum` is its published minimum."""

    name: str
    kind: Kind
    region: Box
    guess: ArrayLike
    value: Callable[[Array], float]
    optimum: float | None = None

    # One noisy call. If the problem is seeded, the solver chooses the generator's seed.
    sample: Callable[[Array, np.random.Generator], float] | None = None
    is_seeded: bool = False

    @property
    def start(self) -> Array:
        return self.region.project(np.full(self.region.dimension, self.guess, dtype=float))


def data(seed: int) -> np.random.RandomState:
    """The source of a problem's fixed data. NumPy keeps this generator's streams the same in every release."""
    return np.random.RandomState(seed)
