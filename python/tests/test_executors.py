"""Every kind of executor makes each call that it is given."""
import os
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import distributed
import loky
import pytest

import glissade

SQUARE = glissade.Box(-1, 1, 2)


def noisy(log, x):
    with open(log, "a") as calls:
        calls.write(".")
    return x @ x + random.SystemRandom().gauss(0, 0.1)


@pytest.fixture(scope="module")
def client():
    """On loopback, and so not in-process, for which Dask looks up this machine's address on the network."""
    with distributed.Client(
            n_workers=1, threads_per_worker=3, processes=False, protocol="tcp://", host="127.0.0.1",
            dashboard_address=None, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as client:
        yield client


@pytest.fixture(scope="module", params=["threads", "processes", "loky", "dask", "dask's client"])
def executor(request):
    if request.param == "dask's client":
        yield request.getfixturevalue("client")
        return
    makers = {
        "threads": partial(ThreadPoolExecutor, 2), "loky": partial(loky.ProcessPoolExecutor, 1),
        "processes": partial(ProcessPoolExecutor, 2),
        "dask": lambda: request.getfixturevalue("client").get_executor()}
    with makers[request.param]() as made:
        yield made


@pytest.mark.parametrize("asynchronous", [False, True])
def test_every_call_of_a_noisy_function_is_made(executor, asynchronous, tmp_path):
    result = glissade.minimize(
        partial(noisy, tmp_path / "calls"), SQUARE, budget=50, executor=executor, asynchronous=asynchronous)

    assert (result.nfev, result.nfail) == (os.path.getsize(tmp_path / "calls"), 0)
    assert result.noise == "independent" and result.standard_error > 0


def test_dask_says_how_many_workers_it_has(client):
    assert glissade._executors.workers_of(client.get_executor()) == 3


def test_an_exception_comes_back_from_dask(client):
    with pytest.raises(AttributeError, match="summ"):
        glissade.minimize(lambda x: x.summ(), SQUARE, budget=3, executor=client)


def test_a_time_limit_gives_up_the_calls_that_dask_holds(client):
    release = distributed.Event()
    result = glissade.minimize(lambda x: release.wait(60), SQUARE, budget=50, executor=client, time_limit=0.2)
    release.set()

    assert (result.stop, result.nfev) == ("time", 0)


@pytest.mark.parametrize("kind", ["threads", "dask"])
def test_an_executor_that_is_shut_down_leaves_the_answer_so_far(kind, client):
    executor = ThreadPoolExecutor(1) if kind == "threads" else client.get_executor()
    result = glissade.minimize(
        lambda x: x @ x, SQUARE, budget=50, executor=executor, callback=lambda _: executor.shutdown())

    assert result.stop == "failed" and result.fun == result.x @ result.x and "shutdown" in result.notes[-1]
