import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinetics_core.errors import InputError
from kinetics_core.norms.gamlss.families import FAMILIES, family_named

predictors = st.tuples(st.floats(1, 4), st.floats(-2.5, -0.9), st.floats(-1.5, 2.5), st.floats(0.5, 2))
each_family = pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)


@each_family
@given(predictors, st.floats(0.01, 0.99))
def test_the_quantile_inverts_the_distribution_function(family, eta, p):
    eta = np.array(eta)[: family.size, None]
    assert family.cdf(family.quantile(np.array([p]), eta), eta) == pytest.approx(p, abs=1e-7)


@each_family
@given(predictors, st.sampled_from([0.05, 0.3, 0.8, 0.97]))
def test_the_score_is_the_derivative_of_the_log_density(family, eta, p):
    eta = np.array(eta)[: family.size, None]
    y, steps = family.quantile(np.array([p]), eta), 1e-5 * np.eye(family.size)[:, :, None]
    numerical = [(family.log_density(y, eta + step) - family.log_density(y, eta - step)) / 2e-5 for step in steps]
    assert family.score(y, eta) == pytest.approx(np.array(numerical), rel=2e-3, abs=2e-3)


def test_families_go_by_their_names_in_r_too():
    assert [family_named(name).name for name in ("NO", "bccg", "BCTo", " BCPE ")] == ["normal", "BCCG", "BCT", "BCPE"]
    with pytest.raises(InputError, match="choose normal, BCCG"):
        family_named("gamma")
