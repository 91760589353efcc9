"""Prints the least mean hinge loss over the whole table, from a linear program. Needs SciPy."""
import csv
import statistics
import tomllib
from pathlib import Path

from scipy.optimize import linprog  # type: ignore

HERE = Path(__file__).parent


def signed_samples() -> list[list[float]]:
    """Each row's scaled features and a 1 for the intercept, times its label: the margin is this row times x."""
    with open(HERE / "breast_cancer.csv", newline="") as file:
        *columns, diagnoses = zip(*list(csv.reader(file))[1:])
    scaled = []
    for column in columns:
        values = [float(cell) for cell in column]
        mean, deviation = statistics.fmean(values), statistics.pstdev(values)
        scaled.append([(value - mean) / deviation for value in values])
    labels = [1 if diagnosis == "malignant" else -1 for diagnosis in diagnoses]
    return [[label * value for value in (*row, 1.0)] for label, row in zip(labels, zip(*scaled))]


def main() -> None:
    radius = tomllib.loads((HERE / "problem.toml").read_text())["set"]["radius"]
    samples = signed_samples()
    n, d = len(samples), len(samples[0])
    # The unknowns are the weights' positive parts, their negative parts and each sample's loss, all at least zero.
    losses = [[-a for a in row] + row + [-float(i == j) for j in range(n)] for i, row in enumerate(samples)]
    ball = [1.0] * (2 * d) + [0.0] * n
    print(f"{linprog([0.0] * (2 * d) + [1 / n] * n, A_ub=[*losses, ball], b_ub=[-1] * n + [radius]).fun:.6f}")


if __name__ == "__main__":
    main()
