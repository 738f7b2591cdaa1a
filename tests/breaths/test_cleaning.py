import numpy as np
import pytest

from kinetics_core import Recording
from kinetics_core.breaths.cleaning import clean
from tests.made import between, only_rows, recording


def test_a_cough_is_dropped_and_kept_for_display():
    vo2 = 1000 + 30 * np.sin(np.arange(200) * 2.1)
    vo2[80] = 2500
    breaths = clean(Recording(time=np.arange(200) * 3.0, channels={"vo2": vo2}))
    assert 2500 in breaths.dropped_vo2 and 240 not in breaths.time and len(breaths.dropped_time) == 1


def test_the_corners_of_a_clean_curve_are_no_outliers():
    assert len(clean(recording()).dropped_time) == 0


def test_a_row_for_each_heartbeat_counts_once_for_each_breath():
    vo2 = np.repeat(1000 + 30 * np.sin(np.arange(100) * 2.1), 6)
    assert len(clean(Recording(time=np.arange(600) * 0.5, channels={"vo2": vo2})).time) == 100


def test_a_gap_is_reported():
    whole = recording()
    (gap,) = clean(only_rows(whole, ~between(whole, 500, 560))).gaps
    assert gap == pytest.approx((500, 560), abs=4)
