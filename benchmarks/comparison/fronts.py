"""Fronts of three objectives at 100 calls a variable, beside pymoo's NSGA-II and Optuna's default sampler."""
import argparse
import statistics
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.indicators.hv import HV
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

import glissade
from peer_cache import PeerCache
from tables import OURS, markdown

CALLS_PER_VARIABLE = 100

# Each objective runs from 0 to 1 over the front of all runs together, and hypervolumes reach to this.
REFERENCE = 1.1

# As pymoo defines them, with the numbers of variables that their authors advise: Deb, Thiele, Laumanns and Zitzler
# (2005), Huband, Hingston, Barone and While (2006), and Jain and Deb (2014).
PROBLEMS: dict[str, dict[str, int]] = {
    "dtlz1": {"n_var": 7}, "dtlz2": {"n_var": 12}, "dtlz5": {"n_var": 12}, "dtlz7": {"n_var": 22},
    "wfg4": {"n_var": 24, "n_obj": 3}, "wfg9": {"n_var": 24, "n_obj": 3}, "carside": {}}

Points = list[list[float]]


def call(problem: Any, x: Any) -> tuple[list[float], list[float]]:
    """The objectives, and the excesses over any limits."""
    objectives, excesses = problem.evaluate(np.asarray(x, dtype=float), return_values_of=["F", "G"])
    return list(objectives), list(excesses)


def by_glissade(problem: Any, budget: int, seed: int) -> Points:
    """It is credited with the front that it reports, and the others with all their calls."""
    def objective(x: Any) -> tuple[float, list[float]]:
        (value, *others), excesses = call(problem, x)
        return value, others + excesses

    outputs = [glissade.Output(f"f{j}", goal="minimize") for j in range(1, problem.n_obj)]
    outputs += [glissade.Output(f"g{j}", at_most=0) for j in range(problem.n_ieq_constr)]
    # Its default start, the centre of the box, is on the front of several of these problems.
    start = np.random.default_rng(seed).uniform(problem.xl, problem.xu)
    result = glissade.minimize(
        objective, glissade.Box(problem.xl, problem.xu), start=start, budget=budget, outputs=outputs, seed=seed)
    return [member.x.tolist() for member in result.front]


def by_nsga2(population: int, problem: Any, budget: int, seed: int) -> Points:
    points: Points = []
    minimize(
        problem, NSGA2(pop_size=population), ("n_evals", budget), seed=seed,
        callback=lambda algorithm: points.extend(algorithm.off.get("X").tolist()))
    return points[:budget]


def by_optuna(problem: Any, budget: int, seed: int) -> Points:
    import optuna
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore")
    directions, points = ["minimize"] * problem.n_obj, []
    default = type(optuna.create_study(directions=directions).sampler)
    excesses_of = (lambda trial: trial.user_attrs["excesses"]) if problem.n_ieq_constr else None

    def objective(trial: Any) -> list[float]:
        points.append([trial.suggest_float(f"x{i}", *bounds) for i, bounds in enumerate(zip(problem.xl, problem.xu))])
        objectives, excesses = call(problem, points[-1])
        trial.set_user_attr("excesses", excesses)
        return objectives

    study = optuna.create_study(directions=directions, sampler=default(seed=seed, constraints_func=excesses_of))
    study.optimize(objective, n_trials=budget)
    return points


# NSGA-II's default population leaves it few generations, so it also runs with a small one.
SOLVERS: dict[str, Callable[[Any, int, int], Points]] = {
    OURS: by_glissade, "NSGA-II": partial(by_nsga2, 100), "NSGA-II of 20": partial(by_nsga2, 20), "Optuna": by_optuna}


def nondominated(points: Points) -> Any:
    all_points = np.array(points).reshape(-1, 3)
    return all_points[NonDominatedSorting().do(all_points, only_non_dominated_front=True)] if points else all_points


def front(solver: str, name: str, seed: int) -> Any:
    problem = get_problem(name, **PROBLEMS[name])
    calls = [call(problem, x) for x in SOLVERS[solver](problem, CALLS_PER_VARIABLE * problem.n_var, seed)]
    return nondominated([objectives for objectives, excesses in calls if max(excesses, default=0) <= 0]).tolist()


def shares(fronts: dict[str, list[Points]]) -> dict[str, list[float]]:
    """For each run, its hypervolume as a share of that of all runs together."""
    joint = nondominated([point for runs in fronts.values() for run in runs for point in run])
    least, ranges, volume = joint.min(axis=0), np.ptp(joint, axis=0), HV(ref_point=np.full(3, REFERENCE))
    whole = volume((joint - least) / ranges)
    return {
        solver: [volume((np.array(run) - least) / ranges) / whole if run else 0 for run in runs]
        for solver, runs in fronts.items()}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10, help="runs for each problem and solver")
    parser.add_argument("--only", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    parser.add_argument("--peers", type=Path, help="a file that keeps the peers' results for the next time")
    options = parser.parse_args(arguments)
    cache = PeerCache(options.peers, options.seeds)

    def runs(pool: ProcessPoolExecutor, solver: str, name: str) -> Any:
        return cache.results(solver, name, partial(pool.map, partial(front, solver, name)))

    with ProcessPoolExecutor() as pool:
        found = {name: shares({solver: runs(pool, solver, name) for solver in SOLVERS}) for name in options.only}
    rows = [
        [name, *(f"{statistics.median(own):.3f} ({min(own):.2f})" for own in each.values())]
        for name, each in found.items()]
    print(markdown("The median share of the hypervolume, and the least:", ["Problem", *SOLVERS], rows))


if __name__ == "__main__":
    main()
