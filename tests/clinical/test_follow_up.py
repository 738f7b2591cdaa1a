from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from kinetics_core import Corrections, Estimate, Patient, analyse
from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.follow_up import Visit, change_of, compare
from kinetics_core.clinical.protocol import Protocol
from kinetics_core.clinical.same_person import doubt_of_same_person
from kinetics_core.parameters import PARAMETERS
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.clinical.evidence import over
from tests.made import analysed, recording

NOTHING = dict.fromkeys(PARAMETERS, Estimate.unavailable("Not there."))


def simulated(seed, **truth):
    return analysed(USUAL_NOISE, seed, **truth).visit


def visit(protocol=None, patient=None, effort="maximal", **estimates):
    return Visit(None, NOTHING | estimates, Patient(**patient or {}), Protocol(**protocol or {}), Effort(effort, ""))


def test_a_real_change_is_named_with_its_direction():
    usual, slow = simulated(1), simulated(2, tau_off=140)
    comparison = compare(usual, slow)
    assert [comparison.changes[id].judgement for id in ("off_slope", "off_reduction_60")] == ["worse", "worse"]
    assert compare(slow, usual).changes["off_slope"].judgement == "better"
    assert "day-to-day" in comparison.basis and "Keteyian" in comparison.basis


@pytest.mark.slow
def test_no_change_passes_the_noise_about_one_time_in_twenty():
    changes = [compare(simulated(2 * seed), simulated(2 * seed + 1)).changes for seed in range(60)]
    ids = ("off_slope", "off_reduction_60", "off_reduction_120", "tau_on", "mrt_ramp")
    passed = [each[id].judgement != "within noise" for each in changes for id in ids if id in each]
    assert np.mean(passed) == pytest.approx(0.05, abs=0.035)


# 2.77 times Keteyian's 5.9%, 4.8% and 6.8%: 16.3%, 13.3% and 18.8%.
@pytest.mark.parametrize(
    ("id", "before", "limit", "step", "rise"),
    [
        ("vo2_peak", 1000, 163, 1, "better"),
        ("vo2_peak_per_kg", 20, 3.3, 0.1, "better"),
        ("ve_vco2_slope", 40, 5.3, 0.1, "worse"),
        ("ve_vco2_slope_full", 40, 5.3, 0.1, "worse"),
        ("vt1", 1000, 188, 1, "better"),
    ],
)
def test_each_side_of_the_published_limits(id, before, limit, step, rise):
    differences = (limit, -limit, limit + step, -limit - step)
    changes = [change_of(id, Estimate.of(before), Estimate.of(before + each)) for each in differences]
    fall = {"better": "worse", "worse": "better"}[rise]
    assert [change.judgement for change in changes] == ["within noise", "within noise", rise, fall]
    assert changes[2].yardstick == "retest" and changes[2].difference == pytest.approx(limit + step)


def test_noise_beyond_the_published_limit_takes_its_place():
    change = change_of("vo2_peak", Estimate.of(1000, (850, 1150)), Estimate.of(1200, (1000, 1400)))
    assert (change.judgement, change.usual, change.yardstick) == ("within noise", (750, 1250), "breaths")
    lopsided = change_of("vo2_peak", Estimate.of(1000, (1000, 1200)), Estimate.of(1190, (1190, 1190)))
    assert (lopsided.usual, lopsided.yardstick) == ((837, 1200), "breaths")
    assert change_of("vo2_peak_per_kg", Estimate.of(5), Estimate.of(5)).usual == (4.2, 5.8)


def test_lopsided_intervals_take_the_sides_that_face_each_other():
    change = change_of("tau_off", Estimate.of(100, (94, 130)), Estimate.of(151, (111, 159)).cautioned("A gap."))
    assert (change.usual, change.judgement, change.caution) == ((90, 150), "worse", True)


def test_a_value_without_a_yardstick_or_a_direction_is_not_judged():
    assert change_of("oues", Estimate.of(1000), Estimate.of(3000)).judgement == "not judged"
    assert change_of("tau_off", Estimate.of(50, (45, 55)), Estimate.of(200)).judgement == "not judged"
    assert change_of("hr_peak", Estimate.of(99, (98, 100)), Estimate.of(170, (169, 171))).judgement == "not judged"


def test_onset_values_of_different_methods_are_not_compared():
    def by(method, value):
        return replace(Estimate.of(value, (value - 1, value + 1)), method=method)

    assert change_of("tau_on", by("warmup", 30), by("protocol", 90)).judgement == "other method"
    assert change_of("tau_on", by("protocol", 30), by("protocol", 90)).judgement == "worse"
    assert change_of("vt1", by("found", 900), by("confirmed", 600)).judgement == "worse"


def test_the_summary_sorts_the_main_values():
    before = {"vo2_peak": 2000, "vo2_peak_per_kg": 25, "ve_vco2_slope_full": 40, "off_slope": -9, "off_reduction_60": 9}
    after = {"vo2_peak": 1600, "vo2_peak_per_kg": 24, "ve_vco2_slope_full": 30, "off_slope": -5}
    comparison = compare(*(visit(**{id: Estimate.of(each[id]) for id in each}) for each in (before, after)))
    assert comparison.summary.startswith(
        "Worse: peak V̇O₂. Better: V̇E/V̇CO₂ slope. No clear change: peak V̇O₂ per kg. Not judged: recovery slope. Not "
    )
    assert comparison.summary.endswith("V̇O₂ fall at 60 s and V̇O₂ fall at 120 s.")
    assert "day-to-day" not in comparison.basis and comparison.warning is None
    assert "share none" in compare(visit(), visit()).summary


@pytest.mark.parametrize(
    ("part", "field", "before", "alike", "other", "words"),
    [
        ("protocol", "ergometer", "cycle", None, "treadmill", "ergometer (cycle, then treadmill)"),
        ("protocol", "passive_recovery", False, False, True, "recovery (active, then passive or unloaded)"),
        ("protocol", "warmup_watts", 20, 24.4, 24.5, "warm-up load (20, then 24 W)"),
        ("protocol", "watts_per_min", 0, 1.7, 1.8, "ramp rate"),
        ("protocol", "recovery_watts", 20, 15.6, 15.5, "recovery load"),
        ("protocol", "recovery_s", 120, 164, 165, "length of recovery (120, then 165 s)"),
        ("protocol", "recovery_s", 300, 170, 169, "length of recovery"),
        ("patient", "beta_blocker", False, None, True, "beta-blocker (not taken, then taken)"),
        ("patient", "mass_kg", 100, 98.1, 97.9, "body mass (100, then 98 kg)"),
    ],
)
def test_a_difference_in_how_the_tests_were_run_is_named(part, field, before, alike, other, words):
    first, same, different = (visit(**{part: {field: each}}) for each in (before, alike, other))
    assert compare(first, same).warning is None and words in compare(first, different).warning


def test_a_difference_in_effort_is_named():
    assert compare(visit(), visit(effort="unknown")).warning is None
    assert "effort (maximal, then submaximal)" in compare(visit(), visit(effort="submaximal")).warning


@pytest.mark.parametrize(
    ("field", "alike", "other", "word"),
    [
        ("sex", None, "f", "sex"),
        ("age", 61.9, 62.1, "age"),
        ("age", 58.1, 57.9, "age"),
        ("height_cm", 176, 176.1, "height"),
    ],
)
def test_another_persons_test_is_noticed(field, alike, other, word):
    earlier = Patient(age=50, sex="m", height_cm=170)

    def doubt(value):
        later = replace(earlier, **{"age": 60, field: value})
        return doubt_of_same_person(earlier, date(2015, 1, 1), later, date(2025, 1, 1))

    assert doubt(alike) is None and f"disagree on {word}:" in doubt(other)


def test_another_kind_of_test_is_not_compared_with_a_ramp():
    ramp, constant = simulated(1), analyse(recording(), corrections=Corrections(kind="constant_load")).visit
    for comparison in (compare(ramp, constant), compare(constant, ramp)):
        assert comparison.changes == {} and "not both incremental" in comparison.summary


def test_the_basis_says_which_limits_rest_on_the_breaths_alone():
    slope, peak = {"off_slope": Estimate.of(-9, (-10, -8))}, {"vo2_peak": Estimate.of(2000)}
    assert compare(visit(**slope), visit(**slope)).basis.startswith("The limits are the noise of the breaths alone")
    assert "The other limits are the noise" in compare(visit(**slope, **peak), visit(**slope, **peak)).basis


@pytest.mark.parametrize(
    ("bound", "other", "later", "earlier"),
    [
        (61, Estimate.of(50, (40, 60)), "worse", "better"),
        (60, Estimate.of(50, (40, 60)), "not judged", "not judged"),
        (200, Estimate.of(50), "not judged", "not judged"),
        (200, over(50), "not judged", "not judged"),
    ],
)
def test_a_bound_shows_a_change_only_above_the_other_interval(bound, other, later, earlier):
    rose, fell = change_of("off_time_12_5", other, over(bound)), change_of("off_time_12_5", over(bound), other)
    assert (rose.judgement, fell.judgement) == (later, earlier) and rose.after == fell.before == bound


def test_the_rule_for_bounds_is_explained_only_where_there_is_one():
    usual = {"off_time_12_5": Estimate.of(30, (25, 35)), "vo2_peak_per_kg": Estimate.of(20)}
    bases = [compare(visit(**usual), visit(**usual | later)).basis for later in ({}, {"off_time_12_5": over(60)})]
    assert ["A bound shows" in basis for basis in bases] == [False, True]
