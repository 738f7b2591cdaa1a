from dataclasses import replace

import numpy as np
import pytest

from kinetics_core.ramp.peak import find_peak
from kinetics_core.ramp.recovery_times import off_delay, off_half_time, off_time_12_5
from tests.ramp.drawn import (
    Z,
    at_peak,
    drawn,
    exponential,
    level,
    outcome,
    recovering,
    straight,
    through,
    verdict,
    with_source,
)


def falling_by(lost, seconds):
    """From 2000 mL/min with a τ of 120 s, which the curve follows exactly. So a rule can be tried at its very edge."""
    return lambda elapsed: 2000 - lost * np.expm1(-elapsed / 120) / np.expm1(-seconds / 120)


def passing_at(seconds, recorded=180, **options):
    return recovering(falling_by(250, seconds), recorded, **options)


def test_t12_5_and_its_curve():
    test = passing_at(50)
    measured = off_time_12_5(test, find_peak(test))
    time, curve = measured.curve
    assert (measured.estimate.value, *measured.estimate.ci95) == pytest.approx((50, 50, 50), abs=0.05)
    assert curve == pytest.approx(falling_by(250, 50)(time - 960)) and time[0] == 960 and 1020 < time[-1] <= 1025


@pytest.mark.parametrize("tau", [30, 60, 120])
def test_t12_5_of_an_exponential(tau):
    truth = -tau * np.log(1 - 250 / 1500)
    assert at_peak(off_time_12_5, recovering(exponential(tau))).value == pytest.approx(truth, abs=0.5)


def test_t12_5_of_a_straight_fall():
    assert at_peak(off_time_12_5, recovering(straight(5))).value == pytest.approx(50, abs=1.1)


def test_t12_5_has_the_interval_that_noise_gives_it():
    test = passing_at(50, sd=60)
    peak, rng = replace(find_peak(test), excess=0), np.random.default_rng(0)
    values = []
    for _ in range(80):
        vo2 = replace(test.vo2, values=test.vo2.values + rng.normal(0, 60, len(test.vo2.time)))
        noisy_peak = replace(peak, mean=vo2.mean(peak.start, peak.stop))
        values.append(off_time_12_5(replace(test, vo2=vo2), noisy_peak).estimate.value)
    low, high = off_time_12_5(test, peak).estimate.ci95
    assert (50 - low, high - 50) == pytest.approx((Z * np.std(values),) * 2, rel=0.2)


def test_a_peak_that_noise_raised_moves_the_interval_later_but_not_off_the_value():
    test = passing_at(50)
    estimate = off_time_12_5(test, replace(find_peak(test), excess=40)).estimate
    assert (estimate.value, estimate.ci95[0]) == pytest.approx((50, 50), abs=0.05)
    assert falling_by(250, 50)(estimate.ci95[1]) == pytest.approx(0.875 * (2000 - 40), abs=0.2)


@pytest.mark.parametrize(
    ("seconds", "recorded", "expected", "bound"),
    [
        (10, 25, "ok", None),
        (10, 24, "unavailable short_phase", None),
        (39.9, 40, "ok", None),
        (40.1, 40, "caution beyond_recording", None),
        (44.8, 40, "caution beyond_recording", None),
        (45.2, 40, "unavailable not_reached", 40),
        (299, 400, "ok", None),
        (306, 400, "unavailable not_reached", 300),
    ],
)
def test_t12_5_is_carried_5_s_past_the_recording_and_sought_for_5_min(seconds, recorded, expected, bound):
    estimate = at_peak(off_time_12_5, passing_at(seconds, recorded))
    assert (verdict(estimate), estimate.lower_bound) == (expected, bound)


@pytest.mark.parametrize(
    ("upper_end", "expected"), [(92, "caution beyond_recording"), (102, "unavailable not_reached")]
)
def test_the_interval_must_close_within_two_and_a_half_times_the_recording(upper_end, expected):
    test = passing_at(25, 40)
    # Only the peak is noisy, so the mark is uncertain by the same amount at all times. The last slope goes on.
    before, last = falling_by(250, 25)(np.array([39, 40]))
    under_the_mark = 1750 - last + (before - last) * (upper_end - 40)
    sd = np.where(test.vo2.time < 960, under_the_mark / 0.875 / Z * 30**0.5, 0.01)
    noisy = replace(test, vo2=replace(test.vo2, noise=replace(test.vo2.noise, sd=sd)))
    assert verdict(outcome(off_time_12_5, noisy, find_peak(test))) == expected


def test_in_heavy_noise_the_bound_is_the_intervals_lower_end():
    some, none = (at_peak(off_time_12_5, passing_at(60, 40, sd=sd)) for sd in (300, 3000))
    assert 0 < some.lower_bound < 40 and (none.value, none.lower_bound) == (None, None)


@pytest.mark.parametrize(
    ("at_the_end", "peak_from", "withheld"), [(1745, 500, True), (1755, 500, False), (1745, 965, False)]
)
def test_t12_5_needs_oxygen_uptake_above_the_mark_unless_it_overshoots(at_the_end, peak_from, withheld):
    test = drawn(level(at_the_end, (peak_from, peak_from + 29, 2000), (1000, 1140, 1000)))
    assert (at_peak(off_time_12_5, test).reason_codes == ("already_below",)) == withheld


@pytest.mark.parametrize(("seconds", "value", "at_once"), [(-1, 1, True), (0.95, 1, True), (1.05, 1.05, True)])
def test_t12_5_is_at_least_a_second(seconds, value, at_once):
    test = drawn(lambda time: np.where(time < 960, 2000, 1750 + 600 * np.expm1((960 + seconds - time) / 120)))
    estimate = at_peak(off_time_12_5, test)
    assert estimate.value == pytest.approx(value, abs=0.01) and estimate.ci95[0] <= estimate.value <= estimate.ci95[1]
    assert estimate.reason_codes == (("fell_at_once",) if at_once else ())


@pytest.mark.parametrize(
    ("method", "fall", "last"),
    [
        (off_time_12_5, falling_by(250, 50), 50 + 15),
        (off_half_time, straight(10), 100 + 7),
        (off_delay, exponential(60), 15 + 15),
        (off_delay, exponential(60, 40), 40 + 15),
    ],
)
def test_a_gap_matters_only_until_shortly_after_the_time_that_is_read(method, fall, last):
    inside, beyond = (at_peak(method, recovering(fall, gaps=[(960 + at, 1140)])) for at in (last - 1, last + 1))
    assert (verdict(inside), verdict(beyond)) == ("caution gap", "ok")


def test_at_the_mark_itself_with_a_peak_that_ends_with_exercise_it_is_already_below():
    test = drawn(level(1750, (961, 1140, 1000)))
    peak = find_peak(test)
    peak = replace(peak, mean=replace(peak.mean, value=2000), start=931, stop=960)
    assert verdict(outcome(off_time_12_5, test, peak)) == "unavailable already_below"


def test_a_brief_dip_under_the_mark_early_on_does_not_count_against_a_longer_stay_above_it():
    # Under the mark by 250 for 30 s, and then above it by 150 for 70 s.
    dipping = recovering(level(1900, (0, 5, 2000), (6, 35, 1500), (106, 180, 1600)))
    assert at_peak(off_time_12_5, dipping).value == pytest.approx(105, abs=5)


def test_noise_that_the_peak_shares_with_the_curve_cancels():
    test = recovering(straight(5), sd=200)
    peak = replace(find_peak(test), excess=0)
    shared = test.vo2.sample_weights(np.arange(995.0, 1025), np.full(30, 1 / 30))
    widths = [np.ptp(off_time_12_5(test, each).estimate.ci95) for each in (peak, replace(peak, weights=shared))]
    assert widths[1] < 0.8 * widths[0]


def test_a_half_time_is_never_under_zero():
    estimate = at_peak(off_half_time, drawn(level(10, (500, 529, 2000), (945, 960, 1850))))
    assert (estimate.value, estimate.ci95) == (0, (0, 0.5))


def test_the_half_time_of_a_straight_fall():
    estimate = at_peak(off_half_time, recovering(straight(1000 / 100.05)))
    assert (estimate.value, estimate.ci95, estimate.status) == (100.5, (100, 101), "ok")


def test_half_of_the_peaks_noise_counts_for_the_half_time_and_what_they_share_cancels():
    test = recovering(straight(1000 / 300.5), 500, sd=600)
    peak = find_peak(test)
    same_noise = replace(peak, mean=replace(test.vo2.mean(1253.5, 1267.5), value=2000))
    of_half_a_mean = Z * test.vo2.mean(1253.5, 1267.5).error / 2 * 300.5 / 1000
    assert np.ptp(off_half_time(test, same_noise).ci95) / 2 / of_half_a_mean == pytest.approx(0.89, abs=0.03)


def test_the_half_times_interval_is_a_little_under_that_of_one_mean():
    estimate = at_peak(off_half_time, recovering(straight(1000 / 300.5), 500, sd=300))
    of_one_mean = Z * 300 * np.sqrt(1 / 15 + 0.25 / 30) * 300.5 / 1000
    assert np.abs(np.array(estimate.ci95) - 300.5) / of_one_mean == pytest.approx([0.89, 0.89], abs=0.03)


@pytest.mark.parametrize(
    ("half_at", "recorded", "expected", "bound"),
    [
        (30.5, 60, "ok", None),
        (30.5, 59, "unavailable short_phase", None),
        (108.3, 120, "ok", None),
        (108.7, 120, "unavailable not_reached", 108),
        (500, 120, "unavailable not_reached", 113),
        (590.5, 900, "ok", None),
        (610, 900, "unavailable not_reached", 600),
    ],
)
def test_the_last_ten_15_s_means_must_lie_below_half(half_at, recorded, expected, bound):
    estimate = at_peak(off_half_time, recovering(straight(1000 / half_at), recorded))
    assert (verdict(estimate), estimate.lower_bound) == (expected, bound)


def test_they_must_lie_below_half_by_more_than_the_noise():
    nearly = through((0, 2000), (50, 950))
    assert [at_peak(off_half_time, recovering(nearly, sd=sd)).status for sd in (90, 120)] == ["ok", "unavailable"]


@pytest.mark.parametrize(
    ("delay", "recorded", "expected", "figure"),
    [
        (0, 45, "ok", 0),
        (0, 44, "unavailable short_phase", None),
        (30, 45, "ok", 30),
        (31, 45, "unavailable not_reached", 31),
        (285, 400, "caution single_breaths", 285),
        (320, 400, "unavailable not_reached", 300),
    ],
)
def test_the_delay_needs_15_s_below_the_peak(delay, recorded, expected, figure):
    estimate = at_peak(off_delay, recovering(exponential(60, delay), recorded))
    assert (verdict(estimate), estimate.lower_bound or estimate.value) == (expected, figure)


def test_no_delay_if_the_peak_came_earlier_and_none_from_an_estimated_start():
    assert at_peak(off_delay, drawn(through((900, 2000), (960, 1950), (1140, 900)))).value == 0
    guessed = with_source(recovering(exponential(60)), "recovery")
    assert verdict(at_peak(off_delay, guessed)) == "unavailable recovery_estimated"


@pytest.mark.parametrize(("breath_at", "expected"), [(14, "ok"), (15, "caution single_breaths")])
def test_one_large_breath_does_not_pass_as_a_long_delay(breath_at, expected):
    test = recovering(lambda elapsed: np.where(elapsed == breath_at, 2000, exponential(60)(elapsed)))
    estimate = at_peak(off_delay, test)
    assert (estimate.value, verdict(estimate)) == (breath_at, expected)


def test_the_delay_ends_with_the_last_second_at_or_above_the_peak():
    estimate = at_peak(off_delay, recovering(lambda elapsed: np.where(elapsed == 12, 2001, exponential(60)(elapsed))))
    assert estimate.value == 12


def test_the_curve_that_checks_the_delay_keeps_to_three_minutes():
    def fall(elapsed):
        return np.where(elapsed <= 180, exponential(100, 30)(elapsed), 1900)

    assert verdict(at_peak(off_delay, recovering(fall, 400))) == "ok"


@pytest.mark.parametrize("method", [off_time_12_5, off_half_time, off_delay])
def test_a_fault_at_the_peak_cautions_the_times_that_are_measured_against_it(method):
    def vo2(time):
        exercise = through((360, 500), (690, 2000), (700, 2020), (729, 2020), (740, 2000))(time)
        return np.where(time <= 960, exercise, exponential(60)(time - 960))

    clean, leaking = (at_peak(method, drawn(vo2, leaks=leaks)) for leaks in ((), ((705, 707),)))
    assert (verdict(clean), verdict(leaking)) == ("ok", "caution leak")


@pytest.mark.parametrize(("seconds", "expected"), [(3.5, "caution fell_at_once"), (4.5, "ok")])
def test_a_mark_that_is_reached_faster_than_anyone_recovers_says_little(seconds, expected):
    test = recovering(lambda elapsed: np.maximum(2000 - 250 / seconds * elapsed, 1), seconds=25)
    assert verdict(at_peak(off_time_12_5, test)) == expected


def test_a_level_just_under_the_mark_counts_as_reached_although_its_band_widens_past_the_data():
    assert verdict(at_peak(off_time_12_5, recovering(level(1600), sd=200))) == "caution fell_at_once"


def test_hovering_at_the_mark_gives_no_time():
    test = recovering(through((0, 1680), (60, 1740), (120, 1200)), sd=200)
    assert verdict(at_peak(off_time_12_5, test)) == "unavailable already_below"
