"""Shares are worked by hand: 250 mL/min for pedalling and 10 for each watt, and the ACSM's equations on a belt."""

import numpy as np
import pytest

from kinetics_core import Corrections, analyse
from kinetics_core.clinical.protocol import protocol_of
from kinetics_core.ramp.cool_down import cool_down_of
from kinetics_core.simulate.ramp import NO_NOISE, RampSubject
from kinetics_core.simulate.treadmill import TreadmillSubject, simulate_treadmill
from tests.made import analysed, recording, with_channels
from tests.ramp.drawn import END, RAMP, RECOVERY, drawn, level


def after(exercising, recovering):
    return level(0, (RAMP, RECOVERY, exercising), (RECOVERY, END, recovering))


def shares(cool_down):
    return pytest.approx((cool_down.lowest, cool_down.share, cool_down.highest), abs=0.005)


@pytest.mark.parametrize(
    ("channels", "expected"),
    [
        ({"work_rate": after(175, 25)}, (0.25, 0.25, 0.25)),
        ({"work_rate": after(175, 0)}, (0, 0, 0.125)),
        ({"work_rate": after(175, 0), "cadence": after(60, 50)}, (0.125, 0.125, 0.125)),
        ({"work_rate": after(175, 25), "cadence": after(60, 0)}, (0, 0, 0)),
        ({"work_rate": after(175, 25), "cadence": level(0)}, (0.25, 0.25, 0.25)),
        ({"work_rate": after(175, 154)}, (0.895, 0.895, 0.895)),
    ],
)
def test_the_share_on_a_cycle_and_what_the_file_leaves_open(channels, expected):
    assert expected == shares(cool_down_of(drawn(channels=channels, ergometer="cycle")))


@pytest.mark.parametrize(("watts", "expected"), [(154, (154, False, True)), (156, (None, None, False))])
def test_a_load_that_never_comes_down_is_not_believed(watts, expected):
    protocol = protocol_of(drawn(channels={"work_rate": after(175, watts)}, ergometer="cycle"))
    assert (protocol.recovery_watts, protocol.passive_recovery, bool(protocol.cool_down)) == expected


def test_only_the_first_minute_counts():
    watts = level(0, (RAMP, RECOVERY, 175), (RECOVERY, RECOVERY + 60, 75), (RECOVERY + 30.5, RECOVERY + 60, 25))
    assert cool_down_of(drawn(channels={"work_rate": watts})).words == "50 W"


@pytest.mark.parametrize(
    ("speed", "grade", "share", "words"),
    [
        ((1.5, 0.75), (10, 0), 4.5 / 25.2, "2.7 km/h"),
        ((1.5, 1.5), (10, 2), 12.24 / 25.2, "5.4 km/h at 2%"),
        ((4, 1), (5, 0), 6 / 58.8, "3.6 km/h"),
        ((1.5, 0), (10, 10), 0, "0.0 km/h at 10%"),
    ],
)
def test_the_share_on_a_belt(speed, grade, share, words):
    cool_down = cool_down_of(drawn(channels={"speed": after(*speed), "grade": after(*grade)}, ergometer="treadmill"))
    assert (share, share, share) == shares(cool_down)
    assert cool_down.words == words


def test_a_grade_that_the_file_lacks_may_make_the_share_smaller():
    assert shares(cool_down_of(drawn(channels={"speed": after(1.5, 0.75)}, ergometer="treadmill"))) == (0, 0.5, 0.5)


def test_without_a_recorded_load_there_is_no_share():
    assert cool_down_of(drawn()) is None
    assert cool_down_of(drawn(channels={"work_rate": level(0)})) is None
    assert cool_down_of(drawn(channels={"work_rate": after(175, np.nan)})) is None
    assert cool_down_of(drawn(channels={"work_rate": after(175, 25)}, end=RECOVERY + 19)) is None
    entered = Corrections(baseline_watts=25, ramp_watts_per_min=15)
    assert analyse(with_channels(recording(), work_rate=None), corrections=entered).protocol.cool_down is None


@pytest.mark.parametrize("of_peak", [0.1, 0.4, 0.7, None])
def test_simulated_cool_downs_move_the_fall_but_neither_tau_nor_the_referred_fall(of_peak):
    watts = {"recovers_at_rest": True} if of_peak is None else {"recovery_watts": of_peak * RampSubject().peak_watts}
    usual, other = analysed(), analysed(**watts)
    falls = [each.estimates["off_reduction_60"].value for each in (usual, other)]
    referred = [
        fall * 0.75 / (1 - each.protocol.recovery_load_share) for each, fall in zip((usual, other), falls, strict=True)
    ]
    assert falls[1] > falls[0] if (of_peak or 0) < 0.13 else falls[1] < 0.75 * falls[0]
    # V̇O₂ lags the ramp and never reaches the cost of the peak load, so a hard cool-down is not wholly made up for.
    assert referred[1] == pytest.approx(referred[0], rel=0.2 if of_peak == 0.7 else 0.1)
    assert other.estimates["tau_off"].value == pytest.approx(70, rel=0.02)


def test_a_simulated_belt_can_go_on_in_recovery():
    still, walking = (
        analyse(simulate_treadmill(TreadmillSubject(recovery_speed=each), NO_NOISE)) for each in (0, 0.45)
    )
    assert (still.protocol.recovery_load_share, walking.protocol.recovery_load_share) == pytest.approx(
        (0, 0.5 / (1 + 18 * 0.08))
    )
    assert walking.estimates["off_reduction_60"].value < 0.85 * still.estimates["off_reduction_60"].value
