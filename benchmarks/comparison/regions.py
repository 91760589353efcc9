"""The sets of the comparison, in the forms that the solvers take. Only `for_glissade` uses Glissade."""
import numpy as np
import scipy.optimize
from numpy.typing import ArrayLike, NDArray

import glissade

Array = NDArray[np.float64]

# A call counts as outside from this share of the widest range on, so a finite difference across a face does not.
OUTSIDE = 1e-6


class Box:
    """Bounds alone. The other regions add `equalities(x) == 0` and `inequalities(x) <= 0`."""

    name = "box"

    def __init__(self, dimension: int, lower: ArrayLike, upper: ArrayLike) -> None:
        self.dimension = dimension
        self.lower, self.upper = np.full(dimension, lower, dtype=float), np.full(dimension, upper, dtype=float)
        self.ranges = self.upper - self.lower

    def equalities(self, x: Array) -> Array:
        return np.empty(0)

    def inequalities(self, x: Array) -> Array:
        return np.empty(0)

    def project(self, x: Array) -> Array:
        return np.minimum(np.maximum(x, self.lower), self.upper)

    def draw(self, random: np.random.Generator) -> Array:
        return self.project(random.uniform(self.lower, self.upper))

    def for_glissade(self) -> glissade.ConvexSet:
        return glissade.Box(self.lower, self.upper)

    def contains(self, points: Array) -> NDArray[np.bool_]:
        """For a point in each row."""
        excesses = self.lower - points, points - self.upper, abs(self.equalities(points)), self.inequalities(points)
        worst = np.hstack([excess.reshape(len(points), -1) for excess in excesses if excess.size]).max(axis=1)
        return np.asarray(worst <= OUTSIDE * self.ranges.max())


class Simplex(Box):
    name = "simplex"

    def __init__(self, dimension: int, total: float = 1) -> None:
        super().__init__(dimension, 0, total)
        self.total = total
        self.center = np.full(dimension, total / dimension)

    def equalities(self, x: Array) -> Array:
        return np.asarray(x.sum(axis=-1, keepdims=True) - self.total)

    def project(self, x: Array) -> Array:
        thresholds = (np.cumsum(np.sort(x)[::-1]) - self.total) / np.arange(1, len(x) + 1)
        return super().project(x - thresholds.max())

    def draw(self, random: np.random.Generator) -> Array:
        return self.total * random.dirichlet(np.ones(self.dimension))

    def for_glissade(self) -> glissade.ConvexSet:
        return glissade.Simplex(self.dimension, self.total)


class Ball(Box):
    name = "ball"

    def __init__(self, dimension: int, radius: float) -> None:
        super().__init__(dimension, -radius, radius)
        self.radius = radius

    def inequalities(self, x: Array) -> Array:
        return np.asarray(((x * x).sum(axis=-1, keepdims=True) - self.radius ** 2) / (2 * self.radius))

    def project(self, x: Array) -> Array:
        return super().project(x * (self.radius / max(float(np.linalg.norm(x)), self.radius)))

    def for_glissade(self) -> glissade.ConvexSet:
        return glissade.L2Ball(self.dimension, self.radius)


class Polytope(Box):
    """`rows @ x <= limits` or, if `exactly`, `rows @ x == limits`."""

    name = "polytope"

    def __init__(
            self, rows: ArrayLike, limits: ArrayLike, lower: ArrayLike, upper: ArrayLike, exactly: bool = False
    ) -> None:
        self.rows, self.limits, self.exactly = np.array(rows, dtype=float), np.array(limits, dtype=float), exactly
        super().__init__(self.rows.shape[1], lower, upper)
        identity, signs = np.eye(self.dimension), (1, -1) if exactly else (1,)
        self._faces = np.vstack([identity, -identity, *(sign * self.rows for sign in signs)])
        self._offsets = np.concatenate([self.upper, -self.lower, *(sign * self.limits for sign in signs)])

    def equalities(self, x: Array) -> Array:
        return np.asarray(x @ self.rows.T - self.limits if self.exactly else [])

    def inequalities(self, x: Array) -> Array:
        return np.asarray([] if self.exactly else x @ self.rows.T - self.limits)

    def project(self, x: Array) -> Array:
        """Lawson and Hanson's least distance programming. The slack keeps the two sides of an equality apart."""
        excess = self._faces @ x - self._offsets - 1e-11
        if (worst := excess.max()) <= 0:
            return super().project(x)
        matrix, target = np.vstack([-self._faces.T, excess / worst]), np.eye(len(x) + 1)[-1]
        residual = matrix @ scipy.optimize.nnls(matrix, target)[0] - target
        return super().project(x - worst * residual[:-1] / residual[-1])

    def for_glissade(self) -> glissade.ConvexSet:
        at_least = self.limits if self.exactly else np.full(len(self.limits), -np.inf)
        return glissade.Polytope(self.rows, at_least=at_least, at_most=self.limits, lower=self.lower, upper=self.upper)
