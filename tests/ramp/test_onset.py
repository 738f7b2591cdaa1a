from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from kinetics_core.ramp.measure import measure
from kinetics_core.ramp.onset import rest_window, start_of_load, tau_on, tau_on_deficit
from tests.ramp.drawn import drawn, level, outcome, through, verdict, with_phases, with_source

BOTH = pytest.mark.parametrize("method", [tau_on, tau_on_deficit])


def warming_up(tau=20, rise=400, channels=None, **options):
    """From 300 mL/min at rest, at 180 s."""
    return drawn(lambda time: 300 + rise * -np.expm1(-np.maximum(time - 180, 0) / tau), channels, **options)


def follows(cost, tau=40):
    """V̇O₂ that follows a cost which changes steadily between whole seconds."""

    def vo2(time):
        fine = np.arange(time[0], time[-1] + 0.05, 0.1)
        kept = np.exp(-0.1 / tau)
        return 300 + lfilter([(1 - kept) / 2] * 2, [1, -kept], np.interp(fine, time, cost(time)))[::10]

    return vo2


WATTS = level(50, (0, 180, 0), (400, 1140, 100))


def cycling(added=None, tau=40, **options):
    """No warm-up. Moving the legs costs 100 mL/min, and each watt 10."""
    clean = follows(lambda time: 100 * (time > 180) + 10 * WATTS(time), tau)
    vo2 = clean if added is None else lambda time: clean(time) + added(time)
    return drawn(vo2, {"work_rate": WATTS}, **{"warmup": None, "ramp": 180, **options})


def walking(speed, cost=lambda speed: 500 * speed):
    grade = level(0, (400, 1140, 5))
    vo2 = follows(lambda time: cost(speed(time)) + 80 * speed(time) * grade(time))
    return drawn(vo2, {"speed": speed, "grade": grade}, warmup=None, ramp=180, ergometer="treadmill")


@BOTH
def test_tau_of_a_warm_up(method):
    estimate = outcome(method, warming_up())
    assert (estimate.value, estimate.status, estimate.method) == (pytest.approx(20, abs=0.1), "ok", "warmup")


def test_rest_is_the_last_minute_or_what_there_is():
    assert [rest_window(drawn(start=start), 180) for start in (0, 150)] == [(120, 180), (150, 180)]


@BOTH
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"start": 160}, "ok"),
        ({"start": 161}, "unavailable short_rest"),
        ({"start": 180}, "unavailable short_rest"),
        ({"ramp": 270}, "ok"),
        ({"ramp": 269}, "unavailable short_phase"),
        ({"rise": 30.5}, "ok"),
        ({"rise": 29.5}, "unavailable rise_in_noise"),
        ({"gaps": [(200, 212)]}, "caution gap"),
        ({"gaps": [(227, 250)]}, "unavailable gap"),
        ({"gaps": [(228, 250)]}, "caution gap"),
        ({"gaps": [(320, 336)]}, "caution gap"),
        ({"gaps": [(320, 337)]}, "unavailable gap"),
        ({"gaps": [(130, 143)]}, "unavailable gap"),
    ],
)
def test_what_the_onset_needs(method, options, expected):
    assert verdict(outcome(method, warming_up(**options))) == expected


@BOTH
@pytest.mark.parametrize(("errors", "lost"), [(3.55, False), (3.45, True)])
def test_the_rise_must_reach_three_and_a_half_standard_errors(method, errors, lost):
    test = warming_up(sd=400 / errors / np.sqrt(1 / 31 + 1 / 61))
    assert (outcome(method, test).reason_codes == ("rise_in_noise",)) == lost


@BOTH
def test_the_warm_up_must_follow_rest_and_its_start_should_be_known(method):
    assert verdict(outcome(method, with_phases(warming_up(), rest=None))) == "unavailable after_exercise"
    assert verdict(outcome(method, with_source(warming_up(), "warmup"))) == "caution warmup_estimated"


@BOTH
@pytest.mark.parametrize(("tau", "expected"), [(57, "ok"), (62, "caution no_steady_state")])
def test_the_warm_up_should_last_three_time_constants(method, tau, expected):
    assert verdict(outcome(method, warming_up(tau))) == expected


def test_no_deficit_where_the_end_lies_under_the_mean():
    overshooting = drawn(through((180, 300), (190, 900), (330, 600)))
    assert verdict(outcome(tau_on_deficit, overshooting)) == "unavailable no_deficit"


@pytest.mark.parametrize(("tau", "expected"), [(55, "ok"), (62, "caution no_steady_state")])
def test_the_deficit_of_a_first_stage_is_counted_from_when_its_load_built_up(tau, expected):
    test = warming_up(tau, channels={"work_rate": level(50, (0, 179, 0), (360, 1140, 100))}, warmup=None, ramp=160)
    steady = 1 - np.exp(-np.arange(150, 181) / tau).mean()
    by_hand = 180 - (180 + tau * np.expm1(-180 / tau)) / steady
    estimate = outcome(tau_on_deficit, test)
    assert (estimate.value, estimate.method) == (pytest.approx(by_hand, abs=0.05), "first_stage")
    assert verdict(estimate) == expected


def test_without_a_warm_up_tau_is_fitted_to_the_load():
    estimate = outcome(tau_on, cycling())
    assert (estimate.value, estimate.status, estimate.method) == (pytest.approx(40, abs=0.3), "ok", "protocol")


def test_the_protocol_also_stands_in_for_a_warm_up_that_is_short_uneven_or_not_the_first_load():
    short, uneven = cycling(warmup=180, ramp=240), cycling(warmup=180, ramp=500)
    for test in (short, uneven, with_phases(cycling(warmup=420, ramp=600), rest=None)):
        assert outcome(tau_on, test).method == "protocol"
    assert outcome(tau_on, cycling(warmup=180, ramp=360)).method == "warmup"
    assert verdict(outcome(tau_on, warming_up(warmup=None, ramp=180))) == "unavailable no_load"


def test_the_fit_runs_from_a_minute_before_the_load_until_six_minutes_into_it():
    time, _ = tau_on(cycling()).curve
    assert (time[0], time[-1]) == (120, 540)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"start": 160}, "ok"),
        ({"start": 161}, "unavailable short_rest"),
        ({"recovery": 270}, "ok"),
        ({"recovery": 269}, "unavailable short_phase"),
        ({"gaps": [(228, 250)]}, "caution gap"),
        ({"gaps": [(227, 250)]}, "unavailable gap"),
        ({"sd": 2000}, "unavailable rise_in_noise"),
    ],
)
def test_what_the_fit_to_the_load_needs(options, expected):
    assert verdict(outcome(tau_on, cycling(**options))) == expected


def test_a_response_too_slow_to_fit_names_the_time_recorded():
    (reason,) = outcome(tau_on, cycling(tau=2800)).reasons
    assert (reason.code, reason.figures) == ("onset_too_slow", {"recorded": 360})


@pytest.mark.parametrize(
    ("misfit", "sd", "misses"), [(31, 2, True), (29, 2, False), (155, 100, True), (145, 100, False)]
)
def test_a_misfit_counts_beyond_30_ml_and_one_and_a_half_times_the_noise(misfit, sd, misses):
    estimate = outcome(tau_on, cycling(lambda time: misfit * (-1) ** time, sd=sd))
    assert estimate.reason_codes == (("misses_the_load",) if misses else ())


@pytest.mark.parametrize(
    ("speed", "adjusted"),
    [
        (level(1, (0, 179, 0)), False),
        (level(1, (0, 179, 0), (180, 250, 0.85)), False),
        (level(1, (0, 179, 0), (180, 250, 0.84)), True),
        (level(1, (0, 179, 0), (180, 209, 0.5)), False),
        (level(1, (0, 179, 0), (180, 210, 0.5)), True),
        (level(1, (0, 179, 0), (180, 288, 0.5)), True),
        (level(1, (0, 179, 0), (180, 289, 0.5)), False),
        (level(1.95, (0, 179, 0), (180, 250, 1)), True),
        (level(2, (0, 179, 0), (180, 250, 1)), False),
    ],
)
def test_a_walking_belt_should_be_at_85_percent_of_its_speed_after_30_s(speed, adjusted):
    estimate = outcome(tau_on, walking(speed))
    assert estimate.value == pytest.approx(40, abs=0.3)
    assert estimate.reason_codes == (("belt_adjusted",) if adjusted else ())


def test_the_interval_then_takes_in_a_cost_that_goes_with_the_root_of_the_speed():
    estimate = outcome(tau_on, walking(through((180, 0), (260, 1)), cost=lambda speed: 500 * np.sqrt(speed)))
    assert estimate.value < 35 and estimate.ci95[1] == pytest.approx(40, abs=1)


@pytest.mark.parametrize(("first", "start"), [(2.1, 200), (2, 300)])
def test_a_belt_starts_at_2_percent_of_its_top_load_and_pedals_with_the_phase(first, start):
    load = level(100, (0, 199, 0), (200, 299, first))
    assert start_of_load(drawn(channels={"speed": load}, ergometer="treadmill", bin_s=10)) == start
    assert start_of_load(drawn(channels={"work_rate": load})) == 180
    assert start_of_load(drawn(channels={"work_rate": load}, warmup=None)) == start


def test_too_short_an_exercise_is_named_with_its_length():
    (reason,) = outcome(tau_on, cycling(recovery=260)).reasons
    assert reason.figures == {"recorded": 80, "phase": "exercise", "needed": 90}


def test_no_deficit_where_so_few_breaths_tell_the_noise_that_the_rise_could_be_zero():
    test = warming_up(sd=400 / 4 / np.sqrt(1 / 31 + 1 / 61))
    two_degrees = replace(test, vo2=replace(test.vo2, noise=replace(test.vo2.noise, dof=2)))  # t is 4.3
    assert [outcome(tau_on_deficit, each).status for each in (test, two_degrees)] == ["caution", "unavailable"]


@pytest.mark.parametrize(("slow_s", "method"), [(16, "warmup"), (17, "protocol")])
def test_a_belt_may_spare_8_s_of_a_warm_up(slow_s, method):
    """It runs at half its speed for so long."""
    speed = level(1, (0, 179, 0), (180, 179 + slow_s, 0.5))
    channels = {"speed": speed, "grade": level(0, (400, 1140, 5))}
    assert outcome(tau_on, warming_up(channels=channels, ergometer="treadmill")).method == method


@pytest.mark.parametrize(("baseline", "mass", "withheld"), [(665, 80, False), (675, 80, True), (675, None, False)])
def test_there_is_no_onset_from_a_level_that_is_too_high_for_rest(baseline, mass, withheld):
    warmup = drawn(lambda time: baseline + 400 * -np.expm1(-np.maximum(time - 180, 0) / 20))
    by_warmup, by_protocol = (measure(test, mass).estimates for test in (warmup, cycling(level(baseline - 300))))
    for estimate in (by_warmup["tau_on"], by_warmup["tau_on_deficit"], by_protocol["tau_on"]):
        assert (estimate.value is None, "too_high_for_rest" in estimate.reason_codes) == (withheld, withheld)
