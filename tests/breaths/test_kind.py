from dataclasses import replace

import numpy as np
import pytest

from kinetics_core import Corrections, InputError, Recording, analyse, read, to_json
from kinetics_core.breaths.cleaning import clean_to_the_end
from kinetics_core.breaths.kind import find_kind
from kinetics_core.breaths.phases import find_phases
from kinetics_core.simulate.averaging import in_bins
from tests.conftest import shared_folder
from tests.made import MAN, recording


def cycled(stages, rest_vo2=300, gain=10, with_load=True):
    """A first-order response (τ = 30 s) to stages of (seconds, watts), with a little noise."""
    watts = np.repeat([load for _, load in stages], [length // 2 for length, _ in stages]).astype(float)
    vo2 = np.full(len(watts), float(rest_vo2))
    for row in range(1, len(watts)):
        vo2[row] = vo2[row - 1] + (rest_vo2 + gain * watts[row] - vo2[row - 1]) * (1 - np.exp(-2 / 30))
    rng = np.random.default_rng(1)
    channels = {"vo2": vo2 + rng.normal(0, 30, len(vo2))} | ({"work_rate": watts} if with_load else {})
    time = 2.0 * np.arange(len(vo2)) + rng.uniform(0, 0.5, len(vo2))
    return Recording(time=time, channels=channels, ergometer="cycle", patient=MAN)


def kind_of(source):
    breaths = clean_to_the_end(source)
    return find_kind(source, breaths, find_phases(source, breaths))


REST = (120, 0)
STEPS = [(60, watts) for watts in range(25, 226, 25)]
BOUT = [(240, 150), (240, 20)]


@pytest.mark.parametrize("with_load", [True, False])
@pytest.mark.parametrize(
    ("stages", "kind"),
    [
        ([REST, *STEPS, REST], "incremental"),
        ([REST, *BOUT, *BOUT, *STEPS], "incremental"),
        ([REST, (600, 200), REST], "constant_load"),
        ([(240, 20), (480, 220), (240, 20)], "constant_load"),
        ([REST, *BOUT, *BOUT, *BOUT], "intervals"),
        ([(600, 0)], "rest"),
    ],
    ids=["steps", "bouts and a ramp", "one load", "from a light load", "bouts", "rest"],
)
def test_each_kind_is_told_by_the_load_or_by_the_breaths(stages, kind, with_load):
    assert kind_of(cycled(stages, with_load=with_load)) == kind


@pytest.mark.parametrize(
    ("stages", "kind"),
    [
        ([(240, 50)], "incremental"),
        ([(260, 50)], "unknown"),
        ([(290, 50)], "unknown"),
        ([(310, 50)], "constant_load"),
        ([(200, 160)], "incremental"),
        ([(200, 180)], "unknown"),
        ([(120, 25), (100, 50)], "incremental"),
        ([(120, 25), (100, 65)], "unknown"),
    ],
)
def test_giving_up_in_a_light_early_stage_is_incremental(stages, kind):
    assert kind_of(cycled([REST, *stages, REST])) == kind


def test_pauses_to_draw_blood_do_not_make_intervals():
    stages = [part for watts in range(50, 251, 40) for part in ((180, watts), (30, 0))]
    assert kind_of(cycled([REST, *stages])) == "incremental"


def test_short_sprints_at_several_loads_are_intervals():
    stages = [part for watts in (100, 200, 150, 200, 100, 200, 150, 200) for part in ((40, watts), (30, 30))]
    assert kind_of(cycled([REST, *stages])) == "intervals"


@pytest.mark.parametrize(("earlier", "kind"), [(200, "incremental"), (210, "unknown")])
def test_a_ramp_must_go_clearly_beyond_an_earlier_bout(earlier, kind):
    assert kind_of(cycled([REST, (240, earlier), (200, 0), *STEPS])) == kind


def test_a_load_that_contradicts_the_breaths_gives_a_question():
    ramp = cycled([REST, *STEPS])
    assert kind_of(replace(ramp, channels={**ramp.channels, "work_rate": 50.0 * (ramp.time > 120)})) == "unknown"


@pytest.mark.parametrize("kind", ["constant_load", "intervals", "rest", "unknown"])
def test_only_an_incremental_test_is_judged(kind):
    sick = recording(end_vo2=900, warmup_watts=10, off_line=1.0, patient=replace(MAN, nyha=3))
    judged, not_judged = (to_json(analyse(sick, corrections=Corrections(kind=each))) for each in ("incremental", kind))
    assert judged["parameters"]["vo2_peak_per_kg"]["flag"] and judged["classes"]["weber"]["class"] == "C"
    assert not_judged["test_kind"] == kind and not_judged["parameters"]["vo2_peak"]["value"] > 800
    assert {(each["z"], each["verdict"], each["flag"]) for each in not_judged["parameters"].values()} == {
        (None, None, False)
    }
    assert {each["class"] for each in not_judged["classes"].values()} == {None} and not not_judged["nyha_comparison"]


def test_a_kind_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match="kind of test"):
        Corrections(kind="ramp")


@pytest.mark.parametrize(("watts", "kind"), [(50, "unknown"), (200, "intervals")])
def test_one_breather_at_a_light_load_gives_a_question(watts, kind):
    assert kind_of(cycled([REST, (150, watts), (60, 0), (150, watts), REST])) == kind


@pytest.mark.parametrize(
    ("loads", "seconds", "kind"),
    [
        ((60, 100, 140), 360, "constant_load"),
        ((140, 60, 100), 360, "constant_load"),
        ((60, 100, 140), 240, "unknown"),  # stages with long pauses
        ((100, 100, 100), 360, "intervals"),
    ],
)
def test_loads_in_a_row_with_rests_between(loads, seconds, kind):
    assert kind_of(cycled([REST, *(part for watts in loads for part in ((seconds, watts), (240, 0)))])) == kind


@pytest.mark.parametrize(("broken_off_at", "kind"), [(150, "unknown"), (125, "incremental")])
def test_a_hard_ramp_that_is_taken_up_again_after_a_break_gives_a_question(broken_off_at, kind):
    before, after = (range(*ends, 25) for ends in ((25, broken_off_at + 1), (broken_off_at, 201)))
    stages = [*((60, watts) for watts in before), (180, 0), *((60, watts) for watts in after)]
    assert kind_of(cycled([REST, *stages, REST])) == kind


@pytest.mark.parametrize("seconds", [10, 15, 20])
def test_a_real_interruption_is_noticed_in_means(seconds):
    interrupted = read(shared_folder("clinic") / "patients" / "ms_5.xlsx")
    assert {kind_of(in_bins(interrupted, seconds, edge)) for edge in range(seconds)} == {"unknown"}
