"""Smooth problems. `hs` and a number is that of Hock and Schittkowski's Test Examples for Nonlinear Programming Codes.

Where a published problem leaves a side open, it has a bound here that its constraints imply.
"""
import math

import numpy as np

from problem import Problem, data
from regions import Array, Ball, Box, Polytope, Simplex


def hs5(x: Array) -> float:
    a, b = x.tolist()
    return float(math.sin(a + b) + (a - b) ** 2 - 1.5 * a + 2.5 * b + 1)


def hs35(x: Array) -> float:
    a, b, c = x.tolist()
    return float(9 - 8 * a - 6 * b - 4 * c + 2 * a * a + 2 * b * b + c * c + 2 * a * b + 2 * a * c)


def hs37(x: Array) -> float:
    return float(-x.prod())


def hs62(x: Array) -> float:
    a, b, c = x.tolist()
    return -32.174 * (
        255 * math.log((a + b + c + 0.03) / (0.09 * a + b + c + 0.03))
        + 280 * math.log((b + c + 0.03) / (0.07 * b + c + 0.03))
        + 290 * math.log((c + 0.03) / (0.13 * c + 0.03)))


def hs76(x: Array) -> float:
    a, b, c, d = x.tolist()
    return float(a * a + b * b / 2 + c * c + d * d / 2 - a * c + c * d - a - 3 * b + c - d)


def hs110(x: Array) -> float:
    return float((np.log(x - 2) ** 2 + np.log(10 - x) ** 2).sum() - x.prod() ** 0.2)


FREE_ENERGIES = np.array([-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179])
ATOMS = [[1, 2, 2, 0, 0, 1, 0, 0, 0, 1], [0, 0, 0, 1, 2, 1, 1, 0, 0, 0], [0, 0, 1, 0, 0, 0, 1, 1, 2, 1]]


def hs112(x: Array) -> float:
    """A chemical equilibrium."""
    return float(x @ (FREE_ENERGIES + np.log(x / x.sum())))


WELL_DEPTHS = np.array([1, 1.2, 3, 3.2])
WELL_SHAPES = np.array([
    [10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]])
WELL_CENTERS = 1e-4 * np.array([
    [1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991],
    [2348, 1451, 3522, 2883, 3047, 6650], [4047, 8828, 8732, 5743, 1091, 381]])


def hartmann(x: Array) -> float:
    """Hartmann's function of six variables, which has more than one local minimum."""
    return float(-WELL_DEPTHS @ np.exp(-(WELL_SHAPES * (x - WELL_CENTERS) ** 2).sum(axis=1)))


def zakharov(x: Array) -> float:
    moment = np.arange(1, len(x) + 1) @ x / 2
    return float(x @ x + moment ** 2 + moment ** 4)


def trid(x: Array) -> float:
    """Neumaier's third function."""
    return float((x - 1) @ (x - 1) - x[1:] @ x[:-1])


REGRESSORS = np.vander(np.linspace(-1, 1, 15), 4)


def optimal_design(weights: Array) -> float:
    """How to share measurements between 15 points, so as to fit a cubic best by the D criterion."""
    return float(-np.linalg.slogdet((REGRESSORS.T * weights) @ REGRESSORS + 1e-6 * np.eye(4))[1])


CURVATURE, SLOPE = data(1).normal(size=(30, 30)), data(2).normal(size=30)


def indefinite_quadratic(x: Array) -> float:
    return float(x @ CURVATURE @ x + SLOPE @ x)


SIDE = 7
STEPS_TO_EDGE = np.minimum(np.arange(1, SIDE + 1), np.arange(SIDE, 0, -1))
DISTANCE_TO_EDGE = np.minimum.outer(STEPS_TO_EDGE, STEPS_TO_EDGE).ravel() / (SIDE + 1)
SECOND_DIFFERENCE = 2 * np.eye(SIDE) - np.eye(SIDE, k=1) - np.eye(SIDE, k=-1)
LAPLACIAN = np.kron(SECOND_DIFFERENCE, np.eye(SIDE)) + np.kron(np.eye(SIDE), SECOND_DIFFERENCE)


def torsion(stress: Array) -> float:
    """The elastic and plastic torsion of a square bar, by finite differences."""
    return float(stress @ LAPLACIAN @ stress / 2 - 5 * stress.sum() / (SIDE + 1) ** 2)


PROBLEMS = [
    Problem("hs5", "smooth", Box(2, [-1.5, -3], [4, 3]), 0, hs5, -math.sqrt(3) / 2 - math.pi / 3),
    Problem("hs35", "smooth", Polytope([[1, 1, 2]], [3], 0, 3), 0.5, hs35, 1 / 9),
    Problem("hs37", "smooth", Polytope([[1, 2, 2]], [72], 0, 42), 10, hs37, -3456),
    Problem("hs62", "smooth", Simplex(3), [0.7, 0.2, 0.1], hs62, -26272.51448),
    Problem(
        "hs76", "smooth", Polytope([[1, 2, 1, 1], [3, 1, 2, -1], [0, -1, -4, 0]], [5, 4, -1.5], 0, 5), 0.5, hs76,
        -103 / 22),
    Problem("hs110", "smooth", Box(10, 2.001, 9.999), 9, hs110, -45.77846971),
    Problem("hs112", "smooth", Polytope(ATOMS, [2, 1, 1], 1e-6, 2, exactly=True), 0.1, hs112, -47.76109086),
    Problem("hartmann", "smooth", Box(6, 0, 1), 0.5, hartmann, -3.32236801),
    Problem("zakharov", "smooth", Box(10, -5, 10), [1, -1] * 5, zakharov, 0),
    Problem("trid", "smooth", Box(20, -400, 400), 0, trid, -20 * 24 * 19 / 6),
    Problem("optimal-design", "smooth", Simplex(15), 1, optimal_design),
    Problem("indefinite-quadratic", "smooth", Ball(30, 1), 0, indefinite_quadratic),
    Problem("torsion", "smooth", Box(SIDE ** 2, -DISTANCE_TO_EDGE, DISTANCE_TO_EDGE), 0, torsion),
]
