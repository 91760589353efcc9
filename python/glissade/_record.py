"""The history and the report of a result, which stay in the engine until they are asked for."""
import contextlib
import html
import os
from functools import cached_property
from pathlib import Path
from typing import Any, Hashable, Iterable, Sequence

import numpy as np

from . import _native
from ._space import NamedSpace
from ._warnings import warn

History = dict[Hashable, Any]

# The columns that are no variable or output. The engine writes the first four before a call's outputs and its point.
COLUMNS = ("call", "seed", "value", "standard_error", "failure")
HEADING = 4

# Stands for the title, which a page has twice, until the user has given one.
TITLE = "GLISSADE-TITLE"


class Record:
    def __init__(
            self, kept: _native.Handle, names: Sequence[Hashable], outputs: Sequence[str],
            space: NamedSpace | None) -> None:
        self._source: tuple[_native.Handle, NamedSpace | None] | None = kept, space
        self._names, self._outputs = names, outputs

    def history(self) -> History:
        columns, omitted = self._history
        if omitted:
            warn(f"The history leaves out {omitted:,} calls. Its column 'call' shows which; a journal has them all.")
        return dict(columns)

    def report(self, path: str | os.PathLike[str] | None, title: str | None) -> str:
        title = title if title is not None else "Glissade" if path is None else Path(path).stem
        page = self._page.replace(TITLE, html.escape(title), 2)
        if path is not None:
            Path(path).write_text(page, encoding="utf-8", errors="replace")
        return page

    def __getstate__(self) -> dict[str, Any]:
        """A copy cannot reach the engine, so it takes both with it. After a fork nobody can."""
        with contextlib.suppress(RuntimeError):
            _ = self._history, self._page
        return {**vars(self), "_source": None}

    @cached_property
    def _history(self) -> tuple[History, int]:
        kept, space = self._engine()
        count = kept.library.call("history_count", kept.number)
        rows = np.empty((count, HEADING + len(self._outputs) + len(self._names)))
        texts = kept.request("history", rows.ctypes.data)
        rows.flags.writeable = False
        number, seed, value, error, *rest = rows.T
        outputs, points = rest[:len(self._outputs)], rest[len(self._outputs):]
        failures = np.full(len(rows), None, dtype=object)
        for row, text in texts["failures"].items():
            failures[int(row)] = text
        taken: set[Hashable] = set(COLUMNS)
        return {
            "call": number.astype(np.int64),
            **dict(zip(_headings(self._names, "variable", taken), space.read_columns(points) if space else points)),
            "value": value,
            **({"standard_error": error} if np.isfinite(error).any() else {}),
            **dict(zip(_headings(self._outputs, "output", taken), outputs)),
            "seed": seed.astype(np.int64),
            "failure": failures,
        }, texts["omitted"]

    @cached_property
    def _page(self) -> str:
        kept, space = self._engine()
        labels = [[_text(option) for option in options] for options in (space.options if space else {}).values()]
        spec = {"title": TITLE, "names": [_text(name) for name in self._names], "labels": labels}
        return str(kept.request("report", _native.encode(spec)))

    def _engine(self) -> tuple[_native.Handle, NamedSpace | None]:
        if self._source is None:
            raise RuntimeError("This result was copied after a fork, and so has no history.")
        return self._source


def _headings(names: Iterable[Hashable], role: str, taken: set[Hashable]) -> list[Hashable]:
    """A name that is taken gets its role, as in the tool's tables."""
    headings = []
    for name in names:
        while name in taken:
            name = f"{name} ({role})"
        taken.add(name)
        headings.append(name)
    return headings


def _text(label: object) -> str:
    return str(getattr(label, "__name__", label)).encode(errors="replace").decode()
