"""Simulations that take a seed, and published problems with noise that no seed controls."""
import dataclasses
import functools
from typing import Callable

import numpy as np
from numpy.typing import ArrayLike

import kinked
import smooth
from problem import Problem, data
from regions import Array, Ball, Box, Polytope, Simplex

# A call of a simulation averages the first number of scenarios, and an answer is scored on the second.
SCENARIOS_A_CALL, SCENARIOS_TO_SCORE = 20, 20_000

# The deviation of the added noise, as a share of the error at the start.
NOISE = 0.02

# From a point, and a column of standard normal numbers for each scenario, to the cost of each.
Simulation = Callable[[Array, Array], Array]


def appointments(slots: Array, draws: Array) -> Array:
    """The waiting of patients whose visits take a random time, and three times the overtime."""
    delay, waiting = np.zeros(draws.shape[1]), np.zeros(draws.shape[1])
    for overrun in np.array([[10], [25], [15], [10], [30], [15]]) * np.exp(0.4 * draws) - slots[:, None]:
        waiting += delay
        delay = np.maximum(delay + overrun, 0)
    return waiting + 3 * delay


FORM, ODDS = np.linspace(1.2, 0, 8)[:, None], np.array([3, 6, 5, 12, 9, 25, 14, 60])


def horse_race(stakes: Array, draws: Array) -> Array:
    """Kelly's criterion, for someone who bets nine tenths of their money."""
    return np.asarray(-np.log(0.1 + 0.9 * stakes * ODDS)[(FORM + draws).argmax(axis=0)])


def depots(places: Array, draws: Array) -> Array:
    """The distance from a customer in one of two towns to the nearest of three depots."""
    offsets = draws[0] + 1j * draws[1]
    customers = np.where(draws[2] > 0.4, 7 + 7j + 0.8 * offsets, 3 + 4j + 1.5 * offsets)
    return np.asarray(np.abs((places[::2] + 1j * places[1::2])[:, None] - customers).min(axis=0))


INFLOWS = 5 + 4 * np.cos(np.arange(12) * np.pi / 6)[:, None]
PRICES = 2 - np.cos(np.arange(12) * np.pi / 6)


def reservoir(releases: Array, draws: Array) -> Array:
    """A year's plan of releases: its income, less a penalty whenever the level leaves its range."""
    levels = 10 + np.cumsum(INFLOWS * np.exp(0.25 * draws) - releases[:, None], axis=0)
    return np.asarray(0.5 * np.maximum(np.abs(levels - 12) - 12, 0).sum(axis=0) - PRICES @ np.sqrt(1 + releases))


SIGNAL = data(6).normal(size=20) / 5


def phase_retrieval(x: Array, draws: Array) -> Array:
    """A signal from the noisy sizes of its random projections."""
    return np.asarray(np.abs(np.abs(x @ draws[1:]) - np.abs(SIGNAL @ draws[1:]) - 0.2 * draws[0]))


PURITIES, COSTS = np.linspace(0.3, 0.9, 24)[:, None], np.linspace(0.5, 1.6, 24) ** 2 * data(7).uniform(0.8, 1.2, 24)
SUPPLIERS = np.kron(np.eye(4), np.ones(6))


def ore_blend(tonnes: Array, draws: Array) -> Array:
    """The cost of ores of uncertain purity, and of the metal that they fall short by."""
    return np.asarray(COSTS @ tonnes + 6 * np.maximum(6 - tonnes @ (PURITIES * np.exp(0.3 * draws)), 0))


def simulated(simulation: Simulation, draws: int, region: Box, guess: ArrayLike) -> Problem:
    @functools.cache
    def scoring_draws() -> Array:
        return data(0).normal(size=(draws, SCENARIOS_TO_SCORE))

    def sample(x: Array, random: np.random.Generator) -> float:
        return float(simulation(x, random.standard_normal((draws, SCENARIOS_A_CALL))).sum()) / SCENARIOS_A_CALL

    return Problem(
        simulation.__name__.replace("_", "-"), "noisy", region, guess,
        lambda x: float(simulation(x, scoring_draws()).mean()), sample=sample, is_seeded=True)


def with_noise(exact: Problem) -> Problem:
    assert exact.optimum is not None
    deviation = NOISE * (exact.value(exact.start) - exact.optimum)
    return dataclasses.replace(
        exact, name=f"{exact.name}-noisy", kind="noisy",
        sample=lambda x, random: exact.value(x) + deviation * random.standard_normal())


PROBLEMS = [
    simulated(appointments, 6, Simplex(6, total=130), 130 / 6),
    simulated(horse_race, 8, Simplex(8), 1),
    simulated(depots, 3, Box(6, 0, 10), [2, 8, 5, 5, 8, 2]),
    simulated(reservoir, 12, Box(12, 0, 15), 3),
    simulated(phase_retrieval, 21, Ball(20, 1.5), 0.1),
    simulated(ore_blend, 24, Polytope(SUPPLIERS, [3, 3, 4, 4], 0, 2), 0.2),
    *(with_noise(problem) for problem in smooth.PROBLEMS + kinked.PROBLEMS
      if problem.name in ("hs62", "hs76", "hartmann", "trid", "rosen-suzuki", "chained-cb3")),
]
