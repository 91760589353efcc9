"""The options of a search. To add one, name it in `Options`, in `search_spec` and in SearchSpec.cs."""
import difflib
import math
import os
import reprlib
from collections.abc import Set
from dataclasses import KW_ONLY, dataclass
from typing import Any, Callable, Iterable, Literal, Mapping, NamedTuple, Sequence, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, flag, number, refusal, vector, whole
from ._warnings import warn

NOISES = ("auto", "none", "seeded", "independent")

OutputValues = Mapping[str, float] | Sequence[float] | Array


@dataclass(frozen=True)
class Output:
    """A further number that each call returns, with any limits on it. Under noise a limit is on its mean.

    `tolerance` is by how much it may miss them and still count as met.
    """

    name: str
    _: KW_ONLY
    at_least: float | None = None
    at_most: float | None = None
    tolerance: float | None = None


class EarlierCall(NamedTuple):
    """A call that was made before the run. A plain tuple `(x, value)` will do as well."""

    x: ArrayLike
    value: float
    outputs: OutputValues | None = None
    seed: int | None = None


class Options(TypedDict, total=False):
    seed: int
    start: ArrayLike | None
    maximize: bool
    noise: Literal["auto", "none", "seeded", "independent"]
    method: str
    defined_outside: bool
    integer: ArrayLike
    log: ArrayLike
    outputs: Iterable[Output]
    earlier: Iterable[EarlierCall | tuple[ArrayLike, float]]
    target: float | None
    tolerance: float | None
    time_limit: float | None
    batch_width: int | None
    asynchronous: bool
    workers: int | None
    journal: str | os.PathLike[str] | None


def search_spec(dimension: int, budget: int, options: Mapping[str, Any]) -> dict[str, Any]:
    """Checks the types. The engine checks the ranges."""
    def optional(name: str, convert: Callable[..., object], *arguments: object) -> object:
        return None if options.get(name) is None else convert(name, options[name], *arguments)

    _refuse_unknown(options)
    asynchronous = flag("asynchronous", options.get("asynchronous", False))
    if options.get("workers") is not None and not asynchronous:
        raise ValueError("workers is only for asynchronous=True. To make calls at once, give an executor.")
    outputs = [_output(output) for output in _items("outputs", options.get("outputs", ()))]
    names = [output["name"] for output in outputs]
    return {
        "budget": whole("budget", budget, bits=64),
        "seed": whole("seed", options.get("seed", 0), bits=64),
        "start": optional("start", vector, dimension),
        "maximize": flag("maximize", options.get("maximize", False)),
        "noise": _noise(options.get("noise", "auto")),
        "method": str(options.get("method", "auto")),
        "defined_outside": flag("defined_outside", options.get("defined_outside", False)),
        "integer": _variables("integer", options.get("integer", False), dimension),
        "log": _variables("log", options.get("log", False), dimension),
        "outputs": outputs,
        "earlier": [_earlier(call, dimension, names) for call in _items("earlier", options.get("earlier", ()))],
        "target": optional("target", number),
        "tolerance": optional("tolerance", number),
        "time_limit": optional("time_limit", _seconds),
        "batch_width": optional("batch_width", whole),
        "asynchronous": asynchronous,
        "workers": 1 if options.get("workers") is None else whole("workers", options["workers"]),
        "journal": optional("journal", _path),
    }


def output_values(given: Any, names: Sequence[str]) -> Array:
    """The outputs of one call, by name or in order. One that is left out is NaN."""
    if isinstance(given, Mapping):
        return np.array([number(f"The output '{name}'", given.get(name, math.nan)) for name in names], dtype=float)
    return vector("The list of outputs", given, len(names))


def _refuse_unknown(options: Mapping[str, Any]) -> None:
    known = list(Options.__annotations__)
    for name in options:
        if name not in known:
            near = ["start"] if name == "x0" else difflib.get_close_matches(name, known, n=1)
            advice = f"Did you mean '{near[0]}'?" if near else f"Those of a search are {', '.join(known)}."
            raise ValueError(f"There is no option '{name}'. {advice}")


def _items(name: str, value: object) -> Iterable[Any]:
    if not isinstance(value, Iterable) or isinstance(value, (str, Mapping)):
        raise refusal(name, value, "a list")
    return value


def _noise(value: object) -> object:
    if not isinstance(value, str) or value not in NOISES:
        raise refusal("noise", value, f"one of {', '.join(map(repr, NOISES))}")
    return value


def _seconds(name: str, value: object) -> float:
    if not (seconds := number(name, value)) > 0:
        raise refusal(name, value, "a number of seconds above zero")
    return seconds


def _path(name: str, value: object) -> str:
    if not isinstance(value, (str, os.PathLike)) or not os.fspath(value):
        raise refusal(name, value, "the path of a file")
    return os.path.abspath(os.fsdecode(value))


def _variables(name: str, value: Any, dimension: int) -> list[int]:
    """From indices, a mask, or True for all."""
    if isinstance(value, (bool, np.bool_)):
        return list(range(dimension)) if value else []
    items = list(_items(name, value))
    if items and all(isinstance(item, (bool, np.bool_)) for item in items):
        return [int(index) for index in np.flatnonzero(vector(name, items, dimension))]
    indices = [whole(f"An index in {name}", item) for item in items]
    if len(indices) == dimension and set(indices) <= {0, 1} and not isinstance(value, (range, Set)):
        _tell_from_mask(name, indices)
    if len(set(indices)) < len(indices):
        raise refusal(name, value, "indices that differ, or a mask of True and False")
    return indices


def _tell_from_mask(name: str, indices: list[int]) -> None:
    """SciPy's `integrality` is a mask of 0 and 1."""
    mask = reprlib.repr([bool(index) for index in indices])
    if sorted(indices) != list(range(len(indices))):
        rule = f"indices that differ and count from 0. For a mask like SciPy's integrality, write {mask}"
        raise refusal(name, indices, rule)
    warn(
        f"{name}={indices} is read as indices, which name every variable. For that, write {name}=True. "
        f"For a mask like SciPy's integrality, write {name}={mask}.")


def _output(output: object) -> dict[str, Any]:
    if not isinstance(output, Output) or not isinstance(output.name, str):
        raise refusal("An item of outputs", output, "like Output('waiting', at_most=5)")
    limits = {"at_least": output.at_least, "at_most": output.at_most, "tolerance": output.tolerance}
    return {"name": output.name, **{key: None if x is None else number(key, x) for key, x in limits.items()}}


def _earlier(given: Any, dimension: int, names: Sequence[str]) -> dict[str, Any]:
    if not isinstance(given, (tuple, list)) or not 2 <= len(given) <= len(EarlierCall._fields):
        raise refusal("An item of earlier", given, "an EarlierCall, or a pair (x, value)")
    call = EarlierCall(*given)
    return {
        "x": vector("The point of an earlier call", call.x, dimension),
        "value": number("The value of an earlier call", call.value),
        "outputs": output_values({} if call.outputs is None else call.outputs, names),
        "seed": None if call.seed is None else whole("The seed of an earlier call", call.seed),
    }
