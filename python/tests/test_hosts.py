"""`scipy_method` inside the libraries that call scipy.optimize.minimize for their users."""
import lmfit
import numpy as np
import pytest
from scipy.optimize import basinhopping, dual_annealing
from statsmodels.discrete.discrete_model import Logit

import glissade

TIMES = np.linspace(0, 4, 20)


def ripples(x):
    return (x * x + 4 * (1 - np.cos(3 * x))).sum()


def test_basinhopping_counts_local_runs_as_successes():
    hops = [
        basinhopping(ripples, [3, 3], niter=4, minimizer_kwargs={"method": glissade.scipy_method}, seed=seed)
        for seed in range(3)]

    assert all(hop.fun < 1e-8 and hop.lowest_optimization_result.success for hop in hops)
    # A run that ends on its way down into a better valley has not converged.
    assert sum(hop.minimization_failures for hop in hops) <= 3


def test_dual_annealing_takes_it_for_its_local_search():
    bounds = [(-5, 5)] * 2
    local = {"method": glissade.scipy_method, "bounds": bounds, "options": {"maxfev": 150}}

    assert dual_annealing(ripples, bounds, maxiter=20, minimizer_kwargs=local, seed=0).fun < 1e-8


def decay_fit(**arguments):
    def residuals(parameters):
        return parameters["height"] * np.exp(-parameters["rate"] * TIMES) - 3 * np.exp(-0.7 * TIMES)

    parameters = lmfit.create_params(height=1, rate={"value": 2, "min": 0})
    return lmfit.Minimizer(residuals, parameters, **arguments).scalar_minimize(method=glissade.scipy_method)


def test_lmfit_finds_the_parameters():
    fit = decay_fit()

    assert fit.success and fit.params.valuesdict() == pytest.approx({"height": 3, "rate": 0.7}, abs=1e-4)
    assert "height" in lmfit.fit_report(fit)


def test_lmfit_can_end_a_fit():
    calls = []
    stopped = decay_fit(iter_cb=lambda _, call, residuals: calls.append(call) or len(calls) == 12)
    spent = decay_fit(max_nfev=15)

    assert stopped.aborted and len(calls) == 13, "lmfit makes one more call, for its residuals"
    assert spent.aborted and not spent.success and spent.nfev <= 16


@pytest.mark.filterwarnings("ignore:Glissade uses no derivatives")
def test_statsmodels_finds_what_its_newton_method_does():
    draws = np.random.default_rng(0)
    inputs = draws.normal(size=(200, 3))
    model = Logit(draws.logistic(size=200) < inputs @ [0.5, 1, -2], inputs)

    fit = model.fit(method="minimize", min_method=glissade.scipy_method, disp=False)
    with pytest.warns(UserWarning, match="failed to converge"):
        short = model.fit(method="minimize", min_method=glissade.scipy_method, maxiter=3, disp=False)

    assert fit.mle_retvals["converged"] and fit.params == pytest.approx(model.fit(disp=False).params, abs=1e-4)
    assert short.mle_retvals["iterations"] == 3
