import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import glissade

BOX = glissade.Box(-1, 1, 3)


def scenario(x, seed):
    return float(((x - 0.3) ** 2).sum() + 0.01 * np.random.default_rng(seed).normal())


def test_other_calls_go_on_while_one_hangs():
    numbers, released = itertools.count(1), threading.Event()

    def fun(x, seed):
        number = next(numbers)
        if number == 160:
            released.set()
        if number == 100 and not released.wait(60):
            raise TimeoutError
        return scenario(x, seed)

    with ThreadPoolExecutor(4) as executor:
        result = glissade.minimize(fun, BOX, budget=400, seeded=True, executor=executor, asynchronous=True)

    assert (result.nfev, result.nfail) == (next(numbers) - 1, 0)
    assert result.x == pytest.approx([0.3] * 3, abs=0.1)


def test_a_search_gives_each_call_once_and_resumes_from_its_journal(tmp_path):
    options = {"budget": 200, "asynchronous": True, "workers": 5, "journal": tmp_path / "journal"}
    told = 0
    for most in 70, 1000:
        with glissade.Search(BOX, **options) as search:
            assert search.result.nfev == told
            out = search.ask()
            assert (len(out), search.ask(), search.is_over) == (5, [], False)
            while not search.is_over and told < most:
                call = out.pop(told % len(out))
                call.tell(scenario(call.x, call.seed))
                told += 1
                out += search.ask()

    assert (search.result.stop, search.result.nfev) == ("budget", told)


@pytest.mark.parametrize("options", [{}, {"vectorized": True}, {"workers": 3}])
def test_it_needs_no_executor(options):
    result = glissade.minimize(lambda x: ((x - 0.3) ** 2).sum(axis=-1), BOX, budget=200, asynchronous=True, **options)

    assert result.fun < 1e-6


def test_workers_alone_are_refused():
    with pytest.raises(ValueError, match="workers is only for asynchronous"):
        glissade.minimize(sum, BOX, budget=10, workers=4)
