"""Small design problems with hard landscapes. They are held out: judge a change by them, and tune it on others.

Each optimum is the least that SLSQP found from 1,200 starts or more, but for the pipeline's, which is by dynamic
programming, the fibre's, which is plain, and that of the overhauls, which is by enumeration.
"""
import cmath
import math

import numpy as np

from problem import Limit, Problem, data
from regions import Array, Box, Simplex

OFFSETS, STRENGTHS = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.3, 0.7, 7), [0.8, 1, 1.15]))
RATES = np.hypot(OFFSETS, STRENGTHS)


def pulse(x: Array) -> float:
    """The share of spins that four pulses, each an angle and a phase, fail to invert in an uneven field."""
    halves = np.outer(x[:4], RATES) / 2
    stays = np.cos(halves) - 1j * np.sin(halves) * OFFSETS / RATES
    flips = -1j * np.sin(halves) * STRENGTHS / RATES * np.exp(1j * np.cumsum(x[4:]))[:, None]
    up, down = stays[0], flips[0]
    for stay, flip in zip(stays[1:], flips[1:]):
        up, down = stay * up - flip.conj() * down, flip * up + stay.conj() * down
    return float(np.mean(abs(up) ** 2) + 0.002 * x[:4].sum() + 0.01 * (1 - math.cos(x[4] - 1)))


STRIDE = np.array([0, 2, 4, 6, 8, 9.4 + 0.7j, 8.6 + 2.2j, 6 + 3.1j, 3 + 2.7j, 0.4 + 1.3j])
STRIDE -= STRIDE.mean()
TURNS = np.exp(2j * np.pi * np.arange(10) / 10)


def linkage(x: Array) -> float:
    """How far the foot of a four-bar leg strays from a stride, once the whole is best placed, turned and sized."""
    crank, coupler, rocker, reach, bend, phase = x.tolist()
    pin = crank * cmath.exp(1j * phase) * TURNS
    span = abs(1 - pin)
    cosine = (coupler ** 2 + span ** 2 - rocker ** 2) / (2 * coupler * span)
    path = pin + reach * cmath.exp(1j * bend) * (1 - pin) / span * np.exp(1j * np.arccos(cosine))
    path -= path.mean()
    matched = abs(np.vdot(path, STRIDE)) ** 2 / np.vdot(path, path).real
    return float(math.sqrt((np.vdot(STRIDE, STRIDE).real - matched) / 10) + 0.002 / np.std(path))


STATIONS = np.linspace(0, 17, 18)
HILLS, HILL_PHASES = data(31).normal(size=(2, 6, 1)) * [[[1.5]], [[5.0]]], data(32).uniform(0, 2 * np.pi, (6, 1))


def pipeline(offsets: Array) -> float:
    """The cost of a route by its bends' distances from the straight line: pipe, rough ground, and a town's land."""
    route = np.concatenate([[0], offsets, [0]])
    ground = np.sin(HILLS[0] * STATIONS + HILLS[1] * route + HILL_PHASES).sum(axis=0)
    land = np.exp(-((STATIONS - 7) ** 2 + (route - 1) ** 2) / 18)
    return float(np.hypot(1, np.diff(route)).sum() + 0.09 * ground.sum() + 1.5 * land.sum())


REACHES, CURRENTS = np.array([34, 21, 48, 27, 39, 18, 30]), np.array([1, 2.5, 0.5, 3, 1.5, 2, 0])
LOCK_CYCLES, LOCK_PHASES = np.array([1.5, 2, 1.25, 2.5, 1.75, 1.5, 2]), data(33).uniform(size=7)


def barge(speeds: Array) -> float:
    """Fuel and hire on seven reaches of a river, and a fee for reaching each lock away from the middle of a slot."""
    hours = REACHES / (speeds - CURRENTS)
    misses = abs((np.cumsum(hours) / LOCK_CYCLES + LOCK_PHASES) % 1 - 0.5)
    return float(hours @ (60 + 0.03 * speeds ** 3) + 150 * misses.sum())


GLASSES = [(1.62, 0.0103), (1, 0), (1.617, 0.0169), (1, 0), (1.62, 0.0103), (1, 0)]


def triplet(x: Array) -> float:
    """The blur of a lens of three elements, by Seidel's sums, from six curvatures and two air spaces in millimetres."""
    *curvatures, front, back = x.tolist()
    height, slope, chief, chief_slope, index, spread = 10.0, 0.0, -0.3 * (front + 4), 0.3, 1.0, 0.0
    spherical = coma = astigmatism = field = axial = lateral = steepness = 0.0
    for curvature, (glass, dispersion), gap in zip(curvatures, GLASSES, [4, front, 2, back, 4, 0]):
        incidence, oblique = index * (slope + height * curvature), index * (chief_slope + chief * curvature)
        after, chief_slope = incidence / glass - height * curvature, oblique / glass - chief * curvature
        bending, colour = height * (after / glass - slope / index), height * (dispersion / glass - spread / index)
        spherical += incidence ** 2 * bending
        coma += incidence * oblique * bending
        astigmatism += oblique ** 2 * bending
        field += 9 * curvature * (1 / glass - 1 / index)
        axial, lateral = axial + incidence * colour, lateral + oblique * colour
        steepness += incidence ** 4 + 0.3 * oblique ** 4
        height, slope, chief = height + gap * after, after, chief + gap * chief_slope
        index, spread = glass, dispersion
    errors = spherical, 2 * coma, 2 * astigmatism, field, 4 * axial, 4 * lateral, 0.01 * steepness, 20 * (slope + 0.1)
    return math.log(math.hypot(*errors))


ALONG = (np.arange(36) + 0.5) / 36
HEADINGS = np.array([np.interp(ALONG, np.linspace(0, 1, 10), knot).cumsum() / 36 for knot in np.eye(10)[1:-1]]).T


def rails(x: Array) -> Array:
    """The places along a tramway, as complex numbers, from eight curvatures and its length in hundreds of metres."""
    return np.asarray(x[-1] / 36 * np.exp(1j * x[-1] * (HEADINGS @ x[:-1])).cumsum())


def tramway(x: Array) -> float:
    """Its length, the wear in its curves and the jolts between them."""
    curvatures = np.concatenate([[0], x[:-1], [0]])
    return float(x[-1] * (1 + 0.1 * curvatures @ curvatures) + 2 * (np.diff(curvatures) ** 2).sum() / x[-1])


TRAMWAY_LIMITS = (
    Limit(lambda x: float(rails(x)[-1].real), 3, 40, exactly=True),
    Limit(lambda x: float(rails(x)[-1].imag), 2, 10, exactly=True),
    Limit(lambda x: float(x[-1] * HEADINGS[-1] @ x[:-1]), -0.6, 17, exactly=True),
    Limit(lambda x: float(np.exp(-2 * abs(rails(x) - (1.2 + 1.5j)) ** 2).mean()), 0.08, 180))

ORDERS = np.array([1, 5, 7, 11, 13, 17, 19, 23, 25, 29, 31])


def harmonics(spans: Array) -> Array:
    """Of an inverter that is off and on in turn for these shares of a quarter of a cycle."""
    angles = np.pi / 2 * np.cumsum(spans[:-1])
    return np.asarray(np.cos(np.outer(ORDERS, angles)) @ (-1.0) ** np.arange(len(angles)) / ORDERS)


def inverter(spans: Array) -> float:
    """The ripple in a motor's current, in percent."""
    return float(100 * np.linalg.norm(harmonics(spans)[1:] / ORDERS[1:]))


INVERTER_LIMITS = (
    Limit(lambda x: float(harmonics(x)[0]), 0.62, 20, exactly=True),
    Limit(lambda x: float(np.linalg.norm(harmonics(x)[5:7])), 0.03, 5))

INERTIAS, SHAFT_LENGTHS = np.array([9, 2, 3, 1.5, 4, 2.5, 14]), np.array([0.8, 0.5, 1.2, 0.6, 1, 1.5])
TWISTS = np.diff(np.eye(7), axis=0) / np.sqrt(INERTIAS)
EXCITATIONS = np.log([[25], [50], [75], [100], [150]])


def resonance(diameters: Array) -> float:
    """How near the torsional modes of a drive line lie to an engine's orders, from its shafts' diameters in cm."""
    stiffnesses = 80 * diameters ** 4 / SHAFT_LENGTHS
    modes = np.sqrt(np.linalg.eigvalsh(TWISTS.T * stiffnesses @ TWISTS)[1:]) / (2 * np.pi)
    return float((1 / (1 + ((np.log(modes) - EXCITATIONS) / 0.06) ** 2)).sum())


def drive_line(diameters: Array) -> float:
    """The mass of the shafts, and a charge for their fatigue."""
    return float(SHAFT_LENGTHS @ (0.6 * diameters ** 2 + 4000 / diameters ** 3))


def fibre(x: Array) -> float:
    """Less the share of a laser's light that enters a fibre, from two shifts, two tilts and the focus."""
    right, up, yaw, pitch, focus = (x - [3.1, -2.2, -1.4, 2.3, 11]).tolist()
    spread = 1 + (focus / 25) ** 2
    shift = ((right + 0.8 * yaw) ** 2 + (up - 0.6 * pitch + 0.04 * focus) ** 2) / (14 * spread)
    return float(-0.85 / spread * math.exp(-shift - (yaw ** 2 + pitch ** 2) / 20))


LIVES, WEAR = np.array([9, 15, 21, 12, 30]), np.array([2.5, 3, 2, 3.5, 2.5])
SERVICES, REPAIRS, WEEKS = np.array([6, 9, 7, 12, 10]), np.array([25, 30, 22, 28, 45]), np.arange(1, 521)[:, None]


def overhauls(intervals: Array, random: np.random.Generator | None = None) -> float:
    """The weekly cost of servicing five machines every so many weeks. Those due in one week share a shutdown."""
    failures = len(WEEKS) / intervals * (intervals / LIVES) ** WEAR
    repairs = REPAIRS @ (failures if random is None else random.poisson(failures))
    shutdowns = (WEEKS % intervals.astype(int) == 0).any(axis=1).sum()
    return float(SERVICES @ (1 / intervals) + (repairs + 8 * shutdowns) / len(WEEKS))


PROBLEMS = [
    Problem(
        "pulse", "smooth", Box(8, [0.3] * 4 + [-np.pi] * 4, [7] * 4 + [np.pi] * 4), [0.8] * 4 + [0.2] * 4, pulse,
        0.03909346),
    Problem(
        "linkage", "smooth", Box(6, [0.1, 0.75, 0.75, 0.2, -4, -4], [0.4, 1.3, 1.3, 3, 4, 4]), [0.25, 1, 1, 1, 0, 0],
        linkage, 0.35608051),
    Problem("pipeline", "smooth", Box(16, -7, 7), 0, pipeline, 20.118876),
    Problem("barge", "kinked", Box(7, 6, 20), 18, barge, 2301.1075),
    Problem(
        "triplet", "smooth", Box(8, [-0.06] * 6 + [1, 1], [0.06] * 6 + [25, 25]),
        [0.015, -0.015, -0.015, 0.015, 0.01, -0.01, 8, 8], triplet, -6.1505518),
    Problem(
        "tramway", "smooth", Box(9, [-3] * 8 + [3], [3] * 8 + [9]), [0] * 8 + [4], tramway, 14.208952,
        limits=TRAMWAY_LIMITS),
    Problem("inverter", "smooth", Simplex(8), 1, inverter, 0.5723246, limits=INVERTER_LIMITS),
    Problem(
        "drive-line", "smooth", Box(6, 4, 16), 9, drive_line, 243.66313, limits=(Limit(resonance, 0.5, 200),)),
    Problem(
        "fibre", "noisy", Box(5, [-10, -10, -5, -5, -60], [10, 10, 5, 5, 60]), [-4, 4, 1, -1, -15], fibre, -0.85,
        sample=lambda x, random: fibre(x) + 0.02 * random.standard_normal()),
    Problem(
        "overhauls", "noisy", Box(5, 2, 24), 13, overhauls, 10.333839, sample=overhauls, is_seeded=True, is_whole=True),
]
