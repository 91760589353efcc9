"""Shows how far a run is: as a bar in a notebook, and otherwise as a line on standard error."""
import html
import importlib
import sys
import time
from typing import Any

from ._result import Result, Snapshot

# The seconds between two updates, and between two lines of a log, which cannot be rewritten.
LIVE_INTERVAL, LOG_INTERVAL = 0.2, 10.0


class Progress:
    def __init__(self, budget: int) -> None:
        self._budget, self._bar = budget, _notebook_display()
        self._is_live = sys.stderr.isatty() or self._bar is not None
        self._due, self._width = 0.0, 0

    def update(self, state: Snapshot) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + (LIVE_INTERVAL if self._is_live else LOG_INTERVAL)
            self._write(self._text(state), state.nfev, end="" if self._is_live else "\n")

    def finish(self, result: Result) -> None:
        self._write(f"{self._text(result)} ({result.stop})", self._budget, end="\n")

    def _text(self, state: Snapshot | Result) -> str:
        failed = f", {state.nfail} failed" if state.nfail else ""
        return f"{state.nfev} of {self._budget} calls{failed}, value {state.fun:.6g}"

    def _write(self, text: str, done: int, end: str) -> None:
        if self._bar is not None:
            bar = f'<progress value="{done}" max="{self._budget}"></progress> {html.escape(text)}'
            self._bar.update({"text/html": bar, "text/plain": text}, raw=True)
            return
        self._width = max(self._width, len(text))
        print(f"\r{text:{self._width}}" if self._is_live else text, end=end, file=sys.stderr, flush=True)


def _notebook_display() -> Any:
    """A place in the cell's output that can be rewritten. None outside a notebook."""
    if "ipykernel" not in sys.modules or not hasattr(importlib.import_module("IPython").get_ipython(), "kernel"):
        return None
    return importlib.import_module("IPython.display").display({"text/plain": ""}, raw=True, display_id=True)
