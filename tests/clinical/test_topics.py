"""The one verdict of each topic, with the readings that it is made from."""

import pytest

from kinetics_core import Patient
from kinetics_core.estimate import Estimate
from kinetics_core.ramp.recovery_times import FELL_AT_ONCE
from tests.clinical.evidence import HEALTHY, NO_FALLS, doubtful, over, own_norm, told

FALL_60, FALL_120, SLOPE, T12_5 = "off_reduction_60", "off_reduction_120", "off_slope", "off_time_12_5"


def test_there_are_always_the_same_four():
    bare = told(**dict.fromkeys(["rer_peak", "vo2_peak", "ve_vco2_slope_full", T12_5]), **NO_FALLS)
    for topics in (told().topics, bare.topics):
        assert list(topics) == ["effort", "peak", "ventilation", "recovery"]
    assert {(each.is_measured, each.verdict, each.degree, each.uncertain) for each in bare.topics.values()} == {
        (False, None, None, False)
    }


@pytest.mark.parametrize(
    ("rer", "expected"),
    [
        (1.106, ("normal", "maximal", False)),
        (1.10, ("normal", "maximal", True)),
        (1.09, ("borderline", "submaximal", True)),
        (1.084, ("borderline", "submaximal", False)),
        (doubtful(1.2), ("normal", "maximal", True)),
    ],
)
def test_effort(rer, expected):
    effort = told(HEALTHY, rer_peak=rer).topics["effort"]
    assert (effort.verdict, effort.degree, effort.uncertain) == expected


@pytest.mark.parametrize(
    ("slope", "verdict", "degree"),
    [
        (29.9, "normal", "efficient"),
        (30.0, "borderline", "borderline"),
        (35.9, "borderline", "borderline"),
        (36.0, "abnormal", "inefficient"),
        (44.9, "abnormal", "inefficient"),
        (45.0, "abnormal", "markedly_inefficient"),
    ],
)
def test_in_heart_failure_ventilation_follows_the_published_classes(slope, verdict, degree):
    topic = told(ve_vco2_slope_full=slope).topics["ventilation"]
    assert (topic.verdict, topic.degree) == (verdict, degree)


def test_the_shorter_slope_is_judged_only_in_place_of_that_of_the_whole_test():
    both, alone = told(ve_vco2_slope=40), told(ve_vco2_slope=40, ve_vco2_slope_full=None)
    assert both.topics["ventilation"].verdict == "normal" and "ve_vco2_slope" not in both.readings
    assert (alone.topics["ventilation"].verdict, alone.topics["ventilation"].parameter) == ("abnormal", "ve_vco2_slope")


def test_peak_is_given_per_kg_where_the_mass_is_known():
    assert told().topics["peak"].parameter == "vo2_peak_per_kg"
    assert told(Patient(age=55, sex="m")).topics["peak"].parameter == "vo2_peak"


@pytest.mark.parametrize(
    ("values", "verdict", "uncertain", "speaker"),
    [
        ({}, "normal", False, FALL_60),
        ({FALL_60: 23.2}, "normal", False, FALL_60),
        ({FALL_60: 22.5}, "borderline", False, FALL_60),
        ({FALL_60: 17.7}, "borderline", False, FALL_60),
        ({FALL_60: 17.0}, "abnormal", False, FALL_60),
        ({FALL_120: 38.1}, "borderline", False, FALL_120),
        ({FALL_60: 20, FALL_120: 37.4}, "abnormal", False, FALL_120),
        # A bad verdict is certain if any value is sure of it, and a normal one only if all are.
        ({FALL_60: (17, 12, 22)}, "abnormal", True, FALL_60),
        ({FALL_60: (17, 12, 22), FALL_120: 30}, "abnormal", False, FALL_120),
        ({FALL_120: (48, 40, 56)}, "normal", True, FALL_60),
        # The slope counts for less.
        ({SLOPE: -5}, "normal", True, FALL_60),
        ({SLOPE: -1}, "abnormal", True, SLOPE),
        # T12.5 leads only where no fall is scored.
        ({T12_5: 34}, "normal", False, FALL_60),
        ({T12_5: 35}, "borderline", False, T12_5),
        ({T12_5: (40, 30, 50)}, "borderline", True, T12_5),
        ({T12_5: 35, FALL_60: None}, "borderline", False, T12_5),
        ({T12_5: 35, FALL_120: None}, "borderline", False, T12_5),
        ({T12_5: 34, **NO_FALLS}, "normal", False, T12_5),
        ({T12_5: 35, **NO_FALLS}, "abnormal", False, T12_5),
        ({T12_5: over(45), **NO_FALLS}, "abnormal", False, T12_5),
        ({T12_5: over(30), **NO_FALLS}, None, False, T12_5),
        ({T12_5: Estimate.of(1, (0, 9)).cautioned(FELL_AT_ONCE), **NO_FALLS}, None, False, FALL_60),
        # A small group, or a bound of τ, never decides.
        ({"tau_off": 400}, "normal", False, FALL_60),
        ({"tau_off": over(146)}, "normal", False, FALL_60),
    ],
)
def test_the_rule_for_recovery(values, verdict, uncertain, speaker):
    topic = told(**values).topics["recovery"]
    assert (topic.verdict, topic.uncertain, topic.parameter) == (verdict, uncertain, speaker)


@pytest.mark.parametrize(
    ("fall", "reading"),
    [
        ((-3, -8, 2), ("abnormal", False)),
        ((6, 0, 12.4), ("abnormal", False)),
        ((6, 0, 12.5), ("abnormal", True)),
        (Estimate.of(2, (-2, 6)).cautioned("A doubt."), ("abnormal", True)),
        ((12.4, -1, 26), ("abnormal", True)),
        ((12.5, -1, 26), (None, False)),
        ((6, 0.1, 12), (None, False)),
        (Estimate.of(6), (None, False)),
    ],
)
def test_no_measurable_fall_is_abnormal_without_any_norm(fall, reading):
    result = told(Patient(), off_reduction_60=fall)
    assert result.verdict(FALL_60) == reading
    assert (result.topics["recovery"].degree == "delayed") == (reading[0] is not None)


def test_no_measurable_fall_is_certain_where_its_z_is():
    assert told(off_reduction_60=(6, -1, 13)).verdict(FALL_60) == ("abnormal", False)
    assert told(off_reduction_60=(9, -1, 19)).verdict(FALL_60) == ("abnormal", True)


def test_a_borderline_slope_by_itself_is_not_called_normal():
    topic = told(off_slope=-5, off_time_12_5=None, **dict.fromkeys([FALL_60, FALL_120])).topics["recovery"]
    assert (topic.verdict, topic.uncertain, topic.parameter) == ("borderline", True, SLOPE)


def test_a_flat_slope_does_not_deny_a_fall_that_was_measured():
    assert told(off_reduction_60=(13.2, 8.6, 17.9), off_slope=(0.3, -1.1, 1.8)).topics["recovery"].degree == "slow"


def test_a_laboratorys_own_norm_leads_in_recovery():
    """These curves put the median at 29.6 and the 97th percentile at 41.8."""
    for id in ("tau_off", T12_5):
        topic = told(references=[own_norm(id)], **{id: 43}).topics["recovery"]
        assert (topic.verdict, topic.parameter) == ("abnormal", id)
    assert told(references=[own_norm(T12_5)], off_time_12_5=36).topics["recovery"].verdict == "normal"


def test_elsewhere_a_usual_limit_goes_before_a_z():
    result = told(references=[own_norm("hr_recovery_60")], hr_recovery_60=14)
    assert result.verdict("hr_recovery_60") == ("normal", False)


def test_a_test_that_is_not_incremental_has_no_verdict():
    result = told(context={"kind": "intervals"}, ve_vco2_slope_full=50)
    assert result.topics == {} and result.readings == {}


def test_without_any_slope_the_topic_names_that_of_the_whole_test():
    assert told(ve_vco2_slope_full=None).topics["ventilation"].parameter == "ve_vco2_slope_full"


@pytest.mark.parametrize(
    ("rate", "pulse", "uncertain"),
    # Of 170/min and 12 mL. At 85% of that rate, the first two would give 80% and 79% of that pulse.
    [(115.6, 12, False), (114, 12, True), (143, 9.6, True), (144, 9.55, False), (90, 9, False)],
)
def test_an_o2_pulse_that_only_a_low_heart_rate_makes_normal(rate, pulse, uncertain):
    assert told(hr_peak=rate, o2_pulse_peak=pulse).readings["o2_pulse_peak"].uncertain == uncertain


@pytest.mark.parametrize(
    ("fall", "uncertain"),
    [((20, 17.5, 22.8), False), ((20, 17.3, 22.8), True), ((20, 17.5, 23), True), (doubtful(20), True)],
)
def test_a_borderline_recovery_is_uncertain_where_its_interval_leaves_that_band(fall, uncertain):
    recovery = told(off_reduction_60=fall).topics["recovery"]
    assert (recovery.verdict, recovery.uncertain) == ("borderline", uncertain)
