"""Problems with equalities from Hock and Schittkowski, Test Examples for Nonlinear Programming Codes, 1981."""
from dataclasses import dataclass
from typing import Callable, Sequence

import numpy as np
from numpy import inf, pi, sin, sqrt
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# The objective, then the outputs that must equal their limits, then those that must be at least zero.
Responses = Sequence[float]
Statement = Callable[[Array], Responses]

# Of a limit and of the optimum, as a share of it or of 1.
FEASIBLE, OPTIMAL = 1e-5, 1e-4


@dataclass(frozen=True)
class Example:
    """`start` is the published one, moved within the bounds. `optimum` is the published value, local or not."""

    name: str
    statement: Statement
    start: Array
    lower: Array
    upper: Array
    at_least: Array
    at_most: Array
    optimum: float

    def __call__(self, x: Array) -> tuple[float, Array]:
        with np.errstate(all="ignore"):
            value, *outputs = self.statement(x)
        return float(value), np.array(outputs)

    def violation(self, x: Array) -> float:
        outputs = self(x)[1]
        excesses = np.maximum(self.at_least - outputs, outputs - self.at_most) / np.maximum(1, abs(self.at_least))
        return float(np.concatenate([[0], excesses, self.lower - x, x - self.upper]).max())

    def error(self, x: Array) -> float:
        return (self(x)[0] - self.optimum) / max(1, abs(self.optimum))

    def is_solved_by(self, x: Array) -> bool:
        return self.violation(x) <= FEASIBLE and self.error(x) <= OPTIMAL


EXAMPLES: dict[str, Example] = {}


def example(
        start: ArrayLike, equal: Sequence[float], optimum: float, lower: ArrayLike = -inf, upper: ArrayLike = inf
) -> Callable[[Statement], Statement]:
    def add(statement: Statement) -> Statement:
        lowers, uppers = (np.full(np.shape(start), bound, dtype=float) for bound in (lower, upper))
        x = np.clip(np.array(start, dtype=float), lowers, uppers)
        others = len(statement(x)) - 1 - len(equal)
        at_least, at_most = (np.append(equal, np.full(others, limit)) for limit in (0.0, inf))
        EXAMPLES[statement.__name__] = Example(
            statement.__name__, statement, x, lowers, uppers, at_least, at_most, float(optimum))
        return statement

    return add


@example([-1.2, 1], equal=[0], optimum=0)
def hs6(x: Array) -> Responses:
    a, b = x
    return (1 - a) ** 2, 10 * (b - a ** 2)


@example([2, 2], equal=[4], optimum=-sqrt(3))
def hs7(x: Array) -> Responses:
    a, b = x
    return np.log(1 + a ** 2) - b, (1 + a ** 2) ** 2 + b ** 2


@example([2, 1], equal=[25, 9], optimum=-1)
def hs8(x: Array) -> Responses:
    a, b = x
    return -1, a ** 2 + b ** 2, a * b


@example([0, 0], equal=[0], optimum=-0.5)
def hs9(x: Array) -> Responses:
    a, b = x
    return sin(pi * a / 12) * np.cos(pi * b / 16), 4 * a - 3 * b


@example([2, 2], equal=[-1], optimum=9 - 2.875 * sqrt(7))
def hs14(x: Array) -> Responses:
    a, b = x
    return (a - 2) ** 2 + (b - 1) ** 2, a - 2 * b, 1 - a ** 2 / 4 - b ** 2


@example([-2.6, 2, 2], equal=[3], optimum=0)
def hs26(x: Array) -> Responses:
    a, b, c = x
    return (a - b) ** 2 + (b - c) ** 4, (1 + b ** 2) * a + c ** 4


@example([2, 2, 2], equal=[-1], optimum=0.04)
def hs27(x: Array) -> Responses:
    a, b, c = x
    return 0.01 * (a - 1) ** 2 + (b - a ** 2) ** 2, a + c ** 2


@example([-4, 1, 1], equal=[1], optimum=0)
def hs28(x: Array) -> Responses:
    a, b, c = x
    return (a + b) ** 2 + (b + c) ** 2, a + 2 * b + 3 * c


@example([0.1, 0.7, 0.2], equal=[1], optimum=1, lower=0)
def hs32(x: Array) -> Responses:
    a, b, c = x
    return (a + 3 * b + c) ** 2 + 4 * (a - b) ** 2, a + b + c, 6 * b + 4 * c - a ** 3 - 3


@example([2] * 4, equal=[0, 0], optimum=-1)
def hs39(x: Array) -> Responses:
    a, b, c, d = x
    return -a, b - a ** 3 - c ** 2, a ** 2 - b - d ** 2


@example([0.8] * 4, equal=[1, 0, 0], optimum=-0.25)
def hs40(x: Array) -> Responses:
    a, b, c, d = x
    return -a * b * c * d, a ** 3 + b ** 2, a ** 2 * d - c, d ** 2 - b


@example([2] * 4, equal=[0], optimum=52 / 27, lower=0, upper=[1, 1, 1, 2])
def hs41(x: Array) -> Responses:
    a, b, c, d = x
    return 2 - a * b * c, a + 2 * b + 2 * c - d


@example([1] * 4, equal=[2, 2], optimum=28 - 10 * sqrt(2))
def hs42(x: Array) -> Responses:
    a, b, c, d = x
    return (a - 1) ** 2 + (b - 2) ** 2 + (c - 3) ** 2 + (d - 4) ** 2, a, c ** 2 + d ** 2


@example([sqrt(0.5), 1.75, 0.5, 2, 2], equal=[1, 2], optimum=0)
def hs46(x: Array) -> Responses:
    a, b, c, d, e = x
    return (a - b) ** 2 + (c - 1) ** 2 + (d - 1) ** 4 + (e - 1) ** 6, a ** 2 * d + sin(d - e), b + c ** 4 * d ** 2


@example([2, sqrt(2), -1, 2 - sqrt(2), 0.5], equal=[3, 1, 1], optimum=0)
def hs47(x: Array) -> Responses:
    a, b, c, d, e = x
    return (a - b) ** 2 + (b - c) ** 3 + (c - d) ** 4 + (d - e) ** 4, a + b ** 2 + c ** 3, b - c ** 2 + d, a * e


@example([3, 5, -3, 2, -2], equal=[5, -3], optimum=0)
def hs48(x: Array) -> Responses:
    a, b, c, d, e = x
    return (a - 1) ** 2 + (b - c) ** 2 + (d - e) ** 2, a + b + c + d + e, c - 2 * (d + e)


@example([10, 7, 2, -3, 0.8], equal=[7, 6], optimum=0)
def hs49(x: Array) -> Responses:
    a, b, c, d, e = x
    return hs46(x)[0], a + b + c + 4 * d, c + 5 * e


@example([35, -31, 11, 5, -5], equal=[6, 6, 6], optimum=0)
def hs50(x: Array) -> Responses:
    a, b, c, d, e = x
    return (a - b) ** 2 + (b - c) ** 2 + (c - d) ** 4 + (d - e) ** 2, *(x[:3] + 2 * x[1:4] + 3 * x[2:])


@example([2.5, 0.5, 2, -1, 0.5], equal=[4, 0, 0], optimum=0)
def hs51(x: Array) -> Responses:
    a, b, c, d, e = x
    return (a - b) ** 2 + (b + c - 2) ** 2 + (d - 1) ** 2 + (e - 1) ** 2, a + 3 * b, c + d - 2 * e, b - e


@example([2] * 5, equal=[0, 0, 0], optimum=1859 / 349)
def hs52(x: Array) -> Responses:
    a, b, c, d, e = x
    return (4 * a - b) ** 2 + (b + c - 2) ** 2 + (d - 1) ** 2 + (e - 1) ** 2, *hs51(x)[1:]


@example([2] * 5, equal=[0, 0, 0], optimum=176 / 43, lower=-10, upper=10)
def hs53(x: Array) -> Responses:
    return hs51(x)


@example([1, 1, 1, *np.arcsin(sqrt([1 / 4.2, 1 / 4.2, 1 / 4.2, 5 / 7.2]))], equal=[0] * 4, optimum=-3.456)
def hs56(x: Array) -> Responses:
    a, b, c = x[:3]
    return -a * b * c, *(x[:3] - 4.2 * sin(x[3:6]) ** 2), a + 2 * b + 2 * c - 7.2 * sin(x[6]) ** 2


@example([2, 2, 2], equal=[4 + 3 * sqrt(2)], optimum=0.03256820025, lower=-10, upper=10)
def hs60(x: Array) -> Responses:
    value, output = hs26(x)
    return (x[0] - 1) ** 2 + value, output


@example([0, 0, 0], equal=[7, 11], optimum=-143.6461422)
def hs61(x: Array) -> Responses:
    a, b, c = x
    return 4 * a ** 2 + 2 * b ** 2 + 2 * c ** 2 - 33 * a + 16 * b - 24 * c, 3 * a - 2 * b ** 2, 4 * a - c ** 2


@example([0.7, 0.2, 0.1], equal=[1], optimum=-26272.51448, lower=0, upper=1)
def hs62(x: Array) -> Responses:
    a, b, c = x
    above, below = np.array([a + b + c, b + c, c]), np.array([0.09 * a + b + c, 0.07 * b + c, 0.13 * c])
    return float(-32.174 * np.log((above + 0.03) / (below + 0.03)) @ [255, 280, 290]), a + b + c


@example([2, 2, 2], equal=[56, 25], optimum=961.7151721, lower=0)
def hs63(x: Array) -> Responses:
    a, b, c = x
    return 1000 - a ** 2 - 2 * b ** 2 - c ** 2 - a * b - a * c, 8 * a + 14 * b + 7 * c, a ** 2 + b ** 2 + c ** 2


@example([1, 5, 5, 1], equal=[40], optimum=17.0140173, lower=1, upper=5)
def hs71(x: Array) -> Responses:
    a, b, c, d = x
    return a * d * (a + b + c) + c, (x ** 2).sum(), a * b * c * d - 25


@example([1] * 4, equal=[1], optimum=29.894378, lower=0)
def hs73(x: Array) -> Responses:
    cost, fat, protein = np.array([[24.55, 26.75, 39, 40.5], [2.3, 5.6, 11.1, 1.3], [12, 11.9, 41.8, 52.1]]) @ x
    return cost, x.sum(), fat - 5, protein - 21 - 1.645 * sqrt(x ** 2 @ [0.28, 0.19, 20.5, 0.62])


def _power_flow(x: Array, angle: float) -> Responses:
    a, b, c, d = x
    return (
        3 * a + 1e-6 * a ** 3 + 2 * b + 2e-6 / 3 * b ** 3,
        1000 * (sin(-c - 0.25) + sin(-d - 0.25)) - a, 1000 * (sin(c - 0.25) + sin(c - d - 0.25)) - b,
        1000 * (sin(d - 0.25) + sin(d - c - 0.25)), d - c + angle, c - d + angle)


@example([0] * 4, [-894.8, -894.8, -1294.8], 5126.4981, lower=[0, 0, -0.55, -0.55], upper=[1200, 1200, 0.55, 0.55])
def hs74(x: Array) -> Responses:
    return _power_flow(x, 0.55)


@example([0] * 4, [-894.8, -894.8, -1294.8], 5174.4129, lower=[0, 0, -0.48, -0.48], upper=[1200, 1200, 0.48, 0.48])
def hs75(x: Array) -> Responses:
    return _power_flow(x, 0.48)


@example([2] * 5, equal=[2 * sqrt(2), 8 + sqrt(2)], optimum=0.24150513)
def hs77(x: Array) -> Responses:
    value, *outputs = hs46(x)
    return (x[0] - 1) ** 2 + value, *outputs


@example([-2, 1.5, 2, -1, -1], equal=[10, 0, -1], optimum=-2.91970041)
def hs78(x: Array) -> Responses:
    a, b, c, d, e = x
    return a * b * c * d * e, (x ** 2).sum(), b * c - 5 * d * e, a ** 3 + b ** 3


@example([2] * 5, equal=[2 + 3 * sqrt(2), 2 * sqrt(2) - 2, 2], optimum=0.0787768209)
def hs79(x: Array) -> Responses:
    a, b, c, d, e = x
    return (a - 1) ** 2 + (a - b) ** 2 + (b - c) ** 2 + (c - d) ** 4 + (d - e) ** 4, *hs47(x)[1:]


_REACH = np.array([2.3, 2.3, 3.2, 3.2, 3.2])


@example([-2, 2, 2, -1, -1], equal=[10, 0, -1], optimum=0.0539498478, lower=-_REACH, upper=_REACH)
def hs80(x: Array) -> Responses:
    product, *outputs = hs78(x)
    return np.exp(product), *outputs


@example([-2, 2, 2, -1, -1], equal=[10, 0, -1], optimum=0.0539498478, lower=-_REACH, upper=_REACH)
def hs81(x: Array) -> Responses:
    value, *outputs = hs80(x)
    return value - 0.5 * (outputs[-1] + 1) ** 2, *outputs


_ENERGIES = -np.array([6.089, 17.164, 34.054, 5.914, 24.721, 14.986, 24.1, 10.708, 26.662, 22.179])
_ATOMS = np.array([[1, 2, 2, 0, 0, 1, 0, 0, 0, 1], [0, 0, 0, 1, 2, 1, 1, 0, 0, 0], [0, 0, 1, 0, 0, 0, 1, 1, 2, 1]])


def _equilibrium(moles: Array) -> Responses:
    return moles @ (_ENERGIES + np.log(moles / moles.sum())), *(_ATOMS @ moles)


@example([-2.3] * 10, equal=[2, 1, 1], optimum=-47.76109086, lower=-100, upper=100)
def hs111(x: Array) -> Responses:
    return _equilibrium(np.exp(x))


@example([0.1] * 10, equal=[2, 1, 1], optimum=-47.76109086, lower=1e-6)
def hs112(x: Array) -> Responses:
    return _equilibrium(x)
