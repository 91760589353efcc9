"""What matters at an answer, how much room there is, and what each limit costs."""
import math
from dataclasses import dataclass
from typing import Any, Hashable, Sequence

Interval = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Variable:
    """What is known of a variable at the answer. Each figure is None where the calls cannot tell.

    `importance` is its share of how much the objective varies near the answer. `range` is how far it can move alone,
    in the set and within the limits, before 1% of the improvement is lost. `price` is the gain for each unit by which
    a bound that it rests on is eased. Only a squared fit gives a `standard_error`.
    """

    standard_error: float | None = None
    importance: float | None = None
    range: Interval | None = None
    price: float | None = None


@dataclass(frozen=True, kw_only=True)
class BindingLimit:
    """A limit that the answer rests on. Its `kind` is "bound", "set", "rule" or "output".

    `price` is the gain for each unit by which `bound` is moved outwards: up if `side` is "upper", and down if it is
    "lower". An equality without a price has the side "both".
    """

    kind: str
    name: Hashable
    side: str
    bound: float
    price: float | None


@dataclass(frozen=True, kw_only=True)
class ComparedOption:
    """An option of a choice. `loss` is by how much the best setting that was tried with it is worse than the answer."""

    option: Any
    calls: int
    loss: float | None
    standard_error: float | None


def optional(value: float | str | None) -> float | None:
    return None if value is None else float(value)


def interval(ends: dict[str, float | str] | None) -> Interval | None:
    return None if ends is None else (float(ends["item1"]), float(ends["item2"]))


def read_variable(found: dict[str, Any], standard_error: float) -> Variable:
    return Variable(
        standard_error=None if math.isnan(standard_error) else standard_error,
        importance=optional(found.get("importance")), range=interval(found.get("range")),
        price=optional(found.get("price")))


def read_limit(found: dict[str, Any], names: Sequence[Hashable]) -> BindingLimit:
    kind, price = found["kind"].lower(), optional(found["price"])
    side = "both" if found["is_equality"] and price is None else "upper" if found["is_upper"] else "lower"
    name = names[found["index"]] if kind == "bound" else found["name"]
    return BindingLimit(kind=kind, name=name, side=side, bound=float(found["bound"]), price=price)


def read_options(found: dict[str, Any], options: Sequence[Any]) -> tuple[ComparedOption, ...]:
    return tuple(
        ComparedOption(
            option=option, calls=each["calls"], loss=optional(each["loss"]),
            standard_error=optional(each["standard_error"]))
        for option, each in zip(options, found.get("options", ())))
