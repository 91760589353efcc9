"""A problem as a solver meets it: calls are counted, recorded and cut off at the budget."""
import numpy as np

from problem import Problem
from regions import Array


class BudgetSpent(Exception):
    pass


class BlackBox:
    def __init__(self, problem: Problem, budget: int, seed: int, penalty: float) -> None:
        self.problem, self.region, self.budget, self.seed = problem, problem.region, budget, seed
        self.points: list[Array] = []
        self.merits: list[float] = []
        self._noise, self._penalty = np.random.default_rng([seed, budget]), penalty

    @property
    def remaining(self) -> int:
        return self.budget - len(self.points)

    @property
    def best(self) -> Array:
        points = np.array(self.points)
        return np.array(points[np.where(self.region.contains(points), self.merits, np.inf).argmin()])

    def __call__(self, x: Array, scenario: int | None = None) -> float:
        """A solver that gives no scenario gets the same one in every call, so a simulation is exact for it."""
        if self.remaining == 0:
            raise BudgetSpent
        x, sample = self.problem.rounded(x), self.problem.sample
        if sample is None:
            value = self.problem.value(x)
        elif self.problem.is_seeded:
            value = sample(x, np.random.default_rng(self.seed if scenario is None else scenario))
        else:
            value = sample(x, self._noise)
        self.points.append(x.copy())
        self.merits.append(value + self.problem.fine(x))
        return value

    def projected(self, x: Array, scenario: int | None = None) -> float:
        """For a solver that takes only bounds: the merit at the nearest point of the set, and a penalty for the way."""
        nearest = self.region.project(x)
        self(nearest, scenario)
        away = (x - nearest) / self.region.ranges
        return self.merits[-1] + self._penalty * float(away @ away)
