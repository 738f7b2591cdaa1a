import numpy as np
import pytest
from scipy import stats

from benchmarks.known_curves import TRUTHS, people
from kinetics_core.norms.gamlss.diagnostics import bootstrap_bands, shares_below, worm
from kinetics_core.norms.gamlss.families import FAMILIES
from kinetics_core.norms.gamlss.model import fit_families
from kinetics_core.norms.gamlss.sample import Sample

NORMAL_SCORES = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)


def test_a_right_model_gives_a_flat_worm_and_a_shifted_one_does_not():
    assert worm(NORMAL_SCORES).deviation == pytest.approx(0, abs=1e-12)
    shifted = worm(NORMAL_SCORES + 0.3)
    assert np.mean(shifted.deviation > shifted.limit) > 0.9


def test_shares_under_the_curves_and_their_binomial_range():
    shares = shares_below(NORMAL_SCORES)
    assert [share.observed for share in shares] == [3, 15, 50, 85, 97]
    assert shares[0].expected == pytest.approx(np.array(stats.binom.interval(0.95, 1000, 0.03)) / 10)
    assert [share.as_expected for share in shares_below(1.5 * NORMAL_SCORES)] == [False, False, True, False, False]


def test_the_band_of_the_median_is_as_wide_as_regression_theory_says():
    drawn = people(TRUTHS["normal, straight"], 99, np.random.default_rng(1))
    sample = Sample(drawn.values, drawn.ages)
    fit = fit_families(sample, FAMILIES["normal"])["normal"]
    low, high = bootstrap_bands(fit, sample, np.array([sample.ages.mean()])).limits[None][:, 2, 0]
    line = stats.linregress(sample.ages, sample.values)
    error = np.std(sample.values - line.slope * sample.ages) / np.sqrt(99)
    assert high - low == pytest.approx(2 * 1.96 * error, rel=0.15)
    assert low < sample.values.mean() < high
