"""The forms of objective, the options and the result. Every expected answer follows from the problem's algebra."""
import math
import pickle
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

import glissade
from glissade import Box, Output, Simplex

TARGET = np.array([0.5, 0.3, 0.2])


def distance(x):
    return float(np.abs(x - TARGET).sum())


def scenario(x, seed):
    return float(((x - TARGET - 0.1 * np.random.default_rng(seed).normal(size=3)) ** 2).sum())


def assert_same(first, second):
    assert (first.x.tolist(), first.fun, first.nfev) == (second.x.tolist(), second.fun, second.nfev)


def test_a_plain_objective_is_called_only_in_the_set_and_counted():
    points = []
    result = glissade.minimize(lambda x: points.append(x) or distance(x), Simplex(3), budget=400, seed=2)

    assert result.x == pytest.approx(TARGET, abs=1e-4)
    assert result.fun == distance(result.x)
    assert result.nfev == len(points) <= 400
    assert np.min(points) >= 0 and np.sum(points, axis=1) == pytest.approx(1, abs=1e-12)
    assert len({x.tobytes() for x in points}) > len(points) / 2, "each call gets an array of its own"


def test_an_objective_may_change_its_argument():
    def vandal(x):
        value = distance(x)
        x[:] = math.nan
        return value

    assert_same(glissade.minimize(vandal, Simplex(3), budget=100), glissade.minimize(distance, Simplex(3), budget=100))


@pytest.mark.parametrize("seed", range(10))
def test_a_seeded_objective_is_minimised_in_the_mean(seed):
    result = glissade.minimize(scenario, Box(-1, 1, 3), budget=2000, seeded=True, seed=seed)

    assert result.noise == "seeded"
    assert result.x == pytest.approx(TARGET, abs=0.1)
    assert abs(result.fun - (((result.x - TARGET) ** 2).sum() + 0.03)) < 5 * result.standard_error


def test_every_form_of_objective_gives_the_same_answer():
    def run(fun, **options):
        return glissade.minimize(fun, Simplex(3), budget=300, seeded=True, seed=4, batch_width=8, **options)

    plain = run(scenario)
    assert_same(plain, run(lambda rows, seeds: list(map(scenario, rows, seeds)), vectorized=True))
    for pool in ThreadPoolExecutor, ProcessPoolExecutor:
        with pool(3) as executor:
            assert_same(plain, run(scenario, executor=executor))


def test_a_vectorized_objective_gets_many_rows_at_once():
    shapes = []
    glissade.minimize(
        lambda rows: shapes.append(rows.shape) or (rows ** 2).sum(axis=1), Box(-1, 2, 30), budget=600, vectorized=True)

    assert {columns for _, columns in shapes} == {30} and max(shapes)[0] > 1


@pytest.mark.parametrize("wrap", [np.float32, Fraction, np.array, lambda value: np.array([value]), round])
def test_any_real_number_will_do_as_a_value(wrap):
    result = glissade.minimize(lambda x: wrap(1000 * abs(x[0] - 0.25)), Box([0], [1]), budget=60)

    assert result.nfail == 0 and isinstance(result.fun, float)


@pytest.mark.parametrize("form", ["by name", "in order", "vectorized by name", "vectorized in order"])
def test_a_limit_on_an_output_holds_the_answer_back(form):
    def fun(x):
        outputs = {"size": (x ** 2).sum(axis=-1), "first": x[..., 0]}
        return x.sum(axis=-1), outputs if "name" in form else np.transpose(list(outputs.values()))

    result = glissade.minimize(
        fun, Box(-2, 2, 2), budget=600, outputs=[Output("size", at_most=2), Output("first")],
        vectorized="vectorized" in form)

    assert result.x == pytest.approx([-1, -1], abs=1e-2)
    assert result.feasible and result.outputs["size"].binding
    assert result.outputs["first"].value == result.x[0]


def test_a_limit_that_cannot_be_met_is_no_success():
    result = glissade.minimize(lambda x: (x[0], [x[0]]), Box([0], [1]), budget=200, outputs=[Output("y", at_least=2)])

    assert (result.feasible, result.success, result.status) == (False, False, 6)
    assert "'y'" in result.message


@pytest.mark.parametrize("integer", [[0], [True, False, False], np.array([True, False, False])])
def test_whole_logarithmic_and_open_variables(integer):
    vans = []

    def cost(x):
        vans.append(x[0])
        return (x[0] - 6.7) ** 2 + (math.log10(x[1]) + 4) ** 2 + (x[2] / 50 - 1) ** 2

    result = glissade.minimize(
        cost, Box([1, 1e-6, 0], [12, 1, math.inf]), budget=1000, start=[4, 1e-2, 20], integer=integer, log=[1])

    assert result.x == pytest.approx([7, 1e-4, 50], rel=1e-2)
    assert all(count == round(count) for count in vans)


@pytest.mark.parametrize("indices, mask", [([0, 1], "False, True"), (np.array([1, 0]), "True, False")])
def test_indices_that_scipy_would_take_for_a_mask_name_both_readings(indices, mask):
    with pytest.warns(UserWarning, match=rf"read as indices.*integer=True.*integer=\[{mask}\]") as caught:
        result = glissade.minimize(lambda x: ((x - 1.3) ** 2).sum(), Box(0, 3, 2), budget=50, integer=indices)

    assert result.x.tolist() == [1, 1] and caught[0].filename == __file__


def test_earlier_calls_cost_no_budget():
    earlier = [(TARGET, 0.0), glissade.EarlierCall([1, 0, 0], 1.0, seed=3), ([0, 1, 0], math.nan)]
    result = glissade.minimize(distance, Simplex(3), budget=8, earlier=earlier, noise="none")

    assert result.fun < 1e-12 and result.nfev <= 8


def test_maximizing_stops_at_a_target():
    result = glissade.minimize(lambda x: 3 - distance(x), Simplex(3), budget=2000, maximize=True, target=2.99)

    assert (result.stop, result.success) == ("target", True) and result.fun >= 2.99


def test_a_tolerance_ends_the_run_sooner():
    loose = glissade.minimize(distance, Simplex(3), budget=2000, method="bundle", tolerance=1e-2)

    assert loose.fun <= loose.gap <= 1e-2
    assert loose.nfev < glissade.minimize(distance, Simplex(3), budget=2000, method="bundle").nfev


@pytest.mark.parametrize("threads", [0, 2])
def test_a_time_limit_ends_a_batch_part_way(threads):
    with ThreadPoolExecutor(2) as pool:
        result = glissade.minimize(
            lambda x: time.sleep(0.01) or x.sum(), Box(0, 1, 1000), budget=100_000, method="bundle", time_limit=0.3,
            executor=pool if threads else None)

    assert result.stop == "time" and result.nfev < 1000


@pytest.mark.parametrize("stop", [lambda: True, lambda: next(iter(()))])
def test_a_callback_sees_each_iteration_and_can_stop_the_run(stop):
    seen = []
    result = glissade.minimize(
        distance, Simplex(3), budget=400, callback=lambda state: seen.append(state) or (len(seen) == 3 and stop()))

    assert len(seen) == 3 and seen[0].nit < seen[1].nit < seen[2].nit
    assert (result.stop, result.success, result.nfev) == ("cancelled", False, seen[-1].nfev)


def test_progress_is_shown_only_on_request(capsys):
    glissade.minimize(distance, Simplex(3), budget=100)
    assert tuple(capsys.readouterr()) == ("", "")

    result = glissade.minimize(distance, Simplex(3), budget=100, progress=True)
    assert capsys.readouterr().err.splitlines()[-1].startswith(f"{result.nfev} of 100 calls")


def test_a_spent_budget_is_no_success():
    result = glissade.minimize(distance, Simplex(3), budget=6)

    assert (result.stop, result.success, result.status) == ("budget", False, 1)


def test_the_result_reads_prints_and_pickles():
    result = glissade.minimize(lambda x: (distance(x), [1]), Simplex(3), budget=50, outputs=[Output("a<b")])

    assert result["x"] is result.x and dict(result)["success"] == result.success and "jac" not in result
    assert f"nfev: {result.nfev}" in repr(result)
    assert "<th>a&lt;b</th>" in result._repr_html_()
    assert_same(result, pickle.loads(pickle.dumps(result)))


@pytest.mark.parametrize("method", ["adaptive", "bundle", "trust-region", "zo-scgs", "zscg"])
def test_each_method_can_be_named(method):
    result = glissade.minimize(distance, Simplex(3), budget=1000, start=[0, 0, 1], method=method)

    assert result.method == method and result.fun < distance([0, 0, 1])
