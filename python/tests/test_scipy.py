import math
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import (
    Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult, OptimizeWarning, minimize, rosen)

import glissade
from glissade._labels import Labels
from glissade._linear import simplest_set
from glissade._scipy_constraints import read_bounds, read_constraints

TARGET = np.array([1.0, 2.0, -1.0])
START = [0.2, 0.3, 0.5]
POSITIVE = [(0, None)] * 3


def squares(x, target=TARGET):
    return ((x - target) ** 2).sum()


def length(x):
    return np.linalg.norm(x)


def solve(fun=squares, x0=START, **arguments):
    return minimize(fun, x0, method=glissade.scipy_method, **arguments)


PROBLEMS = {
    "free": {},
    "pairs": {"bounds": [(None, 0.5), (0, 1), (0, None)]},
    "bounds": {"bounds": Bounds(0, 1)},
    "simplex": {"bounds": POSITIVE, "constraints": LinearConstraint([1, 1, 1], 1, 1)},
    "plane": {"constraints": LinearConstraint([1, 1, 1], 1, 1)},
    "polytope": {"bounds": POSITIVE, "constraints": [LinearConstraint([[1, 2, 0], [0, 1, -1]], -math.inf, [2, 0.5])]},
    "ball": {"constraints": NonlinearConstraint(length, 0, 1)},
    "vector": {"bounds": Bounds(-2, 2), "constraints": NonlinearConstraint(np.square, -math.inf, [0.25, 1, 4])},
    "inequality": {"constraints": {"type": "ineq", "fun": lambda x, r: r - x @ x, "args": (2,)}},
    "equality": {"bounds": POSITIVE, "constraints": [{"type": "eq", "fun": lambda x: x.sum() - 1}]},
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_answer_is_that_of_slsqp(name):
    expected = minimize(squares, START, method="SLSQP", tol=1e-12, **PROBLEMS[name])
    result = solve(**PROBLEMS[name])

    assert isinstance(result, OptimizeResult) and result.feasible and "nfev" in repr(result)
    assert result.fun == pytest.approx(expected.fun, abs=1e-3)
    assert result.x == pytest.approx(expected.x, abs=0.03)


@pytest.mark.parametrize("bounds, rows, kind", [
    (POSITIVE, LinearConstraint([[0, -2, 0], [0, 0, 0]], -1, 4), glissade.Box),
    (POSITIVE, LinearConstraint([2, 2, 2], 2, 2), glissade.Simplex),
    (POSITIVE, LinearConstraint([-1, -1, -1], -1, math.inf), glissade.Simplex),
    (None, [LinearConstraint(np.eye(3), 0, math.inf), LinearConstraint([1, 1, 1], 0, 1)], glissade.Simplex),
    (POSITIVE, LinearConstraint([0, 1, 1], -math.inf, 1), glissade.ProductSet),
    (POSITIVE, LinearConstraint([1, 1, 1], 1e6, 1e6), glissade.Simplex),
    (POSITIVE, LinearConstraint([1, 0, 1], -math.inf, 1), glissade.Polytope),
    (POSITIVE, LinearConstraint([1, 1, 1], 0.5, 1), glissade.Polytope),
    (POSITIVE, LinearConstraint([[1, 1, 0], [0, 1, 1]], -math.inf, 1), glissade.Polytope),
    (None, LinearConstraint([1, 1, 1], -math.inf, 1), glissade.Polytope),
])
def test_the_simplest_set_has_just_the_points_that_meet_the_constraints(bounds, rows, kind):
    (lower, upper), (rows, _) = read_bounds(bounds, Labels(3)), read_constraints(rows, Labels(3))
    set = simplest_set(lower, upper, rows, size=1)

    assert type(set) is kind
    for x in np.random.default_rng(0).integers(-1, 6, size=(400, 3)) / 4:
        meets = all(lower <= x) and all(row.least <= row.coefficients @ x <= row.most for row in rows)
        assert set.contains(x) == meets


def test_a_sparse_matrix_will_do():
    rows = LinearConstraint([[1, 1, 1]], 1, 1)
    rows.A = scipy.sparse.csr_matrix(rows.A)

    assert solve(bounds=POSITIVE, constraints=rows).x == pytest.approx([0, 1, 0], abs=1e-2)


def first_call(name):
    points = []
    with pytest.warns(OptimizeWarning, match="x0 is outside") as caught:
        solve(lambda x: points.append(x) or squares(x), [3.5, 3.5, -4.5], options={"maxfev": 20}, **PROBLEMS[name])
    assert caught[0].filename == __file__
    return points[0]


@pytest.mark.parametrize("name, nearest", [("pairs", [0.5, 1, 0]), ("simplex", [0.5, 0.5, 0]), ("plane", [3, 3, -5])])
def test_a_start_outside_is_projected_with_a_warning(name, nearest):
    assert first_call(name) == pytest.approx(nearest, abs=1e-6)


def test_a_start_outside_a_polytope_of_unlike_ranges_is_moved_into_it():
    x, rows = first_call("polytope"), PROBLEMS["polytope"]["constraints"][0]

    assert all(x >= 0) and all(np.dot(rows.A, x) <= np.add(rows.ub, 1e-9))


def test_args_and_maxfev_are_honoured():
    calls = []
    result = solve(lambda x, target: calls.append(x) or squares(x, target), args=(0.0,), options={"maxfev": 25})

    assert result.nfev == len(calls) <= 25 and result.fun == squares(result.x, 0.0)


def test_tol_ends_the_run_sooner():
    loose, tight = (solve(bounds=Bounds(-3, 3), tol=tol, options={"method": "bundle"}) for tol in (1e-1, None))

    assert loose.success and loose.fun <= 1e-1 and loose.nfev < tight.nfev


def test_both_forms_of_callback():
    points = []
    assert solve(callback=lambda xk: points.append(xk) or True).fun < 1e-6
    assert len(points) > 1 and points[0].shape == (3,)

    def stop(intermediate_result):
        assert intermediate_result.x.shape == (3,) and math.isfinite(intermediate_result.fun)
        raise StopIteration

    assert solve(callback=stop).stop == "cancelled"


def test_a_callback_of_two_arguments_is_that_of_trust_constr():
    seen = []
    result = solve(callback=lambda x, state: seen.append(state.nit) or len(seen) == 3)

    assert (result.stop, result.nit) == ("cancelled", seen[2])


@pytest.mark.parametrize("maxiter", [0, 1, 7, 12.0])
def test_maxiter_limits_the_iterations(maxiter):
    seen = []
    result = solve(rosen, callback=seen.append, options={"maxiter": maxiter, "return_all": True})

    assert (result.nit, result.success, result.status) == (maxiter, False, 1) and "maxiter" in result.message
    assert len(seen) <= maxiter and np.array_equal(result.allvecs, [START, *seen])
    assert result.fun == rosen(result.x) <= rosen(START)


@pytest.mark.parametrize("maxiter", [None, math.inf, 10 ** 30, 5000])
def test_a_maxiter_that_is_not_reached_changes_nothing(maxiter):
    result = solve(options={"maxiter": maxiter})

    assert result.success and result.x.tolist() == solve().x.tolist()


def test_a_noisy_run_that_maxiter_ends_has_a_value():
    draws, calls = np.random.default_rng(0), []
    result = solve(lambda x: calls.append(x) or squares(x) + draws.normal(0, 0.01), options={"maxiter": 5})

    assert result.fun == pytest.approx(squares(result.x), abs=0.05) and result.nfev == len(calls)


@pytest.mark.parametrize("theirs, ours", [
    ({"maxfun": 25}, {"maxfev": 25}),
    ({"ftol": 0.1, "tol": 1e-9}, {"tol": 0.1}),
    ({"fatol": 0.1}, {"tol": 0.1}),
    ({"f_target": 1}, {"target": 1}),
    ({"integrality": [0, 1, 1]}, {"integer": [1, 2]}),
])
def test_the_spellings_of_other_methods(theirs, ours):
    first, second, plain = (solve(bounds=Bounds(-3, 3), x0=[0, 0, 0], options=each) for each in (theirs, ours, {}))

    assert (first.x.tolist(), first.nfev) == (second.x.tolist(), second.nfev) and first.nfev != plain.nfev


@pytest.mark.parametrize("option, message", [
    ("rhobeg", "Unknown solver options: rhobeg"), ("xtol", "ignores xtol"), ("gtol", "ignores gtol"),
    ("workers", "executor")])
def test_an_option_without_effect_is_a_warning(option, message):
    with pytest.warns(OptimizeWarning, match=message) as caught:
        assert solve(options={option: 2}).success
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("bounds", [
    zip([0, 0, 0], [1, 1, 1]), ((0, 1) for _ in range(3)), np.array([[0, 1]] * 3), [(0, 1)], Bounds([0], [1]),
    [(None, 1), (np.array([0.0]), np.array([1.0])), (0, None)], np.array([[None, 1], [0, 1], [0, None]]),
], ids=lambda bounds: type(bounds).__name__)
def test_bounds_in_any_form(bounds):
    assert solve(bounds=bounds).x == pytest.approx([1, 1, 0], abs=1e-4)


@pytest.mark.parametrize("collect", [iter, np.array, lambda items: dict(enumerate(items)).values()])
def test_constraints_in_any_iterable(collect):
    constraints = [{"type": "ineq", "fun": lambda x: [[-x[0]]]}, LinearConstraint([0, 1, 0], -1, 1)]

    assert solve(x0=[0, 0, 0], constraints=collect(constraints)).x == pytest.approx([0, 1, -1], abs=1e-4)


@pytest.mark.parametrize("wrap", [lambda value: [value], lambda value: ([value],), np.atleast_2d])
def test_a_value_in_a_list_of_one(wrap):
    assert solve(lambda x: wrap(squares(x))).x.tolist() == solve().x.tolist()


def test_a_single_start_and_a_single_argument():
    assert solve(squares, 3, args=np.array([5.0])).x == pytest.approx([5], abs=1e-4)
    assert glissade.scipy_method(squares, 3, args=5.0).x == pytest.approx([5], abs=1e-4)


@pytest.mark.filterwarnings("ignore:x0 is outside")
@pytest.mark.parametrize("x0", [[0.1, 0], [0.5, 2]])
@pytest.mark.parametrize("bounds, constraints, answer", [
    ([(0.1, None), (None, None)], LinearConstraint([3, 0], -math.inf, 0.3), [0.1, 1]),
    ([(None, 0.1), (None, None)], LinearConstraint([3, 0], 0.1 + 0.2, math.inf), [0.1, 1]),
    (None, LinearConstraint([[1, 0], [-3, 0]], [0.1, -0.3], math.inf), [0.1, 1]),
    ([(0.1 + 0.2, 0.3), (None, None)], (), [0.3, 1]),
    ([(0.1, 1), (0.2, 1)], LinearConstraint([1, 1], -math.inf, 0.3), [0.1, 0.2]),
    ([(0.1, 1), (0.1, 1)], LinearConstraint([1, 2], -math.inf, 0.3), [0.1, 0.1]),
    (None, LinearConstraint([[1, 1], [3, 3]], [0.1, -math.inf], [math.inf, 0.3]), [0.05, 0.05]),
    ([(0.1, 1), (-3, 3)], {"type": "ineq", "fun": lambda x: 0.3 - 3 * x[0]}, [0.1, 1]),
    ([(0.1, 0.1), (-3, 3)], NonlinearConstraint(lambda x: 3e9 * x[0] * 1.1, 0, 3.3e8), [0.1, 1]),
])
def test_limits_that_meet_only_to_rounding_are_met(bounds, constraints, answer, x0):
    result = solve(x0=x0, args=(1,), bounds=bounds, constraints=constraints)

    # A run settles seven digits of the value, and so only half as many of a variable that nothing holds.
    assert result.success and result.fun == pytest.approx(squares(np.array(answer), 1), rel=2e-7)
    assert result.x[0] == pytest.approx(answer[0], abs=1e-4)
    assert result.fun == pytest.approx(squares(np.array(answer), 1), abs=1e-7)


@pytest.mark.parametrize("scale", [1e-20, 1e-9, 2.0 ** -30, 1e9])
def test_a_constraint_counts_whatever_its_scale(scale):
    inside = solve(constraints={"type": "ineq", "fun": lambda x: scale * (1 - x @ x)})
    beyond = solve(bounds=Bounds(0, 1), constraints={"type": "ineq", "fun": lambda x: scale * (x[0] - 1.0001)})

    assert inside.success and inside.x == pytest.approx(TARGET / length(TARGET), abs=1e-4)
    assert not beyond.feasible and not beyond.success


def test_catol_widens_the_constraints():
    beyond = {"type": "ineq", "fun": lambda x: x[0] - 1.0001}

    assert solve(bounds=Bounds(0, 1), constraints=beyond, options={"catol": 1e-3, "maxfev": 200}).feasible


def test_constraints_can_go_to_other_processes():
    with ProcessPoolExecutor(2) as pool:
        result = solve(options={"executor": pool, "maxfev": 60}, **PROBLEMS["ball"])

    assert result.x.tolist() == solve(options={"maxfev": 60}, **PROBLEMS["ball"]).x.tolist()


def test_a_gradient_is_ignored_with_a_warning():
    with pytest.warns(RuntimeWarning, match="jac is ignored"):
        assert solve(lambda x: (squares(x), 2 * (x - TARGET)), jac=True).fun < 1e-6


def test_constraints_that_cannot_be_met_are_no_success():
    result = solve(bounds=Bounds(0, 1), constraints=NonlinearConstraint(length, 5, 6))

    assert not result.success and "constraints[0]" in result.message


@pytest.mark.parametrize("arguments, message", [
    ({"options": {"maximize": True}}, "'maximize' is an option of glissade.minimize alone"),
    ({"options": {"maxiter": -1}}, "maxiter is -1"),
    ({"bounds": [(0.1, 1)] * 3, "constraints": LinearConstraint([3, 0, 0], -1, 0.3 - 1e-12)}, "empty|above"),
    ({"options": {"maxfev": 0}}, "maxfev is 0"),
    ({"constraints": NonlinearConstraint(length, 0, 1, keep_feasible=True)}, "keep_feasible"),
    ({"constraints": {"type": "less", "fun": length}}, r"constraints\[0\]"),
    ({"constraints": LinearConstraint([1, 1], 0, 1)}, "2 columns"),
    ({"constraints": LinearConstraint([0, 0, 0], 1, 2)}, "empty"),
    ({"constraints": LinearConstraint([1, 1, 1], -math.inf, -1), "bounds": POSITIVE}, "empty"),
    ({"bounds": [(0, 1)] * 2}, "bounds has 2 numbers"),
    ({"bounds": [(0, 1), (1, 0), (0, 1)]}, "No number lies from 1.0 to 0.0"),
    ({"bounds": [0, 1]}, "a pair"),
    ({"x0": [0, math.nan, 0]}, "x0"),
])
def test_what_cannot_be_honoured_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(**arguments)
