"""Real tests as a cart's means. What is expected comes from the same tests, breath by breath."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.clinic import real_tests, steadiness
from kinetics_core import Corrections, analyse, read
from kinetics_core.breaths.cleaning import clean_to_the_end
from kinetics_core.simulate.averaging import in_bins, with_rolling_mean
from tests.conftest import shared_folder


def patient(name):
    shared_folder("clinic")
    return real_tests.tests_in("patients")[f"{name}.xlsx"]


def cycle(number):
    return read(next((shared_folder("clinic") / "cycle_ramps").glob(f"cycle_{number:02}.*")))


def test_certain_cards_keep_their_verdicts_and_most_cards_stay_certain():
    shared_folder("clinic")
    counts, _ = steadiness.tally(seed=0)
    for count in counts.values():
        assert count["changed"] <= 0.01 * count["certain"] and count["still_certain"] >= 0.6 * count["judged"]
    total = sum(counts.values(), Counter())
    assert total["still_certain"] >= 0.58 * total["cards"]


@pytest.mark.parametrize("edge", [4, 6, 8])
def test_a_last_bin_with_the_mask_off_gives_no_fall(edge):
    fall = analyse(in_bins(patient("ms_1"), 15, edge)).estimates["off_reduction_60"]
    assert fall.value is None or fall.value < 40  # it has fallen by about a quarter when the mask comes off, at 49 s


@pytest.mark.parametrize("number", [10, 29, 33])
def test_a_mean_of_means_is_moved_back_too(number):
    once = cycle(number)
    falls = [analyse(each).estimates["off_reduction_60"] for each in (once, with_rolling_mean(once, 8))]
    assert falls[0].ci95[0] < falls[1].value < falls[0].ci95[1]


def test_bins_without_a_breath_neither_hide_the_bins_nor_move_the_end_of_exercise():
    assert clean_to_the_end(in_bins(cycle(23), 5)).sampling.bin_s == 5
    assert analyse(in_bins(cycle(48), 15, 5)).phases.recovery.start == pytest.approx(1064, abs=7.5)


def test_heart_rate_is_moved_back_with_the_means():
    def shortfall(source):
        plain, averaged = (analyse(each).estimates["hr_recovery_60"] for each in (source, with_rolling_mean(source, 8)))
        return plain.value - averaged.value

    assert abs(np.mean([shortfall(cycle(number)) for number in (8, 22, 35, 38, 44)])) < 1.5


def test_what_means_hide_has_a_caution():
    estimates = analyse(in_bins(cycle(15), 30)).estimates
    assert "compensation_hidden" in estimates["ve_vco2_slope"].reason_codes
    assert "coarse" in estimates["work_rate_peak"].reason_codes
    assert "averaged" in analyse(in_bins(cycle(22), 5)).estimates["off_delay"].reason_codes


def test_confirming_the_compensation_point_narrows_the_range_of_the_slope():
    found = analyse(patient("ms_8"))
    confirmed = analyse(patient("ms_8"), corrections=Corrections(rcp=found.estimates["rcp"].value))
    assert (found.readings["ve_vco2_slope"].uncertain, confirmed.readings["ve_vco2_slope"].uncertain) == (True, False)


def test_loads_that_nobody_worked_at_are_not_given():
    assert analyse(cycle(19)).protocol.cool_down is None
    assert analyse(cycle(39)).estimates["work_rate_peak"].value == 175
