"""Named spaces, steps, listed values and rules."""
import math
import pickle
import re
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import glissade
from glissade import Box, Choice, Integer, Real, Rule, Simplex, Values

SPACE = {
    "kernel": Choice([None, ("a", 1), "rbf"]), "rate": Real(1e-4, 1, log=True), "depth": Integer(1, 8),
    "shares": Simplex(2), "gap": Real(0, 1, step=0.1), "pipe": Values([15, 22, 28.5])}
BEST = {"kernel": ("a", 1), "rate": 0.01, "depth": 3, "shares": [0.25, 0.75], "gap": 0.3, "pipe": 22}


def loss(p):
    return (
        (p["kernel"] != ("a", 1)) + (math.log10(p["rate"]) + 2) ** 2 + (p["depth"] - 3) ** 2 / 9
        + (p["shares"][0] - 0.25) ** 2 + (p["gap"] - 0.3) ** 2 + abs(p["pipe"] - 22) / 7)


def test_the_objective_and_the_result_have_each_parameter_in_its_own_type():
    seen, states = [], []
    result = glissade.minimize(lambda p: seen.append(p) or loss(p), SPACE, budget=300, callback=states.append)

    for p in [*seen, result.params, states[-1].params]:
        assert list(p) == list(SPACE)
        assert (type(p["rate"]), type(p["depth"]), type(p["shares"])) == (float, int, np.ndarray)
        assert len(repr(p["gap"])) == 3 and repr(p["pipe"]) in ("15", "22", "28.5")
    assert seen[0]["kernel"] is None
    assert result.fun == loss(result.params) < 1e-6
    assert result.choices == {"kernel": ("a", 1)}
    assert list(result.variables) == ["rate", "depth", "shares[0]", "shares[1]", "gap", "pipe"] and len(result.x) == 6
    assert "kernel = ('a', 1)" in repr(pickle.loads(pickle.dumps(result)))


def test_every_way_of_making_calls_gives_the_same_answer():
    def each_row(columns):
        return [loss(dict(zip(columns, row))) for row in zip(*columns.values())]

    options = {"budget": 40, "batch_width": 4}
    search = glissade.Search(SPACE, **options)
    while calls := search.ask():
        for call in calls:
            call.tell(loss(call.params))
    with ProcessPoolExecutor(2) as pool:
        results = [
            glissade.minimize(loss, SPACE, **options), glissade.minimize(loss, SPACE, executor=pool, **options),
            glissade.minimize(each_row, SPACE, vectorized=True, **options)]
    assert [result.fun for result in results] == [search.result.fun] * 3


@pytest.mark.parametrize("form", ["pairs", "frame", "optuna", "columns"])
def test_earlier_calls_go_by_name(form):
    rows = [BEST, {**BEST, "kernel": None, "depth": 7}, {**BEST, "kernel": "gone"}]
    frame = pd.DataFrame(rows).assign(value=[0, loss(rows[1]), -5], note="ignored")
    earlier = {
        "pairs": list(zip(rows, frame["value"])), "frame": frame.iloc[::-1, ::-1],
        "optuna": frame.rename(columns={name: f"params_{name}" for name in SPACE}),
        "columns": frame.drop(columns="shares").assign(**{"shares[1]": 0.75, "shares[0]": 0.25})}[form]

    result = glissade.minimize(loss, SPACE, budget=1, earlier=earlier)

    assert result.fun == pytest.approx(0, abs=1e-20)
    assert re.search(r"\b2\b.*\b1\b.*outside", result.notes[0])


def test_a_start_goes_by_name_and_may_leave_out_a_choice():
    start = {name: value for name, value in BEST.items() if name != "kernel"}
    assert glissade.minimize(loss, SPACE, budget=1, start=start).fun == pytest.approx(1)


def test_a_fit_has_errors_for_its_numbers_alone():
    # For y = at with errors of 1, the variance of a is 1 / sum(t * t) = 1 / 30.
    t = np.arange(1.0, 5)
    space = {"law": Choice([np.sqrt, np.square, np.abs]), "a": Real(0, 9)}
    result = glissade.fit(lambda p: p["a"] * p["law"](t), space, budget=80, observed=2 * t, errors=1)

    assert result.params == {"law": np.abs, "a": pytest.approx(2)}
    assert result.standard_errors == pytest.approx([30 ** -0.5]) and result.correlation.shape == (1, 1)


def test_a_journal_resumes_only_with_the_same_options(tmp_path):
    def run(options, budget):
        return glissade.minimize(lambda p: p["f"](p["x"]), {"f": Choice(options), "x": Real(0, 6)}, budget=budget,
                                 journal=tmp_path / "run.jsonl")

    run([math.sin, math.cos], 20)
    assert not any("Replay" in note for note in run([math.sin, math.cos], 30).notes)
    with pytest.raises(ValueError, match="their order"):
        run([math.cos, math.sin], 40)


def test_no_call_breaks_a_rule_on_numbers_or_on_options():
    def cost(p):
        assert p["width"] * p["height"] <= 12 and (p["wood"], p["height"] > 3) != ("oak", True)
        return -(p["width"] + 2 * p["height"]) - (p["wood"] == "oak")

    def area(p):
        return p["width"] * p["height"]

    space = {"width": Real(1, 5), "height": Integer(1, 5), "wood": Choice(["oak", "elm"])}
    rules = [Rule(area, at_most=12), Rule(lambda p: p["wood"] != "oak" or p["height"] <= 3)]
    result = glissade.minimize(cost, space, budget=100, rules=rules, start={"width": 5, "height": 5})

    assert result.nfail == 0 and result.params == {"width": pytest.approx(2.4), "height": 5, "wood": "elm"}
    assert "breaks the rules 'area' and 'rules[1]'" in result.notes[0]


def test_a_plain_set_takes_steps_values_and_rules():
    box = Box(pd.Series({"a": 0, "b": 0, "c": 0}), 9)
    result = glissade.minimize(
        lambda x: (x[0] - 0.33) ** 2 + (x[1] - 5) ** 2 - x[2], box, budget=120, step={"a": 0.1},
        values={1: [2, 4.5, 7]}, rules=[Rule(lambda x: math.sqrt(7 - x[2]), at_least=1)])
    assert result.x[:2].tolist() == [0.3, 4.5] and result.x[2] == pytest.approx(6)


def test_a_step_can_be_given_to_a_set_within_a_space():
    result = glissade.minimize(lambda p: (p["s"][0] - 0.33) ** 2, {"s": Simplex(2)}, budget=30, step={"s": 0.05})
    assert result.params["s"].tolist() == [0.35, 0.65]


def test_a_fault_in_a_rule_is_raised_before_any_call():
    with pytest.raises(KeyError, match="hieght"):
        glissade.minimize(pytest.fail, SPACE, budget=9, rules=[Rule(lambda p: p["hieght"], at_most=1)])


@pytest.mark.parametrize("make, words", [
    (lambda: Real(2, 1), "at most upper"),
    (lambda: Real(0, 1, log=True), "above 0"),
    (lambda: Integer(1, 2.5), "whole number"),
    (lambda: Choice("abc"), "a list"),
    (lambda: Choice({"a", "b"}), "a set has no first"),
    (lambda: Choice(["a", "a"]), "'a' twice"),
    (lambda: Values(["15"]), "a real number"),
    (lambda: glissade.Search({"a": (0, 1)}, budget=9), "The parameter 'a'"),
    (lambda: glissade.Search(SPACE, budget=9, start={"rate": 0.1}), "lacks 'depth'"),
    (lambda: glissade.Search(SPACE, budget=9, start={**BEST, "kernel": "poly"}), "The start of 'kernel'"),
    (lambda: glissade.Search(SPACE, budget=9, start={**BEST, "gap": 0.33}), "'gap' is 0.33.*'gap': 0.3,"),
    (lambda: glissade.Search(SPACE, budget=9, step={"pipe": 1}), "'pipe' has both a step and listed values"),
    (lambda: glissade.Search(SPACE, budget=9, rules=[Rule(lambda p: p["rate"])]), "True or False"),
    (lambda: glissade.Search(SPACE, budget=9, rules=[Rule(lambda p: p["rate"] < 1, at_most=0)]), "a number to limit"),
    (lambda: glissade.Search(SPACE, budget=9, rules=[Rule(lambda p: p["rate"], at_least=2, name="far")]), "'far'"),
])
def test_a_mistake_is_named(make, words):
    with pytest.raises(ValueError, match=words):
        make()
