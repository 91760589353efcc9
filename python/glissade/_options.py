"""The options of a search. To add one, name it in `Options`, in `search_spec` and in SearchSpec.cs."""
import difflib
import os
from typing import Any, Callable, Iterable, Literal, Mapping, NamedTuple, TypedDict

from numpy.typing import ArrayLike

from ._arguments import Array, flag, number, one_of, refusal, whole
from ._earlier import EarlierCall, earlier_table
from ._labels import Labels, Numbers, Vector, listed
from ._outputs import Output
from ._residuals import Residuals
from ._rules import Rule
from ._variables import by_variable, chosen

NOISES = ("auto", "none", "seeded", "independent")

# What SciPy and lmfit call some of the options.
ELSEWHERE = {"x0": "start", "p0": "start", "ydata": "observed", "data": "observed", "sigma": "errors"}


class Options(TypedDict, total=False):
    seed: int
    start: Vector | Mapping[str, Any] | None
    maximize: bool
    noise: Literal["auto", "none", "seeded", "independent"]
    method: str
    defined_outside: bool
    integer: Vector
    log: Vector
    step: float | Mapping[Any, float]
    values: Mapping[Any, Iterable[float]]
    rules: Iterable[Rule]
    outputs: Iterable[Output]
    earlier: Iterable[EarlierCall | tuple[Vector, float | Numbers]] | Mapping[Any, ArrayLike] | ArrayLike
    target: float | None
    tolerance: float | None
    survey: bool
    time_limit: float | None
    batch_width: int | None
    asynchronous: bool
    workers: int | None
    journal: str | os.PathLike[str] | None


class FitOptions(Options, total=False):
    loss: Literal["squared", "absolute", "largest"]
    observed: Numbers | None
    errors: Numbers | None


# Any of these makes a search a fit.
OF_A_FIT = ("loss", "observed", "errors")


class SearchSpec(NamedTuple):
    """What the engine takes as text and as a table, and what the result should say of how that was read."""

    settings: dict[str, Any]
    earlier: Array
    notes: tuple[str, ...]
    fit: Residuals | None


def search_spec(variables: Labels, budget: int, options: Mapping[str, Any]) -> SearchSpec:
    """Checks the types. The engine checks the ranges."""
    def optional(name: str, convert: Callable[..., object]) -> object:
        return None if options.get(name) is None else convert(name, options[name])

    _refuse_unknown(options)
    asynchronous = flag("asynchronous", options.get("asynchronous", False))
    if options.get("workers") is not None and not asynchronous:
        raise ValueError("workers is only for asynchronous=True. To make calls at once, give an executor.")
    outputs = list(items("outputs", options.get("outputs", ())))
    limits, start = [_output(output) for output in outputs], optional("start", variables.vector)
    maximize = flag("maximize", options.get("maximize", False))
    loss, observed, errors = of_a_fit = [options.get(name) for name in OF_A_FIT]
    fit = None if all(each is None for each in of_a_fit) else Residuals(loss, observed, errors, variables.size)
    if fit and maximize:
        raise refusal("maximize", maximize, "False in a fit")
    had_labels = variables.is_complete or variables.size == 1
    earlier = earlier_table(options.get("earlier", ()), variables, outputs, fit)
    guessed = () if had_labels or not variables.is_complete else variables.known
    settings = {
        "budget": whole("budget", budget, bits=64),
        "seed": whole("seed", options.get("seed", 0), bits=64),
        "start": start,
        "maximize": maximize,
        "noise": one_of("noise", options.get("noise", "auto"), NOISES),
        "method": str(options.get("method", "auto")),
        "defined_outside": flag("defined_outside", options.get("defined_outside", False)),
        "integer": chosen("integer", options.get("integer", False), variables),
        "log": chosen("log", options.get("log", False), variables),
        "step": by_variable("step", options.get("step"), variables, number),
        "values": by_variable("values", options.get("values"), variables, _numbers),
        "outputs": limits,
        "fit": fit and fit.spec(),
        "target": optional("target", number),
        "tolerance": optional("tolerance", number),
        "survey": flag("survey", options.get("survey", True)),
        "time_limit": optional("time_limit", _seconds),
        "batch_width": optional("batch_width", whole),
        "asynchronous": asynchronous,
        "workers": 1 if options.get("workers") is None else whole("workers", options["workers"]),
        "journal": optional("journal", _path),
    }
    notes = (f"The variables are taken to be in the order of the earlier calls: {listed(guessed)}.",) if guessed else ()
    return SearchSpec(settings, earlier, notes, fit)


def _refuse_unknown(options: Mapping[str, Any]) -> None:
    known = list(FitOptions.__annotations__)
    for name in options:
        if name not in known:
            near = [ELSEWHERE[name]] if name in ELSEWHERE else difflib.get_close_matches(name, known, n=1)
            advice = f"Did you mean '{near[0]}'?" if near else f"Those of a search are {', '.join(known)}."
            raise ValueError(f"There is no option '{name}'. {advice}")


def items(name: str, value: object) -> Iterable[Any]:
    if not isinstance(value, Iterable) or isinstance(value, (str, Mapping)):
        raise refusal(name, value, "a list")
    return value


def _numbers(name: str, value: object) -> list[float]:
    return [number(f"An item of {name}", item) for item in items(name, value)]


def _seconds(name: str, value: object) -> float:
    if not (seconds := number(name, value)) > 0:
        raise refusal(name, value, "a number of seconds above zero")
    return seconds


def _path(name: str, value: object) -> str:
    if not isinstance(value, (str, os.PathLike)) or not os.fspath(value):
        raise refusal(name, value, "the path of a file")
    return os.path.abspath(os.fsdecode(value))


def _output(output: object) -> dict[str, Any]:
    if not isinstance(output, Output) or not isinstance(output.name, str):
        raise refusal("An item of outputs", output, "like Output('waiting', at_most=5)")
    limits = {"at_least": output.at_least, "at_most": output.at_most, "tolerance": output.tolerance}
    if not isinstance(output.goal, str | None) or output.goal not in (None, "minimize", "maximize"):
        raise refusal(f"The goal of the output '{output.name}'", output.goal, "'minimize', 'maximize' or None")
    numbers = {key: None if x is None else number(key, x) for key, x in limits.items()}
    return {"name": output.name, "goal": output.goal, **numbers}
