"""Runs the solvers on a problem, and scores their answers."""
import dataclasses
from typing import NamedTuple, Sequence

import numpy as np

from black_box import BlackBox
from problem import Kind, Problem
from solvers import Solver, restarted, slsqp


class Run(NamedTuple):
    """`budget` is in units of n + 1 calls, and `error` is the share of the starting error that the answer leaves."""

    problem: str
    kind: Kind
    region: str
    variables: int
    solver: str
    budget: int
    seed: int
    calls: int
    outside: int
    value: float
    error: float = np.nan


def run_all(problem: Problem, solvers: dict[str, Solver], budgets: Sequence[int], seeds: int) -> list[Run]:
    """Each budget has runs of its own, as a solver may plan by it, and only its answer counts under noise."""
    first, known = problem.merit(problem.start), problem.optimum
    known = least_by_slsqp(problem) if known is None else known
    runs = [
        run_one(problem, name, solver, budget, seed, penalty=first - known)
        for name, solver in solvers.items() for budget in budgets for seed in range(1, seeds + 1)]
    least = min(known, *(run.value for run in runs))
    return [run._replace(error=(run.value - least) / (first - least)) for run in runs]


def run_one(problem: Problem, name: str, solver: Solver, budget: int, seed: int, penalty: float) -> Run:
    region = problem.region
    box = BlackBox(problem, budget * (region.dimension + 1), seed, penalty)
    value = best_merit(box, solver)
    points = np.array(box.points).reshape(-1, region.dimension)
    inside = region.contains(points)
    return Run(
        problem.name, problem.kind, region.name, region.dimension, name, budget, seed, len(points),
        int((~inside).sum()), value)


def best_merit(box: BlackBox, solver: Solver) -> float:
    """That of the solver's answer or, without noise, of its best call in the set if that is less."""
    problem = box.problem
    merit = problem.merit(solver(box))
    if problem.sample is None and box.points and box.region.contains(np.array(box.points)).any():
        return min(merit, problem.merit(box.best))
    return merit


def least_by_slsqp(problem: Problem) -> float:
    """Without the noise, so that the reference does not rest on the solvers' noisy runs alone."""
    exact = dataclasses.replace(problem, sample=None)
    return run_one(exact, "SLSQP", restarted(slsqp), budget=100, seed=0, penalty=0).value
