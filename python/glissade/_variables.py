"""Which variables an option such as `integer` names."""
import reprlib
from collections.abc import Set
from typing import Any, Callable, Hashable, Iterable, Mapping

import numpy as np

from ._arguments import refusal, whole
from ._labels import Labels, entries, listed
from ._warnings import warn


def chosen(name: str, value: Any, variables: Labels) -> list[int]:
    """From indices, labels, a mask, or True for all."""
    if _is_flag(value):
        return list(range(variables.size)) if value else []
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise refusal(name, value, "a list")
    labelled = entries(value)
    items = list(value) if labelled is None else [item for _, item in labelled]
    if items and (all(map(_is_flag, items)) or _is_labelled_mask(dict(labelled or ()), variables)):
        return [int(index) for index in np.flatnonzero(variables.vector(name, items if labelled is None else value))]
    indices = [_index(name, item, variables) for item in items]
    is_like_mask = len(items) == variables.size and all(item in (0, 1) for item in items)
    if is_like_mask and not isinstance(value, (range, Set)):
        _tell_from_mask(name, indices)
    if len(set(indices)) < len(indices):
        raise refusal(name, value, "indices that differ, or a mask of True and False")
    return indices


def by_variable(name: str, value: Any, variables: Labels, read: Callable[[str, Any], Any]) -> dict[int, Any]:
    """From a dictionary by index or label, or else one setting for all."""
    if value is None:
        return {}
    if (given := list(value.items()) if isinstance(value, Mapping) else entries(value)) is None:
        return dict.fromkeys(range(variables.size), read(name, value))
    return {_index(name, key, variables): read(name, item) for key, item in given}


def _is_flag(value: object) -> bool:
    return isinstance(value, (bool, np.bool_))


def _is_labelled_mask(items: dict[Hashable, Any], variables: Labels) -> bool:
    """Numbers under the variables' own labels are no indices."""
    return not items.keys().isdisjoint(variables.known or ()) and all(item in (0, 1) for item in items.values())


def _index(name: str, item: Any, variables: Labels) -> int:
    """A number is always a position, even where labels are numbers."""
    if not isinstance(item, (str, tuple)):
        index = whole(f"An index in {name}", item)
        if variables.known and index in variables.known and variables.known.index(index) != index:
            warn(f"{index} in {name} is read as a position, though another variable has that label. Give a mask.")
        return index
    if variables.known is None:
        raise ValueError(f"{name} has the label {item!r}, but neither the set nor the start has labels.")
    if variables.known.count(item) != 1:
        raise ValueError(f"{name} has {item!r}, which must name one of the variables {listed(variables.known)}.")
    return variables.known.index(item)


def _tell_from_mask(name: str, indices: list[int]) -> None:
    """SciPy's `integrality` is a mask of 0 and 1."""
    mask = reprlib.repr([bool(index) for index in indices])
    if sorted(indices) != list(range(len(indices))):
        rule = f"indices that differ and count from 0. For a mask like SciPy's integrality, write {mask}"
        raise refusal(name, indices, rule)
    warn(
        f"{name}={indices} is read as indices, which name every variable. For that, write {name}=True. "
        f"For a mask like SciPy's integrality, write {name}={mask}.")
