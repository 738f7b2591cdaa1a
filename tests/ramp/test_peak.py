from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from kinetics_core import Estimate
from kinetics_core.ramp.peak import end_doubts, end_exercise_vo2, end_of_exercise, find_peak, peak_vo2
from tests.ramp.drawn import Z, at_peak, drawn, level, outcome, through, verdict, with_source


def topped(start=931, rest=1000, **options):
    """2000 mL/min for just 30 s."""
    return drawn(level(rest, (start, start + 29, 2000)), **options)


def test_the_peak_is_the_highest_mean_of_30_s():
    test = topped(500, sd=30)
    peak = find_peak(test)
    assert (peak.start, peak.stop, peak.mean.value) == pytest.approx((500, 529, 2000))
    assert peak.weights @ test.vo2.values == pytest.approx(2000)
    assert find_peak(drawn(level(1100, (500, 528, 2000)))).mean.value == pytest.approx(2000 - 900 / 30)
    assert find_peak(topped(0)).start == 0


@pytest.mark.parametrize(("gap", "start"), [((510, 517), 500), ((510, 518), 800)])
def test_a_line_across_a_gap_may_fill_a_fifth_of_the_peaks_window(gap, start):
    assert find_peak(drawn(level(1000, (500, 529, 2000), (800, 829, 1900)), gaps=[gap])).start == start


def test_a_sharp_peak_has_the_interval_of_its_mean():
    low, high = at_peak(peak_vo2, topped(sd=10)).ci95
    assert (2000 - low, high - 2000) == pytest.approx((Z * 10 / 30**0.5,) * 2, rel=0.12)


def highest_of_noise(seconds):
    """The mean and the SD of the highest 30-s mean in so many seconds of noise with an SD of 100."""
    noise = np.random.default_rng(1).normal(0, 100, (2000, seconds))
    tops = np.lib.stride_tricks.sliding_window_view(noise, 30, axis=1).mean(axis=2).max(axis=1)
    return tops.mean(), tops.std()


@pytest.mark.parametrize("highest", [600, 720])
def test_the_highest_mean_of_a_plateau_is_too_high_and_the_interval_allows_for_it(highest):
    test = drawn(level(1000, (600, 749, 2000), (highest, highest + 29, 2000.01)), sd=100)
    peak = find_peak(test)
    assert (peak.excess, peak.error) == pytest.approx(highest_of_noise(150), rel=0.12)
    assert peak_vo2(test, replace(peak, excess=10, error=20)).ci95 == pytest.approx((1950.8, 2029.2), abs=0.1)
    assert peak_vo2(test, replace(peak, excess=50, error=20)).ci95 == pytest.approx((1910.8, 2000), abs=0.1)


@pytest.mark.parametrize("plateau", [(0, 59), (1081, 1140)])
def test_only_means_within_the_recording_could_have_come_out_highest(plateau):
    peak = find_peak(drawn(level(1000, (*plateau, 2000)), sd=100))
    assert (peak.excess, peak.error) == pytest.approx(highest_of_noise(60), rel=0.12)


def test_a_slightly_lower_summit_could_have_come_out_highest_too():
    # Two sharp summits, an error apart: the mean of the higher of two normal values (Clark 1961).
    error, apart = 100 / 30**0.5, 0.5**0.5
    excess = 2**0.5 * error * (norm.pdf(apart) - apart * norm.sf(apart))
    test = drawn(level(-9000, (500, 529, 2000 - error), (600, 629, 2000)), sd=100)
    assert find_peak(test).excess == pytest.approx(excess, abs=0.8)


@pytest.mark.parametrize(("rest", "expected"), [(1660, "ok"), (1670, "unavailable no_rise")])
def test_the_peak_must_lie_a_fifth_above_the_lowest_level(rest, expected):
    assert verdict(at_peak(peak_vo2, topped(rest=rest))) == expected


@pytest.mark.parametrize(("low_s", "expected"), [(60, "ok"), (54, "unavailable no_rise")])
def test_the_lowest_level_is_one_that_holds_for_a_twentieth_of_the_test(low_s, expected):
    assert verdict(at_peak(peak_vo2, drawn(level(2000, (0, low_s, 300))))) == expected


@pytest.mark.parametrize(
    ("start", "options", "expected"),
    [
        (931, {"ramp": None}, "caution no_ramp"),
        (931, {"kind": "unknown"}, "caution no_ramp"),
        (500, {"leaks": [(880, 900), (960, 980)]}, "ok"),
        (500, {"leaks": [(880, 901)]}, "caution fault_at_end"),
        (500, {"gaps": [(100, 120), (959, 980)]}, "caution fault_at_end"),
        (500, {"leaks": [(490, 505)]}, "caution leak"),
        (1005, {}, "ok"),
        (1006, {}, "caution late_peak"),
        (931, {"step": 17.5}, "ok"),
        (931, {"step": 17.6}, "caution coarse"),
    ],
)
def test_cautions_on_the_peak(start, options, expected):
    assert verdict(at_peak(peak_vo2, topped(start, **options))) == expected


def test_exercise_ends_with_recovery_or_else_with_the_peak():
    ends = [end_of_exercise(test, find_peak(test)) for test in (topped(500), topped(500, recovery=None))]
    assert ends == [960, 529]


def test_the_end_of_exercise_is_the_mean_of_15_s_and_in_bins_leaves_out_the_last():
    assert end_exercise_vo2(drawn(lambda time: time)).value == pytest.approx(952.5)
    binned = drawn(through((0, 500), (909, 500), (910, 910), (955, 955), (956, 0)), bin_s=10)
    assert end_exercise_vo2(binned).value == pytest.approx(952.5)


def test_in_bins_the_end_rests_on_45_s_before_the_last():
    def end_with(row):
        return end_exercise_vo2(drawn(level(1000, (row, row, 2000)), bin_s=10)).value

    assert [end_with(row) == pytest.approx(1000) for row in (909, 910, 955, 956)] == [True, False, False, True]


def at_the_end(test, peak=None):
    return verdict(outcome(lambda: Estimate.of(1).cautioned(*end_doubts(test, peak or find_peak(test)))))


def exact_peak(test, value=2000, middle=500):
    peak = find_peak(test)
    return replace(peak, mean=replace(peak.mean, value=value), start=middle - 14.5, stop=middle + 14.5)


@pytest.mark.parametrize(
    ("at_end", "middle", "expected"),
    [
        (1840, 500, "ok"),
        (1840, 990, "ok"),
        (1600, 500, "caution below_peak"),
        (1600, 960, "caution below_peak"),
        (1600, 1020, "caution overshoot"),
    ],
)
def test_on_which_side_the_limits_themselves_lie(at_end, middle, expected):
    test = drawn(level(at_end), sd=0)
    assert at_the_end(test, exact_peak(test, middle=middle)) == expected
    assert peak_vo2(test, exact_peak(test, 1.2 * at_end)).status == "ok"


@pytest.mark.parametrize(
    ("peak_from", "share", "expected"),
    [
        (500, 0.921, "ok"),
        (500, 0.919, "caution below_peak"),
        (500, 0.801, "caution below_peak"),
        (500, 0.799, "unavailable far_below_peak"),
        (970, 0.921, "ok"),
        (970, 0.919, "caution overshoot"),
        (1005, 0.7, "caution overshoot"),
        (1006, 0.7, "unavailable far_below_peak"),
    ],
)
def test_oxygen_uptake_must_be_near_its_peak_as_exercise_ends(peak_from, share, expected):
    assert at_the_end(topped(peak_from, rest=2000 * share)) == expected


@pytest.mark.parametrize(("reach", "expected"), [(41, "ok"), (39, "caution below_peak")])
def test_noise_is_given_the_benefit_of_the_doubt_at_the_end(reach, expected):
    assert at_the_end(topped(500, rest=1800, sd=reach / Z * 16**0.5)) == expected


def test_other_doubts_at_the_end_of_exercise():
    assert [at_the_end(drawn(start=start)) for start in (945, 946)] == ["ok", "unavailable end_not_recorded"]
    assert at_the_end(with_source(drawn(), "recovery")) == "caution recovery_estimated"
    assert at_the_end(drawn(misfits={"recovery": "In doubt"})) == "caution other"
    assert at_the_end(topped(500, recovery=None)) == "ok"


@pytest.mark.parametrize("plateau_s", [89, 148, 300])
def test_a_plateau_of_any_length_has_an_excess(plateau_s):
    # The first has 60 means that could be the highest, the second 119, and so every other one is drawn.
    assert find_peak(drawn(level(-1e6, (500, 499 + plateau_s, 2000)), sd=100)).excess > 100 / 30**0.5


def end_level(*stretches):
    return end_exercise_vo2(drawn(level(2000, *stretches), step=3, sd=100)).value


@pytest.mark.parametrize(("breath", "counted"), [(1900, 1900), (1825, 1912.5), (1750, 2000), (2250, 2000)])
def test_one_odd_breath_counts_the_less_towards_the_end_of_exercise_the_odder_it_is(breath, counted):
    assert end_level((951, 951, breath)) == pytest.approx(2000 + (counted - 2000) * 3 / 16)


def test_a_dip_that_lasts_counts_in_full():
    assert end_level((945, 960, 1600)) == pytest.approx(1600)
