from dataclasses import replace

import pytest

from kinetics_core import Corrections, Estimate, analyse
from kinetics_core.clinical.scores import score_all
from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.scoring import Circumstances
from kinetics_core.reasons import Cause
from tests.clinical.evidence import MAN, doubtful, own_norm, told
from tests.made import recording


def scores_of(references=(), ergometer="cycle", method="warmup"):
    estimates = {"vt1": Estimate.of(1120), "tau_on": replace(Estimate.of(45), method=method), "oues": Estimate.of(2000)}
    return score_all(estimates, references, MAN, Circumstances(ergometer))


# FRIEND's median VT1 for men of 50 to 59 is 14.0 mL/kg/min on a cycle, and 18.1 on a treadmill.
@pytest.mark.parametrize(("ergometer", "median"), [("cycle", 14.0), ("treadmill", 18.1), (None, 14.0)])
def test_vt1_is_scored_for_its_ergometer_and_else_for_a_cycle(ergometer, median):
    assert scores_of(ergometer=ergometer)["vt1"].predicted == pytest.approx(80 * median, rel=0.02)


def test_only_a_value_with_a_reference_is_scored_and_a_laboratorys_own_goes_first():
    assert set(scores_of()) == {"vt1", "tau_on"}
    scores = scores_of([own_norm("vt1"), own_norm("oues")])
    assert scores["vt1"].reference.name == scores["oues"].reference.name == "Ours"


@pytest.mark.parametrize(
    ("norm_is_for", "method", "refusal"),
    [
        (None, "warmup", None),
        (None, "protocol", "has no norm of its own"),
        ("protocol", "protocol", None),
        ("protocol", "warmup", None),  # the built-in group takes over
    ],
)
def test_onset_is_scored_only_against_people_who_were_measured_alike(norm_is_for, method, refusal):
    own = [replace(own_norm("tau_on"), methods=(norm_is_for,))] if norm_is_for else []
    score = scores_of(own, method=method)["tau_on"]
    if refusal:
        assert (score.z, score.verdict, score.refusal.code) == (None, None, "no_norm_for_method")
        assert refusal in score.reason
    else:
        assert score.z is not None and score.refusal is None


@pytest.mark.parametrize(("method", "scored"), [("warmup", True), ("first_stage", False)])
def test_the_deficit_of_a_first_stage_has_no_z(method, scored):
    score = told(tau_on_deficit=replace(Estimate.of(45), method=method)).analysis.scores["tau_on_deficit"]
    assert (score.z is not None) == scored


def test_a_vt1_near_the_peak_has_no_z_and_no_verdict():
    near = Estimate.of(1800).cautioned(Cause("vt1_near_peak", "It lies near the peak"))
    for estimate, is_judged in ((near, False), (doubtful(1800), True)):
        result = told(vt1=estimate)
        assert (result.analysis.scores["vt1"].z is not None) == ("vt1" in result.readings) == is_judged


def test_a_refusal_leaves_no_score_verdict_or_class():
    refused = analyse(recording(patient=MAN), corrections=Corrections(kind="intervals"))
    for score in (*refused.scores.values(), refused.swiss_peak):
        assert (score.z, score.verdict, score.predicted, score.refusal.code) == (None, None, None, "not_incremental")
    assert not any(each.name for each in refused.classes.values()) and not refused.report.heart_failure.nyha
    assert not any(reading.verdict for reading in refused.readings.values())


# At 55 y the fall at 60 s is 29.6 ± 6.5%: the 3rd percentile lies at 17.37%, and the 15th at 22.86%.
@pytest.mark.parametrize(
    ("fall", "finer", "verdict", "uncertain"),
    [
        (17.3, "abnormal", "abnormal", False),
        (17.5, "borderline", "borderline", False),
        (22.8, "borderline", "borderline", False),
        (23.0, "normal", "normal", False),
        ((10, 5, 17.3), "abnormal", "abnormal", False),
        ((10, 5, 17.5), "possibly abnormal", "abnormal", True),
        ((30, 17.3, 40), "inconclusive", "normal", True),
        ((30, 17.5, 40), "probably normal", "normal", True),
        ((30, 22.8, 40), "probably normal", "normal", True),
        ((30, 23.0, 40), "normal", "normal", False),
        (doubtful(5), "possibly abnormal", "abnormal", True),
        (doubtful(35), "probably normal", "normal", True),
    ],
)
def test_each_side_of_the_percentiles(fall, finer, verdict, uncertain):
    result = told(off_reduction_60=fall)
    score = result.analysis.scores["off_reduction_60"]
    assert result.verdict("off_reduction_60") == (verdict, uncertain)
    assert (score.verdict, score.flag) == (finer, verdict == "abnormal")


@pytest.mark.parametrize(
    ("z", "verdict"), [(1.0, "normal"), (1.1, "borderline"), (1.85, "borderline"), (1.9, "abnormal")]
)
def test_the_same_percentiles_hold_where_higher_is_worse(z, verdict):
    slope = builtin_references("cycle")["off_slope"].curves.value(z, 55, "m")
    assert told(off_slope=slope).verdict("off_slope")[0] == verdict


def test_a_scores_verdict_never_contradicts_the_reading():
    heavy = told(replace(MAN, mass_kg=180))
    assert heavy.analysis.scores["vo2_peak_per_kg"].flag and heavy.verdict("vo2_peak_per_kg") == ("normal", False)
    assert heavy.analysis.scores["vo2_peak_per_kg"].verdict == "normal"
