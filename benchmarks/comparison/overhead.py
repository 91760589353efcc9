"""What a call costs beyond the objective's own time, at 20 variables: Glissade's method and layer, and Nelder–Mead."""
import statistics
import time
from typing import Callable

import numpy as np
import scipy.optimize
from numpy.typing import NDArray

import glissade

VARIABLES, CALLS, ROUNDS = 20, 20_000, 9
START = np.full(VARIABLES, 0.5)
TARGET = np.linspace(-0.9, 0.9, VARIABLES)


def loss(x: NDArray[np.float64]) -> float:
    return float(np.abs(x - TARGET).sum())


def bare() -> int:
    for _ in range(CALLS):
        loss(START)
    return CALLS


def nelder_mead() -> int:
    options = {"maxfev": CALLS, "xatol": 0, "fatol": 0}
    return int(scipy.optimize.minimize(loss, START, method="Nelder-Mead", options=options).nfev)


def glissade_with(method: str) -> Callable[[], int]:
    box = glissade.Box(-1, 1, VARIABLES)
    return lambda: glissade.minimize(loss, box, budget=CALLS, start=START, method=method).nfev


def microseconds_a_call(run: Callable[[], int]) -> float:
    began = time.process_time()
    calls = run()
    return (time.process_time() - began) / calls * 1e6


def main() -> None:
    runs = {name: glissade_with(name) for name in ("adaptive", "bundle", "trust-region", "auto")}
    runs["Nelder-Mead"] = nelder_mead
    rounds = [
        {name: microseconds_a_call(run) - microseconds_a_call(bare) for name, run in runs.items()}
        for _ in range(ROUNDS)]
    for name in runs:
        print(f"{name:20} {statistics.median(times[name] for times in rounds):6.1f} µs of processor time a call")


if __name__ == "__main__":
    main()
