"""The simulated test ramps from 360 to 960 s, and recovers until 1140 s."""

import numpy as np
import pytest

from kinetics_core import Corrections, analyse
from kinetics_core.simulate.averaging import in_bins
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.made import between, recording, with_channels
from tests.ramp.drawn import verdict


def without(*stretches, source=None):
    return analyse(source or recording(), corrections=Corrections(excluded=stretches))


def test_excluded_breaths_leave_every_value_and_stay_for_display():
    clean = recording(USUAL_NOISE)
    talking = between(clean, 935, 945)
    spoiled = {name: clean.channels[name] * np.where(talking, 1.2, 1) for name in ("vo2", "vco2", "ve", "heart_rate")}
    source = with_channels(clean, **spoiled)
    mended, expected = without((935, 945), source=source), without((935, 945), source=clean)
    assert analyse(source).estimates["hr_peak"].value > expected.estimates["hr_peak"].value + 10
    assert mended.estimates == expected.estimates
    assert mended.stages == expected.stages
    breaths = mended.test.breaths
    assert breaths.excluded_time.tolist() == source.time[talking].tolist()
    assert breaths.excluded_vo2.tolist() == source.vo2[talking].tolist()
    assert len(breaths.time) + len(breaths.dropped_time) + len(breaths.trimmed_time) + talking.sum() == len(talking)


def test_they_are_no_gap_and_a_few_need_no_caution():
    analysis = without((500, 560))
    assert analysis.test.breaths.gaps == ()
    assert verdict(analysis.estimates["ve_vco2_slope_full"]) == "ok"


@pytest.mark.parametrize(
    ("seconds", "expected"),
    [
        (10, "ok"),
        (15, "caution excluded_breaths"),
        (28, "caution excluded_breaths"),
        (33, "unavailable excluded_breaths"),
    ],
)
def test_a_fifth_of_a_window_brings_a_caution_and_half_withholds_the_value(seconds, expected):
    assert verdict(without((975, 975 + seconds)).estimates["off_slope"]) == expected


@pytest.mark.parametrize(
    ("stretch", "ids"),
    [
        ((1010, 1030), {"off_reduction_60", "off_drop_60", "hr_recovery_60"}),
        ((925, 960), {"off_reduction_60", "off_reduction_120", "rer_peak", "hr_peak", "o2_pulse_peak"}),
        ((962, 990), {"off_time_12_5"}),
    ],
)
def test_a_value_whose_window_is_excluded_is_withheld(stretch, ids):
    estimates = without(stretch).estimates
    assert {verdict(estimates[id]) for id in ids} == {"unavailable excluded_breaths"}


def test_the_peak_is_never_a_line_across_excluded_breaths():
    analysis = without((900, 975))
    assert analysis.measurements.peak.stop < 916
    assert "excluded_breaths" in analysis.estimates["vo2_peak"].reason_codes


def test_of_bins_those_that_cover_the_stretch_are_excluded():
    breaths = without((600, 630), source=in_bins(recording(), 10)).test.breaths
    assert (breaths.excluded, breaths.sampling.bin_s) == (((600, 630),), 10)
