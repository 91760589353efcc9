from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import glissade

BOX = glissade.Box(-1, 1, 6)
OPTIONS = {"budget": 300, "seed": 3, "method": "bundle"}


def loss(x):
    return float(np.abs(x - 0.3).sum())


def test_calls_answered_in_any_order_on_any_thread_give_the_same_answer():
    search = glissade.Search(BOX, **OPTIONS)
    with ThreadPoolExecutor(4) as pool:
        while calls := search.ask():
            list(pool.map(lambda call: call.tell(loss(call.x)), calls[::-2]))

    assert search.result.x.tolist() == glissade.minimize(loss, BOX, **OPTIONS).x.tolist()
    assert search.ask() == []


def test_a_call_can_be_told_after_asking_again_but_only_once():
    search = glissade.Search(BOX, **OPTIONS)
    while len(calls := search.ask()) < 3:
        for call in calls:
            call.tell(loss(call.x))
    calls[0].fail("the rig tripped")
    calls[2].x += 1

    assert search.ask() == calls[1:]
    calls[2].tell(-1)
    with pytest.raises(ValueError, match="answered already"):
        calls[2].tell(-2)
    assert (search.result.fun, search.result.x.tolist()) == (-1, calls[2].x.tolist())
    assert (search.result.nfail, search.result.last_failure) == (1, "the rig tripped")


def test_a_wrong_answer_leaves_the_call_open():
    search = glissade.Search(BOX, budget=10, noise="none", outputs=[glissade.Output("y", at_most=1)])
    call = search.ask()[0]
    for arguments in [("1", [0]), (1,), (1, [0, 0])]:
        with pytest.raises(ValueError):
            call.tell(*arguments)

    call.tell(1, {"y": 0.5})
    assert search.result.outputs["y"].value == 0.5


def test_a_closed_search_keeps_its_result_and_frees_its_journal(tmp_path):
    with glissade.Search(BOX, journal=tmp_path / "journal", **OPTIONS) as search:
        search.ask()[0].tell(7)
        waiting = search.ask()[0]

    assert (search.result.nfev, search.ask()) == (1, [])
    with pytest.raises(ValueError, match="ended"):
        waiting.tell(1)
    assert glissade.Search(BOX, journal=tmp_path / "journal", **OPTIONS).ask()[0].x.tolist() == waiting.x.tolist()
