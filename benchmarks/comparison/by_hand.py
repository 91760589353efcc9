"""Eight rounds of four experiments, as Glissade and as two samplers of Optuna choose them."""
import argparse
import statistics
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np

import glissade
from experiments import EXPERIMENTS, Experiment, Params
from peer_cache import PeerCache
from tables import OURS, markdown

ROUNDS, WIDTH = 8, 4


def by_glissade(experiment: Experiment, seed: int) -> Params:
    rng = np.random.default_rng(seed)
    outputs = [glissade.Output(f"excess {j}", at_most=0) for j in range(len(experiment.limits))]
    with glissade.Search.by_hand(experiment.space, maximize=True, outputs=outputs, seed=seed) as study:
        for _ in range(ROUNDS):
            for trial in study.ask(WIDTH):
                value, excesses = experiment.read(trial.params or {}, rng)
                trial.tell(value, excesses or None)
        return study.result.params or {}


def by_optuna(sampler: str, settings: dict[str, Any], experiment: Experiment, seed: int) -> Params:
    """Its answer is the best reading that met the limits, or else the one that came nearest to that."""
    import optuna
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore")
    excesses_of = (lambda trial: trial.user_attrs["excesses"]) if experiment.limits else None
    study = optuna.create_study(
        direction="maximize",
        sampler=getattr(optuna.samplers, sampler)(seed=seed, constraints_func=excesses_of, **settings))
    rng, readings = np.random.default_rng(seed), []

    def suggest(trial: Any) -> Params:
        choices = {name: own for name, own in experiment.space.items() if isinstance(own, glissade.Choice)}
        return experiment.params(
            [trial.suggest_float(f"share {i}", 0, 1) for i in range(experiment.numbers)],
            [trial.suggest_categorical(name, own.options) for name, own in choices.items()])

    for _ in range(ROUNDS):
        for trial, params in [(trial, suggest(trial)) for trial in (study.ask() for _ in range(WIDTH))]:
            value, excesses = experiment.read(params, rng)
            trial.set_user_attr("excesses", excesses)
            study.tell(trial, value)
            readings.append((sum(max(excess, 0) for excess in excesses), -value, params))
    return min(readings, key=lambda reading: reading[:2])[2]


SOLVERS: dict[str, Callable[[Experiment, int], Params]] = {
    OURS: by_glissade, "TPE": partial(by_optuna, "TPESampler", {"constant_liar": True}),
    "Gaussian process": partial(by_optuna, "GPSampler", {})}


def merit(solver: str, name: str, seed: int) -> float:
    return float(EXPERIMENTS[name].merit(SOLVERS[solver](EXPERIMENTS[name], seed)))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10, help="runs for each experiment and solver")
    parser.add_argument("--only", nargs="+", choices=EXPERIMENTS, default=list(EXPERIMENTS))
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--peers", type=Path, help="a file that keeps the peers' results for the next time")
    options = parser.parse_args(arguments)
    cache = PeerCache(options.peers, options.seeds)

    def error(pool: ProcessPoolExecutor, solver: str, name: str, typical: float, best: float) -> float:
        merits = cache.results(solver, name, partial(pool.map, partial(merit, solver, name)))
        return (best - float(statistics.median(merits))) / (best - typical)

    with ProcessPoolExecutor() as pool:
        ends = {name: EXPERIMENTS[name].typical_and_best() for name in options.only}
        errors = {name: [error(pool, solver, name, *ends[name]) for solver in options.solvers] for name in ends}
    rows = [[name, *(f"{each:.3f}" for each in own)] for name, own in errors.items()]
    print(markdown("The median error, as a share of a random setting's:", ["Experiment", *options.solvers], rows))
    if options.solvers[0] == OURS and len(options.solvers) > 1:
        ratio = statistics.geometric_mean(ours / min(peers) for ours, *peers in errors.values())
        print(f"{OURS} leaves {ratio:.2f} of the better peer's error, as a geometric mean.")


if __name__ == "__main__":
    main()
