from dataclasses import replace

import numpy as np
import pytest

from benchmarks.phase_validation import estimated_start, real_tests, stripped
from kinetics_core import Corrections, InputError, analyse, read
from kinetics_core.breaths.load import load_of
from kinetics_core.recording import Marker
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.conftest import shared_folder
from tests.made import recording, with_channels


def starts(source, **corrections):
    phases = analyse(source, corrections=Corrections(**corrections)).phases.present()
    return {name: (phase.start, phase.source) for name, phase in phases.items() if name != "rest"}


def test_the_user_comes_before_markers():
    assert starts(recording(), recovery_start=950) == {
        "warmup": (180, "marker"),
        "ramp": (360, "marker"),
        "recovery": (950, "user"),
    }


def test_the_load_stands_in_for_markers():
    found = starts(replace(recording(), markers=()))
    assert {source for _, source in found.values()} == {"work_rate"}
    assert [start for start, _ in found.values()] == pytest.approx([180, 360, 960], abs=5)


def test_a_treadmill_gives_phases_by_speed_and_grade():
    source = replace(recording(), markers=())
    speed = np.where((source.time >= 180) & (source.time < 960), 1.5, 0.0)
    grade = np.where(source.time < 960, np.maximum(source.time - 360, 0) / 40, 0)
    found = starts(with_channels(source, work_rate=None, speed=speed, grade=grade))
    assert [start for start, _ in found.values()] == pytest.approx([180, 360, 960], abs=6)


def test_unloaded_pedalling_shows_in_the_cadence():
    source = replace(recording(warmup_watts=0), markers=())
    found = starts(with_channels(source, cadence=np.where(source.time >= 180, 60.0, 0.0)))
    assert found["warmup"] == (180, "work_rate")


def test_the_breaths_alone_give_estimates_that_say_so():
    analysis = analyse(stripped(recording(USUAL_NOISE, off_delay=5)))
    phases = analysis.phases
    assert {phase.source for phase in phases.present().values()} == {"estimated"}
    assert (phases.warmup.start, phases.recovery.start) == pytest.approx((180, 960), abs=10)
    assert phases.ramp.start == pytest.approx(360, abs=25)
    assert "recovery_estimated" in analysis.estimates["off_slope"].reason_codes
    assert analysis.estimates["off_delay"].value is None


def test_a_phase_can_be_marked_as_absent():
    assert "warmup" not in starts(recording(), absent=("warmup",))


@pytest.mark.parametrize(
    "given", [{"ramp_start": 5000}, {"ramp_start": 400, "warmup_start": 500}, {"ramp_start": float("nan")}]
)
def test_impossible_boundaries_are_refused(given):
    with pytest.raises(InputError):
        starts(recording(), **given)


def test_recovery_is_estimated_in_real_tests_and_never_invented(corpus):
    tests = list(real_tests(corpus))
    near = [abs((estimated_start(stripped(each)) or np.inf) - start) <= 15 for each, start in tests]
    assert len(tests) == 21 and np.mean(near) >= 0.85
    assert [estimated_start(stripped(each, start)) for each, start in tests] == [None] * 21


@pytest.mark.parametrize("name", ["cosmed_quark_ramp.xlsx", "breeze_no_unit_row.txt", "cortex_de_steps.xlsx"])
def test_real_tests_that_stop_at_peak_have_no_recovery(corpus, name):
    assert analyse(read(corpus / name)).phases.recovery is None


def on_a_treadmill(**channels):
    """Walking from 180 to 420 s, with no markers. Each channel is a function of the time since 180 s."""
    source = recording(warmup_s=0, ramp_s=240, end_vo2=1100)
    walking = (source.time >= 180) & (source.time < 420)
    given = {
        name: np.where(walking, of(source.time - 180), after * (source.time >= 420))
        for name, (of, after) in channels.items()
    }
    return replace(with_channels(source, **{"work_rate": None, **given}), markers=(), ergometer="treadmill")


@pytest.mark.parametrize(
    "channels",
    [
        {"speed": (lambda t: np.where(t < 180, 0.75, 1.1), 0), "grade": (lambda t: np.where(t < 180, 10, 12), 0)},
        {"speed": (lambda t: 0.9, 0.9), "grade": (lambda t: t // 60, 0)},
        {"speed": (lambda t: 0.9, 0), "grade": (lambda t: t // 60, 0), "work_rate": (lambda t: t // 60 * 8, 0)},
    ],
    ids=["stopped in the second stage", "the belt only comes level", "calculated watts start late"],
)
def test_short_treadmill_tests(channels):
    assert starts(on_a_treadmill(**channels)) == {"ramp": (180, "work_rate"), "recovery": (420, "work_rate")}


def test_the_grade_alone_gives_the_start_of_recovery():
    assert starts(on_a_treadmill(grade=(lambda t: t // 60 * 2, 0)))["recovery"] == (420, "work_rate")


def test_a_load_written_only_when_it_changes_holds_until_the_next():
    source = replace(recording(), markers=())
    steps = np.where((source.time < 360) | (source.time >= 960), 25, 25 + 20 * ((source.time - 300) // 60))
    steps = steps * (source.time >= 180)
    found = starts(with_channels(source, work_rate=np.where(np.diff(steps, prepend=-1) != 0, steps, np.nan)))
    assert [start for start, _ in found.values()] == [180, 360, 960]


@pytest.mark.parametrize(
    ("share", "seconds", "source"), [(0.55, 40, "marker"), (0.45, 40, "work_rate"), (0.55, 25, "work_rate")]
)
def test_a_load_that_was_only_eased_does_not_overrule_the_marker(share, seconds, source):
    test = recording()
    watts = test.channels["work_rate"]
    eased = (test.time >= 960 - seconds) & (test.time < 960)
    lowered = np.where(eased, share * watts[~eased].max(), watts)
    assert starts(with_channels(test, work_rate=lowered))["recovery"][1] == source


def ramp_with(watts, markers=()):
    source = recording()
    load = watts(source.time, source.channels["work_rate"])
    return replace(with_channels(source, work_rate=load), markers=markers)


@pytest.mark.parametrize(("at", "seconds"), [(250, 11), (420, 11), (600, 11), (600, 35), (900, 11)])
def test_a_ramp_does_not_start_again_where_the_load_reads_zero_for_a_moment(at, seconds):
    found = starts(ramp_with(lambda time, watts: np.where((time >= at) & (time < at + seconds), 0, watts)))
    assert [start for start, _ in found.values()] == pytest.approx([180, 360, 960], abs=5)


@pytest.mark.parametrize(
    ("starts_s", "seconds", "bridged"), [([600], 15, True), ([600], 25, False), (range(500, 900, 100), 15, False)]
)
def test_only_a_few_short_dropouts_are_bridged(starts_s, seconds, bridged):
    def with_zeros(time, watts):
        return np.where(np.any([(time >= at) & (time < at + seconds) for at in starts_s], axis=0), 0, watts)

    assert (np.interp(608, *load_of(ramp_with(with_zeros))) > 0) == bridged


@pytest.mark.parametrize("unloaded", [0, 20])
@pytest.mark.parametrize(("marked", "warmup"), [(180, (180, "marker")), (340, None)])
def test_exercise_that_opens_with_unloaded_pedalling(unloaded, marked, warmup):
    def watts(time, _):
        return np.where((time >= marked) & (time < 960), unloaded + np.maximum(time - 360, 0) / 4, 0)

    found = starts(ramp_with(watts, (Marker(0, "Rest", "rest"), Marker(marked, "Exercise", "ramp"))))
    assert found.get("warmup") == warmup
    assert found["ramp"][0] == pytest.approx(360 if warmup else marked, abs=6)


def test_a_ramp_from_zero_starts_with_its_first_watt():
    slow = ramp_with(lambda time, _: np.where(time < 960, np.maximum(time - 360, 0) / 4, 0))
    assert starts(slow)["ramp"] == (pytest.approx(360, abs=4), "work_rate")


def test_no_warmup_is_invented_in_real_ramps_that_have_none():
    clinic = shared_folder("clinic")
    # In these, V̇O₂ is level until the load begins, or the file holds the ramp alone.
    names = [
        "cycle_ramps/cycle_16.xlsx",
        "cycle_ramps/cycle_38.xlsx",
        *(f"healthy_ramps/healthy_{n}.csv" for n in (26, 44)),
    ]
    assert [name for name in names if "warmup" in starts(read(clinic / name))] == []
