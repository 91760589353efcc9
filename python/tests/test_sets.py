import math
import pickle

import numpy as np
import pytest

import glissade as g


def cheapest_corner(direction):
    return np.eye(len(direction))[np.argmin(direction)]


COSTS = np.array([3.0, -4.0, 0.0, 12.0])

# With the least value of COSTS @ x over each: by a dual norm, an eigenvalue, or the best vertex.
SETS = [
    (g.Box([0, 0, 0, -1], 2), -20),
    (g.Simplex(4, total=2, upper=1.5), -6),
    (g.Simplex(4, total=9, upper=1, at_most=True), -4),
    (g.L1Ball(4, 2, center=[1, 0, 0, 0]), 3 - 24),
    (g.L2Ball(4, 2), -26),
    (g.LpBall(4, 3, 1), -np.linalg.norm(COSTS, 1.5)),
    (g.LpBall(4, math.inf, 1), -19),
    (g.KSparse(4, 2, 1), -16),
    (g.NuclearBall(2, 2, 1), -np.linalg.norm(COSTS.reshape(2, 2), 2)),
    (g.Spectraplex(2), np.linalg.eigvalsh([[3, -2], [-2, 12]])[0]),
    (g.Birkhoff(2), -4),
    (g.ConvexHull([[1, 0, 0, 0], [1, 2, 0, 0], [0, 0, 1, 1]]), -5),
    (g.Polytope([[-1, 2, 0, 0], [1, 1, 1, 1]], at_most=[1, 5], lower=0), -2),
    (g.ProductSet(g.Simplex(2), g.Box(-1, 1, 2)), -16),
    (g.CustomSet(4, cheapest_corner), -4),
    (g.ProductSet(g.CustomSet(2, cheapest_corner), g.Polytope([[1, 1]], at_least=1, at_most=1, lower=0)), -4),
]


@pytest.mark.parametrize("set, least", SETS, ids=repr)
def test_a_linear_function_is_minimised_over_each_set(set, least):
    set = pickle.loads(pickle.dumps(set))
    result = g.minimize(lambda x: COSTS @ x, set, budget=600)

    assert result.fun == pytest.approx(least, abs=1e-3)
    assert set.dimension == 4 and set.contains(result.x) and not set.contains(result.x - COSTS)


def test_a_set_keeps_a_copy_of_its_arguments():
    upper = np.ones(2)
    box = g.Box(0, upper)
    upper[:] = 5

    assert not pickle.loads(pickle.dumps(box)).contains([2, 2])


@pytest.mark.parametrize("make, message", [
    (lambda: g.Box(0, 1), "dimension"),
    (lambda: g.Box([0, 0], [1, 1, 1]), "lower has 2 numbers"),
    (lambda: g.Box([2], [1]), "empty"),
    (lambda: g.Box([math.nan], [1]), "NaN"),
    (lambda: g.Simplex(0), "dimension is 0"),
    (lambda: g.Simplex(3, lower=0.4), "empty"),
    (lambda: g.L2Ball(2, -1), "radius is -1"),
    (lambda: g.LpBall(2, 0.5, 1), "p is 0.5"),
    (lambda: g.Birkhoff(10 ** 6), "dimension"),
    (lambda: g.ConvexHull([[1, 2], [3]]), "rows of one length"),
    (lambda: g.ConvexHull(np.empty((0, 2))), "point"),
    (lambda: g.Polytope([1, 1], at_most=1), "matrix"),
    (lambda: g.Polytope([[1, 1]], at_most=-1, lower=0), "empty"),
    (lambda: g.ProductSet([g.Simplex(2)]), "parts"),
    (lambda: g.Simplex(2).contains([1]), "point has 1"),
    (lambda: g.minimize(sum, g.CustomSet(2, lambda direction: [1]), budget=9), "minimize_linear returned has 1"),
    (lambda: g.minimize(sum, g.CustomSet(1, lambda direction: [math.inf]), budget=9), "finite"),
])
def test_a_wrong_set_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def breaking_set(error):
    """It raises the error from when the list that comes with it has an item."""
    trigger = []

    def minimize_linear(direction):
        if trigger:
            raise error
        return np.where(direction > 0, 0, 1) * (1 + np.arange(3))

    return g.CustomSet(3, minimize_linear), trigger


def test_an_exception_in_a_set_reaches_the_caller_and_ends_the_search():
    set, trigger = breaking_set(LookupError("no route"))
    search = g.Search(set, budget=500)
    trigger.append(True)
    with pytest.raises(LookupError, match="no route"):
        while calls := search.ask():
            for call in calls:
                call.tell(call.x @ [1, -1, 1])

    with pytest.raises(RuntimeError, match="cannot go on"):
        search.ask()
    assert search.result.stop == "cancelled"


def test_ctrl_c_in_a_set_keeps_the_answer():
    set, trigger = breaking_set(KeyboardInterrupt())
    with pytest.raises(g.Interrupted) as caught:
        g.minimize(lambda x: trigger.append(True) or x @ [1, -1, 1], set, budget=500)

    assert caught.value.result.fun == caught.value.result.x @ [1, -1, 1]
