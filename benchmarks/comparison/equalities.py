"""Counts the problems with equalities of Hock and Schittkowski that Glissade, SLSQP and COBYQA solve."""
import argparse
import contextlib
import sys
import warnings
from typing import Any, Callable

import numpy as np
import scipy.optimize

import glissade
from black_box import BudgetSpent
from hock_schittkowski import EXAMPLES, Array, Example
from solvers import HAS_COBYQA
from tables import OURS, markdown

BUDGETS = 20, 100

# From a problem, a budget and a seed, to the points that a solver is credited with.
Solver = Callable[[Example, int, int], list[Array]]


def by_glissade(example: Example, budget: int, seed: int) -> list[Array]:
    outputs = [
        glissade.Output(f"c{index}", at_least=at_least, at_most=at_most if at_most < np.inf else None)
        for index, (at_least, at_most) in enumerate(zip(example.at_least, example.at_most), 1)]
    box = glissade.Box(example.lower, example.upper)
    return [glissade.minimize(example, box, budget=budget, start=example.start, outputs=outputs, seed=seed).x]


def from_scipy(method: str, **options: Any) -> Solver:
    """Is credited with every call. The objective and the outputs at one point are one call."""
    def solve(example: Example, budget: int, seed: int) -> list[Array]:
        calls: dict[tuple[float, ...], tuple[float, Array]] = {}

        def call(x: Array) -> tuple[float, Array]:
            if (point := tuple(x)) not in calls:
                if len(calls) == budget:
                    raise BudgetSpent
                calls[point] = example(x)
            return calls[point]

        with contextlib.suppress(BudgetSpent), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            scipy.optimize.minimize(
                lambda x: call(x)[0], example.start, method=method, options={"maxiter": 10 * budget, **options},
                bounds=scipy.optimize.Bounds(example.lower, example.upper),
                constraints=scipy.optimize.NonlinearConstraint(lambda x: call(x)[1], example.at_least, example.at_most))
        return [np.array(point) for point in calls]

    return solve


SOLVERS = {OURS: by_glissade, "SLSQP": from_scipy("SLSQP", ftol=1e-12)}
if HAS_COBYQA:
    SOLVERS["COBYQA"] = from_scipy("COBYQA", final_tr_radius=1e-8)


def solves(solver: Solver, example: Example, budget: int, seed: int) -> bool:
    return any(map(example.is_solved_by, solver(example, budget * (len(example.start) + 1), seed)))


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--only", nargs="+", choices=EXAMPLES, default=EXAMPLES, metavar="PROBLEM")
    options = parser.parse_args(arguments)

    def row(solver: str, budget: int) -> list[str]:
        missed = [name for name in options.only if not solves(SOLVERS[solver], EXAMPLES[name], budget, options.seed)]
        return [solver, f"{budget} (n + 1)", str(len(options.only) - len(missed)), " ".join(missed)]

    rows = [row(solver, budget) for budget in BUDGETS for solver in options.solvers]
    print(markdown(f"Of {len(options.only)} problems with equalities:", ["Solver", "Calls", "Solved", "Missed"], rows))


if __name__ == "__main__":
    main(sys.argv[1:])
