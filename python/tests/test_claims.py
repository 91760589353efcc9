"""What a result says of its answer."""
import numpy as np
import pytest

import glissade
from glissade import Box, Output, Simplex


def test_the_example_of_the_readme_is_a_success_on_every_seed():
    for seed in range(100):
        result = glissade.minimize(lambda w: abs(w - [0.5, 0.3, 0.2]).sum(), Simplex(3), budget=400, seed=seed)
        assert result.success and result.converged and result.interval is None


def test_success_follows_convergence_and_not_the_reason_to_stop():
    # A run that ends on its way down into a better valley has not converged.
    results = [
        glissade.minimize(
            lambda x: (x * x + 4 * (1 - np.cos(3 * x))).sum(), Box(-5, 5, 2), budget=300, start=[3, 3], seed=seed)
        for seed in range(40)]
    assert all(result.success == result.converged == (result.status == 0) for result in results)
    assert sum(result.stop == "budget" and result.success for result in results) > 20


def test_a_noisy_limit_is_met_by_its_whole_interval():
    def cost(x, seed):
        noise = 0.1 * np.random.default_rng(seed).normal(size=2)
        return x[0] + noise[0], [1 / x[0] + noise[1]]

    results = [
        glissade.minimize(cost, Box(0.2, 5, 1), budget=300, seed=seed, seeded=True, outputs=[Output("wait", at_most=1)])
        for seed in range(20)]
    met = [result for result in results if result.feasibility == "met"]
    assert len(met) >= 16
    assert all(result.outputs["wait"].interval[1] <= 1 and not result.success for result in met)
    assert all(result.interval[0] < result.fun < result.interval[1] and "interval" in repr(result) for result in met)


@pytest.mark.parametrize("budget, limit, verdict, words", [
    (1, Output("sum", at_most=9), "unproven", "is not shown to meet"),
    (100, Output("sum", at_least=9), "broken", "does not meet"),
    (100, Output("sum", at_least=9, tolerance=7.5), "met", ""),
])
def test_a_limit_has_one_of_three_verdicts(budget, limit, verdict, words):
    result = glissade.minimize(lambda x: (x @ x, [x.sum()]), Box(-1, 1, 2), budget=budget, outputs=[limit], seed=1)
    assert (result.feasibility, result.outputs["sum"].feasibility) == (verdict, verdict)
    assert result.feasible == (verdict == "met") and words in result.message


def test_a_tolerance_needs_a_limit():
    with pytest.raises(ValueError, match="has no limit"):
        glissade.minimize(lambda x: (0, [0]), Box(-1, 1, 2), budget=10, outputs=[Output("sum", tolerance=1)])
