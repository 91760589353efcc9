"""Each solver, as a function from a black box to its answer. Those that are not installed are left out."""
import contextlib
import importlib.util
import warnings
from typing import Any, Callable

import numpy as np
import scipy.optimize

import glissade
from black_box import BlackBox, BudgetSpent
from regions import Array

Solver = Callable[[BlackBox], Array]

# One run from a start, with a first step for each variable.
LocalSolver = Callable[[BlackBox, Array, Array], Array]

# Shares of a variable's range: the first step, which NLopt takes by default and pycma advises; the last; and a finite
# difference under noise that no seed controls, where SciPy's default would see nothing else.
FIRST_STEP, LAST_STEP, NOISY_DIFFERENCE = 0.25, 1e-9, 0.05

HAS_COBYQA = np.lib.NumpyVersion(scipy.__version__) >= "1.14.0"


def glissade_result(box: BlackBox) -> glissade.Result:
    problem = box.problem
    outputs = [
        glissade.Output(f"c{index}", at_least=limit.level if limit.exactly else None, at_most=limit.level)
        for index, limit in enumerate(problem.limits, 1)]

    def objective(x: Array, scenario: int | None = None) -> float | tuple[float, list[float]]:
        value = box(x, scenario)
        return (value, [limit.output(x) for limit in problem.limits]) if outputs else value

    return glissade.minimize(
        objective, box.region.for_glissade(), budget=box.budget, start=problem.start, seed=box.seed,
        seeded=problem.is_seeded, outputs=outputs, integer=problem.is_whole)


def glissade_defaults(box: BlackBox) -> Array:
    return glissade_result(box).x


def restarted(solve: LocalSolver) -> Solver:
    """Begins again from the answer, with other first steps, until the budget is spent."""
    def solver(box: BlackBox) -> Array:
        random, x, steps = np.random.default_rng(box.seed), box.problem.start, FIRST_STEP * box.region.ranges
        while remaining := box.remaining:
            x = box.region.project(solve(box, x, steps))
            steps = FIRST_STEP * box.region.ranges * random.uniform(0.2, 1, len(x))
            if box.remaining == remaining:
                break
        return x

    return solver


def scattered(solve: LocalSolver) -> Solver:
    """Begins again from random points until the budget is spent, and answers with the best call."""
    def solver(box: BlackBox) -> Array:
        region, random, x = box.region, np.random.default_rng(box.seed), box.problem.start
        while remaining := box.remaining:
            solve(box, x, FIRST_STEP * region.ranges)
            x = region.draw(random)
            if box.remaining == remaining:
                break
        return box.best

    return solver


def scipy_constraints(box: BlackBox) -> list[dict[str, Any]]:
    """They cost no calls, as the solvers ask for them where they ask for the value."""
    region = box.region
    kinds = [("eq", region.equalities), ("ineq", lambda x: -region.inequalities(x))]
    limits = [{"type": "eq" if limit.exactly else "ineq", "fun": limit.slack} for limit in box.problem.limits]
    return [{"type": kind, "fun": slack} for kind, slack in kinds if len(slack(region.lower))] + limits


def slsqp(box: BlackBox, start: Array, steps: Array) -> Array:
    region, iterates = box.region, [start]
    options: dict[str, Any] = {"ftol": 1e-12, "maxiter": box.budget}
    if box.problem.sample and not box.problem.is_seeded:
        options["eps"] = NOISY_DIFFERENCE * region.ranges
    with contextlib.suppress(BudgetSpent), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        scipy.optimize.minimize(
            box, start, method="SLSQP", bounds=scipy.optimize.Bounds(region.lower, region.upper), options=options,
            constraints=scipy_constraints(box), callback=iterates.append)
    return iterates[-1]


def cobyqa(box: BlackBox, start: Array, steps: Array) -> Array:
    """It scales each range to 2."""
    region = box.region
    options = {"scale": True, "initial_tr_radius": 2 * (steps / region.ranges).mean(), "maxfev": box.budget + 1}
    with contextlib.suppress(BudgetSpent), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        scipy.optimize.minimize(
            box, start, method="COBYQA", bounds=scipy.optimize.Bounds(region.lower, region.upper), options=options,
            constraints=scipy_constraints(box))
    return box.best


def nelder_mead(box: BlackBox, start: Array, steps: Array) -> Array:
    region = box.region
    simplex = np.vstack([start, start + np.diag(np.where(start + steps <= region.upper, steps, -steps))])
    options = {
        "adaptive": True, "initial_simplex": simplex, "maxfev": box.remaining,
        "xatol": LAST_STEP * region.ranges.min(), "fatol": np.inf}
    bounds = scipy.optimize.Bounds(region.lower, region.upper)
    result = scipy.optimize.minimize(box.projected, start, method="Nelder-Mead", bounds=bounds, options=options)
    return np.array(result.x)


def from_nlopt(algorithm: str, takes_constraints: bool = False) -> LocalSolver:
    def solve(box: BlackBox, start: Array, steps: Array) -> Array:
        import nlopt

        region, first = box.region, len(box.points)
        nlopt.srand(box.seed)
        solver = nlopt.opt(getattr(nlopt, algorithm), region.dimension)
        solver.set_min_objective(lambda x, _: box(x) if takes_constraints else box.projected(x))
        solver.set_lower_bounds(region.lower)
        solver.set_upper_bounds(region.upper)
        solver.set_initial_step(steps)
        solver.set_xtol_abs(LAST_STEP * region.ranges)
        solver.set_maxeval(box.remaining)
        if takes_constraints:
            _constrain(solver.add_equality_mconstraint, region.equalities, start)
            _constrain(solver.add_inequality_mconstraint, region.inequalities, start)
        try:
            return np.array(solver.optimize(start))
        except (nlopt.RoundoffLimited, BudgetSpent):
            # The manual says that the result is still of use, but the Python interface does not return it.
            points, values = np.array(box.points[first:]), np.array(box.merits[first:])
            return np.array(points[np.where(region.contains(points), values, np.inf).argmin()])

    return solve


def _constrain(add: Callable[..., None], excess: Callable[[Array], Array], start: Array) -> None:
    if count := len(excess(start)):
        add(lambda result, x, _: np.copyto(result, excess(x)), np.full(count, 1e-8))


def cma_es(box: BlackBox) -> Array:
    """Restarts with twice the population. A generation shares a scenario, and under noise the answer is the mean."""
    import cma

    region, x, random = box.region, box.problem.start, np.random.default_rng(box.seed)
    size = 4 + int(3 * np.log(region.dimension))
    while box.remaining >= size:
        strategy = cma.CMAEvolutionStrategy(x, FIRST_STEP, {
            "bounds": [region.lower.tolist(), region.upper.tolist()], "CMA_stds": region.ranges, "popsize": size,
            "seed": int(random.integers(1, 2 ** 31)), "verbose": -9})
        while box.remaining >= size and not strategy.stop():
            points, scenario = strategy.ask(), int(random.integers(2 ** 31))
            strategy.tell(points, [box.projected(np.array(point), scenario) for point in points])
            x = region.project(np.array(strategy.result.xfavorite))
        size *= 2
    return x


def dual_annealing(box: BlackBox) -> Array:
    """Its local searches take finite differences, so they are left out under noise."""
    with contextlib.suppress(BudgetSpent):
        scipy.optimize.dual_annealing(
            box.projected, list(zip(box.region.lower, box.region.upper)), x0=box.problem.start, seed=box.seed,
            maxiter=box.budget, no_local_search=box.problem.sample is not None)
    return box.best


def differential_evolution(box: BlackBox) -> Array:
    """With a population that leaves at least five generations."""
    size = min(15, max(1, box.budget // (5 * box.region.dimension)))
    with contextlib.suppress(BudgetSpent):
        scipy.optimize.differential_evolution(
            box.projected, list(zip(box.region.lower, box.region.upper)), x0=box.problem.start, seed=box.seed,
            maxiter=box.budget, popsize=size, tol=0)
    return box.best


# With the module that each needs.
SOLVERS: dict[str, tuple[str, Solver]] = {
    "Glissade": ("glissade", glissade_defaults),
    "SLSQP": ("scipy", restarted(slsqp)),
    "Nelder-Mead": ("scipy", restarted(nelder_mead)),
    "BOBYQA": ("nlopt", restarted(from_nlopt("LN_BOBYQA"))),
    "COBYLA": ("nlopt", restarted(from_nlopt("LN_COBYLA", takes_constraints=True))),
    "Sbplx": ("nlopt", restarted(from_nlopt("LN_SBPLX"))),
    "CMA-ES": ("cma", cma_es),
}


def installed() -> dict[str, Solver]:
    return {name: solver for name, (module, solver) in SOLVERS.items() if importlib.util.find_spec(module)}
