"""Reads the `options` of scipy.optimize.minimize, under the names that SciPy's own methods give them."""
import math
from typing import Any, Mapping, NamedTuple

import numpy as np

from ._arguments import number, refusal
from ._labels import Labels
from ._options import Options
from ._variables import chosen
from ._warnings import warn

CALLS_PER_VARIABLE = 500

# The options of `minimize` that mean the same here.
PASSED_ON = (
    "seed", "noise", "method", "defined_outside", "integer", "log", "target", "time_limit", "batch_width", "journal",
    "asynchronous", "workers", "executor")

# Its others state the problem, so that to ignore one would be to solve another.
REFUSED = (*(name for name in Options.__annotations__ if name not in PASSED_ON), "budget", "seeded", "vectorized")

# Of several names for one thing the first wins, so that `tol` is only a default, as in SciPy.
SPELLINGS = {
    "maxfev": ("maxfev", "maxfun"), "tol": ("ftol", "fatol", "tol"), "catol": ("catol", "feasibility_tol"),
    "target": ("target", "f_target")}

# These end SciPy's methods by the size of a step or a gradient. Neither shows that an answer is optimal.
OTHER_TESTS = ("xtol", "xatol", "xrtol", "gtol", "final_tr_radius")


class Settings(NamedTuple):
    """`options` are those for `minimize`."""

    maxiter: int | None
    catol: float | None
    return_all: bool
    options: dict[str, Any]


def read_options(given: Mapping[str, Any], variables: Labels) -> Settings:
    left = {name: value for name, value in given.items() if value is not None}
    for name, spellings in SPELLINGS.items():
        if values := [left.pop(spelling) for spelling in spellings if spelling in left]:
            left[name] = values[0]
    if left.get("target") == -math.inf:
        del left["target"]
    if "integrality" in left and "integer" not in left:
        left["integer"] = variables.broadcast("integrality", left.pop("integrality")) != 0
    for name in [name for name in ("integer", "log") if name in left]:
        left[name] = set(chosen(name, left[name], variables))

    # Without `asynchronous` it is SciPy's option of that name, which shares out finite differences.
    passed_on = [name for name in PASSED_ON if name != "workers" or left.get("asynchronous")]
    options = {name: left.pop(name) for name in passed_on if name in left}
    maxiter = _most("maxiter", left.pop("maxiter", math.inf), least=0)
    maxfev = _most("maxfev", left.pop("maxfev", math.inf), least=1)
    options["budget"] = 1 if maxiter == 0 else maxfev or CALLS_PER_VARIABLE * variables.size
    options["tolerance"] = number("tol", left.pop("tol", 0)) or None
    options["progress"] = bool(left.pop("disp", False))
    catol = number("catol", left.pop("catol")) if "catol" in left else None
    settings = Settings(maxiter, catol, bool(left.pop("return_all", False)), options)
    _set_aside(list(left))
    return settings


def _most(name: str, value: object, least: int) -> int | None:
    if not (most := number(name, value)) >= least:
        raise refusal(name, value, f"at least {least}")
    return int(most) if most < np.iinfo(np.int64).max else None


def _set_aside(names: list[str]) -> None:
    from scipy.optimize import OptimizeWarning

    known = f"maxiter, maxfev, ftol, catol, disp, return_all, integrality, {', '.join(PASSED_ON)}"
    if refused := [name for name in names if name in REFUSED]:
        raise ValueError(f"'{refused[0]}' is an option of glissade.minimize alone. Through SciPy there are {known}.")
    if tests := [name for name in names if name in OTHER_TESTS]:
        warn(f"Glissade judges convergence by values, so it ignores {', '.join(tests)}. Give ftol.", OptimizeWarning)
    if "workers" in names:
        warn("workers is ignored. To make calls at once, give the option executor.", OptimizeWarning)
    if unknown := [name for name in names if name not in (*OTHER_TESTS, "workers")]:
        warn(f"Unknown solver options: {', '.join(unknown)}. Glissade takes {known}.", OptimizeWarning)
