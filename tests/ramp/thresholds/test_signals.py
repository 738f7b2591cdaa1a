import numpy as np
import pytest

from kinetics_core.ramp.thresholds.means import despiked
from kinetics_core.ramp.thresholds.signals import O2_EQUIVALENT, V_SLOPE, bend_of, excess_co2, rise_of
from tests.ramp.thresholds.made import VO2, above, means_of

MEANS = means_of(0.85 * VO2 + 0.9 * above(VO2, 1800))


def test_excess_carbon_dioxide_follows_its_formula():
    assert excess_co2(MEANS)[[0, -1]] == pytest.approx([850**2 / 1000 - 850, 3630**2 / 3000 - 3630])


def test_a_spike_is_cut_to_six_usual_steps_and_the_rest_is_kept():
    values = np.arange(20.0)
    spiked = np.where(values == 10, 100, values)
    assert despiked(spiked) == pytest.approx(np.where(values == 10, 11 + 6, values))


def test_a_bend_is_sought_from_the_third_mean_on():
    early = means_of(0.85 * VO2 + 0.9 * above(VO2, 1050))
    assert bend_of(V_SLOPE, early, slice(None)).vo2 == pytest.approx(1050, abs=5)


@pytest.mark.parametrize(("steeper", "clear"), [(0.09, False), (0.11, True)])
def test_a_bend_must_steepen_the_line_by_a_tenth(steeper, clear):
    assert bend_of(V_SLOPE, means_of(VO2 + steeper * above(VO2, 2000)), slice(None)).clear == clear


def rise_with(*corners):
    """From pairs of V̇O₂ and V̇E/V̇O₂, joined by lines."""
    return rise_of(O2_EQUIVALENT, means_of(VO2, VO2 * np.interp(VO2, *zip(*corners, strict=True))))


def test_an_equivalent_is_read_from_one_to_seven_percent_above_its_lowest():
    found = rise_with((1000, 30), (1300, 25), (1800, 25), (3000, 28))  # 1% for each 100 mL/min
    assert (found.vo2, *found.reach) == pytest.approx((2200, 1900, 2500), abs=3)


def test_a_rise_that_falls_back_is_passed_over():
    found = rise_with((1000, 25), (1200, 29), (1400, 25), (1800, 25), (3000, 28))
    assert found.vo2 == pytest.approx(2200, abs=3)


@pytest.mark.parametrize(("last", "clear"), [(26.7, False), (26.8, True)])
def test_the_whole_rise_must_be_seen(last, clear):
    assert rise_with((1000, 25), (1800, 25), (2500, last), (3000, last)).clear == clear
