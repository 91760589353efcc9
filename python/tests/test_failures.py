"""Calls that fail, input that is wrong, and runs that are cut short."""
import math
import os
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import glissade
from glissade import Box, Output

SQUARE = Box(-1, 1, 2)


def bowl(x):
    return float(((x - 0.25) ** 2).sum())


def typo(x):
    return x.summ()


def dies_near_the_answer(x):
    return os._exit(1) if bowl(x) < 1e-3 else bowl(x)


def failing_at(call, error):
    calls = []

    def fun(x):
        calls.append(x)
        if len(calls) == call:
            raise error
        return bowl(x)

    return fun, calls


@pytest.mark.parametrize("call", [1, 7])
def test_a_failed_call_is_counted(call):
    result = glissade.minimize(failing_at(call, ZeroDivisionError("温度 \udc80"))[0], SQUARE, budget=300)

    assert (result.nfail, result.last_failure) == (1, "ZeroDivisionError: 温度 ?")
    assert result.fun < 1e-6 and "ZeroDivisionError" in repr(result)


@pytest.mark.parametrize("budget", [1, 3, 500])
@pytest.mark.parametrize("form", ["plain", "vectorized", "threads", "processes"])
def test_a_typo_raises_its_own_exception_with_its_traceback(form, budget):
    with (ProcessPoolExecutor if form == "processes" else ThreadPoolExecutor)(1) as pool:
        options = {"plain": {}, "vectorized": {"vectorized": True}}.get(form, {"executor": pool})
        with pytest.raises(AttributeError, match="summ") as caught:
            glissade.minimize(typo, SQUARE, budget=budget, **options)

    assert "return x.summ()" in "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize("value", [None, "1.5", np.ones(2), 1j, np.complex128(1), (1.0, [2.0])])
def test_a_value_that_is_no_number_is_named(value):
    with pytest.raises(ValueError, match="objective's value is .* must be a real number"):
        glissade.minimize(lambda x: value, SQUARE, budget=50)


@pytest.mark.parametrize("value", [math.nan, math.inf, np.ma.masked])
def test_an_objective_that_never_gives_a_number_has_no_answer(value):
    result = glissade.minimize(lambda x: value, SQUARE, budget=50)

    assert (result.stop, result.success, result.nfail) == ("failed", False, result.nfev) and math.isnan(result.fun)


def test_a_missing_output_is_named():
    result = glissade.minimize(lambda x: (1, {"wating": 2}), SQUARE, budget=50, outputs=[Output("waiting", at_most=3)])

    assert not result.success and "'waiting' was missing" in result.last_failure


def test_a_pool_that_breaks_leaves_the_answer_so_far():
    with ProcessPoolExecutor(1) as pool:
        result = glissade.minimize(dies_near_the_answer, SQUARE, budget=500, executor=pool)

    assert (result.stop, result.nfail) == ("failed", 0) and "BrokenProcessPool" in result.notes[-1]
    assert result.fun == bowl(result.x)


def test_ctrl_c_stops_at_once_and_keeps_the_answer():
    fun, calls = failing_at(12, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt) as caught:
        glissade.minimize(fun, SQUARE, budget=500)

    result = caught.value.result
    assert (len(calls), result.nfev, result.stop) == (12, 11, "cancelled")
    assert result.fun == pytest.approx(min(map(bowl, calls[:11])), abs=1e-12)


def test_a_journal_resumes_to_the_answer_of_an_unbroken_run(tmp_path):
    options = {"budget": 200, "seed": 5, "journal": tmp_path / "温度.journal"}
    unbroken = glissade.minimize(bowl, SQUARE, budget=200, seed=5)
    with pytest.raises(glissade.Interrupted):
        glissade.minimize(failing_at(12, KeyboardInterrupt())[0], SQUARE, **options)

    fun, calls = failing_at(0, None)
    resumed = glissade.minimize(fun, SQUARE, **options)

    assert (resumed.x.tolist(), resumed.nfev) == (unbroken.x.tolist(), unbroken.nfev)
    assert len(calls) == unbroken.nfev - 11


@pytest.mark.parametrize("calls_before", [0, 11])
def test_a_typo_costs_a_journal_ten_calls_at_most(tmp_path, calls_before):
    options = {"budget": 400, "journal": tmp_path / "journal"}
    with pytest.raises(glissade.Interrupted):
        glissade.minimize(failing_at(calls_before + 1, KeyboardInterrupt())[0], SQUARE, **options)
    with pytest.raises(AttributeError):
        glissade.minimize(typo, SQUARE, **options)

    assert 1 <= glissade.minimize(bowl, SQUARE, **options).nfail <= 10


def test_workers_that_were_forked_during_a_run_do_not_hold_its_journal(tmp_path):
    with ProcessPoolExecutor(2) as pool:
        first, second = (
            glissade.minimize(bowl, SQUARE, budget=budget, executor=pool, journal=tmp_path / "journal")
            for budget in (10, 30))

    assert first.nfev < second.nfev


def test_a_file_that_is_no_journal_is_left_as_it_is(tmp_path):
    (tmp_path / "thesis").write_text("Chapter 1\nIt was\n")
    with pytest.raises(ValueError, match="journal"):
        glissade.minimize(bowl, SQUARE, budget=10, journal=tmp_path / "thesis")

    assert (tmp_path / "thesis").read_text() == "Chapter 1\nIt was\n"


def test_a_journal_that_cannot_be_opened_is_an_os_error(tmp_path):
    with pytest.raises(OSError, match="absent"):
        glissade.minimize(bowl, SQUARE, budget=10, journal=tmp_path / "absent" / "journal")
    with glissade.Search(SQUARE, budget=10, journal=tmp_path / "journal"), pytest.raises(OSError, match="being used"):
        glissade.minimize(bowl, SQUARE, budget=10, journal=tmp_path / "journal")


@pytest.mark.parametrize("options, message", [
    ({"budget": 0}, "^budget is 0, but must be at least 1.$"),
    ({"budget": 2.5}, "budget is 2.5"),
    ({"budget": 10 ** 400}, "budget is 1000"),
    ({"budget": math.nan}, "budget is nan"),
    ({"seed": "1"}, "seed is '1'"),
    ({"fun": 3}, "fun is 3"),
    ({"set": [(0, 1)]}, "such as Box"),
    ({"start": [0]}, "start has 1 numbers, but must have 2"),
    ({"start": [0, None]}, "start is"),
    ({"start": [0, math.nan]}, "NaN for variable 2"),
    ({"start": [0, 5]}, "outside the set"),
    ({"set": Box(0, math.inf, 2)}, "needs a start"),
    ({"x0": [0, 0]}, "Did you mean 'start'"),
    ({"maximise": True}, "Did you mean 'maximize'"),
    ({"maximize": "no"}, "True or False"),
    ({"noise": None}, "noise is None"),
    ({"method": "simplex"}, "method is 'simplex', but must be one of auto"),
    ({"integer": [2]}, "^integer is 2"),
    ({"integer": [1, 1]}, r"indices that differ.*integrality, write \[True, True\]"),
    ({"integer": [True]}, "must have 2"),
    ({"log": True}, "above 0"),
    ({"outputs": ["waiting"]}, "Output"),
    ({"outputs": [Output("y", at_least=2, at_most=1)]}, "^at_least is 2"),
    ({"earlier": [([0], 1)]}, "earlier call has 1 numbers"),
    ({"earlier": "old.csv"}, "must be a list"),
    ({"target": math.inf}, "^target is"),
    ({"tolerance": -1}, "^tolerance is -1"),
    ({"time_limit": math.nan}, "time_limit is nan"),
    ({"batch_width": 0}, "^batch_width is 0"),
    ({"journal": 3}, "path"),
    ({"executor": ThreadPoolExecutor}, "executor is"),
    ({"executor": ThreadPoolExecutor(), "vectorized": True}, "no use for an executor"),
    ({"callback": 3}, "callback is 3"),
])
def test_wrong_input_is_refused_before_any_call(options, message):
    fun, calls = failing_at(0, None)
    with pytest.raises(ValueError, match=message):
        glissade.minimize(**{"fun": fun, "set": SQUARE, "budget": 10, **options})

    assert not calls


def test_the_exception_that_is_raised_keeps_its_own_context():
    def fun(x):
        try:
            return {}["rate"]
        except KeyError:
            raise RuntimeError("no rate")

    with pytest.raises(RuntimeError) as caught:
        glissade.minimize(fun, SQUARE, budget=50)

    assert isinstance(caught.value.__context__, KeyError)
