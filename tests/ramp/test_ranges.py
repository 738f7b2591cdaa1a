"""The drawn test levels off at 2000 mL/min, and recovers from 960 s."""

from math import inf

import pytest

from kinetics_core.ramp.measure import measure
from tests.ramp.drawn import RECOVERY, drawn, recovering, straight, through, with_phases


def test_a_range_takes_in_three_seconds_of_doubt_about_the_start():
    ranges = measure(recovering(straight(5)), None).ranges
    assert ranges["off_time_12_5"] == pytest.approx((47, 53), rel=0.025)
    # 3 s earlier the fall is that of 57 s. 3 s later it is that of 63 s, less 2 mL/min already lost before the start.
    assert ranges["off_reduction_60"] == pytest.approx((14.25, 15.66), abs=0.02)
    assert ranges["off_slope"] == pytest.approx((-5, -4.96), abs=0.02)


@pytest.mark.parametrize(("by_load", "longest"), [(5, 53), (-12, 62), (-16, 53)])
def test_it_reaches_back_to_where_the_load_came_down_just_before_the_marker(by_load, longest):
    test = with_phases(recovering(straight(5)), by_load={"recovery": RECOVERY + by_load})
    assert measure(test, None).ranges["off_time_12_5"] == pytest.approx((47, longest), rel=0.025)


def test_a_range_holds_the_interval():
    measured = measure(recovering(straight(5), sd=150), None)
    assert len(measured.ranges) == 4
    for id, (low, high) in measured.ranges.items():
        assert low <= measured.estimates[id].ci95[0] < measured.estimates[id].ci95[1] <= high


def test_a_fall_reaches_to_what_an_export_of_means_would_give():
    """Means would miss the dip of the last seconds, and give the fall from 2000 mL/min."""
    dipping = through((360, 500), (880, 2000), (955, 2000), (956, 1500), (RECOVERY + 3, 1500), (RECOVERY + 4, 1400))
    measured = measure(drawn(dipping), None)
    assert measured.estimates["off_reduction_60"].value == pytest.approx(22.2, abs=0.1)
    assert measured.ranges["off_reduction_60"][1] == pytest.approx(30, abs=0.1)


def test_a_bound_is_open_above_and_a_withheld_value_has_no_range():
    ranges = measure(recovering(straight(1), seconds=40), None).ranges
    assert ranges == {"off_time_12_5": (37, inf)}
    assert measure(recovering(straight(1), seconds=40, bin_s=10), None).ranges["off_time_12_5"] == (32, inf)
    assert measure(drawn(recovery=None), None).ranges == {}
