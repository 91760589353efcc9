"""Signals, threads and forks, each in an interpreter of its own, which has to end cleanly."""
import os
import signal
import subprocess
import sys
import textwrap
from subprocess import PIPE

import pytest

import glissade

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and signals")

IMPORTS = """
import os, signal, sys, threading, time
from concurrent.futures import ThreadPoolExecutor
import numpy as np
import glissade
"""

PRELUDE = IMPORTS + """
SET = glissade.ProductSet(
    glissade.Polytope([[1, 2, 3]], at_most=2, lower=0), glissade.CustomSet(2, lambda cost: np.where(cost > 0, 0, 1)))

def solve(seed=0):
    return glissade.minimize(lambda x: np.abs(x - 0.3).sum(), SET, budget=150, seed=seed).x.tolist()

def collect():
    '''Makes enough garbage in the engine for its collector to run, and so to stop all its threads.'''
    for _ in range(6):
        glissade.Search(glissade.Box(0, 1, 100_000), budget=10).close()
"""


def run(script, prelude=PRELUDE):
    done = subprocess.run(
        [sys.executable, "-c", prelude + textwrap.dedent(script)], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_runs_on_many_threads_share_a_set():
    assert run("""
        with ThreadPoolExecutor(8) as pool:
            pool.submit(collect)
            print(list(pool.map(solve, range(16))) == list(map(solve, range(16))))
        """) == ["True"]


def test_children_and_grandchildren_run_though_threads_were_busy_at_the_fork():
    assert run("""
        def churn():
            while True:
                glissade.minimize(np.sum, glissade.Box(0, 1, 500), budget=3000)

        def fork(depth):
            if child := os.fork():
                return print(os.waitpid(child, 0)[1], flush=True)
            with ThreadPoolExecutor(3) as pool:
                pool.submit(collect)
                assert list(pool.map(solve, [0] * 3)) == [expected] * 3
            if depth:
                fork(depth - 1)
            sys.exit()

        expected = solve()
        threading.Thread(target=churn, daemon=True).start()
        for depth in 0, 1:
            fork(depth)
        """) == ["0"] * 3


def test_a_search_stays_with_the_parent():
    assert run("""
        search = glissade.Search(SET, budget=10)
        if os.fork() == 0:
            try:
                search.ask()
            except RuntimeError as error:
                print("fork" in str(error))
            sys.exit()
        os.wait()
        print(len(search.ask()) > 0)
        """) == ["True", "True"]


@pytest.mark.parametrize("executor", ["None", "ThreadPoolExecutor(1)"])
def test_a_signal_ends_a_call_that_never_would(executor):
    assert run(f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        calls = []

        def fun(x):
            calls.append(x)
            if len(calls) == 9:
                time.sleep(0.2)
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
                threading.Event().wait()
            return x.sum()

        try:
            glissade.minimize(fun, SET, budget=100, executor={executor})
        except glissade.Interrupted as stop:
            print(stop.result.nfev, flush=True)
        os._exit(0)
        """) == ["8"]


def test_a_signal_cuts_a_long_step_of_the_engine_short():
    assert run("""
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 1)
        try:
            glissade.minimize(lambda x: abs(x - 0.1).sum(), glissade.Simplex(2000), budget=10**7, method="bundle")
        except glissade.Interrupted as stop:
            print(stop.result.stop, round(stop.result.x.sum(), 6))
        """) == ["cancelled", "1.0"]


def test_a_signal_at_any_moment_leaves_an_answer():
    assert set(run("""
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        for delay in np.linspace(1e-4, 2e-2, 60):
            calls = []

            def fun(x, seed):
                if not calls:
                    signal.setitimer(signal.ITIMER_REAL, delay)
                calls.append(x)
                return np.abs(x - 0.3).sum() + seed % 7

            try:
                glissade.minimize(fun, SET, budget=10 ** 9, seeded=True)
            except glissade.Interrupted as stop:
                print(SET.contains(stop.result.x) and stop.result.nfev >= len(calls) - 1)
        """)) == {"True"}


def test_a_journal_resumes_though_the_workers_of_its_killed_run_live_on(tmp_path):
    script = IMPORTS + textwrap.dedent("""
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        def hang(state):
            print(state.nfev, *(worker.pid for worker in multiprocessing.active_children()), flush=True)
            sys.stdin.read()

        pool = ProcessPoolExecutor(2, multiprocessing.get_context("fork"))
        glissade.minimize(np.sum, glissade.Box(0, 1, 3), budget=40, executor=pool, journal=sys.argv[1], callback=hang)
        """)
    journal, cube, calls = tmp_path / "journal", glissade.Box(0, 1, 3), []

    def resume():
        return glissade.minimize(lambda x: calls.append(x) or x.sum(), cube, budget=40, journal=journal)

    with subprocess.Popen([sys.executable, "-c", script, journal], stdin=PIPE, stdout=PIPE) as run:
        made, *workers = map(int, run.stdout.readline().split())
        try:
            with pytest.raises(OSError, match="being used"):
                resume()
            run.kill()
            run.wait()
            assert resume().nfev == made + len(calls) and workers
        finally:
            run.kill()
            for worker in workers:
                os.kill(worker, signal.SIGKILL)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_under_a_limit_on_addresses_each_generation_works_or_raises():
    outcomes = run("""
        import resource
        size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()

        def descend():
            try:
                print(glissade.minimize(np.sum, glissade.Box(0, 1, 2), budget=20).fun, flush=True)
            except MemoryError as error:
                return print("ulimit" in str(error), flush=True)
            fork(descend)

        def fork(work):
            if child := os.fork():
                assert os.waitpid(child, 0)[1] == 0
            else:
                work()
                os._exit(0)

        for room in 20 << 20, 2 << 30:
            fork(lambda: resource.setrlimit(resource.RLIMIT_AS, (size + room, size + room)) or descend())
        """, prelude=IMPORTS)

    assert outcomes[:3] == ["True", "0.0", "0.0"] and outcomes[-1] == "True"


@pytest.mark.parametrize("first, second", [("highs", "solve"), ("solve", "highs")])
def test_a_polytope_works_beside_highspy(first, second):
    assert run(f"""
        def highs():
            import highspy
            model = highspy.Highs()
            model.setOptionValue("output_flag", False)
            model.addVars(2, np.zeros(2), np.ones(2))
            model.addRow(-np.inf, 2, 2, np.arange(2), np.array([1.0, 2.0]))
            model.changeColsCost(2, np.arange(2), -np.ones(2))
            model.run()
            return model.getObjectiveValue()

        def solve():
            set = glissade.Polytope([[1, 2]], at_most=2, lower=0, upper=1)
            return glissade.minimize(lambda x: -x.sum(), set, budget=100).fun

        print(*(round(value, 6) for value in ({first}(), {second}(), {first}())))
        """, prelude=IMPORTS) == ["-1.5"] * 3


def test_the_portable_library_works_and_neither_scipy_nor_pandas_is_needed():
    script = """
        import sys
        sys.modules["scipy"] = sys.modules["pandas"] = None
        import glissade
        glissade._loading.can_run_tuned = lambda: False
        print(glissade.minimize(lambda x: abs(x - 0.25).sum(), glissade.Simplex(4), budget=400, start=[1, 0, 0, 0]).fun)
        """
    assert float(subprocess.check_output([sys.executable, "-c", textwrap.dedent(script)])) < 1e-3
