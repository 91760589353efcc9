"""Starts near zero, huge bounds and open polytopes, as SciPy's users state them."""
import sys

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint, OptimizeWarning, minimize

import glissade

HUGE = [1e10, 1e20, 1e30, sys.float_info.max]


def nearest(target, x0, **arguments):
    return minimize(lambda x: ((x - target) ** 2).sum(), x0, method=glissade.scipy_method, **arguments)


@pytest.mark.parametrize("seed", range(5))
def test_a_start_that_is_projected_onto_a_vertex_at_zero(seed):
    rows = LinearConstraint([[3, 3, -3], [1, 2, 1]], -np.inf, [1, 0])
    with pytest.warns(OptimizeWarning, match="x0 is outside"):
        result = nearest(
            [0, -1, -2], np.ones(3), bounds=[(None, None), (0, None), (None, None)], constraints=rows,
            options={"seed": seed})

    assert result.success and result.fun == pytest.approx(43 / 18, abs=1e-6)


@pytest.mark.parametrize("x0", [[1e-12, 0.5], [1e-12, 1e-12], [-1e-300, 1e-8]])
def test_a_start_near_zero(x0):
    result = nearest([1, 2], x0)

    assert result.success and result.fun < 1e-9


@pytest.mark.parametrize("bound", HUGE)
def test_huge_bounds_are_as_good_as_none(bound):
    result = nearest([1, 2], [0, 0], bounds=[(-bound, bound)] * 2)

    assert result.success and result.fun < 1e-9


@pytest.mark.parametrize("bound", HUGE)
def test_so_are_the_huge_sides_of_constraints(bound):
    for least, constraint, optimum in [
            (-bound, LinearConstraint([[1, 1]], -bound, 1), 2),
            (0, LinearConstraint([[1, 1]], -bound, bound), 0),
            (-bound, NonlinearConstraint(np.sum, -bound, 1), 2)]:
        result = nearest([1, 2], [0, 0], bounds=[(least, bound)] * 2, constraints=constraint)

        assert result.success and result.fun == pytest.approx(optimum, abs=1e-6)


def test_a_start_outside_huge_bounds_is_moved_with_a_warning():
    with pytest.warns(OptimizeWarning, match="x0 is outside"):
        result = nearest([1, 2], [-5, 1], bounds=[(0, 1e20)] * 2)

    assert result.success and result.fun < 1e-9
