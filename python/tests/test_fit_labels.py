"""How the numbers of a fit are matched: by label, by position, and where some are missing."""
import numpy as np
import pandas as pd
import pytest

import glissade

LINE = glissade.Box(0, 1, 1)
DAYS = pd.date_range("2020-01-01", periods=3)
SERIES, NAMED = pd.Series([1, 2, 3]), pd.Series([1, 2, 3], DAYS)
TABLE = pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6]}, DAYS)
NAN = np.nan


def residuals_of(*vectors, **options):
    """Those of the last vector, which has to be the best."""
    with glissade.Search(LINE, budget=20, loss="squared", noise="none", **options) as search:
        for vector in vectors:
            search.ask()[0].tell(vector)
        assert search.result.nfail == 0
        return search.result.residuals


@pytest.mark.parametrize("observed, predictions, expected", [
    (NAMED, 2 * NAMED[::-1], [1, 2, 3]),
    (NAMED[::-1], [6, 4, 2], [3, 2, 1]),
    (NAMED, 2 * SERIES, [1, 2, 3]),
    (NAMED, dict(2 * NAMED[::-1]), [1, 2, 3]),
    (NAMED[1:], 2 * NAMED, [2, 3]),
    (NAMED.iloc[[0, 2, 0]], 2 * NAMED, [1, 3, 1]),
    (NAMED.iloc[[0, 2, 0]], 2 * NAMED.iloc[[0, 2, 0]], [1, 3, 1]),
    (SERIES, 2 * NAMED, [1, 2, 3]),
    (SERIES, 2 * SERIES[::-1], [1, 2, 3]),
    (SERIES[::-1], 2 * SERIES, [3, 2, 1]),
    (SERIES[::2], 2 * SERIES, [1, 3]),
    (SERIES[::2], pd.Series([2, 6]), [1, 3]),
    ({"p": 1, "q": 2}, pd.Series({"r": 0, "q": 4, "p": 2}), [1, 2]),
    ({"a": [1, 2], "b": [3]}, {"b": [6], "a": [2, 4]}, [1, 2, 3]),
    (TABLE, 2 * TABLE.iloc[::-1, ::-1], TABLE),
    (TABLE, {"b": [8, 10, 12], "a": 2 * NAMED[::-1], "c": "other"}, TABLE),
    (TABLE, 2 * TABLE.to_numpy(), TABLE),
    (TABLE.to_numpy(), 2 * TABLE, TABLE),
    ([1, 2, 3], [[2], [4], [6]], [1, 2, 3]),
    ([1, None, 3], [2, NAN, 6], [1, NAN, 3]),
    (np.ma.masked_equal([1, -99, 3], -99), [2, 4, 6], [1, NAN, 3]),
    (pd.Series([1, pd.NA, 3], dtype="Int64"), [2, 4, 6], [1, NAN, 3]),
    (pd.Series([1, pd.NA, 3], DAYS), 2 * NAMED[::2], [1, NAN, 3]),
    (TABLE.assign(b=NAN), 2 * TABLE[["a"]], TABLE.assign(b=NAN)),
])
def test_predictions_meet_their_observations(observed, predictions, expected):
    np.testing.assert_array_equal(residuals_of(predictions, observed=observed), expected)


@pytest.mark.parametrize("observed, errors, expected", [
    (NAMED, NAMED[::-1], [1, 1, 1]),
    (NAMED, 0.5, [2, 4, 6]),
    (TABLE, TABLE[["b", "a"]], np.ones((3, 2))),
    (TABLE, pd.Series({"b": 0.5, "a": 1}), TABLE * [1, 2]),
    (NAMED.where(NAMED != 2), NAMED[::2], [1, NAN, 1]),
])
def test_errors_meet_their_observations(observed, errors, expected):
    np.testing.assert_array_equal(residuals_of(2 * observed, observed=observed, errors=errors), expected)


def test_without_observations_the_errors_or_the_first_call_give_the_order():
    assert residuals_of(NAMED[::-1], errors=NAMED).tolist() == [1, 1, 1]
    assert residuals_of({"p": 9, "q": 9}, {"q": 2, "p": 1}).tolist() == [1, 2]
    assert residuals_of(SERIES[::-1]).tolist() == [1, 2, 3]
    assert residuals_of(np.asfortranarray([[1, 2], [3, 4]])).tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize("observed, vectors, words", [
    (NAMED, [NAMED.shift(freq="D")], "lacks Timestamp"),
    (NAMED, [NAMED.iloc[[0, 1, 2, 2]]], "more than once"),
    (SERIES, [pd.Series([1, 2, 3, 4])], "the length 4, but observed has the length 3"),
    ([1, 2, 3], [SERIES[::-1]], "Give both an index, or neither"),
    (TABLE, [TABLE.to_numpy().T], r"the shape \(2, 3\), but observed has the shape \(3, 2\)"),
    (TABLE, [np.ones(6)], "the length 6"),
    (TABLE, [{"a": [1, 2, 3], "b": [1, 2]}], "under 'b' has the length 2"),
    (None, [{"p": 1}, {"p": 1, "q": 2}], "has 'q', which that of the first lacks"),
])
def test_what_cannot_be_matched_is_refused(observed, vectors, words):
    with pytest.raises(ValueError, match=words):
        residuals_of(*vectors, observed=observed)


@pytest.mark.parametrize("form", [dict, pd.DataFrame, lambda columns: pd.DataFrame(columns)[::-1]])
def test_the_columns_of_a_vectorized_fit_are_read_by_label(form):
    result = glissade.fit(
        lambda rows: form({"q": 2 * rows[:, 0], "p": rows[:, 0]}), LINE, budget=40, vectorized=True, batch_width=3,
        observed={"p": 0.3, "q": 0.6})

    assert result.x == pytest.approx([0.3], abs=1e-4)
