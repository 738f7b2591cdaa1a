import numpy as np
import pytest
from scipy.signal import lfilter

from kinetics_core.fitting.linear import Series
from kinetics_core.fitting.noise import estimate_noise

TIME = np.arange(400) * 2.5
LINE = np.column_stack([np.ones(400), TIME])


def test_noise_that_grows_with_the_level_is_followed():
    time = np.arange(4000.0)
    level = 500 + time
    values = level * (1 + 0.05 * np.random.default_rng(1).standard_normal(4000))
    noise = estimate_noise(values, np.column_stack([np.ones(4000), time]))[1]
    assert noise.sd[[500, 3500]] == pytest.approx(0.05 * level[[500, 3500]], rel=0.1)


@pytest.mark.parametrize(
    ("numerator", "denominator"),
    [([1], [1]), ([1], [1, -0.8]), ([1], [1, 0.4]), ([0.2] * 5, [1])],
    ids=["white", "slow wander", "alternating", "smoothed by the cart"],
)
def test_the_interval_of_a_window_mean_covers_the_truth(numerator, denominator):
    rng, covered = np.random.default_rng(2), []
    for _ in range(400):
        values = 1000 + TIME + 50 * lfilter(numerator, denominator, rng.standard_normal(450))[50:]
        low, high = Series(TIME, values, estimate_noise(values, LINE)[1]).mean(500, 530).ci95
        covered.append(low <= 1515 <= high)
    assert 0.915 <= np.mean(covered) <= 0.985  # 95% give or take three standard errors
