"""Keeps the peers' results in a file, so that only Glissade has to run again."""
import json
from pathlib import Path
from typing import Any, Callable

from tables import OURS


class PeerCache:
    def __init__(self, path: Path | None, seeds: int) -> None:
        self.path, self.seeds = path, seeds
        self.kept: dict[str, list[Any]] = json.loads(path.read_text()) if path and path.exists() else {}

    def results(self, solver: str, name: str, run: Callable[[range], Any]) -> list[Any]:
        """One for each seed. `run` makes them from the seeds."""
        key = f"{solver}, {name}, {self.seeds} seeds"
        if solver == OURS or key not in self.kept:
            self.kept[key] = list(run(range(self.seeds)))
        if self.path:
            self.path.write_text(json.dumps(self.kept))
        return self.kept[key]
