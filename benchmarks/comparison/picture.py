"""Draws the data profiles as SVG, with a panel for each kind of problem."""
import math
from typing import Iterator, Sequence

from runs import Run
from tables import OURS, SOLVED, share_solved, solvers_of

WIDTH, HEIGHT, LEFT, TOP, GAP = 250, 210, 62, 62, 30

# Okabe and Ito's colours, which the colour-blind can tell apart, each with a dash of its own.
STROKES = [
    ("#000000", "none"), ("#d55e00", "none"), ("#0072b2", "7 3"), ("#009e73", "2 3"), ("#cc79a7", "9 3 2 3"),
    ("#e69f00", "4 4"), ("#56b4e9", "12 3")]


def draw(runs: Sequence[Run]) -> str:
    kinds = list(dict.fromkeys(run.kind for run in runs))
    solvers = solvers_of(runs)
    width, height = LEFT + len(SOLVED) * (WIDTH + GAP), TOP + HEIGHT + 50
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        'font-family="sans-serif" font-size="12" text-anchor="middle">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text transform="translate(16 {TOP + HEIGHT / 2}) rotate(-90)">share of runs solved</text>',
        text(width / 2, height - 10, "budget, in units of n + 1 calls for n variables"),
        *(text(LEFT - 20, y_of(quarter / 4) + 4, f"{25 * quarter}%") for quarter in range(5))]
    for index, solver in enumerate(solvers):
        x = LEFT + index * (width - LEFT) // len(solvers)
        parts += [line([(x, 16), (x + 28, 16)], solver, index), text(x + 33, 20, solver, anchor="start")]
    for index, kind in enumerate(kinds):
        parts += panel([run for run in runs if run.kind == kind], LEFT + index * (WIDTH + GAP))
    return "\n".join([*parts, "</svg>\n"])


def panel(runs: Sequence[Run], left: float) -> Iterator[str]:
    kind, budgets = runs[0].kind, sorted({run.budget for run in runs})
    span = math.log(budgets[-1] / budgets[0]) or 1
    xs = {budget: left + WIDTH * math.log(budget / budgets[0]) / span for budget in budgets}
    count = len({run.problem for run in runs})
    yield text(left + WIDTH / 2, TOP - 12, f"{count} {kind} problems, to {100 * SOLVED[kind]:g}% of the first error")
    yield from (f'<path d="M{left} {y_of(quarter / 4)}h{WIDTH}" stroke="#ddd"/>' for quarter in range(5))
    yield from (text(x, TOP + HEIGHT + 18, str(budget)) for budget, x in xs.items())
    for index, solver in reversed(list(enumerate(solvers_of(runs)))):
        yield line([(x, y_of(share_solved(runs, solver, budget))) for budget, x in xs.items()], solver, index)


def y_of(share: float) -> float:
    return TOP + HEIGHT * (1 - share)


def line(points: Sequence[tuple[float, float]], solver: str, index: int) -> str:
    color, dash = STROKES[index]
    return (
        f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}" fill="none" stroke="{color}" '
        f'stroke-dasharray="{dash}" stroke-width="{3 if solver == OURS else 1.8}" stroke-linejoin="round"/>')


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{words}</text>'
