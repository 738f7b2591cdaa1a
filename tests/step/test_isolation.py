import numpy as np
import pytest
from scipy.optimize import curve_fit

from kinetics_core.step.isolation import start_of_phase2
from tests.step.made import rise

TIME = np.arange(0.0, 240, 3)
CLEAN = 300 * rise(TIME, 0, 25) + 900 * rise(TIME, 21, 25)


def test_the_steepest_change_is_where_phase_two_sets_in():
    assert start_of_phase2(TIME, CLEAN, "derivative", 0) == 21
    assert start_of_phase2(TIME, CLEAN, "smoothed_derivative", 0) == pytest.approx(24, abs=3)


@pytest.mark.parametrize("seed", range(3))
def test_the_statistical_rules_agree_with_one_scipy_fit_from_each_point(seed):
    vo2 = CLEAN + np.random.default_rng(seed).normal(0, 25, len(TIME))
    scores = {"chi_squared": [], "r_squared": [], "tau_interval": [], "aicc": []}
    for first in range(21):
        time, litres = TIME[first:] - TIME[first], vo2[first:] / 1000
        (a, b, tau), covariance = curve_fit(lambda t, a, b, tau: a - b * np.exp(-t / tau), time, litres, (1.2, 1, 25))
        n, rss = len(time), np.sum((litres - a + b * np.exp(-time / tau)) ** 2)
        scores["chi_squared"].append(rss / (n - 3))
        scores["r_squared"].append(rss / (n - 3) / np.var(litres, ddof=1))
        scores["tau_interval"].append(covariance[2, 2])
        scores["aicc"].append(n * np.log(rss / n) + 6 + 24 / (n - 4))
    for rule, each in scores.items():
        picked = each[round(start_of_phase2(TIME, vo2, rule, 0) / 3)]
        assert picked == pytest.approx(min(each), rel=0.02 if rule != "aicc" else 0.001), rule
