"""The explanation, the history and the report. Every expected figure follows from the problem's algebra."""
import copy
import math
import pickle
import sys
import types

import numpy as np
import pandas as pd
import pytest

import glissade
from glissade import Box, Choice, Integer, Output, Real, Rule, Search, Simplex


def bowl(x):
    return (x[0] - 2) ** 2 + 10 * (x[1] - 0.5) ** 2


def test_variables_and_limits_have_their_figures():
    result = glissade.minimize(
        lambda x: (bowl(x), [x[1]]), Box(0, 1, 3), budget=2000, start=[0, 0, 0], outputs=[Output("load", at_most=0.4)])

    wall, limited, unused = result.variables.values()
    assert [wall.price, result.outputs["load"].price] == pytest.approx([2, 2], 0.05) and limited.price is None
    assert wall.range == pytest.approx((2 - math.sqrt(1.054), 1), abs=2e-3)
    assert unused.importance < 1e-6 and wall.importance + limited.importance == pytest.approx(1)
    assert {("bound", "x1", "upper", 1), ("output", "load", "upper", 0.4)} <= {
        (limit.kind, limit.name, limit.side, limit.bound) for limit in result.limits}
    assert "load: gain 2 for each unit above 0.4" in repr(result)
    assert "<th style=\"text-align: left\">importance</th>" in result._repr_html_()


def test_a_survey_can_be_declined():
    with_it, without = (glissade.minimize(bowl, Box(0, 1, 2), budget=2000, survey=survey) for survey in (True, False))

    assert without.nfev < with_it.nfev
    assert without.variables["x1"].price == pytest.approx(2, 0.05)


def test_a_space_has_its_names_and_options_in_the_history_and_the_report(tmp_path):
    space = {"kind": Choice([("a", 1), "<b>"]), "value": Real(0, 2), "count": Integer(1, 5), "shares": Simplex(2)}

    def loss(p):
        if p["count"] == 5:
            raise ValueError("too many")
        return (p["kind"] == "<b>") + (p["value"] - 2) ** 2 + (p["count"] - 2) ** 2 + (p["shares"][0] - 0.3) ** 2

    result = glissade.minimize(loss, space, budget=300, rules=[Rule(lambda p: p["value"], at_most=1.5, name="cap")])
    table = pd.DataFrame(result.history)
    result.report(tmp_path / "my run.html")

    assert list(table) == [
        "call", "value (variable)", "count", "shares[0]", "shares[1]", "kind", "value", "seed", "failure"]
    assert table["call"].tolist() == list(range(1, result.nfev + 1)) and table["value"].min() == result.fun
    assert table["failure"].notna().tolist() == (table["count"] == 5).tolist() == table["value"].isna().tolist()
    assert {each.option: each.loss for each in result.options["kind"]} == pytest.approx({("a", 1): 0, "<b>": 1}, 0.01)
    page = (tmp_path / "my run.html").read_text(encoding="utf-8")
    assert "<h1>my run</h1>" in page and "&lt;b&gt; is worse by 1" in page and "cap ≤ 1.5" in page
    assert glissade.minimize(loss, space, budget=3, earlier=table).fun <= result.fun


def test_a_copy_keeps_the_history_and_the_report():
    result = glissade.minimize(bowl, Box(0, 1, 2), budget=60)

    for other in pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        assert np.array_equal(other.history["value"], result.history["value"])
        assert other.report() == result.report() and other.variables == result.variables
    assert glissade.minimize(bowl, Box(0, 1, 2), budget=3, earlier=result.history).fun <= result.fun


def test_a_search_is_explained_once_it_has_ended():
    with Search(Box(0, 1, 2), budget=2000) as search:
        while search.result.nfev < 60:
            for call in search.ask():
                call.tell(bowl(call.x))
        so_far = search.result

    assert so_far.variables["x1"].price is None and len(so_far.history["value"]) == so_far.nfev
    assert search.result.variables["x1"].price == pytest.approx(2, 0.05)


def test_what_the_history_leaves_out_is_said():
    result = glissade.minimize(sum, Box(0, 1, 2), budget=12_000, method="zscg")

    with pytest.warns(UserWarning, match="leaves out"):
        assert len(result.history["value"]) == 10_000


def test_progress_is_a_bar_in_a_notebook(monkeypatch, capsys):
    shown = []
    place = types.SimpleNamespace(update=lambda bundle, raw: shown.append(bundle["text/html"]))
    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "ipykernel", types.ModuleType("ipykernel"))
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(display=lambda *_, **__: place))

    glissade.minimize(bowl, Box(0, 1, 2), budget=50, progress=True)

    assert shown[-1].startswith('<progress value="50" max="50">') and capsys.readouterr().err == ""
