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


def glissade_defaults(box: BlackBox) -> Array:
    return glissade.minimize(
        box, box.region.for_glissade(), budget=box.budget, start=box.problem.start, seed=box.seed,
        seeded=box.problem.is_seeded).x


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


def slsqp(box: BlackBox, start: Array, steps: Array) -> Array:
    region, iterates = box.region, [start]
    constraints = [{"type": "eq", "fun": region.equalities}, {"type": "ineq", "fun": lambda x: -region.inequalities(x)}]
    options: dict[str, Any] = {"ftol": 1e-12, "maxiter": box.budget}
    if box.problem.sample and not box.problem.is_seeded:
        options["eps"] = NOISY_DIFFERENCE * region.ranges
    with contextlib.suppress(BudgetSpent), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        scipy.optimize.minimize(
            box, start, method="SLSQP", bounds=scipy.optimize.Bounds(region.lower, region.upper), options=options,
            constraints=constraints, callback=iterates.append)
    return iterates[-1]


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
            points, values = np.array(box.points[first:]), np.array(box.values[first:])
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
