from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.signal import lfilter

from kinetics_core import Corrections
from kinetics_core.ramp.ramp_response import mrt_ramp, vo2_work_slope, watts_per_second, work_rate_peak
from tests.ramp.drawn import RECOVERY, drawn, level, outcome, through, verdict, with_phases, with_source

WATTS = through((179, 0), (180, 25), (360, 25), (960, 175), (961, 0))


def lagging(lag=40, watts=WATTS, **options):
    """10 mL/min for each watt of a ramp of 15 W/min: 2.5 mL/min each second, `lag` seconds late."""
    vo2 = through((360, 700), (419, 700), (420, 700 + 2.5 * (60 - lag)), (840, 700 + 2.5 * (480 - lag)), (841, 500))
    return drawn(vo2, watts and {"work_rate": watts}, **options)


def test_lag_and_slope_leave_out_the_first_minute_and_the_last_two():
    for method, value in ((mrt_ramp, 40), (vo2_work_slope, 10)):
        measured = method(lagging())
        time, line = measured.curve
        assert (measured.estimate.value, measured.estimate.status) == (pytest.approx(value), "ok")
        assert (time[0], time[-1], line[0], line[-1]) == pytest.approx((420, 840, 750, 1800))


def test_the_lag_counts_from_where_the_loads_line_leaves_the_warm_up():
    jumping = through((179, 0), (180, 25), (360, 25), (361, 30.25), (960, 180))
    assert mrt_ramp(lagging(watts=jumping)).estimate.value == pytest.approx(40 + 5 / 0.25)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"recovery": 600}, "ok"),
        ({"recovery": 599}, "unavailable short_phase"),
        ({"watts": None}, "unavailable no_watts"),
        ({"watts": level(25, (400, 800, np.nan))}, "unavailable patchy_channel"),
        ({"kind": "unknown"}, "ok"),
        ({"kind": "constant_load"}, "unavailable no_ramp"),
        ({"watts": level(25)}, "unavailable no_ramp"),
        ({"watts": level(0)}, "unavailable no_ramp"),
        ({"ergometer": "treadmill"}, "caution calculated_watts"),
        ({"gaps": [(600, 610)]}, "caution gap"),
    ],
)
@pytest.mark.parametrize("method", [mrt_ramp, vo2_work_slope])
def test_what_both_need(method, options, expected):
    assert verdict(outcome(method, lagging(**options))) == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"warmup": 240}, "ok"),
        ({"warmup": 241}, "caution no_steady_state"),
        ({"warmup": 300}, "caution no_steady_state"),
        ({"warmup": 301}, "unavailable short_phase"),
        ({"lag": -1}, "unavailable no_lag"),
        ({"lag": 119}, "ok"),
        ({"lag": 121}, "caution poor_line"),
        ({"gaps": [(320, 336)]}, "caution gap"),
        ({"gaps": [(320, 337)]}, "unavailable gap"),
    ],
)
def test_what_the_lag_needs(options, expected):
    assert verdict(outcome(mrt_ramp, lagging(**options))) == expected


def test_no_lag_from_an_estimated_start():
    assert verdict(outcome(mrt_ramp, with_source(lagging(), "ramp"))) == "unavailable ramp_estimated"


@pytest.mark.parametrize(("errors", "lost"), [(3.55, False), (3.45, True), (1, True)])
def test_the_climb_must_reach_three_and_a_half_standard_errors(errors, lost):
    spread = np.sqrt(np.sum((np.arange(421) - 210) ** 2))
    assert (outcome(mrt_ramp, lagging(sd=2.5 / errors * spread)).reason_codes == ("rise_in_noise",)) == lost


def test_only_a_cycle_is_told_to_enter_its_protocol():
    cycle, belt = (outcome(work_rate_peak, lagging(watts=None, ergometer=each)) for each in ("cycle", "treadmill"))
    assert cycle.reasons[0].advice and not belt.reasons[0].advice


@pytest.mark.parametrize(("rise", "expected"), [(5.2, "ok"), (4.8, "unavailable no_ramp")])
def test_the_load_must_rise_by_5_percent(rise, expected):
    watts = through((420, 100 - rise / 2), (840, 100 + rise / 2))
    assert verdict(outcome(vo2_work_slope, lagging(watts=watts))) == expected


@pytest.mark.parametrize(("seconds_off", "expected"), [(58, "ok"), (62, "unavailable uneven_ramp")])
def test_the_load_must_stay_within_a_minute_of_its_line(seconds_off, expected):
    def watts(time):
        return (time + seconds_off * np.sqrt(2) * np.cos((time - 630) * 2 * np.pi / 140)) / 4

    assert verdict(outcome(vo2_work_slope, lagging(watts=watts))) == expected
    assert watts_per_second(lagging()) == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("stretch", "peak"),
    [
        ((959, 970, 120), 120),
        ((961, 970, 120), 100),
        ((500, 500, 900), 100),
        ((500, 501, 110), 110),
        ((350, 360, 120), 120),
    ],
)
def test_peak_work_rate_is_the_ramps_highest_without_single_glitches(stretch, peak):
    estimate = work_rate_peak(lagging(watts=level(100, stretch)))
    assert estimate.value == peak
    assert set(estimate.reason_codes) <= {"brief_top_load"}


def test_no_peak_work_rate_without_a_row_in_the_ramp():
    assert verdict(outcome(work_rate_peak, lagging(time=[0, 350, 970, 1140]))) == "unavailable no_watts"


@pytest.mark.parametrize("name", ["ramp", "recovery"])
def test_peak_work_rate_is_doubtful_from_an_entered_protocol_and_an_estimated_boundary(name):
    entered = lagging(corrections=Corrections(baseline_watts=25, ramp_watts_per_min=15))
    assert verdict(work_rate_peak(with_source(entered, name))) == "caution entered_protocol"
    assert work_rate_peak(entered).status == work_rate_peak(with_source(lagging(), name)).status == "ok"


# Bushman 2020: net O₂ in mL/kg for each metre on the level, and for each metre climbed.
WALKING, RUNNING = (0.1, 1.8), (0.2, 0.9)
RISING_GRADE = through((360, 0), (960, 15))


def on_a_belt(speed=None, grade=RISING_GRADE, gait=WALKING, tau=30, **options):
    """Someone of 80 kg, who follows the ACSM's cost with one time constant. The belt starts with the warm-up."""
    pace, start = speed or level(1), options.setdefault("warmup", 60)

    def belt(time):
        return pace(time) * (time >= start)

    def vo2(time):
        kept = np.exp(-1 / tau)
        cost = 80 * 60 * belt(time) * (gait[0] + gait[1] * grade(time) / 100)
        return 300 + lfilter([(1 - kept) / 2] * 2, [1, -kept], cost)

    return drawn(vo2, {"speed": belt, "grade": grade}, ergometer="treadmill", **options)


@pytest.mark.parametrize(("gait", "slow", "fast"), [(WALKING, 1, 134 / 60), (RUNNING, 2.3, 3)])
def test_the_lag_behind_a_treadmills_cost(gait, slow, fast):
    # Speed and grade are set so that the cost rises evenly, but only by the right equation.
    speed = level(slow, (600, 1140, fast))

    def grade(time):
        cost = through((360, fast * gait[0]), (960, fast * gait[0] * 2))(time)
        return 100 * (cost / speed(time) - gait[0]) / gait[1]

    estimate = outcome(mrt_ramp, on_a_belt(speed, grade, gait, tau=15))
    assert (estimate.value, verdict(estimate)) == (pytest.approx(15, abs=0.2), "caution calculated_load")


@pytest.mark.parametrize(
    ("speed", "changes"),
    [
        (level(1.93, (600, 1140, 2.24)), True),
        (level(7 / 3.6, (600, 1140, 2.24)), False),
        (level(1.93, (600, 1140, 134 / 60)), False),
        # A twentieth of the 751 s after the belt's first 30 s is passed over, at each end.
        (level(1.9, (804, 1140, 2.6)), False),
        (level(1.9, (802, 1140, 2.6)), True),
        (level(2.3, (60, 126, 1.9)), False),
        (level(2.3, (60, 128, 1.9)), True),
    ],
)
def test_no_lag_across_a_change_from_under_7_km_h_to_running(speed, changes):
    assert (outcome(mrt_ramp, on_a_belt(speed)).reason_codes == ("change_of_gait",)) == changes


def test_a_belt_whose_load_stays_level_hides_the_lag():
    assert verdict(outcome(mrt_ramp, on_a_belt(grade=level(0)))) == "unavailable stages_hide_lag"


@pytest.mark.parametrize(("bias", "shown"), [(9.5, True), (10.5, False)])
def test_a_protocol_may_bias_a_lag_of_40_s_by_a_quarter(bias, shown):
    # After a short warm-up some of its step is still to come. The gentler the ramp, the more that shortens the lag.
    def up_to(grade):
        return on_a_belt(grade=through((360, 0), (960, grade)), warmup=240, tau=40)

    def lag_by_hand(grade):
        vo2 = up_to(grade).breaths.vo2
        climb, at_the_start = np.polyfit(np.arange(60, 481), vo2[420:841], 1)
        return (vo2[330:361].mean() - at_the_start) / climb

    test = up_to(brentq(lambda grade: lag_by_hand(grade) - (40 - bias), 5, 100, xtol=0.01))
    assert outcome(mrt_ramp, test).value == (pytest.approx(40 - bias, abs=0.3) if shown else None)
    assert outcome(mrt_ramp, with_phases(test, rest=None)).value is not None


@pytest.mark.parametrize(("width", "shown"), [(95, True), (105, False)])
def test_on_a_belt_the_interval_must_be_under_100_s_wide(width, shown):
    # The error of the warm-up's mean and of the line, 240 s before its middle, over a climb of 2.16 a second.
    error = np.sqrt(1 / 31 + 1 / 421 + 240**2 / np.sum((np.arange(421) - 210) ** 2)) / 2.16
    test = on_a_belt(sd=width / 2 / 1.96 / error)
    assert (outcome(mrt_ramp, test).reason_codes != ("stages_hide_lag",)) == shown
    assert outcome(mrt_ramp, replace(lagging(), vo2=test.vo2)).value is not None


def test_too_short_a_ramp_is_named_with_its_length():
    (reason,) = outcome(mrt_ramp, lagging(recovery=560)).reasons
    assert reason.figures == {"recorded": 200, "phase": "exercise after the first load", "needed": 240}


def test_the_last_row_of_the_ramp_counts_for_its_peak():
    assert work_rate_peak(lagging(watts=lambda time: time / 4)).value == 240


@pytest.mark.parametrize(("blank_until", "expected"), [(654, "ok"), (655, "unavailable patchy_channel")])
def test_the_lag_needs_watts_in_half_of_the_rows_from_the_steady_state_on(blank_until, expected):
    def watts(time):
        return WATTS(time) * level(1, (400, blank_until, np.nan))(time)

    assert verdict(outcome(mrt_ramp, lagging(watts=watts))) == expected


@pytest.mark.parametrize(
    ("watts", "seconds", "expected"), [(126, 8, "caution brief_top_load"), (125, 8, "ok"), (126, 9, "ok")]
)
def test_a_load_that_was_turned_up_only_as_the_patient_stopped_is_not_counted(watts, seconds, expected):
    test = drawn(channels={"work_rate": level(100, (RECOVERY - seconds, RECOVERY, watts))})
    assert work_rate_peak(test).value == (watts if expected == "ok" else 100)
    assert verdict(outcome(work_rate_peak, test)) == expected
