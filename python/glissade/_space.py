"""A dictionary of parameters as one set for the engine: all numbers in their order, and then the choices."""
import itertools
import re
from typing import Any, Hashable, Iterable, Mapping, Sequence

import numpy as np

from ._arguments import Array, is_instance, number, refusal
from ._earlier import TABLE, as_call
from ._labels import entries, listed
from ._parameters import Choice, Integer, Real, Values
from ._sets import Box, ConvexSet, ProductSet

Parameter = Real | Integer | Values | Choice | ConvexSet
Space = ConvexSet | Mapping[str, Parameter]
Params = dict[str, Any]


class NamedSpace:
    def __init__(self, given: Mapping[str, Parameter]) -> None:
        if not given:
            raise refusal("The space", given, "a dictionary of at least one parameter")
        for name, own in given.items():
            if not isinstance(name, str) or not isinstance(own, (Real, Integer, Values, Choice, ConvexSet)):
                raise refusal(f"The parameter {name!r}", own, "a Real, Integer, Values, Choice or set, named by text")
        self._given = dict(given)
        self._choices = {name: own for name, own in given.items() if isinstance(own, Choice)}
        self.options = {name: own.options for name, own in self._choices.items()}
        order = sorted(given, key=self._choices.__contains__)
        self._labels = {name: _labels(name, given[name]) for name in order}
        self.labels = [label for name in order for label in self._labels[name]]
        ends = itertools.accumulate(map(len, self._labels.values()))
        self._places = {name: range(end - len(self._labels[name]), end) for name, end in zip(order, ends)}
        self.numbers = len(self.labels) - len(self._choices)
        self.set = ProductSet(*(_set(given[name]) for name in order))
        self.set._labels = self.labels

    def read(self, x: Array) -> Params:
        numbers = x.tolist()
        return {name: _value(own, numbers, self._places[name]) for name, own in self._given.items()}

    def point(self, what: str, given: Any) -> list[float]:
        """From a dictionary of all the parameters, and no others."""
        params = self._by_name(what, given)
        self._refuse_others(what, params)
        return self._point(what, params)

    def read_rows(self, points: Iterable[Any]) -> dict[str, Any]:
        """An array for each parameter, with an entry or a row for each point."""
        rows = [self.read(x) for x in points]
        columns = {name: [row[name] for row in rows] for name in self._given}
        return {name: _objects(each) if name in self._choices else np.array(each) for name, each in columns.items()}

    def read_columns(self, columns: Sequence[Array]) -> list[Any]:
        """One for each label, with options and whole numbers in place of their codes."""
        read: list[Any] = list(columns)
        for name, own in self._given.items():
            column = read[self._places[name][0]]
            if isinstance(own, Choice):
                read[self._places[name][0]] = _objects(list(own.options))[column.astype(int)]
            elif isinstance(own, Integer) and np.array_equal(column, np.round(column)):
                read[self._places[name][0]] = column.astype(np.int64)
        return read

    def chosen(self, x: Array) -> Params:
        return {name: own.options[int(x[self._places[name][0]])] for name, own in self._choices.items()}

    def settings(self) -> dict[str, Any]:
        """What the engine needs beside the options."""
        labels = [label for name, own in self._choices.items() for label in (name, *own._labels())]
        return {"choices": list(range(self.numbers, len(self.labels))), "labels": self.labels + labels}

    def translated(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Options that go by the parameters' names, as those of the set."""
        kinds = {name: self._by_index(name, options.get(name) or {}) for name in ("integer", "log", "step", "values")}
        for name, own in self._given.items():
            index = self._places[name][0]
            if isinstance(own, (Real, Integer, Values)) and own.log:
                kinds["log"][index] = True
            if isinstance(own, (Real, Integer)) and own.step is not None:
                kinds["step"][index] = own.step
            if isinstance(own, Values):
                kinds["values"][index] = own.values
        start = None if options.get("start") is None else self._start(options["start"])
        return {
            **options, **kinds, "integer": set(kinds["integer"]), "log": set(kinds["log"]), "start": start,
            "earlier": self._earlier(options.get("earlier", ()))}

    def named(self, message: str) -> str:
        """A message of the engine, with names in place of numbers and points."""
        message = re.sub(
            r"(?<=would do is )\[(.*)\]", lambda found: repr(self.read(np.array(found[1].split(","), float))), message)
        labels = {str(place): label for place, label in enumerate(self.labels, 1)}
        return re.sub(
            r"\b[Vv]ariable (\d+)\b", lambda found: repr(labels[found[1]]) if found[1] in labels else found[0], message)

    def _by_index(self, option: str, given: Any) -> dict[int, Any]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise refusal(option, given, "by the names of the parameters")
        named = dict(given) if isinstance(given, Mapping) else dict.fromkeys(given, True)
        self._refuse_others(option, named)
        return {index: value for name, value in named.items() for index in self._places[name]}

    def _refuse_others(self, what: str, names: Iterable[Hashable]) -> None:
        if others := [name for name in names if name not in self._given]:
            raise ValueError(f"{what} has {listed(others)}, but the parameters are {listed(self._given)}.")

    def _start(self, given: Any) -> list[float]:
        start = self._by_name("start", given)
        self._refuse_others("start", start)
        for name, own in self._choices.items():
            if own._place(start.setdefault(name, own.options[0])) < 0:
                raise refusal(f"The start of {name!r}", start[name], f"one of {listed(own.options)}")
        return self._point("start", start)

    def _by_name(self, what: str, given: Any) -> dict[Any, Any]:
        if (found := entries(given)) is None:
            raise refusal(what, given, "a dictionary of the parameters")
        return dict(found)

    def _point(self, what: str, params: Mapping[str, Any]) -> list[float]:
        if missing := [name for name in self._given if name not in params]:
            raise ValueError(f"{what} lacks {listed(missing)}.")
        return [x for name in self._places for x in _numbers(f"{name!r} in {what}", self._given[name], params[name])]

    def _earlier(self, given: Any) -> Any:
        if isinstance(given, tuple) or is_instance(given, "pandas", "Series") or not (columns := entries(given)):
            if isinstance(given, (str, Mapping)) or not isinstance(given, Iterable):
                return given
            what = "an earlier call"
            return [call._replace(x=self._point(what, self._by_name(what, call.x))) for call in map(as_call, given)]
        table = dict(columns)
        if len(table) < len(columns):
            raise ValueError(f"{TABLE} has a column twice: it has {listed(label for label, _ in columns)}.")
        for name, own in self._given.items():
            # That is how Optuna heads a parameter.
            heading = next((each for each in (name, f"params_{name}") if each in table), None)
            if heading is not None and isinstance(own, (Choice, ConvexSet)):
                rows = [_numbers(f"{name!r} in an earlier call", own, cell) for cell in table.pop(heading)]
                table.update(zip(self._labels[name], np.reshape(rows, (-1, len(self._labels[name]))).T))
            elif heading is not None:
                table[name] = table.pop(heading)
        return table


def _labels(name: str, own: Parameter) -> list[str]:
    if not isinstance(own, ConvexSet):
        return [name]
    return [f"{name}[{i if label is None else label}]" for i, label in enumerate(own.labels or [None] * own.dimension)]


def _set(own: Parameter) -> ConvexSet:
    if isinstance(own, Choice):
        return Box([0], [len(own.options) - 1])
    if isinstance(own, Values):
        return Box([min(own.values)], [max(own.values)])
    return own if isinstance(own, ConvexSet) else Box([own.lower], [own.upper])


def _value(own: Parameter, x: list[float], place: range) -> Any:
    first = x[place.start]
    if isinstance(own, Real):
        return first
    if isinstance(own, Integer):
        return int(first) if first.is_integer() else first  # An experiment may have been run between two.
    if isinstance(own, Choice):
        return own.options[int(first)]
    if isinstance(own, Values):
        return next((value for value in own.values if float(value) == first), first)
    return np.array(x[place.start:place.stop])


def _numbers(what: str, own: Parameter, value: Any) -> Sequence[float]:
    if isinstance(own, ConvexSet):
        return list(own._variables().vector(what, value))
    return [own._place(value) if isinstance(own, Choice) else number(what, value)]


def _objects(items: list[Any]) -> Any:
    """An option may be a tuple, which NumPy would take for a row."""
    array = np.empty(len(items), dtype=object)
    for index, item in enumerate(items):
        array[index] = item
    return array
