"""What the runs add up to, as data profiles and as Markdown."""
import statistics
from typing import Iterable, Sequence

from problem import Kind
from runs import Run

OURS = "Glissade"

# A run has solved its problem if it leaves at most this share of the starting error.
SOLVED: dict[Kind, float] = {"smooth": 1e-3, "kinked": 1e-3, "noisy": 1e-1}

# Two errors are level if they are within this factor of each other, or both below the floor.
LEVEL, FLOOR = 2.0, 1e-6


def solvers_of(runs: Iterable[Run]) -> list[str]:
    return list(dict.fromkeys(run.solver for run in runs))


def share_solved(runs: Iterable[Run], solver: str, budget: int) -> float:
    """A point of a data profile, as Moré and Wild define it."""
    own = [run for run in runs if (run.solver, run.budget) == (solver, budget)]
    return sum(run.error <= SOLVED[run.kind] for run in own) / len(own)


def solved_table(runs: Sequence[Run], budgets: Sequence[int]) -> str:
    groups = {kind: [run for run in runs if run.kind == kind] for kind in dict.fromkeys(run.kind for run in runs)}

    def row(solver: str) -> list[str]:
        own = [run for run in runs if run.solver == solver]
        shares = [
            ", ".join(f"{100 * share_solved(group, solver, budget):.0f}" for budget in budgets)
            for group in (own, *groups.values())]
        outside = sum(run.outside for run in own) / sum(run.calls for run in own)
        return [solver, *shares, f"{100 * outside:.2g}%" if outside else "none"]

    title = f"Percent solved with {', '.join(map(str, budgets))} times n + 1 calls:"
    return markdown(title, ["Solver", "All", *map(str.capitalize, groups), "Calls outside"], map(row, solvers_of(runs)))


def losses_table(runs: Sequence[Run], budget: int) -> str:
    """Against whichever other solver is best on each problem, by the median over the seeds."""
    losses, wins = [], 0
    problems = {run.problem: run for run in runs}
    for name, about in problems.items():
        errors = {
            solver: max(FLOOR, statistics.median(
                run.error for run in runs if (run.problem, run.solver, run.budget) == (name, solver, budget)))
            for solver in solvers_of(runs)}
        ours = errors.pop(OURS)
        best = min(errors, key=errors.__getitem__)
        wins += LEVEL * ours < errors[best]
        if ours > LEVEL * errors[best]:
            losses.append([name, f"{about.region}, {about.variables}", f"{ours:.0e}", best, f"{errors[best]:.0e}"])
    title = (
        f"With {budget} times n + 1 calls, {OURS} is ahead of the best other solver on {wins} problems, "
        f"level on {len(problems) - wins - len(losses)}, and behind on {len(losses)}:")
    return markdown(title, ["Problem", "Set, variables", "Error", "Best other", "Its error"], losses)


def markdown(title: str, header: list[str], rows: Iterable[list[str]]) -> str:
    lines = (f"| {' | '.join(cells)} |" for cells in [header, ["---"] * len(header), *rows])
    return f"{title}\n\n" + "\n".join(lines) + "\n"
