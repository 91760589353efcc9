"""Solves random convex problems through SciPy by Glissade and by SLSQP, and lists those where Glissade is behind."""
import argparse
import statistics
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

import glissade
from convex import ConvexProblem, draw

# Of a value, as a share of it or of 1; and of a constraint, as a share of the variables' size or of 1.
AGREEMENT = 1e-5

# SLSQP's answer counts only if it meets the constraints this well, or it would gain by breaking them.
FEASIBLE = 1e-8


class Outcome(NamedTuple):
    """`error` is Glissade's, over the least value that SLSQP found."""

    seed: int
    error: float
    violation: float
    success: bool
    calls: int
    slsqp_agrees: bool

    @property
    def agrees(self) -> bool:
        return self.error <= AGREEMENT and self.violation <= AGREEMENT


def solve(problem: ConvexProblem, start: Any, **arguments: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return minimize(problem.objective, start, bounds=problem.bounds, constraints=problem.constraints, **arguments)


def by_slsqp(problem: ConvexProblem, start: Any) -> float:
    answer = solve(problem, start, method="SLSQP", options={"ftol": 1e-11, "maxiter": 200}).x
    is_feasible = np.isfinite(answer).all() and problem.violation(answer) <= FEASIBLE
    return problem.objective(answer) if is_feasible else np.inf


def optimum(problem: ConvexProblem) -> tuple[float, float]:
    """By SLSQP from the user's start, and the least of that and of runs from better starts, where it is surer."""
    own = by_slsqp(problem, problem.start)
    return own, min(own, by_slsqp(problem, problem.inside), by_slsqp(problem, problem.objective.center))


def excess(value: float, least: float) -> float:
    """Where SLSQP has met the constraints from no start, any finite value does better."""
    if not np.isfinite(value):
        return np.inf
    return (value - least) / max(1, abs(least)) if np.isfinite(least) else 0.0


def compare(seed: int) -> Outcome:
    problem = draw(seed)
    own, least = optimum(problem)
    result = solve(problem, problem.start, method=glissade.scipy_method)
    error, violation = excess(problem.objective(result.x), least), problem.violation(result.x)
    return Outcome(seed, error, violation, bool(result.success), result.nfev, excess(own, least) <= AGREEMENT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--problems", type=int, default=1000)
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(compare, range(arguments.first_seed, arguments.first_seed + arguments.problems)))
    for outcome in outcomes:
        if not outcome.agrees:
            print(outcome, draw(outcome.seed).name)
    print(f"Of {len(outcomes)} problems Glissade solves {sum(each.agrees for each in outcomes)}, and SLSQP from the "
          f"same start {sum(each.slsqp_agrees for each in outcomes)}.")
    print(f"Glissade claims success on {sum(each.success for each in outcomes)}, "
          f"falsely on {sum(each.success and not each.agrees for each in outcomes)}, "
          f"and takes a median of {statistics.median(each.calls for each in outcomes):.0f} calls.")


if __name__ == "__main__":
    main()
