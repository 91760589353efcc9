"""Calibrates five models by Glissade and by SciPy's least_squares, and prints the share of the starting error left."""
import argparse
import contextlib
import statistics
import sys
from typing import Callable

import numpy as np
from scipy.optimize import least_squares

import glissade
from black_box import BudgetSpent
from fits import FITS, Fit
from regions import Array
from tables import markdown

# In calls for each parameter.
BUDGETS = 5, 20, 100

# A run starts within this share of each range from the guess.
SCATTER = 0.05

# The optimum is the best of the descents from the truth and from so many random points.
DESCENTS = 30

# Below this share, errors differ only by the solvers' tolerances.
FLOOR = 1e-12


class Cube:
    """A fit's bounds as a unit cube, so that least_squares knows the same scales and logarithms as Glissade."""

    def __init__(self, fit: Fit) -> None:
        self._is_log, self._bounds = fit.each("is_log").astype(bool), (fit.each("lower"), fit.each("upper"))
        self._low, self._high = map(self._unbent, self._bounds)

    def place(self, x: Array) -> Array:
        return (self._unbent(x) - self._low) / (self._high - self._low)

    def point(self, place: Array) -> Array:
        x = self._low + place * (self._high - self._low)
        return np.asarray(np.clip(np.exp(x, out=x, where=self._is_log), *self._bounds))

    def _unbent(self, x: Array) -> Array:
        return np.asarray(np.log(x, out=x.astype(float), where=self._is_log))


def start_of(fit: Fit, seed: int) -> Array:
    cube, shift = Cube(fit), np.random.default_rng(seed).uniform(-SCATTER, SCATTER, len(fit.parameters))
    return cube.point(np.clip(cube.place(fit.each("guess")) + shift, 0.01, 0.99))


def descend(residuals: Callable[[Array], Array], cube: Cube, place: Array) -> Array:
    return cube.point(least_squares(lambda u: residuals(cube.point(u)), place, bounds=(0, 1), ftol=1e-13, xtol=1e-13).x)


def optimum(fit: Fit, descents: int = DESCENTS) -> float:
    cube, places = Cube(fit), np.random.default_rng(0).random((descents, len(fit.parameters)))
    return min(fit.loss(descend(fit.residuals, cube, place)) for place in [cube.place(fit.each("truth")), *places])


def by_least_squares(fit: Fit, start: Array, budget: int, seed: int) -> Array:
    """Its best call, in one fixed scenario. It begins again from random points until the budget is spent."""
    calls: list[tuple[float, Array]] = []

    def residuals(x: Array) -> Array:
        if len(calls) == budget:
            raise BudgetSpent
        found = fit.residuals(x, scenario=seed)
        calls.append((float(found @ found), x))
        return found

    cube, random = Cube(fit), np.random.default_rng([seed, budget])
    with contextlib.suppress(BudgetSpent):
        while True:
            descend(residuals, cube, random.random(len(start)) if calls else cube.place(start))
    return min(calls, key=lambda call: call[0])[1]


def by_glissade(fit: Fit, start: Array, budget: int, seed: int) -> Array:
    return glissade.fit(
        fit.residuals, glissade.Box(fit.each("lower"), fit.each("upper")), budget=budget, start=start, seed=seed,
        log=fit.each("is_log"), seeded=fit.sample is not None).x


def row(fit: Fit, budgets: list[int], seeds: int, descents: int) -> list[str]:
    least, size = optimum(fit, descents), len(fit.parameters)

    def error(solver: Callable[[Fit, Array, int, int], Array], budget: int, seed: int) -> float:
        start = start_of(fit, seed)
        return max((fit.loss(solver(fit, start, budget * size, seed)) - least) / (fit.loss(start) - least), FLOOR)

    return [fit.name + (" (noisy)" if fit.sample else ""), f"{size}, {len(fit.observed)}", *(
        " / ".join(
            f"{statistics.median(error(solver, budget, seed) for seed in range(1, seeds + 1)):.1e}"
            for solver in (by_glissade, by_least_squares))
        for budget in budgets)]


def main(arguments: list[str]) -> None:
    fits = {fit.name: fit for fit in FITS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="runs for each fit, solver and budget")
    parser.add_argument("--budgets", type=int, nargs="+", default=BUDGETS, help="in calls for each parameter")
    parser.add_argument("--descents", type=int, default=DESCENTS, help="random starts in search of each optimum")
    parser.add_argument("--only", nargs="+", choices=fits, default=fits, metavar="FIT")
    options = parser.parse_args(arguments)
    if min(options.seeds, *options.budgets) < 1:
        parser.error("--seeds and --budgets must be at least 1")
    print(markdown(
        f"The median share of the starting error that is left, down to {FLOOR:.0e}, by Glissade / by least_squares:",
        ["Fit", "Parameters, observations", *(f"{budget} calls a parameter" for budget in options.budgets)],
        (row(fits[name], options.budgets, options.seeds, options.descents) for name in options.only)))


if __name__ == "__main__":
    main(sys.argv[1:])
