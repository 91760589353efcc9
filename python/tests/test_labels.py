"""Whatever has labels is read by them. Each run must equal the one that is given the same numbers in order."""
import io
import math
import os
import pickle
import subprocess
import sys
from collections import namedtuple

import numpy as np
import pandas as pd
import pytest
import scipy.optimize

import glissade
from glissade import Box, Output

pytestmark = pytest.mark.filterwarnings("error")

TOOL = os.environ.get("GLISSADE_TOOL")
OUTPUTS = [Output("size", at_most=2), Output("first")]


def structured(**fields):
    return np.rec.fromarrays(list(fields.values()), names=list(fields))[()]


def named(**fields):
    return namedtuple("Fields", fields)(**fields)


def series(**fields):
    return pd.Series(fields)


KINDS = pytest.mark.parametrize("kind", [series, dict, named, structured])
BOX = Box(series(a=0, b=1), series(b=9, a=5))


def bowl(x):
    return (x[0] - 1.3) ** 2 + (x[1] - 4.4) ** 2


def run(set=BOX, fun=bowl, **options):
    result = glissade.minimize(fun, set, **{"budget": 25, **options})
    return result.x.tolist(), result.fun, result.nfail, result.outputs


def limited(outputs, **options):
    def fun(x):
        return x.sum(axis=-1), outputs(first=x[..., 0], other=x[..., 1], size=(x ** 2).sum(axis=-1))

    return run(Box(-2, 2, 2), fun, outputs=OUTPUTS, **options)


def in_order(first, other, size):
    return np.transpose([size, first])


@KINDS
def test_outputs(kind):
    assert limited(kind) == limited(in_order)


@pytest.mark.parametrize("table", [
    lambda **columns: pd.DataFrame(columns), named, structured,
    lambda **columns: pd.DataFrame(columns).sort_values("size"),
    lambda **columns: pd.DataFrame(in_order(**columns)),
    lambda **columns: list(pd.DataFrame(columns).itertuples()),
    lambda **columns: {name: pd.Series(column).sort_values() for name, column in columns.items()},
])
def test_the_outputs_of_a_vectorized_objective(table):
    assert limited(table, vectorized=True) == limited(in_order)


def test_the_sorted_values_of_a_vectorized_objective():
    assert run(fun=lambda rows: pd.Series(bowl(rows.T)).sort_values(), vectorized=True) == run()


@KINDS
def test_outputs_that_are_told(kind):
    with glissade.Search(BOX, budget=1, outputs=OUTPUTS) as search:
        search.ask()[0].tell(series(value=3), kind(first=7, size=1))
        search.ask()

    assert {name: output.value for name, output in search.result.outputs.items()} == {"size": 1, "first": 7}


def test_a_default_index_is_positions():
    assert limited(lambda **values: pd.Series(in_order(**values))) == limited(in_order)
    assert run(start=pd.Series([1, 2])) == run(start=[1, 2])
    assert Box(pd.Series([0, 1]), 5).labels is None


def test_a_named_tuple_of_other_names_is_read_in_order_with_a_warning():
    with pytest.warns(UserWarning, match="'p', 'q', which are read in that order as 'size', 'first'"):
        assert limited(lambda first, other, size: named(p=size, q=first)) == limited(in_order)


@KINDS
def test_bounds_and_starts(kind):
    box = Box(kind(a=0, b=1), kind(b=9, a=5))

    assert box.labels == pickle.loads(pickle.dumps(box)).labels == ["a", "b"]
    assert box.contains(kind(b=8, a=0)) and not box.contains(kind(b=2, a=8))
    assert run(box, start=kind(b=2, a=3)) == run(Box([0, 1], [5, 9]), start=[3, 2])


def test_a_sorted_index_of_numbers_gives_the_order_with_a_warning():
    with pytest.warns(UserWarning, match="lower has the labels 1, 0, so the variables are in that order"):
        box = Box(pd.Series([1, 0]).sort_values(), pd.Series({0: 9, 1: 5})[[1, 0]])

    assert run(box) == run()


ROWS = pd.DataFrame({"a": [1, 3], "b": [2, -1]}, index=["labour", "steel"])


@pytest.mark.parametrize("labelled, plain", [
    (glissade.Simplex(2, 7, series(a=0, b=1), series(b=4, a=5)), glissade.Simplex(2, 7, [0, 1], [5, 4])),
    (glissade.L1Ball(2, 2, series(a=2, b=3)), glissade.L1Ball(2, 2, [2, 3])),
    (glissade.L2Ball(2, 2, series(a=2, b=3)), glissade.L2Ball(2, 2, [2, 3])),
    (glissade.LpBall(2, 3, 2, series(a=2, b=3)), glissade.LpBall(2, 3, 2, [2, 3])),
    (glissade.ConvexHull([series(a=1, b=2), series(b=9, a=7)]), glissade.ConvexHull([[1, 2], [7, 9]])),
    (glissade.ConvexHull(pd.DataFrame({"a": [1, 7], "b": [2, 9]})), glissade.ConvexHull([[1, 2], [7, 9]])),
    (glissade.Polytope(ROWS, at_most=series(steel=12, labour=11), lower=series(b=1, a=2)),
     glissade.Polytope([[1, 2], [3, -1]], at_most=[11, 12], lower=[2, 1])),
    (glissade.ProductSet(Box(series(a=0), 5), Box([1], [9])), glissade.ProductSet(Box([0], [5]), Box([1], [9]))),
], ids=lambda set: type(set).__name__)
def test_every_set_learns_its_labels(labelled, plain):
    start = run(plain, budget=1)[0]

    assert start[0] != start[1]
    assert run(labelled, start=series(b=start[1], a=start[0])) == run(plain, start=start)


def test_a_set_of_ones_own_may_answer_in_any_order():
    def corner(direction):
        return np.where(direction > 0, [0, 1], [5, 9])

    def sorted_corner(direction):
        return pd.Series(corner(direction)).sort_values()

    assert run(glissade.CustomSet(2, sorted_corner)) == run(glissade.CustomSet(2, corner))


@pytest.mark.parametrize("option", ["integer", "log"])
@pytest.mark.parametrize("choice", [
    ["b"], {"b"}, pd.Index(["b"]), pd.Series(["b"], index=[7]), series(b=True, a=False), {"b": 1, "a": 0}])
def test_variables_are_chosen_by_label(option, choice):
    assert run(**{option: choice}) == run(Box([0, 1], [5, 9]), **{option: [1]})


def test_a_number_is_a_position_with_a_warning_if_it_is_a_label_too():
    with pytest.warns(UserWarning, match="1 in integer is read as a position"):
        assert run(Box(pd.Series({1: 0, 2: 1}), [5, 9]), integer=[1]) == run(integer=["b"])


def test_a_start_labels_the_variables_of_a_plain_set():
    assert run(Box(1, 9, 2), start=series(a=2, b=3), integer=["b"]) == run(Box(1, 9, 2), start=[2, 3], integer=[1])


CALLS = pd.DataFrame({
    "value": [0, 1, math.nan], "b": [4.4, 4.4, 2], "size": [1, 1, 1], "a": [1.3, 2.3, 2],
    "seed": pd.array([5, None, 6], dtype="Int64"), "who": ["Ann", "Bo", "Cy"]}, index=[9, 4, 7])


def resumed(earlier, set=BOX):
    return glissade.minimize(lambda x: (bowl(x), [1, x[0]]), set, budget=4, outputs=OUTPUTS, earlier=earlier)


@pytest.mark.parametrize("earlier", [
    CALLS, pd.read_csv(io.StringIO(CALLS.to_csv())), CALLS.drop(columns="seed").to_records(), dict(CALLS),
    [glissade.EarlierCall(row[["b", "a"]], row.value, series(first=0, size=1)) for _, row in CALLS.iterrows()],
    [named(value=row.value, outputs=[1, 0], x=[row.a, row.b]) for row in CALLS.itertuples()],
    CALLS.apply(lambda row: ([row.a, row.b], row.value, [1, 0]), axis="columns"),
], ids=lambda earlier: type(earlier).__name__)
def test_earlier_calls(earlier):
    result = resumed(earlier)

    assert result.x == pytest.approx([1.3, 4.4]) and result.fun < 1e-20
    assert "Earlier calls: 2 used, 1 skipped (1 without a value)." in result.notes


def test_a_table_labels_the_variables_of_a_plain_set_and_a_note_says_so():
    result = resumed(CALLS[["a", "value", "b", "seed", "size"]], Box(0, 9, 2))

    assert result.x == pytest.approx([1.3, 4.4]) and "order of the earlier calls: 'a', 'b'" in result.notes[0]


@pytest.mark.skipif(not TOOL, reason="needs the command-line tool")
def test_the_history_of_the_tool_is_a_table_of_earlier_calls(tmp_path):
    (tmp_path / "bowl.py").write_text(
        "import json, sys\nfor call in map(json.loads, sys.stdin):\n    b, a = call['x']\n"
        "    print(json.dumps({'id': call['id'], 'value': (a - 1.3) ** 2 + (b - 4.4) ** 2}), flush=True)\n")
    (tmp_path / "problem.toml").write_text(
        "[variables]\nnames = ['gap', '=a']\n[set]\nkind = 'box'\nlower = 1\nupper = 5\n[run]\nbudget = 40\n"
        f"workers = 1\n[objective]\nworker = ['{sys.executable}', 'bowl.py']\n")
    subprocess.run([TOOL, "solve", "problem.toml", "--out", "run"], cwd=tmp_path, check=True, capture_output=True)
    history = pd.read_csv(tmp_path / "run" / "history.csv")

    assert run(Box({"=a": 1, "gap": 1}, 5), earlier=history, budget=4)[0] == pytest.approx([1.3, 4.4], abs=1e-3)
    assert run(Box(1, 5, 2), lambda x: bowl(x[::-1]), earlier=history, budget=4)[1] < 1e-6


@pytest.mark.parametrize("bounds", [
    series(b=(1, 4), a=(2, None)), pd.DataFrame({"low": [1, 2], "high": [4, math.inf]}, index=["b", "a"])])
def test_scipys_bounds(bounds):
    assert glissade.scipy_method(bowl, series(a=3, b=2), bounds=bounds).x == pytest.approx([2, 4], abs=1e-5)
    with pytest.warns(scipy.optimize.OptimizeWarning, match="no labels of x0, so it is read as 'b', 'a'"):
        result = scipy.optimize.minimize(bowl, [2, 3], method=glissade.scipy_method, bounds=bounds)
    assert result.x == pytest.approx([1.3, 4.4], abs=1e-5)


def test_the_values_of_a_constraint_keep_their_places():
    def room(x):
        return series(a=1 - x[0], b=4 - x[1]).sort_values()

    constraint = scipy.optimize.NonlinearConstraint(room, [0, 1], math.inf)

    assert glissade.scipy_method(bowl, [0, 0], constraints=constraint, maxfev=60).x == pytest.approx([1, 3], abs=1e-3)


def test_under_one_limit_the_labels_of_a_constraint_may_change():
    constraint = {"type": "ineq", "fun": lambda x: 1 - series(a=x[0], b=x[1], c=0.5).nlargest(2)}

    assert glissade.scipy_method(bowl, [0, 0], constraints=constraint).x == pytest.approx([1, 1], abs=1e-3)


@pytest.mark.parametrize("attempt, message", [
    (lambda: Box(series(a=0, b=1), series(a=5, c=9)), "upper has .* lacks 'b'. There is no place for 'c'"),
    (lambda: Box(series(a=0, b=1), series(a=5, b=9, c=1)), "no place for 'c'"),
    (lambda: Box(series(a=0, b=1), pd.Series([5, 9], index=["a", "a"])), "upper has 'a' more than once"),
    (lambda: glissade.Polytope(ROWS, at_most=series(labour=1, wood=2)), "constraints are .* lacks 'steel'"),
    (lambda: run(start=series(x=1, y=2)), "start has the labels 'x', 'y', but the variables are 'a', 'b'"),
    (lambda: run(start=named(b=1, c=2)), "lacks 'a'"),
    (lambda: run(start=series(a=1)), "lacks 'b'"),
    (lambda: run(glissade.ProductSet(BOX, BOX), start=series(a=1, b=2, c=1, d=2)), "'a', 'b' more than once"),
    (lambda: run(integer=["c"]), "integer has 'c'"),
    (lambda: run(Box(0, 1, 2), log=["a"]), "neither the set nor the start has labels"),
    (lambda: limited(lambda first, other, size: series(first=first, sise=size)), "lacks 'size'"),
    (lambda: resumed(CALLS.drop(columns="size")), "lacks 'size'"),
    (lambda: resumed(CALLS.rename(columns={"a": "A"})), "lacks 'a'"),
    (lambda: resumed(CALLS.assign(a="wide")), "column 'a'"),
    (lambda: resumed(CALLS.assign(seed=0.5)), "seed of an earlier call is 0.5"),
    (lambda: resumed(CALLS, Box(0, 9, 2)), "one for each of 2 variables, but has .*'who'"),
    (lambda: resumed(CALLS, Box(series(a=0, value=0), 9)), "'value' names more than one thing"),
    (lambda: run(earlier=pd.read_csv(io.StringIO("a,b,value,a\n1,2,3,4"))), "'a' names more than one thing"),
])
def test_labels_that_do_not_match_are_refused_by_name(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
