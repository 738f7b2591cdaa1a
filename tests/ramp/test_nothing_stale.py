"""What one analysis works out once must never reach another."""

from dataclasses import replace

import pytest

from kinetics_core import analyse
from kinetics_core.ramp.peak import end_exercise_vo2
from kinetics_core.simulate.demos import DEMOS


def test_a_script_may_change_a_recording_in_place():
    demo = DEMOS["healthy"].recording()
    recording = replace(demo, channels={name: values.copy() for name, values in demo.channels.items()}, vital_signs={})
    before = analyse(recording).estimates
    for name in ("heart_rate", "work_rate", "vo2"):
        recording.channels[name][:] *= 0.9
    after = analyse(recording).estimates
    for id in ("hr_peak", "work_rate_peak", "off_drop_60"):
        assert after[id].value == pytest.approx(0.9 * before[id].value)


def test_a_changed_copy_of_a_test_is_measured_afresh():
    test = analyse(DEMOS["healthy"].recording()).test
    doubled = replace(test, vo2=replace(test.vo2, values=2 * test.vo2.values))
    assert end_exercise_vo2(doubled).value == pytest.approx(2 * end_exercise_vo2(test).value, rel=0.01)
