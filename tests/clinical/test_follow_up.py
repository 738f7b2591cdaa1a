from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pytest

from kinetics_core import Corrections, Estimate, Patient, analyse
from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.follow_up import compare, step_of
from kinetics_core.clinical.protocol import Protocol
from kinetics_core.clinical.same_person import doubt_of_same_person
from kinetics_core.ramp.cool_down import CoolDown
from kinetics_core.ramp.recovery_times import FELL_AT_ONCE
from kinetics_core.report.ramp.since_last_test import change_since
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.clinical.evidence import over
from tests.made import analysed, recording

RECOVERY = ("off_reduction_60", "off_reduction_120", "off_slope", "off_time_12_5")


def simulated(seed, **truth):
    return analysed(USUAL_NOISE, seed, **truth).report


@cache
def _any_report():
    return analysed().report


def visit(protocol=None, patient=None, effort="maximal", **estimates):
    """A report that has only these values."""
    nothing = Estimate.unavailable("Not there.")
    values = {id: replace(each, estimate=estimates.get(id, nothing)) for id, each in _any_report().values.items()}
    how = {"patient": Patient(**patient or {}), "protocol": Protocol(**protocol or {}), "effort": Effort(effort)}
    return replace(_any_report(), tested_on=None, values=values, by_load=(), **how)


def basis(before, after):
    return " ".join(change_since(before, after).main.notes)


def test_a_real_change_is_named_with_its_direction():
    usual, slow = simulated(1), simulated(2, tau_off=140)
    trends = change_since(usual, slow).trends
    assert [trends[id] for id in ("off_slope", "off_reduction_60")] == ["worse", "worse"]
    assert change_since(slow, usual).trends["off_slope"] == "better"
    assert "day-to-day" in basis(usual, slow) and "Keteyian" in basis(usual, slow)


@pytest.mark.parametrize("watts", [70, 120])
def test_a_change_of_cool_down_is_no_change_in_the_patient(watts):
    light, heavy = simulated(1), simulated(2, recovery_watts=watts)
    for change in (change_since(light, heavy), change_since(heavy, light)):
        assert not {change.trends[id] for id in RECOVERY} & {"better", "worse"}
        assert change.trends["off_reduction_120"] == "other_cool_down" and "cool-downs differ" in change.summary


def test_a_slower_recovery_still_shows_after_a_slightly_other_cool_down():
    assert (
        change_since(simulated(1), simulated(2, tau_off=200, recovery_watts=45)).trends["off_reduction_60"] == "worse"
    )


@pytest.mark.parametrize(("share", "trend"), [(0.299, "worse"), (0.301, "other_cool_down")])
def test_cool_downs_differ_from_a_twentieth_of_the_peak_load(share, trend):
    def after(share, fall):
        return visit(
            {"cool_down": CoolDown(share, share, share)}, off_reduction_60=Estimate.of(fall, (fall - 1, fall + 1))
        )

    assert change_since(after(0.25, 30), after(share, 28)).trends["off_reduction_60"] == trend


def test_a_t12_5_that_the_review_leaves_out_is_not_judged():
    at_once = Estimate.of(1, (0, 5)).cautioned(FELL_AT_ONCE)
    assert step_of("off_time_12_5", Estimate.of(40, (35, 45)), at_once).trend == "not_judged"
    assert step_of("off_time_12_5", Estimate.of(40, (35, 45)), Estimate.of(1, (0, 5))).trend == "better"


def test_two_visits_at_the_same_load():
    fit = analysed(end_heart_rate=150).report
    table = change_since(fit, analysed(end_heart_rate=170).report).same_load
    rows = {row[0]: row[1:] for row in table.rows}
    assert " W)" in table.title and rows["V̇O₂ (mL/min)"][2] == "0" and 15 <= int(rows["Heart rate (/min)"][2]) <= 20
    assert not change_since(fit, visit()).same_load.rows


@pytest.mark.slow
def test_no_change_passes_the_noise_about_one_time_in_twenty():
    changes = [compare(simulated(2 * seed).visit, simulated(2 * seed + 1).visit).steps for seed in range(60)]
    ids = ("off_slope", "off_reduction_60", "off_reduction_120", "tau_on", "mrt_ramp")
    passed = [each[id].trend != "within_noise" for each in changes for id in ids if id in each]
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
    changes = [step_of(id, Estimate.of(before), Estimate.of(before + each)) for each in differences]
    fall = {"better": "worse", "worse": "better"}[rise]
    assert [change.trend for change in changes] == ["within_noise", "within_noise", rise, fall]
    assert changes[2].yardstick == "retest" and changes[2].after - before == pytest.approx(limit + step)


def test_noise_beyond_the_published_limit_takes_its_place():
    change = step_of("vo2_peak", Estimate.of(1000, (850, 1150)), Estimate.of(1200, (1000, 1400)))
    assert (change.trend, change.usual, change.yardstick) == ("within_noise", (750, 1250), "breaths")
    lopsided = step_of("vo2_peak", Estimate.of(1000, (1000, 1200)), Estimate.of(1190, (1190, 1190)))
    assert (lopsided.usual, lopsided.yardstick) == ((837, 1200), "breaths")
    assert step_of("vo2_peak_per_kg", Estimate.of(5), Estimate.of(5)).usual == (4.2, 5.8)


def test_lopsided_intervals_take_the_sides_that_face_each_other():
    change = step_of("tau_off", Estimate.of(100, (94, 130)), Estimate.of(151, (111, 159)).cautioned("A gap."))
    assert (change.usual, change.trend, change.caution) == ((90, 150), "worse", True)


def test_a_value_without_a_yardstick_or_a_direction_is_not_judged():
    assert step_of("oues", Estimate.of(1000), Estimate.of(3000)).trend == "not_judged"
    assert step_of("tau_off", Estimate.of(50, (45, 55)), Estimate.of(200)).trend == "not_judged"
    assert step_of("hr_peak", Estimate.of(99, (98, 100)), Estimate.of(170, (169, 171))).trend == "not_judged"


def test_onset_values_of_different_methods_are_not_compared():
    def by(method, value):
        return replace(Estimate.of(value, (value - 1, value + 1)), method=method)

    assert step_of("tau_on", by("warmup", 30), by("protocol", 90)).trend == "other_method"
    assert step_of("tau_on", by("protocol", 30), by("protocol", 90)).trend == "worse"
    assert step_of("vt1", by("found", 900), by("confirmed", 600)).trend == "worse"


def test_the_summary_sorts_the_main_values():
    before = {"vo2_peak": 2000, "vo2_peak_per_kg": 25, "ve_vco2_slope_full": 40, "off_slope": -9, "off_reduction_60": 9}
    after = {"vo2_peak": 1600, "vo2_peak_per_kg": 24, "ve_vco2_slope_full": 30, "off_slope": -5}
    comparison = change_since(*(visit(**{id: Estimate.of(each[id]) for id in each}) for each in (before, after)))
    assert comparison.summary.startswith(
        "Worse: peak V̇O₂. Better: V̇E/V̇CO₂ slope. No clear change: peak V̇O₂ per kg. Not judged: recovery slope. Not "
    )
    assert comparison.summary.endswith("V̇O₂ fall at 60 s and V̇O₂ fall at 120 s.")
    assert "day-to-day" not in comparison.main.notes[0] and not comparison.warning
    assert "share none" in change_since(visit(), visit()).summary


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
    assert change_since(first, same).warning == "" and words in change_since(first, different).warning


def test_a_difference_in_effort_is_named():
    assert change_since(visit(), visit(effort="unknown")).warning == ""
    assert "effort (maximal, then submaximal)" in change_since(visit(), visit(effort="submaximal")).warning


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
    ramp, constant = simulated(1), analyse(recording(), corrections=Corrections(kind="constant_load")).report
    for comparison in (change_since(ramp, constant), change_since(constant, ramp)):
        assert comparison.trends == {} and "not both incremental" in comparison.summary


def test_the_basis_says_which_limits_rest_on_the_breaths_alone():
    slope, peak = {"off_slope": Estimate.of(-9, (-10, -8))}, {"vo2_peak": Estimate.of(2000)}
    assert basis(visit(**slope), visit(**slope)).startswith("The limits are the noise of the breaths alone")
    assert "The other limits are the noise" in basis(visit(**slope, **peak), visit(**slope, **peak))


@pytest.mark.parametrize(
    ("bound", "other", "later", "earlier"),
    [
        (61, Estimate.of(50, (40, 60)), "worse", "better"),
        (60, Estimate.of(50, (40, 60)), "not_judged", "not_judged"),
        (200, Estimate.of(50), "not_judged", "not_judged"),
        (200, over(50), "not_judged", "not_judged"),
    ],
)
def test_a_bound_shows_a_change_only_above_the_other_interval(bound, other, later, earlier):
    rose, fell = step_of("off_time_12_5", other, over(bound)), step_of("off_time_12_5", over(bound), other)
    assert (rose.trend, fell.trend) == (later, earlier) and rose.after == fell.before == bound


def test_the_rule_for_bounds_is_explained_only_where_there_is_one():
    usual = {"off_time_12_5": Estimate.of(30, (25, 35)), "vo2_peak_per_kg": Estimate.of(20)}
    bases = [basis(visit(**usual), visit(**usual | later)) for later in ({}, {"off_time_12_5": over(60)})]
    assert ["A bound shows" in each for each in bases] == [False, True]
