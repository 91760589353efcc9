"""Scores Glissade against the best of its peers on the held-out design problems."""
import argparse
import importlib.util
import json
import statistics
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import solvers
from black_box import BlackBox
from designs import PROBLEMS
from problem import Problem
from runs import best_merit
from solvers import Solver, from_nlopt, scattered
from tables import OURS, markdown

# In calls a variable. COBYQA is too slow for the largest.
BUDGETS, COBYQA_BUDGET = (10, 50, 300), 50

# The least share of the starting error, and the least ratio, that count.
FLOOR, LEAST_RATIO = 1e-4, 0.01


class Row(NamedTuple):
    """The errors are medians over the seeds, and `faults` has an entry for each run that misled."""

    problem: str
    budget: int
    error: float
    peer: str
    peer_error: float
    faults: list[str]

    @property
    def ratio(self) -> float:
        return self.error / self.peer_error

    def cells(self) -> list[str]:
        faults = ", ".join(f"{count} {fault}" for fault, count in Counter(self.faults).items())
        figures = f"{self.error:.1e}", self.peer, f"{self.peer_error:.1e}", f"{self.ratio:.3g}"
        return [self.problem, str(self.budget), *figures, faults]


def peers(budget: int) -> dict[str, Solver]:
    found = {
        "SLSQP": scattered(solvers.slsqp),
        "BOBYQA": scattered(from_nlopt("LN_BOBYQA")),
        "dual annealing": solvers.dual_annealing,
        "differential evolution": solvers.differential_evolution,
        "DIRECT": scattered(from_nlopt("GN_DIRECT_L"))}
    if solvers.HAS_COBYQA and budget <= COBYQA_BUDGET:
        found["COBYQA"] = scattered(solvers.cobyqa)
    if importlib.util.find_spec("cma"):
        found["CMA-ES"] = solvers.cma_es
    return found


def error_of(problem: Problem, merit: float) -> float:
    assert problem.optimum is not None
    return max((merit - problem.optimum) / starting_error(problem), FLOOR)


def starting_error(problem: Problem) -> float:
    assert problem.optimum is not None
    return problem.merit(problem.start) - problem.optimum


def by_glissade(problem: Problem, calls: int, seed: int) -> tuple[float, str | None]:
    """The error of the answer, and the first way in which the result misleads."""
    result = solvers.glissade_result(BlackBox(problem, calls, seed, penalty=0))
    error, whole = error_of(problem, problem.merit(result.x)), starting_error(problem)
    faults = {
        "worse than the start": error > 1.5,
        "gave up early": result.stop == "converged" and result.nfev < 0.9 * calls and error > 0.05,
        "wrongly feasible": result.feasible and any(
            limit.excess(result.x) > 1e-5 * max(1, abs(limit.level)) for limit in problem.limits),
        "with too small a gap": result.gap is not None and error > max(result.gap / whole, 0) + FLOOR}
    return error, next((fault for fault, holds in faults.items() if holds), None)


def row(problem: Problem, budget: int, seeds: range, cache: dict[str, float]) -> Row:
    calls = budget * problem.region.dimension

    def by_peer(name: str, solver: Solver, seed: int) -> float:
        if (key := f"{problem.name}, {name}, {calls} calls, seed {seed}") not in cache:
            cache[key] = best_merit(BlackBox(problem, calls, seed, starting_error(problem)), solver)
        return error_of(problem, cache[key])

    theirs = {"the start": 1.0} | {
        name: statistics.median(by_peer(name, solver, seed) for seed in seeds)
        for name, solver in peers(budget).items()}
    errors, faults = zip(*(by_glissade(problem, calls, seed) for seed in seeds))
    best = min(theirs, key=theirs.__getitem__)
    return Row(problem.name, budget, statistics.median(errors), best, theirs[best], list(filter(None, faults)))


def main(arguments: list[str]) -> None:
    problems = {problem.name: problem for problem in PROBLEMS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="a file that keeps the peers' results; delete it if they change")
    parser.add_argument("--seeds", type=int, default=5, help="runs for each problem, solver and budget")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--budgets", type=int, nargs="+", default=BUDGETS, help="in calls a variable")
    parser.add_argument("--only", nargs="+", choices=problems, default=problems, metavar="PROBLEM")
    options = parser.parse_args(arguments)
    if min(options.seeds, *options.budgets) < 1:
        parser.error("--seeds and --budgets must be at least 1")

    seeds = range(options.first_seed, options.first_seed + options.seeds)
    cache = json.loads(options.cache.read_text()) if options.cache and options.cache.exists() else {}
    rows: list[Row] = []
    for name in options.only:
        rows += [row(problems[name], budget, seeds, cache) for budget in options.budgets]
        if options.cache:
            options.cache.write_text(json.dumps(cache, indent=0))

    print(markdown(
        f"The median share of the starting error that is left, down to {FLOOR:.0e}:",
        ["Problem", "Calls a variable", OURS, "Best peer", "Its error", "Ratio", "Misled"], map(Row.cells, rows)))
    score = statistics.geometric_mean(max(each.ratio, LEAST_RATIO) for each in rows)
    print(f"The score is {score:.3g} and the worst ratio {max(each.ratio for each in rows):.3g}. "
          f"Of {len(rows) * len(seeds)} runs, {sum(len(each.faults) for each in rows)} misled.")


if __name__ == "__main__":
    main(sys.argv[1:])
