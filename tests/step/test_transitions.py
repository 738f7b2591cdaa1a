from dataclasses import replace

import numpy as np
import pytest

from kinetics_core.errors import InputError
from kinetics_core.recording import Marker, Recording
from kinetics_core.step.options import StepOptions, onsets_from
from kinetics_core.step.step_analysis import analyse_steps
from tests.step.made import made, rise, values

CHANGES = (240, 600, 1080, 1440, 1920)
THREE = {"changes": CHANGES, "end": 2280, "sd": 50}


def onsets(analysis):
    return [each.time for each in analysis.used]


def test_onsets_come_from_the_work_rate():
    analysis = analyse_steps(made(**THREE))
    assert onsets(analysis) == pytest.approx(CHANGES[::2], abs=1.5)
    assert {(each.source, each.watts) for each in analysis.used} == {("work_rate", (20, 140))}


@pytest.mark.parametrize("seed", range(3))
def test_a_measured_load_that_wobbles_and_slews_gives_the_same_bouts(seed):
    recording = made(**THREE)
    watts = np.convolve(np.pad(recording.channels["work_rate"], (2, 0), "edge"), np.ones(3) / 3, "valid")
    watts *= 1 + 0.04 * np.random.default_rng(seed).standard_normal(len(watts))
    analysis = analyse_steps(replace(recording, channels={"vo2": recording.vo2, "work_rate": watts}))
    assert onsets(analysis) == pytest.approx(CHANGES[::2], abs=3)
    assert values(analysis)["gain"] == pytest.approx(10, rel=0.05)


def test_a_treadmill_gives_onsets_but_no_gain():
    recording = made(**THREE)
    analysis = analyse_steps(
        replace(recording, channels={"vo2": recording.vo2, "speed": recording.channels["work_rate"] / 40})
    )
    assert onsets(analysis) == pytest.approx(CHANGES[::2], abs=1.5)
    assert values(analysis)["gain"] is None


def test_onsets_come_from_markers():
    markers = [Marker(time, "", ("ramp", "recovery")[index % 2]) for index, time in enumerate(CHANGES)]
    analysis = analyse_steps(made(**THREE, watts=None, markers=markers))
    assert [(each.time, each.duration) for each in analysis.used[:2]] == [(240, 360), (1080, 360)]


def test_one_exercise_label_over_several_bouts_does_not_hide_them():
    analysis = analyse_steps(made(**THREE, watts=None, markers=[Marker(240, "Exercise", "ramp"), Marker(1080, "Go")]))
    assert [each.source for each in analysis.used] == ["marker", "marker", "estimated"]
    assert onsets(analysis) == pytest.approx(CHANGES[::2], abs=10)


def test_a_slow_component_is_not_taken_for_another_step():
    (only,) = analyse_steps(made(slow=350, end=720, sd=40, watts=None)).transitions
    assert (only.time, only.duration) == pytest.approx((240, 480), abs=10)


def test_a_typed_bout_ends_where_v_o2_falls():
    analysis = analyse_steps(made(**THREE, watts=None), onsets=[240, 1080], options=StepOptions(duration=600))
    assert all(330 < each.duration <= 360 for each in analysis.used)
    assert any("the fit ends there" in warning for warning in analysis.warnings)
    assert values(analysis)["tau"] == pytest.approx(30, abs=3)


def test_typed_onsets_and_a_duration_give_the_recoveries():
    options = StepOptions(duration=360, direction="off")
    assert onsets(analyse_steps(made(**THREE, watts=None), onsets=[240, 1080], options=options)) == [600, 1440]


def test_a_warm_up_is_not_averaged_with_the_main_step():
    time = np.arange(0.0, 720, 3)
    watts = np.select([time >= 360, time >= 180], [120.0, 20.0], 0.0)
    vo2 = 350 + 400 * rise(time, 180, 20) + 1000 * rise(time, 372, 40)
    analysis = analyse_steps(Recording(time=time, channels={"vo2": vo2, "work_rate": watts}))
    assert [each.left_out is None for each in analysis.transitions] == [False, True]
    assert (values(analysis)["tau"], values(analysis)["baseline"]) == pytest.approx((40, 750), rel=0.01)


def test_bouts_can_be_chosen():
    assert onsets(analyse_steps(made(**THREE), options=StepOptions(bouts=(2, 3)))) == pytest.approx([1080, 1920], abs=2)


def test_bouts_are_averaged_across_files_each_on_its_own_clock():
    recordings = [made(tau=26), made(tau=34, changes=(-100,), start=-340, end=260)]
    assert values(analyse_steps(recordings, onsets=[[240], [-100]]))["tau"] == pytest.approx(30, abs=0.5)


def test_unlike_typed_bouts_are_warned_of():
    analysis = analyse_steps([made(watts=None), made(amplitude=500, watts=None)], onsets=[240])
    assert any("differ" in warning for warning in analysis.warnings)


def test_a_bout_with_a_hole_in_its_rise_is_left_out():
    recording = made(**THREE)
    kept = (recording.time < 1095) | (recording.time > 1140)
    holed = Recording(
        time=recording.time[kept], channels={name: each[kept] for name, each in recording.channels.items()}
    )
    transitions = analyse_steps(holed).transitions
    assert [each.left_out and each.left_out.code for each in transitions] == [None, "gap_in_response", None]


@pytest.mark.parametrize("markers", [(), (Marker(180, "Exercise", "ramp"),)])
def test_a_ramp_without_a_load_is_refused(markers):
    time = np.arange(0.0, 800, 2.5)
    vo2 = 600 + 4 * np.maximum(time - 210, 0) + np.random.default_rng(0).normal(0, 60, len(time))
    with pytest.raises(InputError, match="onsets"):
        analyse_steps(Recording(time=time, channels={"vo2": vo2}, markers=markers))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"onsets": [9000]}, "lies outside"),
        ({"onsets": [float("nan")]}, "lies outside"),
        ({"onsets": [560]}, "less than 90 s"),
        ({"onsets": [[240], [240]]}, "don't match the files"),
        ({"method": "best"}, "not a known method"),
        ({"options": StepOptions(bouts=(2,))}, "counting from 1"),
        ({"options": StepOptions(direction="off")}, "No step down"),
    ],
)
def test_what_cannot_be_fitted_gets_a_sentence(arguments, words):
    with pytest.raises(InputError, match=words):
        analyse_steps(made(), **arguments)


def test_the_same_test_twice_is_refused():
    with pytest.raises(InputError, match="twice"):
        analyse_steps([made(sd=50), made(sd=50)])


@pytest.mark.parametrize(
    "bad",
    [{"duration": 6}, {"fit_to": float("nan")}, {"drop": -1}, {"watts": (50, 50)}, {"combine": "x"}, {"seed": -1}],
)
def test_impossible_options_are_refused(bad):
    with pytest.raises(InputError):
        StepOptions(**bad)


@pytest.mark.parametrize(
    ("typed", "onsets"),
    [
        ("360,1080,1800", [360, 1080, 1800]),
        ("60,420", [60, 420]),
        ("360,5 1080,25", [360.5, 1080.25]),
        ("6:00,18:00", [360, 1080]),
        ("6:00,5; 1080,125", [360.5, 1080.125]),
        ("360, 90", [360, 90]),
    ],
)
def test_a_comma_in_typed_onsets_parts_them_or_marks_decimals(typed, onsets):
    assert onsets_from(typed) == onsets
