"""Reads by label whatever has labels. No library that makes such things is imported."""
import reprlib
from collections import Counter
from typing import Any, Hashable, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, array, broadcast, is_instance, number, vector
from ._warnings import warn

Vector = ArrayLike | Mapping[Any, float]
Numbers = ArrayLike | Mapping[Any, ArrayLike]
Entries = list[tuple[Hashable, Any]]


class Labels:
    """The labels of some variables or constraints, as far as known. The first thing that has any gives their order."""

    def __init__(self, size: int, known: Sequence[Hashable] | None = None, of: str = "variables") -> None:
        """None among the `known` stands for one that has no label yet."""
        self.size, self.known, self._of = size, known, of

    @property
    def is_complete(self) -> bool:
        return self.known is not None and None not in self.known

    def vector(self, name: str, value: Any) -> Array:
        return vector(name, self._numbers(name, value), self.size)

    def broadcast(self, name: str, value: Any) -> Array:
        return broadcast(name, self._numbers(name, value), self.size)

    def matrix(self, name: str, value: Any) -> Array:
        """With a column for each label. Either the columns are labelled, or each row by itself."""
        if (columns := self.arranged(name, value)) is not None:
            return np.ascontiguousarray(array(name, columns, axes=2).T)
        return array(name, [self._numbers(name, row) for row in value] if is_list(value) else value, axes=2)

    def arranged(self, name: str, value: Any) -> list[Any] | None:
        """Its entries or columns, in this order. None if it has no labels."""
        if (given := entries(value)) is None:
            return None
        labels, known = [label for label, _ in given], self.known or [None] * len(given)
        if len(labels) == len(known) and all(ours is None or ours == theirs for ours, theirs in zip(known, labels)):
            self._learn(name, labels)
            return [item for _, item in given]
        if _is_read_in_order(name, value, labels, known):
            return [item for _, item in given]
        refuse_repeats(name, labels)
        refuse_repeats("The set", [label for label in known if label is not None])
        items, ours = dict(given), set(known)
        missing = [label for label in known if label is not None and label not in items]
        others = [label for label in labels if label not in ours]
        if missing or len(labels) != len(known):
            raise ValueError(
                f"{name} has the labels {listed(labels)}, but the {self._of} are {listed(known)}."
                + (f" It lacks {listed(missing)}." if missing else "")
                + (f" There is no place for {listed(others)}." if others else ""))
        unplaced = iter(others)
        self.known = [next(unplaced) if label is None else label for label in known]
        return [items[label] for label in self.known]

    def _numbers(self, name: str, value: Any) -> Any:
        items = self.arranged(name, value)
        return value if items is None else [number(f"An entry of {name}", item) for item in items]

    def _learn(self, name: str, labels: list[Hashable]) -> None:
        if self.is_complete:
            return
        self.known = labels
        if are_shuffled_positions(labels):
            warn(
                f"{name} has the labels {listed(labels)}, so the {self._of} are in that order. If those are their "
                "positions, sort it by its index.")


def entries(value: Any) -> Entries | None:
    """Each label with its number or, of a table, its column. None if there are no labels but a default index."""
    if type(value) in (list, tuple, float, int):
        return None
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, tuple):
        return list(zip(value._fields, value)) if hasattr(value, "_fields") else None
    if isinstance(value, (np.ndarray, np.generic)):
        return [(name, np.asarray(value)[name]) for name in value.dtype.names] if value.dtype.names else None
    value = as_pandas(value)
    if _is_pandas(value):
        found = list(value.items())
        return None if [label for label, _ in found] == list(range(len(found))) else found
    # The tables of Arrow and of Polars.
    names = getattr(value, "column_names", None) or getattr(value, "columns", None)
    return [(name, value[name]) for name in names] if isinstance(names, list) else None


def picked(name: str, value: Any, wanted: Sequence[Hashable]) -> list[Any] | None:
    """The entries or columns with these labels; there may be others. None if it has no labels."""
    if (given := entries(value)) is None:
        return None
    labels, items = [label for label, _ in given], dict(given)
    if _is_read_in_order(name, value, labels, wanted):
        return [item for _, item in given]
    if missing := [label for label in wanted if label not in items]:
        raise ValueError(f"{name} lacks {listed(missing)}. Its labels are {listed(labels)}.")
    if len(items) < len(labels):
        refuse_repeats(name, [label for label in labels if label in wanted])
    return [items[label] for label in wanted]


def row_labels(table: Any) -> list[Hashable] | None:
    table = as_pandas(table)
    if not is_instance(table, "pandas", "DataFrame") or list(table.index) == list(range(len(table))):
        return None
    return list(table.index)


def in_position(value: Any) -> Any:
    """Puts back in place the rows of a Series or a DataFrame whose default index has been sorted or shuffled."""
    value = as_pandas(value)
    return value.sort_index() if _is_pandas(value) and are_shuffled_positions(list(value.index)) else value


def each_row(value: Any) -> list[Any] | None:
    """Of a matrix, or of a table or a dictionary of columns; a row keeps their labels. None for anything else."""
    value = in_position(value)
    if is_instance(value, "pandas", "DataFrame"):
        return [row for _, row in value.iterrows()]
    if is_list(value) or _is_pandas(value) or (named := entries(value)) is None:
        return list(value) if is_list(value) or np.ndim(value) else None
    columns = [each_row(column) or () for _, column in named]
    is_table = len(set(map(len, columns))) == 1
    return [dict(zip(dict(named), row)) for row in zip(*columns)] if is_table else None


def length(value: Any) -> int | None:
    """Of a vector. None for a single number."""
    return len(found) if (found := entries(value)) is not None else np.size(value) if np.ndim(value) else None


def width(value: Any) -> int | None:
    """How many labels the columns of a matrix have, or else its first row."""
    found = entries(value[0] if is_list(value) and value else value)
    return None if found is None else len(found)


def is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple)) and not hasattr(value, "_fields")


def listed(labels: Iterable[Hashable]) -> str:
    shown = reprlib.Repr()
    shown.maxlist = 20
    return shown.repr(list(labels))[1:-1]


def _is_read_in_order(name: str, value: Any, labels: Sequence[Hashable], known: Sequence[Hashable]) -> bool:
    """A named tuple is a tuple too, whose fields cannot spell every label. And a single number has no order."""
    is_ordered = isinstance(value, tuple) or (len(labels) == 1 and not isinstance(value, Mapping))
    if not (is_ordered and len(labels) == len(known) and set(labels).isdisjoint(known)):
        return False
    warn(f"{name} has the labels {listed(labels)}, which are read in that order as {listed(known)}.")
    return True


def refuse_repeats(name: str, labels: Iterable[Hashable]) -> None:
    if repeated := [label for label, times in Counter(labels).items() if times > 1]:
        raise ValueError(f"{name} has {listed(repeated)} more than once, so nothing can be matched by label.")


def are_shuffled_positions(labels: list[Hashable]) -> bool:
    positions = list(range(len(labels)))
    return labels != positions and set(labels) == set(positions)


def as_pandas(value: Any) -> Any:
    return value.to_pandas() if is_instance(value, "xarray", "DataArray") and value.ndim in (1, 2) else value


def _is_pandas(value: object) -> bool:
    return is_instance(value, "pandas", "Series") or is_instance(value, "pandas", "DataFrame")
