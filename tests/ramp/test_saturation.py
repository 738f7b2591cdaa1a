"""The drawn test has exercise from 180 to 960 s."""

import numpy as np
import pytest

from kinetics_core.ramp.saturation import spo2_lowest
from tests.ramp.drawn import drawn, level, outcome, through, verdict


def lowest(spo2, **options):
    estimate = outcome(spo2_lowest, drawn(channels={"spo2": spo2}, **options))
    return estimate.value, verdict(estimate)


@pytest.mark.parametrize("step", [1, 3, 10, 30])
def test_a_fall_that_lasts_is_found_however_often_it_was_read(step):
    assert lowest(through((600, 98), (850, 88)), step=step) == (88, "ok")


@pytest.mark.parametrize(
    "stretches",
    [
        [(500, 514, 70)],
        [(946, 960, 70)],
        [(500, 700, 0)],
        [(500, 500, 70), (501, 700, np.nan)],
        [(0, 179, 80), (961, 1140, 80)],
    ],
)
def test_dropouts_and_values_outside_exercise_do_not_count(stretches):
    assert lowest(level(97, *stretches)) == (97, "ok")


def test_a_low_value_that_comes_in_one_jump_is_doubted():
    assert lowest(level(97, (500, 515, 90))) == (90, "ok")
    assert lowest(level(97, (500, 515, 89))) == (89, "caution saturation_jumps")


def test_a_signal_that_is_lost_before_the_end_may_hide_a_fall():
    assert lowest(level(97, (871, 1140, 0))) == (97, "ok")
    assert lowest(level(97, (869, 1140, 0))) == (97, "caution saturation_lost")


def test_without_a_signal_there_is_no_value():
    assert verdict(outcome(spo2_lowest, drawn())) == "unavailable no_channel"
    assert lowest(level(0)) == lowest(level(0, (500, 520, 97))) == (None, "unavailable patchy_channel")
