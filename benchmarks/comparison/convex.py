"""Random smooth convex problems, stated as SciPy's users state them."""
import sys
from dataclasses import dataclass, replace
from typing import Any, Callable

import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint

from regions import Array

MOST_VARIABLES = 8

SHAPES: dict[str, Callable[[Array], Any]] = {
    "squares": lambda y: y @ y,
    "quartic": lambda y: (y ** 4).sum() + 0.1 * y @ y,
    "huber": lambda y: np.sqrt(1 + y * y).sum(),
    "logistic": lambda y: np.logaddexp(0, y).sum() + 0.05 * y @ y,
    "softmax": lambda y: np.logaddexp.reduce(np.concatenate([y, -y])),
    "exponential": lambda y: (np.exp(y) - y).sum(),
}
BOUNDS = ("none", "one-sided", "huge", "box", "mixed")
HUGE = (1e6, 1e10, 1e20, 1e30, sys.float_info.max)
STARTS = ("zero", "near zero", "partly near zero", "ones", "random", "outside")


@dataclass(frozen=True)
class Bowl:
    """weight * shape(matrix @ (x - center)) + offset."""

    shape: str
    matrix: Array
    center: Array
    weight: float = 1.0
    offset: float = 0.0

    def __call__(self, x: Array) -> float:
        with np.errstate(over="ignore", invalid="ignore"):
            return float(self.weight * SHAPES[self.shape](self.matrix @ (x - self.center)) + self.offset)


@dataclass(frozen=True)
class Plane:
    """normal @ x is at most the level or, for an equality, at it. A dictionary does not say that it is linear."""

    normal: Array
    level: float
    is_equality: bool
    is_dictionary: bool

    def slack(self, x: Array) -> float:
        return float(self.level - self.normal @ x)

    def stated(self) -> object:
        if self.is_dictionary:
            return {"type": "eq" if self.is_equality else "ineq", "fun": self.slack}
        return LinearConstraint([self.normal], self.level if self.is_equality else -np.inf, self.level)


@dataclass(frozen=True)
class ConvexProblem:
    """Each curved constraint is at most zero. `inside` meets all, and `size` is that of the variables."""

    name: str
    objective: Bowl
    start: Array
    bounds: list[tuple[float | None, float | None]] | None
    planes: list[Plane]
    curved: list[Bowl]
    inside: Array
    size: float

    @property
    def constraints(self) -> list[object]:
        return [plane.stated() for plane in self.planes] + [NonlinearConstraint(g, -np.inf, 0) for g in self.curved]

    def violation(self, x: Array) -> float:
        """As a share of the size of the variables, or of 1."""
        slacks = [-abs(plane.slack(x)) if plane.is_equality else plane.slack(x) for plane in self.planes]
        for value, (least, most) in zip(x, self.bounds or []):
            slacks += [0 if least is None else min(value - least, 0), 0 if most is None else min(most - value, 0)]
        return max([0.0, *(-slack / max(self.size, 1) for slack in slacks), *(g(x) for g in self.curved)])


def draw(seed: int) -> ConvexProblem:
    random = np.random.RandomState(seed)  # NumPy keeps this generator's streams the same in every release.
    n = random.randint(1, MOST_VARIABLES + 1)
    size = 10 ** random.uniform(-2, 3) if random.rand() < 1 / 3 else 1.0
    shape, bounds, start = (str(random.choice(list(kinds))) for kinds in (SHAPES, BOUNDS, STARTS))
    center = 2 * size * random.randn(n)
    inside = center + size * random.randn(n)
    objective = Bowl(shape, _matrix(random, n) / size, center, 10 ** random.uniform(-1, 2), random.choice([0, 0, 50]))
    sides = [_sides(random, bounds, x, size) for x in inside]
    planes = _planes(random, inside, size) if random.rand() < 0.6 else []
    curved = [_curved(random, inside, size) for _ in range(random.choice([0, 0, 0, 1, 1, 2]))]
    if (origin := random.rand()) < 0.1:
        objective = replace(objective, center=np.zeros(n))
    if origin < 0.25:
        objective = replace(objective, offset=objective.offset - objective(np.zeros(n)))  # As in x @ Q @ x + c @ x.
    name = f"{shape} of {n}, size {size:.2g}, bounds {bounds}, start {start}"
    return ConvexProblem(
        name, objective, _start(random, start, inside, size), None if bounds == "none" else sides, planes, curved,
        inside, size)


def _matrix(random: np.random.RandomState, n: int) -> Array:
    """Turned at random, with curvatures up to 100 times apart."""
    return np.asarray(10 ** random.uniform(-0.7, 0.3, (n, 1)) * np.linalg.qr(random.randn(n, n))[0])


def _sides(random: np.random.RandomState, kind: str, x: float, size: float) -> tuple[float | None, float | None]:
    kind = str(random.choice(BOUNDS[:-1])) if kind == "mixed" else kind
    least, most = (0 if x > 0 else x - size * random.rand()), (0 if x < 0 else x + size * random.rand())
    huge = float(random.choice(HUGE))
    if kind == "one-sided":
        return (least, None) if random.rand() < 0.7 else (None, most)
    if kind == "huge":
        return (least if random.rand() < 0.3 else -huge), huge
    return (least, most + size * random.choice([0, 1, 10])) if kind == "box" else (None, None)


def _planes(random: np.random.RandomState, inside: Array, size: float) -> list[Plane]:
    n, is_dictionary = len(inside), bool(random.rand() < 0.4)
    equalities = min(random.choice([0, 0, 1, 2]), n - 1)
    planes = []
    for k in range(equalities + random.randint(0 if equalities else 1, n + 2)):
        normal = random.randn(n) if k < equalities or random.rand() < 0.5 else random.randint(-3, 4, n) * 1.0
        slack = 0 if k < equalities else size * random.rand()
        planes.append(Plane(normal, float(normal @ inside + slack), k < equalities, is_dictionary))
    return planes


def _curved(random: np.random.RandomState, inside: Array, size: float) -> Bowl:
    shape, n = str(random.choice(["squares", "squares", "quartic", "softmax"])), len(inside)
    bowl = Bowl(shape, _matrix(random, n) / size, inside + size * random.randn(n) / 2)
    return Bowl(shape, bowl.matrix, bowl.center, offset=-bowl(inside) - random.uniform(0.05, 1))


def _start(random: np.random.RandomState, kind: str, inside: Array, size: float) -> Array:
    n = len(inside)
    tiny, usual = np.full(n, random.choice([1e-4, 1e-8, 1e-12, 1e-300])), size * random.randn(n)
    starts = {
        "zero": np.zeros(n), "near zero": tiny, "partly near zero": np.where(random.rand(n) < 0.5, tiny, usual),
        "ones": np.ones(n), "random": usual, "outside": inside + 10 * usual}
    return np.asarray(starts[kind], dtype=float)
