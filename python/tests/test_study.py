import math
import statistics

import numpy as np
import pytest

import glissade
from glissade import Choice, Integer, Output, Reading, Real, Search

SPACE = {"heat": Real(40, 120), "stirs": Integer(1, 9), "oil": Choice([None, "olive"]), "parts": glissade.Simplex(3)}
SQUARE = glissade.Box(0, 1, 2)


def bowl(x):
    return float(((np.asarray(x) - 0.3) ** 2).sum())


def test_a_study_goes_on_from_its_journal_with_what_was_really_run(tmp_path):
    options = {"outputs": [Output("cost", at_most=5)], "journal": tmp_path / "journal"}
    with Search.by_hand(SPACE, **options) as study:
        edited, moved, failed, skipped, waiting = study.ask(5)
        edited.params |= {"heat": 95, "stirs": 2.5}
        edited.tell(3, {"cost": 1})
        moved.x[0] = 41
        moved.tell(Reading(4, 0.5))
        failed.fail()
        skipped.skip()
        study.add({"heat": 50, "stirs": 1, "oil": "olive", "parts": [0.33, 0.33, 0.33]}, 7, [2])

    with Search.by_hand(SPACE, **options) as study:
        study.trial(1).tell(30)
        trials = study.trials
        assert [trial.id for trial in study.ask(2)] == [waiting.id, 7]

    assert [trial.state for trial in trials] == ["measured", "measured", "failed", "skipped", "open", "measured"]
    assert (trials[0].params["heat"], trials[0].params["stirs"], trials[1].params["heat"]) == (95, 2.5, 41)
    assert (trials[0].value, trials[0].outputs, trials[1].standard_error) == (30, {"cost": 1}, 0.5)
    assert (study.result.nfev, study.result.nfail, study.result.stop) == (4, 1, "waiting")
    assert study.result.predicted and "(predicted)" in repr(study.result)
    with pytest.raises(ValueError, match="closed"):
        waiting.tell(1)


@pytest.mark.parametrize("change, cause", [
    ({"heat": 950}, "'heat' is 950, but must be from 40 to 120"),
    ({"oil": "corn"}, "'oil' is none of its options"),
    ({"haet": 95}, "haet")])
def test_a_slip_is_refused_by_name_and_leaves_the_trial_open(change, cause):
    study = Search.by_hand(SPACE)
    trial, = study.ask()

    with pytest.raises(ValueError, match=cause):
        trial.tell(1, x=trial.params | change)

    assert study.trial(1).state == "open"


def test_a_confirmed_answer_is_a_mean_and_a_fit_takes_vectors():
    study = Search.by_hand(SQUARE, observed=[0.3, 0.3], budget=11, noise="none")
    for trial in study.ask(8):
        trial.tell(trial.x)
    assert study.result.predicted and study.result.x == pytest.approx([0.3, 0.3], abs=0.05)

    for trial in study.confirm():
        trial.tell([0.4, 0.3])

    assert (study.result.predicted, study.result.fun, study.ask()) == (False, pytest.approx(0.01), [])


def test_an_ordinary_search_points_to_a_study():
    search = Search(SQUARE, budget=20)
    with pytest.raises(ValueError, match="by_hand"):
        search.ask(4)
    call = search.ask()[0]
    call.x[0] = 0.95

    with pytest.warns(UserWarning, match="by_hand"):
        call.tell(1)


@pytest.mark.parametrize("vectorized", [False, True])
def test_readings_are_weighted_by_their_errors(vectorized):
    def error(seed, is_stated):
        rng = np.random.default_rng(seed)

        def measure(x):
            errors = rng.choice([0.02, 1], size=np.shape(x)[:-1])
            values = ((x - 0.3) ** 2).sum(axis=-1) + errors * rng.normal(size=errors.shape)
            return Reading(values, errors) if is_stated else values

        return bowl(glissade.minimize(measure, SQUARE, budget=150, seed=seed, vectorized=vectorized).x)

    stated, plain = (statistics.median(error(seed, is_stated) for seed in range(11)) for is_stated in (True, False))
    assert stated < plain / 2


def test_earlier_calls_keep_their_errors():
    points = np.random.default_rng(0).uniform(size=(15, 2))
    table = {
        "a": [*points[:, 0], 0.9], "b": [*points[:, 1], 0.9], "value": [*map(bowl, points), -9],
        "standard_error": [math.nan] * 15 + [50]}
    calls = [(x, Reading(value, error)) for *x, value, error in zip(*table.values())]

    answers = [Search.by_hand(SQUARE, earlier=earlier).result.x for earlier in (table, calls)]

    assert answers[0].tolist() == answers[1].tolist() == pytest.approx([0.3, 0.3], abs=0.05)
