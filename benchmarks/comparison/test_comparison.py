"""Checks that the comparison is set up rightly. It takes seconds, and says nothing about who wins."""
import csv
import dataclasses
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import against_least_squares
import against_slsqp
import by_hand
import compare
import designs
import equalities
import held_out
from black_box import BlackBox
from experiments import EXPERIMENTS
from fits import FITS
from hock_schittkowski import EXAMPLES
from runs import best_merit, least_by_slsqp, run_one
from solvers import installed, scattered, slsqp

PROBLEMS = compare.PROBLEMS


@pytest.mark.parametrize("name", [name for name, p in PROBLEMS.items() if p.optimum is not None and not p.sample])
def test_scipy_finds_the_published_optimum(name):
    problem = PROBLEMS[name]
    first_error = problem.value(problem.start) - problem.optimum
    by_simplex = run_one(problem, "", installed()["Nelder-Mead"], budget=200, seed=0, penalty=first_error).value

    assert min(least_by_slsqp(problem), by_simplex) == pytest.approx(problem.optimum, abs=1e-4 * first_error)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_projection_is_the_nearest_point_of_the_set_that_glissade_gets(name):
    region = PROBLEMS[name].region
    points = np.random.default_rng(0).uniform(region.lower - 0.1, region.upper + 0.1, (20, region.dimension))
    nearest, ours = np.array([region.project(x) for x in points]), region.for_glissade()

    assert all(map(ours.contains, nearest)) and region.contains(nearest).all()
    assert region.contains(points).tolist() == [ours.contains(x) for x in points]
    for x, projected in zip(points, nearest):
        assert ((nearest - projected) @ (x - projected)).max() < 1e-8


@pytest.mark.parametrize("name", [name for name, problem in PROBLEMS.items() if problem.sample])
def test_noisy_calls_average_to_the_value_that_scores_them(name):
    problem = PROBLEMS[name]
    box = BlackBox(problem, budget=200, seed=0, penalty=0)
    values = [box(problem.start, scenario) for scenario in range(200)]

    assert abs(np.mean(values) - problem.value(problem.start)) < 5 * np.std(values) / math.sqrt(200)


def test_calls_outside_the_set_are_counted():
    def stray(box):
        for x in [0.5, 0.5, 0], [0.5, 0.5, 0.5], [1.01, -0.01, 0]:
            box(np.array(x))
        return box.problem.start

    run = run_one(PROBLEMS["hs62"], "stray", stray, budget=1, seed=0, penalty=0)

    assert (run.calls, run.outside) == (3, 2)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_convex_problem_ends_as_with_slsqp(seed):
    assert against_slsqp.compare(seed).agrees


@pytest.mark.parametrize("fit", FITS, ids=lambda fit: fit.name)
def test_the_data_of_a_fit_scatter_as_their_errors_say(fit):
    count, least = len(fit.observed), against_least_squares.optimum(fit, descents=0)

    assert abs(least - count) < 3 * math.sqrt(2 * count) and fit.loss(fit.each("guess")) > 100 * least


def test_the_fits_are_run_by_both_solvers(capsys):
    against_least_squares.main(["--seeds", "1", "--budgets", "5", "--descents", "0", "--only", "battery", "house"])

    errors = re.findall(r"(\S+) / (\S+) \|", capsys.readouterr().out)
    assert len(errors) == 2 and np.isfinite(np.array(errors, dtype=float)).all()


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_slsqp_finds_the_published_optimum_under_equalities(example):
    # At the published start of problem 61, the slopes of the equalities are parallel.
    nudged = dataclasses.replace(example, start=example.start + [0, -0.1, 0.1]) if example.name == "hs61" else example
    errors = [example.error(x) for x in equalities.SOLVERS["SLSQP"](nudged, 2000, 0) if example.violation(x) < 1e-7]

    # The published answer of problem 47 is a saddle, which SLSQP may pass through.
    assert min(map(abs, errors)) < 1e-6 and (min(errors) > -1e-6 or example.name == "hs47")


@pytest.mark.parametrize("name, published", [("Branin", -0.397887), ("Hartmann", 3.32237)])
def test_scipy_finds_the_published_optimum_of_an_experiment(name, published):
    assert EXPERIMENTS[name].typical_and_best()[1] == pytest.approx(published, abs=1e-4)


def test_experiments_are_run_in_rounds(capsys):
    by_hand.main(["--seeds", "1", "--only", "concrete", "--solvers", "Glissade"])

    assert 0 < float(re.findall(r"concrete \| (\S+)", capsys.readouterr().out)[0]) < 1


def test_a_peer_is_cut_off_at_the_budget():
    assert len(equalities.SOLVERS["SLSQP"](EXAMPLES["hs111"], 25, 0)) == 25


def test_solved_problems_with_equalities_are_counted(capsys):
    equalities.main(["--only", "hs14", "hs28"])

    assert "| SLSQP | 20 (n + 1) | 2 |  |" in capsys.readouterr().out


@pytest.mark.parametrize("problem", designs.PROBLEMS, ids=lambda problem: problem.name)
def test_no_descent_beats_the_optimum_of_a_design(problem):
    merit = best_merit(BlackBox(problem, budget=500, seed=0, penalty=0), scattered(slsqp))

    assert problem.optimum - 1e-6 < merit and problem.optimum < problem.merit(problem.start)


def test_the_peers_of_the_designs_are_run_only_once(tmp_path, capsys, monkeypatch):
    arguments = ["--cache", str(tmp_path / "peers.json"), "--seeds", "1", "--budgets", "3", "--only", "inverter"]
    held_out.main(arguments)
    first = capsys.readouterr().out
    monkeypatch.delattr(held_out, "best_merit")
    held_out.main(arguments)

    assert "Of 1 runs" in first and capsys.readouterr().out == first


def test_the_command_runs_every_solver(tmp_path, capsys):
    compare.main(["--out", str(tmp_path), "--seeds", "1", "--only", "hs35", "hs62-noisy"])

    with open(tmp_path / "runs.csv") as table:
        runs = list(csv.DictReader(table))
    easy = [run for run in runs if (run["problem"], run["budget"]) == ("hs35", "200")]
    assert [run["solver"] for run in easy if float(run["error"]) < 1e-2] == list(installed())
    assert all(0 < int(run["calls"]) <= 4 * int(run["budget"]) for run in runs)
    assert len(ElementTree.parse(tmp_path / "data-profiles.svg").findall("{*}polyline")) == 3 * len(installed())
    assert "| Glissade |" in capsys.readouterr().out
