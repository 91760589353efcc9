"""Five models to calibrate, each from another trade. Their data are simulated, and none had a part in any tuning."""
from dataclasses import dataclass
from functools import cached_property
from typing import Callable, NamedTuple, Sequence

import numpy as np

from problem import data
from regions import Array


class Parameter(NamedTuple):
    truth: float
    guess: float
    lower: float
    upper: float
    is_log: bool = False


@dataclass(frozen=True)
class Fit:
    """`model` gives the predictions without noise, and `error` the deviation of an observation from its true value."""

    name: str
    parameters: Sequence[Parameter]
    model: Callable[[Array], Array]
    error: Callable[[Array], Array | float]

    # One noisy call, whose mean is the model.
    sample: Callable[[Array, np.random.Generator], Array] | None = None

    def each(self, field: str) -> Array:
        return np.array([getattr(parameter, field) for parameter in self.parameters])

    @cached_property
    def errors(self) -> Array:
        exact = self.model(self.each("truth"))
        return np.full(len(exact), self.error(exact))

    @cached_property
    def observed(self) -> Array:
        return self.model(self.each("truth")) + self.errors * data(1).standard_normal(len(self.errors))

    def residuals(self, x: Array, scenario: int | None = None) -> Array:
        """Without a scenario, their mean."""
        if self.sample is None or scenario is None:
            return (self.model(x) - self.observed) / self.errors
        return (self.sample(x, np.random.default_rng(scenario)) - self.observed) / self.errors

    def loss(self, x: Array) -> float:
        return float(np.sum(self.residuals(x) ** 2))


FREQUENCIES = 2j * np.pi * np.logspace(-2, 4, 49)


def battery(x: Array) -> Array:
    """The impedance of a lithium-ion cell: its leads, its electrolyte, two depressed arcs and diffusion."""
    inductance, series, diffusion = x[:3]
    arcs = sum(size / (1 + (FREQUENCIES * time) ** power) for size, time, power in x[3:].reshape(2, 3))
    impedance = inductance * FREQUENCIES + series + arcs + diffusion / np.sqrt(FREQUENCIES)
    return np.concatenate([impedance.real, impedance.imag])


EXPIRIES = np.array([[0.25], [0.5], [1], [2]])
STRIKES = np.exp(np.linspace(-0.3, 0.2, 9) * np.sqrt(EXPIRIES))
WAVES = np.arange(0.05, 120, 0.1)
WEIGHTS = 0.1 / np.pi * STRIKES[..., None] ** (0.5 - 1j * WAVES) / (WAVES ** 2 + 0.25)


def smile(x: Array) -> Array:
    """Heston's prices of options that are out of the money, on a forward of 100, by a Fourier integral."""
    variance, level, reversion, volatility, correlation = x
    drift = reversion - correlation * volatility * (0.5 + 1j * WAVES)
    root = np.sqrt(drift ** 2 + volatility ** 2 * (WAVES ** 2 + 0.25))
    ratio, decay = (drift - root) / (drift + root), np.exp(-root * EXPIRIES)
    exponent = (
        reversion * level * ((drift - root) * EXPIRIES - 2 * np.log((1 - ratio * decay) / (1 - ratio)))
        + variance * (drift - root) * (1 - decay) / (1 - ratio * decay)) / volatility ** 2
    integrals = np.einsum("esw,ew->es", WEIGHTS, np.exp(exponent)).real
    return np.ravel(100 * (np.minimum(STRIKES, 1) - integrals))


COLDNESS = (1 / np.array([330, 350, 370]) - 1 / 350) / 8.314e-3


def reactor(x: Array) -> Array:
    """Batches of A <-> B -> C and 2 A -> D at three temperatures, sampled for two hours. Each rate is Arrhenius's."""
    forward, back, onward, pairing = x[:4, None] * np.exp(-x[4:, None] * COLDNESS)
    a, b, c, samples = np.full(3, 2.0), np.zeros(3), np.zeros(3), []
    for minute in range(1, 121):
        # Implicit steps of a minute, which stay positive at any rates.
        keeps_a, keeps_b = 1 + forward + 2 * pairing * a, 1 + back + onward
        a = (a * keeps_b + back * b) / (keeps_a * keeps_b - forward * back)
        b = (b + forward * a) / keeps_b
        c = c + onward * b
        if minute in (5, 10, 20, 30, 45, 60, 90, 120):
            samples += [a, b, c]
    return np.concatenate(samples)


HOURS = np.arange(120)
OUTDOORS = 4 - 4 * np.cos((HOURS - 3) * np.pi / 12) + 3 * np.sin(HOURS / 17)
SUNSHINE = np.maximum(-np.cos(HOURS * np.pi / 12) - 0.3, 0) * np.repeat([0.6, 0.15, 0.4, 0.7, 0.1], 24)
HEATING = 6.0 * np.repeat(data(2).uniform(size=40) < 0.55, 3)
PRESENCE = np.where((HOURS % 24 < 8) | (HOURS % 24 > 16), 0.85, 0.25)


def house(x: Array, occupants: Array = 4.0 * PRESENCE) -> Array:
    """The hourly temperature of a house's air, which trades heat with its walls and with outdoors; in kW, K and h."""
    air_mass, wall_mass, inner, outer, draught, windows, wall, each_occupant = x
    air, temperatures = 19.0, []
    gains = HEATING + windows * SUNSHINE + each_occupant * occupants
    for outdoors, gain in zip(OUTDOORS.tolist(), gains.tolist()):
        air = (air_mass * air + inner * wall + draught * outdoors + gain) / (air_mass + inner + draught)
        wall = (wall_mass * wall + inner * air + outer * outdoors) / (wall_mass + inner + outer)
        temperatures.append(air)
    return np.array(temperatures)


def lived_in_house(x: Array, random: np.random.Generator) -> Array:
    """Four people come and go at random."""
    return house(x, (random.random((4, len(HOURS))) < PRESENCE).sum(axis=0))


POSES = data(3).uniform(-1.6, 1.6, (5, 40))


def robot(x: Array) -> Array:
    """Where a tracker sees the tool of a five-axis arm in 40 poses, in mm, by Denavit and Hartenberg's parameters."""
    tool = np.repeat([[x[16]], [0], [x[17]]], POSES.shape[1], axis=1)
    tool = turned(tool, 0, 1, POSES[4])
    for angles, (offset, rise, reach, twist) in zip(POSES[3::-1], x[:16].reshape(4, 4)[::-1]):
        tool = turned(turned(tool, 1, 2, np.radians(twist)) + [[reach], [0], [rise]], 0, 1, angles + np.radians(offset))
    return tool.ravel()


def turned(points: Array, first: int, second: int, angle: Array) -> Array:
    plane, moved = (points[first] + 1j * points[second]) * np.exp(1j * angle), points.copy()
    moved[first], moved[second] = plane.real, plane.imag
    return moved


def as_built(drawn: Sequence[float], tolerances: Sequence[float]) -> list[Parameter]:
    """Each differs from its drawing by about its tolerance."""
    misses = data(4).standard_normal(len(drawn))
    return [
        Parameter(size + miss * tolerance, size, size - 8 * tolerance, size + 8 * tolerance)
        for size, tolerance, miss in zip(drawn, tolerances, misses)]


FITS = [
    Fit("battery", [
        Parameter(2.4e-7, 1e-7, 1e-8, 1e-5, True), Parameter(0.021, 0.03, 0.001, 0.1),
        Parameter(0.0028, 0.001, 1e-4, 0.1, True),
        Parameter(0.006, 0.01, 1e-4, 0.1, True), Parameter(8e-4, 2e-4, 1e-5, 0.1, True), Parameter(0.78, 0.9, 0.4, 1),
        Parameter(0.014, 0.01, 1e-4, 0.1, True), Parameter(0.035, 0.2, 1e-3, 10, True), Parameter(0.86, 0.9, 0.4, 1),
    ], battery, lambda exact: 1e-4 + 0.003 * np.abs(exact)),
    Fit("smile", [
        Parameter(0.028, 0.06, 0.005, 0.5), Parameter(0.055, 0.06, 0.005, 0.5), Parameter(1.7, 1, 0.1, 10),
        Parameter(0.62, 0.3, 0.05, 2), Parameter(-0.71, -0.3, -0.95, 0.5),
    ], smile, lambda exact: 0.01 + 0.005 * exact),
    Fit("reactor", [
        *(Parameter(rate, 0.01, 1e-4, 1, True) for rate in (0.052, 0.011, 0.018, 0.0035)),
        *(Parameter(energy, 60, 20, 150) for energy in (54, 78, 92, 41)),
    ], reactor, lambda exact: 0.005 + 0.02 * exact),
    Fit("house", [
        Parameter(2.2, 1, 0.2, 20, True), Parameter(24, 50, 3, 300, True), Parameter(1.3, 0.6, 0.1, 10, True),
        Parameter(0.19, 0.3, 0.02, 2, True), Parameter(0.08, 0.05, 0.01, 1, True), Parameter(5.5, 3, 0, 20),
        Parameter(16.2, 18, 10, 22), Parameter(0.16, 0.1, 0.05, 0.4),
    ], house, lambda exact: 0.1, lived_in_house),
    Fit("robot", as_built(
        [0, 450, 150, -90, -90, 0, 600, 0, 0, 0, 120, -90, 0, 640, 0, 90, 60, 180], [0.5, 2, 2, 0.2] * 4 + [5, 5],
    ), robot, lambda exact: 0.05),
]
