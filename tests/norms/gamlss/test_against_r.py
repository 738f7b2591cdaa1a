"""Expected values come from R's gamlss 5.5-0 and gamlss.dist 6.1-1."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

from kinetics_core.norms.gamlss.families import FAMILIES
from kinetics_core.norms.gamlss.model import Plan, fit_families, fit_family
from kinetics_core.norms.gamlss.sample import Sample

LINEAR_DEVIANCES = {"BCCG": 23900.509, "BCT": 23845.623, "BCPE": 23861.218}
each_family = pytest.mark.parametrize("name", LINEAR_DEVIANCES)


@pytest.fixture(scope="module")
def grip(gamlss_results):
    table = pd.read_csv(gamlss_results / "grip.csv")
    return Sample(table.grip.to_numpy(float), table.age.to_numpy(float))


@each_family
def test_density_distribution_and_quantiles(gamlss_results, name):
    family, r = FAMILIES[name], pd.read_csv(gamlss_results / "distribution_values.csv").query("family == @name")
    y, eta = r.y.to_numpy(float), np.array([np.log(r.mu), np.log(r.sigma), r.nu, np.log(r.tau)])[: family.size]
    assert len(r) > 10
    assert np.exp(family.log_density(y, eta)) == pytest.approx(r.pdf.to_numpy(), rel=1e-6, abs=1e-300)
    assert family.cdf(y, eta) == pytest.approx(r.cdf.to_numpy(), abs=1e-6)
    assert family.quantile(np.array(0.03), eta) == pytest.approx(r.q03.to_numpy(), abs=1e-6)
    assert family.quantile(np.array(0.97), eta) == pytest.approx(r.q97.to_numpy(), abs=1e-6)


@each_family
def test_linear_model(gamlss_results, grip, name):
    fit = fit_family(grip, FAMILIES[name], Plan((2, 2, 1, 1), (10.0, 16.0)))
    intercept, slope = pd.read_csv(gamlss_results / f"grip_{name}o_linear_coef.csv").coef[:2]
    assert fit.deviance == pytest.approx(LINEAR_DEVIANCES[name], abs=0.01)
    assert fit.solutions[0].coefficients[0] == pytest.approx(intercept + slope * np.array([10, 16]), abs=1e-3)


@each_family
def test_p_spline_centiles(gamlss_results, grip, name):
    curves = fit_families(grip, FAMILIES[name])[name].curves
    r = pd.read_csv(gamlss_results / f"grip_{name}o_pb_centiles.csv")
    for centile in (3, 15, 50, 85, 97):
        ours = curves.values(ndtri(centile / 100), r.age.to_numpy(), None)
        assert ours == pytest.approx(r[f"C{centile}"].to_numpy(), rel=0.01)
