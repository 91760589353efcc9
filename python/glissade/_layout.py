"""Matches the numbers of a fit to one another, by whatever labels they have."""
import math
import sys
from typing import Any, Hashable, Sequence

import numpy as np

from ._arguments import Array, is_instance, real_numbers
from ._labels import Entries, are_shuffled_positions, as_pandas, entries, listed, refuse_repeats


class MismatchError(ValueError):
    """Some numbers are not laid out as others were."""


class Layout:
    """The labels and the shape of an example: an array, a Series, or a table or a dictionary of those."""

    def __init__(self, name: str, example: Any) -> None:
        self.name, example = name, as_pandas(example)
        parts = _parts(example)
        self.labels = _index(example) if parts is None else [label for label, _ in parts]
        self._parts = None if parts is None else [Layout(name, part) for _, part in parts]
        self.numbers: Array = (
            _numbers(name, example) if self._parts is None else _joined([part.numbers for part in self._parts]))

    def read(self, name: str, value: Any, *, pick: bool = False, spread: bool = False) -> Array:
        """In the example's order and shape. `pick` ignores other labels, and `spread` lets one number stand for all."""
        value = as_pandas(value)
        index = _index(value)
        parts = list(value.items()) if index is not None and self._parts is not None else _parts(value)
        if parts is None:
            found = _numbers(name, value)
            if spread and found.ndim == 0:
                return np.full(self.numbers.shape, found)
            if index is not None:
                found = np.append(found, math.nan)[self._places(name, index, pick)]
            return self._shaped(name, found)
        places = self._places(name, [label for label, _ in parts], pick)
        items = [math.nan if place < 0 else parts[place][1] for place in places]
        if self._parts is None:
            return self._shaped(name, _joined([Layout(name, item).numbers for item in items]))
        return _joined([
            part.read(f"{name} under {label!r}", item, pick=pick, spread=spread or place < 0)
            for label, part, item, place in zip(self.labels or (), self._parts, items, places)])

    def _places(self, name: str, labels: list[Hashable], pick: bool) -> Sequence[int]:
        """Where each of the example's labels is among these. One that has no number may be nowhere, at -1."""
        ours, in_order = self.labels, range(len(labels))
        if ours is None and are_shuffled_positions(labels):
            raise MismatchError(
                f"{name} has the labels {listed(labels)}, which may be positions, but {self.name} has none. Give "
                "both an index, or neither.")
        if ours is None or ours == labels:
            return in_order
        places, known = dict(zip(labels, in_order)), set(ours)
        # A default index is positions, unless it holds the very labels that the other has.
        if _is_default(ours) and known != places.keys():
            return in_order
        if _is_default(labels) and len(labels) == len(ours) and not known <= places.keys():
            return in_order
        own: Any = self.numbers if self._parts is None else [part.numbers for part in self._parts]
        if lacking := [label for i, label in enumerate(ours) if label not in places and not np.isnan(own[i]).all()]:
            raise MismatchError(f"{name} lacks {listed(lacking)}, which {self.name} has. It has {listed(labels)}.")
        if not pick and (others := [label for label in labels if label not in known]):
            raise MismatchError(f"{name} has {listed(others)}, which {self.name} lacks.")
        if len(places) < len(labels):
            refuse_repeats(name, [label for label in labels if label in known])
        return [places.get(label, -1) for label in ours]

    def _shaped(self, name: str, found: Array) -> Array:
        """Only axes of length one may differ, since a matrix can be laid out as a vector in two ways."""
        if found.squeeze().shape != self.numbers.squeeze().shape:
            raise MismatchError(f"{name} has {_size(found)}, but {self.name} has {_size(self.numbers)}.")
        return found.reshape(self.numbers.shape)


def _parts(value: Any) -> Entries | None:
    if is_instance(value, "pandas", "Series"):
        return None
    return list(value.items()) if is_instance(value, "pandas", "DataFrame") else entries(value)


def _index(value: Any) -> list[Hashable] | None:
    return list(value.index.tolist()) if is_instance(value, "pandas", "Series") else None


def _is_default(labels: list[Hashable]) -> bool:
    return labels == list(range(len(labels)))


def _joined(parts: list[Array]) -> Array:
    """As the columns of a matrix if they are of one length, and otherwise end to end."""
    if len({part.shape for part in parts}) == 1:
        return np.ascontiguousarray(np.stack(parts, axis=-1))
    return np.concatenate([np.empty(0), *(part.ravel() for part in parts)])


def _size(numbers: Array) -> str:
    return f"the shape {numbers.shape}" if numbers.ndim > 1 else f"the length {numbers.size}"


def _numbers(name: str, value: Any) -> Array:
    """None and pandas's NA are NaN, as a masked number is."""
    try:
        found = np.asanyarray(value)
    except (TypeError, ValueError):
        return real_numbers(name, value)
    if found.dtype.kind == "c":
        raise ValueError(f"{name} is complex, but must be real. For both parts of z, write np.r_[z.real, z.imag].")
    if found.dtype == object and found.ndim:
        found, blank = found.copy(), getattr(sys.modules.get("pandas"), "NA", None)
        found.put([i for i, item in enumerate(found.flat) if item is None or item is blank], math.nan)
    return real_numbers(name, found if found.ndim else value)
