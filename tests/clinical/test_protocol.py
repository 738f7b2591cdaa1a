"""The drawn test warms up from 180 s, ramps from 360 to 960 s, and recovers until 1140 s."""

import numpy as np
import pytest

from kinetics_core.clinical.protocol import Protocol, protocol_of
from kinetics_core.report.ramp.particulars import protocol_words
from tests.ramp.drawn import RAMP, RECOVERY, WARMUP, drawn


def cycling(recovery_watts=30, later_watts=30, changing_after=60):
    def watts(time):
        stages = [time < WARMUP, time < RAMP, time < RECOVERY, time <= RECOVERY + changing_after]
        return np.select(stages, [0, 20, 20 + (time - RAMP) / 4, recovery_watts], later_watts)

    return {"work_rate": watts}


def test_the_protocol_is_read_from_the_load():
    protocol = protocol_of(drawn(channels=cycling(), ergometer="cycle"))
    assert protocol == Protocol("cycle", 20, pytest.approx(15), 30, False, 180, protocol.cool_down)
    assert protocol.recovery_load_share == pytest.approx((250 + 300) / (250 + 1700), abs=0.005)
    assert protocol_words(protocol) == "Cycle, warm-up 20 W, ramp 15 W/min, active recovery"


@pytest.mark.parametrize(("changing_after", "watts"), [(29, 10), (31, 30)])
def test_the_load_of_recovery_is_that_of_most_of_its_first_minute(changing_after, watts):
    assert protocol_of(drawn(channels=cycling(30, 10, changing_after))).recovery_watts == watts


def test_a_short_recovery_is_not_filled_up_with_its_last_load():
    assert protocol_of(drawn(channels=cycling(30, 10, 15), end=RECOVERY + 20)).recovery_watts == 30


def test_a_recovery_without_load_is_passive():
    assert protocol_words(protocol_of(drawn(channels=cycling(0, 0)))).endswith("W/min, passive or unloaded recovery")


def test_what_the_file_does_not_tell_is_left_out():
    assert protocol_of(drawn()) == Protocol(recovery_s=180)
    assert protocol_of(drawn(channels=cycling(), warmup=None, recovery=None, end=RECOVERY - 1)) == Protocol(
        watts_per_min=pytest.approx(15)
    )
    assert Protocol().recovery_load_share is None
    assert protocol_words(Protocol()) == "Ergometer not known"
    assert protocol_words(Protocol("cycle", warmup_watts=0)) == "Cycle, warm-up 0 W"
