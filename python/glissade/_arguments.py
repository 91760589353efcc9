"""Turns what a user passed into the types that the engine takes, or says what is wrong with it."""
import numbers
import reprlib
import sys
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def refusal(name: str, value: object, rule: str) -> ValueError:
    return ValueError(f"{name} is {reprlib.repr(value)}, but must be {rule}.")


def is_instance(value: object, module: str, name: str) -> bool:
    """For a class of a library that need not be installed. Whoever has such an object has imported it."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_single(value: object) -> bool:
    """A number, as against a vector of one."""
    return isinstance(value, numbers.Real) or getattr(value, "shape", None) == ()


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise refusal(name, value, "True or False")
    return bool(value)


def one_of(name: str, value: object, words: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in words:
        raise refusal(name, value, f"one of {', '.join(map(repr, words))}")
    return value


def whole(name: str, value: Any, bits: int = 32) -> int:
    """A float such as 1e4 will do."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and -2 ** (bits - 1) <= value < 2 ** (bits - 1) and value == int(value)):
        raise refusal(name, value, f"a whole number of at most {bits} bits")
    return int(value)


def count(name: str, value: object) -> int:
    if (found := whole(name, value)) < 1:
        raise refusal(name, value, "at least 1")
    return found


def number(name: str, value: Any) -> float:
    """A list or an array of one number will do, as will a tensor, a fraction or a decimal."""
    if isinstance(value, float):
        return value
    if isinstance(value, (list, tuple)) and len(value) == 1:
        return number(name, value[0])
    if isinstance(value, (np.ndarray, np.generic)) or hasattr(value, "to_numpy"):
        if np.size(value) == 1 and np.asarray(value).dtype.kind in "biuf":
            return float(real_numbers(name, value).item())
    elif hasattr(value, "__float__"):
        return float(value)
    raise refusal(name, value, "a real number")


def array(name: str, value: Any, axes: int) -> Array:
    """A copy, in C's order."""
    found = real_numbers(name, value)
    if found.ndim != axes:
        raise ValueError(f"{name} has the shape {found.shape}, but must be a {'matrix' if axes == 2 else 'vector'}.")
    return found


def vector(name: str, value: Any, length: int) -> Array:
    found = array(name, value, axes=1)
    if len(found) != length:
        raise ValueError(f"{name} has {len(found)} numbers, but must have {length}.")
    return found


def broadcast(name: str, value: Any, length: int) -> Array:
    """One number stands for all."""
    found = real_numbers(name, value)
    return np.full(length, found) if found.ndim == 0 else vector(name, found, length)


def real_numbers(name: str, value: Any) -> Array:
    try:
        found = np.where(value.mask, np.nan, value.data) if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
        # NumPy would take None for NaN, and a string for the number that it spells.
        if found.dtype.kind in "biuf" or (found.dtype == object and all(hasattr(x, "__float__") for x in found.flat)):
            return np.array(found, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        pass
    raise refusal(name, value, "made of real numbers, in rows of one length")
