"""Fits, with SciPy's as the reference."""
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import curve_fit, least_squares, linprog

import glissade
from glissade import Box, EarlierCall, Output

TIMES = np.linspace(0, 6, 25)
ERRORS = 0.02 + 0.01 * TIMES
BOX = Box(0, [10, 5, 2])
START = [1, 1, 1]


def curve(times, size, rate, floor):
    return size * np.exp(-rate * times) + floor


def model(x):
    return curve(TIMES, *x)


OBSERVED = model([3, 0.8, 0.5]) + ERRORS * np.random.RandomState(0).standard_normal(len(TIMES))
BEST = curve_fit(curve, TIMES, OBSERVED, START)[0]


def misses(x):
    return model(x) - OBSERVED


def fit(function=misses, budget=150, **options):
    return glissade.fit(function, BOX, budget=budget, start=START, **options)


@pytest.mark.parametrize("errors", [None, ERRORS])
def test_it_agrees_with_curve_fit(errors):
    best, covariance = curve_fit(curve, TIMES, OBSERVED, START, sigma=errors, absolute_sigma=errors is not None)
    deviations = np.sqrt(np.diag(covariance))

    result = fit(model, observed=OBSERVED, errors=errors)

    assert result.success and result.x == pytest.approx(best, rel=1e-4)
    assert result.standard_errors == pytest.approx(deviations, rel=0.01)
    assert result.correlation == pytest.approx(covariance / np.outer(deviations, deviations), abs=0.01)
    assert (result.degrees_of_freedom, result.undetermined) == (len(TIMES) - 3, ())
    assert result.predictions == pytest.approx(model(result.x))
    assert result.residuals == pytest.approx(misses(result.x) / (1 if errors is None else errors))
    assert result.fun == pytest.approx(result.residuals @ result.residuals)


def test_the_variables_have_their_names_and_their_own_units():
    box = Box({"size": 0.1, "rate": 0.01, "floor": 0}, [10, 5, 2])
    result = pickle.loads(pickle.dumps(glissade.fit(misses, box, budget=150, log=["size", "rate"])))

    assert result.standard_errors == pytest.approx(np.diag(curve_fit(curve, TIMES, OBSERVED)[1]) ** 0.5, rel=0.01)
    assert {name: each.standard_error for name, each in result.variables.items()} == dict(
        zip(box.labels, result.standard_errors))
    assert result.predictions is None and f"rate: {result.x[1]:.6g} +/- " in repr(result)


def test_any_run_names_its_variables():
    named = Box({"a": 0}, 1)
    results = [
        glissade.minimize(np.sum, glissade.ProductSet(named, other), budget=5) for other in (Box(0, 1, 1), named)]

    assert [list(result.variables) for result in results] == [["a", "x2"], ["x1", "x2"]]
    assert results[0].variables["a"].standard_error is results[0].standard_errors is results[0].correlation is None


def test_parameters_that_act_only_together_are_named():
    result = glissade.fit(lambda x: misses([x[0] + x[3], *x[1:3]]), Box(0, [4, 5, 2, 4]), budget=200)

    assert result.undetermined == ("x1", "x4") and result.variables["x1"].standard_error is None
    assert np.isnan(result.standard_errors).tolist() == [True, False, False, True]
    assert np.isnan(result.correlation[0]).all() and "(undetermined)" in repr(result)


@pytest.mark.parametrize("loss, slack", [("absolute", np.eye(len(TIMES))), ("largest", np.ones((len(TIMES), 1)))])
def test_other_losses_end_where_their_linear_programs_do(loss, slack):
    design = np.exp(-np.outer(TIMES, [0.5, 1, 0]))
    least = linprog(
        np.r_[0, 0, 0, np.ones(slack.shape[1])], np.block([[design, -slack], [-design, -slack]]),
        np.r_[OBSERVED, -OBSERVED], method="highs").fun

    result = fit(lambda x: design @ x, observed=OBSERVED, loss=loss)

    assert result.fun == pytest.approx(least, rel=1e-4)
    assert np.isnan(result.standard_errors).all() and result.correlation is None


def test_a_limit_on_an_output_acts_as_a_bound_does_in_least_squares():
    result = fit(lambda x: (misses(x), {"rate": x[1]}), outputs=[Output("rate", at_most=0.6)], budget=300)

    assert result.x == pytest.approx(least_squares(misses, [1, 0.5, 1], bounds=(0, [10, 0.6, 2])).x, rel=1e-3)
    assert result.feasible and result.outputs["rate"].binding


def test_a_whole_variable_stays_whole():
    rest = least_squares(lambda x: misses([3, *x]), [1, 1]).x

    assert fit(integer=[0], budget=300).x == pytest.approx([3, *rest], rel=1e-3)


def test_a_noisy_simulator_is_fitted_by_its_mean():
    result = fit(lambda x, seed: misses(x) + np.random.default_rng(seed).normal(0, 0.02, 25), seeded=True, budget=600)

    assert result.noise == "seeded" and (np.abs(result.x - BEST) < 2 * result.standard_errors).all()


def test_every_way_of_calling_gives_the_same_answer():
    options, states = {"observed": OBSERVED, "batch_width": 3, "budget": 60}, []
    with ThreadPoolExecutor(3) as pool, glissade.Search(BOX, start=START, **options) as search:
        while calls := search.ask():
            list(pool.map(lambda call: call.tell(model(call.x)), calls[::-1]))
        results = [
            search.result, fit(model, executor=pool, **options), fit(model, callback=states.append, **options),
            fit(lambda rows: np.array([model(x) for x in rows]), vectorized=True, **options)]

    assert len({(*result.x, *result.residuals) for result in results}) == 1 and states[-1].fun < states[0].fun


def test_an_asynchronous_fit_finds_it_too():
    with ThreadPoolExecutor(3) as pool:
        assert fit(executor=pool, asynchronous=True, budget=400).x == pytest.approx(BEST, rel=1e-3)


def test_a_journal_resumes_with_no_call_repeated_and_knows_the_length(tmp_path):
    calls, journal = [], tmp_path / "journal"
    with glissade.Search(BOX, budget=150, start=START, loss="squared", journal=journal) as search:
        for _ in range(10):
            call = search.ask()[0]
            call.tell(misses(call.x))
    with glissade.Search(BOX, budget=150, start=START, loss="squared", journal=journal) as search:
        with pytest.raises(ValueError, match="the length 24, but those before had the length 25"):
            search.ask()[0].tell(np.ones(24))

    resumed, whole = fit(lambda x: calls.append(x) or misses(x), journal=journal), fit()

    assert (resumed.x.tolist(), len(calls)) == (whole.x.tolist(), whole.nfev - 10)


def test_earlier_calls_bring_their_predictions_or_their_loss():
    earlier = [(BEST, model(BEST)), EarlierCall(START, list(model(START))), ([2, 2, 2], 90.0), ([3, 3, 1], np.nan)]

    result = fit(model, observed=OBSERVED, earlier=earlier, budget=8, noise="none")

    assert result.x == pytest.approx(BEST, rel=1e-4) and any("3 used, 1 skipped" in note for note in result.notes)


@pytest.mark.parametrize("options, words", [
    ({"loss": "huber"}, "loss is 'huber', but must be one of"),
    ({"maximize": True}, "maximize is True"),
    ({"method": "bundle"}, "bundle"),
    ({"sigma": ERRORS}, "Did you mean 'errors'"),
    ({"jac": model}, "no option 'jac'"),
    ({"errors": 0.1}, "one for each residual"),
    ({"observed": OBSERVED, "errors": np.r_[1, 0, ERRORS[2:]]}, "error of observation 2 is 0"),
    ({"observed": OBSERVED, "errors": ERRORS[1:]}, "errors has the length 24, but observed has the length 25"),
    ({"observed": OBSERVED, "errors": np.diag(ERRORS)}, r"errors has the shape \(25, 25\)"),
    ({"observed": [1, 2, None]}, r"fewer observations \(2\) than parameters \(3\)"),
    ({"observed": []}, "has no number"),
    ({"observed": ["1", "2", "3"]}, "real numbers"),
    ({"observed": OBSERVED + 1j}, "observed is complex"),
    ({"observed": np.zeros(1_000_001)}, "at most 1000000 residuals"),
    ({"earlier": [(START, [1, 2, 3]), (BEST, [1, 2])]}, "an earlier call has the length 2"),
])
def test_a_wrong_argument_is_refused_before_any_call(options, words):
    with pytest.raises(ValueError, match=words):
        fit(lambda x: pytest.fail("It was called."), **options)


def test_minimize_points_to_fit():
    with pytest.raises(ValueError, match="'observed' is an option of glissade.fit"):
        glissade.minimize(model, BOX, budget=10, observed=OBSERVED)


@pytest.mark.parametrize("function, options, words", [
    (lambda x: model(x)[1:], {"observed": OBSERVED}, "the length 24, but observed has the length 25"),
    (lambda x: model(x) + 0j, {}, "is complex"),
    (lambda x: None, {}, "is None"),
    (lambda x: [], {}, "at least one number"),
    (lambda x: misses(x) @ misses(x), {}, "not their sum"),
    (lambda rows: np.ones((25, len(rows))), {"vectorized": True}, "a row for each"),
    (lambda x: float("one"), {}, "could not convert"),
])
def test_calls_that_all_go_wrong_raise_the_reason(function, options, words):
    with pytest.raises(ValueError, match=words):
        fit(function, **options)


def test_a_residual_that_is_always_nan_is_named():
    result = fit(lambda x: np.r_[1, np.nan, x])

    assert (result.stop, result.last_failure, result.residuals) == ("failed", "residual 2 was NaN", None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("failure", [np.nan, 1e10, np.r_[np.inf, np.ones(24)]])
def test_failed_calls_are_counted_and_the_fit_goes_on(failure):
    turns = iter(range(1000))
    result = fit(lambda x: failure if next(turns) in (5, 12) else misses(x))

    assert result.nfail == 2 and result.x == pytest.approx(BEST, rel=1e-3)


def test_a_length_that_changes_fails_those_calls_with_one_warning():
    turns = iter(range(1000))
    with pytest.warns(UserWarning, match="the length 24, but those before had the length 25") as warnings:
        result = fit(lambda x: misses(x)[next(turns) in (5, 12):])

    assert (result.nfail, len(warnings)) == (2, 1) and result.x == pytest.approx(BEST, rel=1e-3)


def test_a_single_number_will_do_for_a_single_parameter():
    assert glissade.fit(lambda x: x[0] ** 2 - 2, Box(0, 2, 1), budget=60).x == pytest.approx([2 ** 0.5], rel=1e-4)


def test_too_many_residuals_end_a_fit_at_its_first_call():
    calls = []
    with pytest.raises(ValueError, match="at most 1000000 residuals"):
        fit(lambda x: calls.append(x) or np.ones(1_000_001))

    assert len(calls) == 1


@pytest.mark.parametrize("asynchronous", [False, True])
def test_a_refused_vector_leaves_its_call_open(asynchronous):
    with glissade.Search(BOX, budget=20, loss="absolute", noise="none", asynchronous=asynchronous) as search:
        call = search.ask()[0]
        with pytest.raises(ValueError, match="at most"):
            call.tell(np.ones(1_000_001))
        call.tell([1, -2, 3])

        assert search.ask() and (search.result.fun, search.result.nfail) == (6, 0)
