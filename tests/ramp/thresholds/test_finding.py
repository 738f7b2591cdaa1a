"""The usual simulated man has VT1 at 1392 and compensation at 2016 mL/min, and a V̇E/V̇CO₂ slope of 27 up to there."""

from dataclasses import replace

import numpy as np
import pytest

from kinetics_core import Corrections, analyse, to_json
from kinetics_core.ramp.prepared import prepare
from kinetics_core.ramp.thresholds import find_thresholds
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.made import averaged, between, only_rows, recording, with_channels

LATE = 0.05  # an equivalent must rise before it is read, so a sharp corner without noise is placed a little late


def time_of(vo2):
    """V̇O₂ climbs 1650 mL/min in 560 s, from 750 and 40 s late."""
    return 360 + 40 + (vo2 - 750) / 1650 * 560


def thresholds_of(source=None, **corrections):
    return find_thresholds(prepare(source or recording(), Corrections(**corrections)))


def test_a_threshold_comes_with_its_time_heart_rate_load_and_the_carts_value():
    results = to_json(analyse(replace(recording(), cart_thresholds={"vt1": 1300.0})))["parameters"]
    vt1 = results["vt1"]
    assert (vt1["status"], vt1["method"], vt1["cart_value"]) == ("ok", "found", 1300)
    assert (vt1["value"], results["rcp"]["value"]) == pytest.approx((1392, 2016), rel=LATE)
    assert vt1["time_s"] == pytest.approx(time_of(vt1["value"]), abs=3)
    assert vt1["heart_rate_bpm"] == pytest.approx(68 + 97 * (vt1["value"] - 300) / 2100, abs=1.5)
    assert vt1["load"] == {"work_rate_w": pytest.approx(101 + (vt1["value"] - 1392) / 11, abs=1.5)}
    assert vt1["signals"]["v_slope"] == pytest.approx(1392, rel=0.01) and results["rcp"]["cart_value"] is None


def test_a_stages_load_is_not_interpolated_and_a_load_that_was_not_used_is_left_out():
    source = recording()
    staged = with_channels(source, work_rate=None, speed=source.time // 120 * 0.25, grade=0 * source.time)
    assert thresholds_of(staged, ramp_start=360).vt1.load == {"speed": 1.25}


def test_a_heart_rate_that_was_lost_there_is_not_given():
    source = recording()
    lost = np.where(between(source, 595, 665), np.nan, source.channels["heart_rate"])
    assert thresholds_of(with_channels(source, heart_rate=lost)).vt1.heart_rate is None


def test_a_confirmed_threshold_is_ok_and_the_slope_follows():
    estimates = analyse(recording(), corrections=Corrections(vt1=1500, rcp=2350)).estimates
    assert (estimates["vt1"].value, estimates["vt1"].status, estimates["vt1"].method) == (1500, "ok", "confirmed")
    assert estimates["ve_vco2_slope"].value > 28


@pytest.mark.parametrize(("vo2", "accepted"), [(755, False), (780, True), (2400, True), (2450, False)])
def test_an_entered_threshold_must_lie_within_the_ramp(vo2, accepted):
    # The means run from about 845 to about 2370 mL/min.
    codes = thresholds_of(vt1=vo2).vt1.estimate.reason_codes
    assert codes == (() if accepted else ("threshold_outside_ramp",))


def test_the_two_thresholds_never_cross():
    assert thresholds_of(rcp=1300).vt1.estimate.reason_codes == ("vt1_above_rcp",)
    assert thresholds_of(rcp=1500).vt1.estimate.value == pytest.approx(1392, rel=LATE)
    assert thresholds_of(vt1=2100).rcp.estimate.value is None


def test_a_suggestion_gives_each_doubt_and_the_advice_once():
    estimate = thresholds_of(with_channels(recording(end_rer=0.98), ve=None, pet_o2=None)).vt1.estimate
    assert (estimate.status, estimate.method) == ("caution", "suggested")
    assert estimate.reason_codes == ("signals_disagree", "bend_without_acidosis")
    assert estimate.reason.count("confirm or move it") == 1


def test_a_bend_in_ventilation_at_a_low_rer_leaves_the_slope_whole():
    analysis = analyse(recording(rcp_share=0.66))  # the RER is 0.97 there
    assert analysis.measurements.thresholds.slope_end is None and analysis.estimates["rcp"].value is None
    assert analysis.estimates["ve_vco2_slope"].value > 33


def test_oscillation_leaves_suggestions_and_the_slope_ends_at_the_suggested_compensation():
    source = recording()
    waving = with_channels(source, ve=source.channels["ve"] + 3000 * np.sin(2 * np.pi * source.time / 50))
    thresholds = thresholds_of(waving)
    assert "oscillation_blurs_threshold" in thresholds.vt1.estimate.reason_codes
    assert thresholds.rcp.estimate.method == "suggested" and thresholds.slope_end == thresholds.rcp.time
    dismissed = thresholds_of(waving, oscillatory_ventilation=False)
    assert "oscillation_blurs_threshold" not in dismissed.vt1.estimate.reason_codes


def test_a_gap_makes_a_suggestion_and_a_long_one_withholds_it_unless_it_was_confirmed():
    source = recording()
    short, long = (only_rows(source, ~between(source, 700, stop)) for stop in (730, 860))
    assert thresholds_of(short).vt1.estimate.method == "suggested"
    assert thresholds_of(long).vt1.estimate.value is None
    assert thresholds_of(long, vt1=1400).vt1.estimate.status == "ok"


@pytest.mark.parametrize(("ramp_s", "too_short"), [(179, True), (180, False)])
def test_the_ramp_must_last_three_minutes(ramp_s, too_short):
    codes = thresholds_of(recording(ramp_s=ramp_s)).vt1.estimate.reason_codes
    assert ("ramp_too_short_for_threshold" in codes) == too_short


@pytest.mark.parametrize(("lost_until", "usable"), [(510, True), (600, False)])
def test_carbon_dioxide_is_needed_for_most_of_the_ramp(lost_until, usable):
    source = recording()
    vco2 = np.where(between(source, 440, lost_until), 0, source.channels["vco2"])
    assert ("no_vco2" not in thresholds_of(with_channels(source, vco2=vco2)).vt1.estimate.reason_codes) == usable


def test_means_of_half_a_minute_still_give_it():
    assert thresholds_of(averaged(recording(), 30)).vt1.estimate.value == pytest.approx(1392, rel=LATE + 0.01)


def test_on_a_plateau_each_place_still_has_its_own_oxygen_uptake():
    source = recording(USUAL_NOISE)
    means = thresholds_of(with_channels(source, vo2=np.minimum(source.vo2, 2100))).means
    assert means.time_of(round(means.vo2_at(930, "time"))) == pytest.approx(930, abs=3)


def test_noise_alone_is_never_a_found_threshold_and_seldom_a_suggested_one():
    methods = [
        thresholds_of(recording(USUAL_NOISE, seed, vt1_share=2, rcp_share=2)).vt1.estimate.method for seed in range(30)
    ]
    assert "found" not in methods and methods.count("suggested") <= 4


def test_a_flat_oxygen_uptake_has_no_threshold():
    source = recording()
    flat = with_channels(source, vo2=np.minimum(source.vo2, 900))
    assert thresholds_of(flat, kind="incremental").vt1.estimate.reason_codes == ("vo2_flat_in_ramp",)


def test_the_slope_ends_at_compensation_whether_found_or_confirmed():
    found, confirmed = thresholds_of(), thresholds_of(recording(rcp_share=2), rcp=2016)
    assert found.slope_end == found.rcp.time == pytest.approx(time_of(found.rcp.estimate.value), abs=5)
    assert confirmed.slope_end == pytest.approx(time_of(2016), abs=5)


def test_a_threshold_near_the_peak_is_a_suggestion_until_it_is_confirmed():
    source = recording(vt1_share=0.87, rcp_share=2)
    estimate = thresholds_of(source).vt1.estimate
    assert estimate.method == "suggested" and "vt1_near_peak" in estimate.reason_codes
    assert thresholds_of(source, vt1=estimate.value).vt1.estimate.reason_codes == ()


def test_a_ramp_with_too_many_gaps_is_not_said_to_have_no_threshold():
    source = recording(vt1_share=2, rcp_share=2)
    assert thresholds_of(source).vt1.estimate.reason_codes == ("vt1_not_identified",)
    assert thresholds_of(only_rows(source, ~between(source, 700, 860))).vt1.estimate.reason_codes == ("gap",)


def test_only_an_incremental_test_has_thresholds():
    vt1 = thresholds_of(kind="constant_load").vt1
    assert (vt1.estimate.value, vt1.time, vt1.load) == (None, None, {})


def test_a_file_without_heart_rate_still_gives_the_threshold():
    vt1 = thresholds_of(with_channels(recording(), heart_rate=None)).vt1
    assert vt1.estimate.status == "ok" and vt1.heart_rate is None
