"""Runs Glissade and other solvers on every problem, prints tables, and writes runs.csv and data-profiles.svg."""
import argparse
import csv
import sys
from pathlib import Path

import kinked
import noisy
import smooth
from picture import draw
from runs import Run, run_all
from solvers import SOLVERS, installed
from tables import losses_table, solved_table

PROBLEMS = {problem.name: problem for problem in smooth.PROBLEMS + kinked.PROBLEMS + noisy.PROBLEMS}
BUDGETS, TABULATED = (5, 10, 20, 50, 100, 200), (20, 200)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("artifacts/comparison"), help="the folder to write to")
    parser.add_argument("--seeds", type=int, default=5, help="runs for each problem, solver and budget")
    parser.add_argument("--only", nargs="+", choices=PROBLEMS, default=PROBLEMS, metavar="PROBLEM")
    options = parser.parse_args(arguments)
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")
    options.out.mkdir(parents=True, exist_ok=True)

    solvers = installed()
    for name, (module, _) in SOLVERS.items():
        if name not in solvers:
            print(f"{name} is left out, as the module {module} is not installed.\n")
    runs: list[Run] = []
    for index, name in enumerate(options.only, 1):
        print(f"{index} of {len(options.only)}: {name}", file=sys.stderr)
        runs += run_all(PROBLEMS[name], solvers, BUDGETS, options.seeds)

    with open(options.out / "runs.csv", "w", newline="") as table:
        csv.writer(table).writerows([Run._fields, *runs])
    (options.out / "data-profiles.svg").write_text(draw(runs))
    print(solved_table(runs, TABULATED), *(losses_table(runs, budget) for budget in TABULATED), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
