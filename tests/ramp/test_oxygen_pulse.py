"""The drawn ramp lasts from 360 to 960 s. It is judged from its middle at 660 s until 930 s."""

import numpy as np
import pytest

from kinetics_core.ramp.oxygen_pulse import o2_pulse_shape
from kinetics_core.ramp.peak import find_peak
from tests.ramp.drawn import RAMP, RECOVERY, drawn, level, through

HEART_RATE = through((RAMP, 80), (RECOVERY, 160))
RISING = through((RAMP, 6), (RECOVERY, 14))


def shape(pulse, rate=HEART_RATE, **options):
    test = drawn(lambda time: pulse(time) * HEART_RATE(time), {"heart_rate": rate}, **options)
    return o2_pulse_shape(test, find_peak(test))


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(660, 10), (930, 10.22)], "rising"),
        ([(660, 10), (930, 10.18)], "flattening"),
        ([(660, 10), (930, 9.1)], "flattening"),
        ([(660, 10), (930, 9)], "falling"),
        ([(760, 12)], "rising"),  # a plateau in the last third
        ([(760, 12), (930, 10.7)], "falling"),
        ([(930, 12), (960, 8)], "rising"),  # giving up
    ],
)
def test_the_shape_goes_by_the_second_half_of_the_ramp(points, expected):
    assert shape(through((RAMP, 6), *points)) == expected


def test_a_ramp_needs_five_minutes():
    assert (shape(RISING, ramp=660), shape(RISING, ramp=661)) == ("rising", None)


@pytest.mark.parametrize(
    "rate",
    [
        lambda time: HEART_RATE(time) - level(0, (700, 730, 30))(time),
        lambda time: HEART_RATE(time) + level(0, (700, 760, np.nan))(time),
        through((RAMP, 80), (RECOVERY, 100)),
        level(np.nan),
    ],
)
def test_a_heart_rate_that_is_lost_or_hardly_rises_gives_no_shape(rate):
    assert shape(RISING, rate) is None


def test_a_leak_is_not_taken_for_a_falling_pulse():
    assert shape(through((760, 12), (930, 8)), leaks=((880, 930),)) is None
