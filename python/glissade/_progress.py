"""A line on standard error that shows how far a run is."""
import sys
import time

from ._result import Result, Snapshot

# The seconds between two updates of the line, and between two lines of a log, which cannot be rewritten.
LIVE_INTERVAL, LOG_INTERVAL = 0.2, 10.0


class ProgressLine:
    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._is_live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._due, self._width = 0.0, 0

    def update(self, state: Snapshot) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + (LIVE_INTERVAL if self._is_live else LOG_INTERVAL)
            self._write(self._text(state), end="" if self._is_live else "\n")

    def finish(self, result: Result) -> None:
        self._write(f"{self._text(result)} ({result.stop})", end="\n")

    def _text(self, state: Snapshot | Result) -> str:
        failed = f", {state.nfail} failed" if state.nfail else ""
        return f"{state.nfev} of {self._budget} calls{failed}, value {state.fun:.6g}"

    def _write(self, text: str, end: str) -> None:
        self._width = max(self._width, len(text))
        print(f"\r{text:{self._width}}" if self._is_live else text, end=end, file=sys.stderr, flush=True)
