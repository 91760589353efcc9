"""Problems with kinks at their optimum.

The first eight are in the collections of Lukšan and Vlček, and of Haarala, Miettinen and Mäkelä. They have no bounds
there, and here a box that is not centred on the optimum.
"""
import math

import numpy as np
import scipy.linalg

from problem import Problem, data
from regions import Array, Ball, Box, Polytope, Simplex


def cb2(x: Array) -> float:
    a, b = x.tolist()
    return float(max(a * a + b ** 4, (2 - a) ** 2 + (2 - b) ** 2, 2 * math.exp(b - a)))


def mifflin1(x: Array) -> float:
    return float(-x[0] + 20 * max(float(x @ x) - 1, 0))


def rosen_suzuki(x: Array) -> float:
    a, b, c, d = x.tolist()
    excess = max(
        0,
        a * a + b * b + c * c + d * d + a - b + c - d - 8,
        a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
        a * a + b * b + c * c + 2 * a - b - d - 5)
    return float(a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d + 10 * excess)


def maxq(x: Array) -> float:
    return float((x * x).max())


HILBERT = scipy.linalg.hilbert(30)


def mxhilb(x: Array) -> float:
    return float(np.abs(HILBERT @ x).max())


def goffin(x: Array) -> float:
    return float(len(x) * x.max() - x.sum())


def chained_cb3(x: Array) -> float:
    """The second of the two forms: the largest of three sums."""
    a, b = x[:-1], x[1:]
    return float(max((a ** 4 + b * b).sum(), ((2 - a) ** 2 + (2 - b) ** 2).sum(), 2 * np.exp(b - a).sum()))


def chained_crescent(x: Array) -> float:
    """The first of the two forms. It is not convex."""
    a, b = x[:-1], x[1:]
    return float(abs((a * a + (b - 1) ** 2 - 1).sum()) + b.sum())


FREQUENCIES = np.pi * np.concatenate([np.linspace(0, 0.3, 30), np.linspace(0.45, 1, 50)])
COSINES, GAINS = np.cos(np.outer(FREQUENCIES, np.arange(10))), np.repeat([1, 0], [30, 50])


def filter_ripple(taps: Array) -> float:
    """The largest error of a low-pass filter."""
    return float(np.abs(COSINES @ taps - GAINS).max())


SQUARES = data(3).normal(size=(15, 8, 8))
MATRICES = SQUARES + SQUARES.transpose(0, 2, 1)


def largest_eigenvalue(weights: Array) -> float:
    return float(np.linalg.eigvalsh(MATRICES.T @ weights)[-1])


SITES = 1 + data(4).normal(size=(25, 8))


def farthest_site(x: Array) -> float:
    return math.sqrt(((SITES - x) ** 2).sum(axis=1).max())


LAMPS, HEIGHTS = np.linspace(0, 10, 12), data(5).uniform(1, 2.5, size=12)
LIGHT = HEIGHTS / (np.subtract.outer(np.linspace(0, 10, 40), LAMPS) ** 2 + HEIGHTS ** 2) ** 1.5
CIRCUITS = np.kron(np.eye(3), np.ones(4))


def darkest_spot(powers: Array) -> float:
    """Twelve lamps light a road, and each four share a fuse."""
    return float(-(LIGHT @ powers).min())


PROBLEMS = [
    Problem("cb2", "kinked", Box(2, -3, 4), [1, -0.1], cb2, 1.9522245),
    Problem("mifflin1", "kinked", Box(2, -3, 4), [0.8, 0.6], mifflin1, -1),
    Problem("rosen-suzuki", "kinked", Box(4, -4, 5), 0, rosen_suzuki, -44),
    Problem("maxq", "kinked", Box(20, -25, 35), np.arange(1, 21) * np.repeat([1, -1], 10), maxq, 0),
    Problem("mxhilb", "kinked", Box(30, -2, 5), 1, mxhilb, 0),
    Problem("goffin", "kinked", Box(20, np.linspace(-15, -5, 20), 15), np.arange(20) - 9.5, goffin, 0),
    Problem("chained-cb3", "kinked", Box(10, -3, 4), 2, chained_cb3, 18),
    Problem("chained-crescent", "kinked", Box(10, -3, 4), [-1.5, 2] * 5, chained_crescent, 0),
    Problem("filter-ripple", "kinked", Box(10, -1, 1), 0, filter_ripple),
    Problem("largest-eigenvalue", "kinked", Simplex(15), 1, largest_eigenvalue),
    Problem("farthest-site", "kinked", Ball(8, 2), 0, farthest_site),
    Problem("darkest-spot", "kinked", Polytope(CIRCUITS, [2, 1.5, 2.5], 0, 1), 0.2, darkest_spot),
]
