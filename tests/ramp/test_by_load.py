import numpy as np
import pytest

from kinetics_core import analyse
from kinetics_core.ramp.by_load import LoadPoint, at_highest_shared_load
from kinetics_core.simulate.ramp import NO_NOISE, RampSubject
from kinetics_core.simulate.treadmill import TreadmillSubject, simulate_treadmill
from tests.made import analysed, recording, with_channels


def on_a_belt(**truth):
    return analyse(simulate_treadmill(TreadmillSubject(**truth), NO_NOISE)).stages.by_load


def test_a_treadmill_gives_the_end_of_each_stage_that_was_held_long_enough():
    points, subject = on_a_belt(exercise_s=520), TreadmillSubject()
    assert [(point.speed, point.grade) for point in points] == [(0.9, grade) for grade in (0, 2, 4, 6)]
    assert [point.load for point in points] == pytest.approx([5.4, 7.344, 9.288, 11.232])
    assert [point.vo2 for point in points] == pytest.approx(subject.vo2(45 + np.arange(105.0, 480, 120)), rel=0.01)
    assert [point.held_s for point in points[1:]] == pytest.approx([120] * 3, abs=4)


def test_a_smooth_ramp_gives_a_point_every_half_minute():
    points, subject = analysed().stages.by_load, RampSubject()
    assert np.diff([point.load for point in points]) == pytest.approx(30 * subject.watts_per_second, rel=0.04)
    for point in points:
        reached = 360 + (point.load - 25) / subject.watts_per_second
        assert point.vo2 == pytest.approx(float(subject.vo2(np.array(reached))), rel=0.005)


def test_without_the_load_there_are_no_points():
    assert analyse(with_channels(recording(), work_rate=None)).stages.by_load == ()
    assert analyse(with_channels(simulate_treadmill(TreadmillSubject()), grade=None)).stages.by_load == ()


def test_the_same_person_who_stops_earlier_is_the_same_at_the_shared_load():
    longer, shorter = at_highest_shared_load(on_a_belt(), on_a_belt(exercise_s=360))
    assert (longer.grade, shorter.grade) == (4, 4)
    assert longer.vo2 == pytest.approx(shorter.vo2, rel=0.01)


def test_a_load_between_two_points_is_read_from_their_line():
    long = [LoadPoint(load=50, vo2=1000, heart_rate=100), LoadPoint(load=100, vo2=1500, heart_rate=120, ve=40e3)]
    short = [LoadPoint(load=60, vo2=1200)]
    assert at_highest_shared_load(long, short) == (LoadPoint(load=60, vo2=1100, heart_rate=104), short[0])
    for other in ([], [LoadPoint(load=40, vo2=900)], [LoadPoint(load=60, vo2=4000, speed=4)]):
        assert at_highest_shared_load(long, other) is None
