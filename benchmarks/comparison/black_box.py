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
        self.values: list[float] = []
        self._noise, self._penalty = np.random.default_rng([seed, budget]), penalty

    @property
    def remaining(self) -> int:
        return self.budget - len(self.points)

    def __call__(self, x: Array, scenario: int | None = None) -> float:
        """A solver that gives no scenario gets the same one in every call, so a simulation is exact for it."""
        if self.remaining == 0:
            raise BudgetSpent
        sample = self.problem.sample
        if sample is None:
            value = self.problem.value(x)
        elif self.problem.is_seeded:
            value = sample(x, np.random.default_rng(self.seed if scenario is None else scenario))
        else:
            value = sample(x, self._noise)
        self.points.append(x.copy())
        self.values.append(value)
        return value

    def projected(self, x: Array, scenario: int | None = None) -> float:
        """For a solver that takes only bounds: the value at the nearest point of the set, and a penalty for the way."""
        nearest = self.region.project(x)
        value = self(nearest, scenario)
        away = (x - nearest) / self.region.ranges
        return value + self._penalty * float(away @ away)
