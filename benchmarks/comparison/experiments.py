"""Noisy experiments of 2 to 6 variables, as a laboratory or a field station would run them by hand."""
import itertools
import math
from dataclasses import dataclass, field
from typing import Any, Callable

import numpy as np
from scipy import optimize

from glissade import Choice, Real, Simplex

Params = dict[str, Any]


@dataclass(frozen=True)
class Limit:
    """A measured output that has to stay at or below zero. A miss costs its price for each unit."""

    excess: Callable[..., float]
    noise: float
    price: float


@dataclass(frozen=True)
class Experiment:
    """Its response is to be maximised. A reading is off by a normal error, and by a second one in proportion."""

    space: dict[str, Real | Choice | Simplex]
    response: Callable[..., float]
    noise: float
    relative_noise: float = 0
    limits: list[Limit] = field(default_factory=list)

    @property
    def numbers(self) -> int:
        return sum(
            own.dimension - 1 if isinstance(own, Simplex) else isinstance(own, Real) for own in self.space.values())

    def read(self, params: Params, rng: np.random.Generator) -> tuple[float, list[float]]:
        value = self.response(**params) * (1 + self.relative_noise * rng.normal()) + self.noise * rng.normal()
        return value, [limit.excess(**params) + limit.noise * rng.normal() for limit in self.limits]

    def merit(self, params: Params) -> float:
        return self.response(**params) - sum(limit.price * max(limit.excess(**params), 0) for limit in self.limits)

    def params(self, shares: Any, options: Any) -> Params:
        """From a point of the unit cube and an option of each choice. Uniform shares give a uniform mixture."""
        share, option, params = iter(shares), iter(options), dict[str, Any]()
        for name, own in self.space.items():
            if isinstance(own, Choice):
                params[name] = next(option)
            elif isinstance(own, Real):
                u = next(share)
                low, high = own.lower, own.upper
                params[name] = low * (high / low) ** u if own.log else low + u * (high - low)
            else:
                rests = np.cumprod([1, *(next(share) ** (1 / k) for k in range(own.dimension - 1, 0, -1)), 0])
                params[name] = -np.diff(rests)
        return params

    def typical_and_best(self) -> tuple[float, float]:
        """The median merit of random settings, and the greatest of all, by SciPy."""
        choices = [own.options for own in self.space.values() if isinstance(own, Choice)]
        shares = np.random.default_rng(0).uniform(size=(2000, self.numbers))
        merits, best = list[float](), -math.inf
        for options in itertools.product(*choices):
            def loss(point: Any) -> float:
                return -self.merit(self.params(point, options))

            losses = np.array([loss(point) for point in shares])
            merits.extend(-losses)
            for start in shares[losses.argsort()[:5]]:
                found = optimize.minimize(loss, start, method="Nelder-Mead", bounds=[(0, 1)] * self.numbers)
                best = max(best, -found.fun)
        return float(np.median(merits)), best


def bell(x: float, centre: float, width: float) -> float:
    return math.exp(-((x - centre) / width) ** 2 / 2)


def baking(heat: float, minutes: float) -> float:
    """A panel's score: the crumb must set, and the crust brown without burning."""
    crumb = 1 / (1 + math.exp((22 - minutes * (heat - 100) / 90) / 4))
    return 9 * crumb * bell(math.log(minutes) + (heat - 190) / 35, math.log(30), 0.6) * bell(heat, 185, 70)


def intermediate(celsius: float, hours: float, catalyst: float) -> float:
    """The yield of B in A → B → C, less the catalyst's cost."""
    warmth = 1 / 350 - 1 / (273 + celsius)
    first, second = 0.6 * catalyst ** 0.7 * math.exp(5000 * warmth), 0.15 * math.exp(8000 * warmth)
    return float(100 * first / (second - first) * (math.exp(-first * hours) - math.exp(-second * hours)) - 5 * catalyst)


def fertiliser(nitrogen: float, phosphate: float, potash: float) -> float:
    """Profit, by Mitscherlich's law, with lodging under much nitrogen."""
    grain = 10 * math.expm1(-(nitrogen + 40) / 80) * math.expm1(-(phosphate + 25) / 25) * -math.expm1(-2 - potash / 45)
    return 200 * grain * (1 - (nitrogen / 520) ** 3) - 1.2 * nitrogen - 2 * phosphate - 0.9 * potash


def blend(parts: Any) -> float:
    """Scheffé's special cubic."""
    a, b, c, d = parts
    pairs = 9 * a * b + 4 * a * c - 3 * a * d + 2 * b * c + 6 * b * d - 5 * c * d
    return float(parts @ [5, 4, 6, 3] + pairs + 24 * a * b * c)


def strength(binder: Any, water: float) -> float:
    """Abrams's law, where ash and slag count for less than cement and help each other."""
    cement, ash, slag = binder
    active = cement + 0.35 * ash + 0.7 * slag + 0.8 * ash * slag
    return float(110 / 9 ** (water / active) * (1 - bell(water, 0.3, 0.06)))


def saving(binder: Any, water: float) -> float:
    return float(40 * water - binder @ [90, 15, 40])


def assay(ph: float, celsius: float, salt: float, buffer: str) -> float:
    level, shift = {"tris": (0.8, 0.5), "hepes": (1, 0), "phosphate": (0.65, -0.3), "mops": (0.9, -0.5)}[buffer]
    acid = 1 / (1 + 10 ** (6.4 + shift - ph) + 10 ** (ph - 8.2 - shift))
    heat = 2 ** ((celsius - 37) / 14) / (1 + math.exp((celsius - 48) / 3))
    return float(100 * level * acid * heat * salt / (15 + salt + salt ** 2 / 500))


def medium(glucose: float, glutamine: float, iron: float, serum: float, ph: float) -> float:
    """Monod's growth, with Haldane's inhibition."""
    def uptake(amount: float, half: float, harm: float) -> float:
        return amount / (half + amount + amount * amount / harm)

    nutrients = uptake(glucose, 1.5, 30) * uptake(glutamine, 0.4, 6 + glucose) * uptake(iron, 0.05, 40)
    return 20 * nutrients * uptake(serum, 1, 60) * bell(ph, 7.05 + 0.01 * glucose, 0.45)


def coupling(celsius: float, loading: float, ligand: str, base: str) -> float:
    activity, stable = {"A": (0.5, 120), "B": (1.6, 75), "C": (1, 105), "D": (0.3, 130)}[ligand]
    rate = activity * {"carbonate": 0.7, "phosphate": 1, "amine": 0.4}[base] * loading * math.exp((celsius - 80) / 30)
    return -100 * math.expm1(-rate) / (1 + math.exp((celsius - stable) / 10)) - 4 * loading


def heat_input(current: float, speed: float, gap: float, angle: float) -> float:
    return current / speed * (1 + 0.1 * gap) * (1 + (angle - 10) ** 2 / 4000)


def weld(current: float, speed: float, gap: float, angle: float) -> float:
    fusion = math.tanh(heat_input(current, speed, gap, angle) / 30 * (current / 180))
    return 420 * fusion * bell(gap, 0.8 + current / 400, 2) * bell(angle, 15, 45) * bell(speed, 6, 9)


def tablet(filler: Any, force: float, binder: str) -> float:
    """The share that is dissolved after half an hour."""
    lactose, cellulose, starch = filler
    rate = (1 + 2 * lactose + 9 * starch * (1 - starch)) * {"pvp": 1, "hpmc": 0.7, "none": 1.15}[binder] * 5 / force
    return float(-100 * math.expm1(-rate) - 10 * cellulose)


def hardness(filler: Any, force: float, binder: str) -> float:
    return float((filler @ [60, 130, 25] + {"pvp": 25, "hpmc": 30, "none": 0}[binder]) * -math.expm1(-force / 9))


def branin(x: float, y: float) -> float:
    valley = y - 5.1 / (4 * math.pi ** 2) * x * x + 5 / math.pi * x - 6
    return -(valley ** 2 + 10 * (1 - 1 / (8 * math.pi)) * math.cos(x) + 10)


def hartmann(**x: float) -> float:
    widths = np.array(
        [[10, 3, 17, 3.5, 1.7, 8], [.05, 10, 17, .1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, .05, 10, .1, 14]])
    centres = 1e-4 * np.array([
        [1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991],
        [2348, 1451, 3522, 2883, 3047, 6650], [4047, 8828, 8732, 5743, 1091, 381]])
    return float(np.exp(-(widths * (centres - list(x.values())) ** 2).sum(axis=1)) @ [1, 1.2, 3, 3.2])


EXPERIMENTS = {
    "baking": Experiment({"heat": Real(140, 250), "minutes": Real(10, 70)}, baking, noise=0.5),
    "Branin": Experiment({"x": Real(-5, 10), "y": Real(0, 15)}, branin, noise=3),
    "reaction": Experiment(
        {"celsius": Real(40, 120), "hours": Real(0.25, 8), "catalyst": Real(0.2, 5)}, intermediate, noise=2),
    "fertiliser": Experiment(
        {"nitrogen": Real(0, 300), "phosphate": Real(0, 120), "potash": Real(0, 200)}, fertiliser, noise=50),
    "blend": Experiment({"parts": Simplex(4)}, blend, noise=0.3),
    "concrete": Experiment(
        {"binder": Simplex(3), "water": Real(0.3, 0.65)}, saving, noise=0.5,
        limits=[Limit(lambda **mix: 32 - strength(**mix), noise=1, price=10)]),
    "assay": Experiment(
        {"ph": Real(5.5, 9.5), "celsius": Real(20, 60), "salt": Real(5, 500, log=True),
         "buffer": Choice(["tris", "hepes", "phosphate", "mops"])}, assay, noise=1.5, relative_noise=0.05),
    "coupling": Experiment(
        {"celsius": Real(40, 140), "loading": Real(0.2, 6), "ligand": Choice(list("ABCD")),
         "base": Choice(["carbonate", "phosphate", "amine"])}, coupling, noise=3),
    "weld": Experiment(
        {"current": Real(80, 260), "speed": Real(3, 14), "gap": Real(0, 3), "angle": Real(-20, 45)}, weld, noise=12,
        limits=[Limit(lambda **setting: heat_input(**setting) - 28, noise=1, price=15)]),
    "medium": Experiment(
        {"glucose": Real(0.5, 40, log=True), "glutamine": Real(0.2, 15, log=True), "iron": Real(0.01, 50, log=True),
         "serum": Real(0.5, 15), "ph": Real(6.5, 7.8)}, medium, noise=0.1, relative_noise=0.08),
    "tablet": Experiment(
        {"filler": Simplex(3), "force": Real(4, 25), "binder": Choice(["pvp", "hpmc", "none"])}, tablet, noise=2,
        limits=[Limit(lambda **recipe: 70 - hardness(**recipe), noise=3, price=2)]),
    "Hartmann": Experiment({f"x{i}": Real(0, 1) for i in range(6)}, hartmann, noise=0.1),
}
