from dataclasses import replace

import pytest
from kinetics_core.clinical.judging import NOT_INCREMENTAL, Judged, score_all

from kinetics_core import Estimate
from kinetics_core.clinical.classes import Classification
from kinetics_core.clinical.limits import Judgement
from kinetics_core.norms.scoring import Circumstances
from tests.clinical.evidence import MAN, own_norm


def scores_of(references=(), ergometer="cycle", method="warmup"):
    estimates = {"vt1": Estimate.of(1120), "tau_on": replace(Estimate.of(45), method=method), "oues": Estimate.of(2000)}
    return score_all(estimates, references, MAN, Circumstances(ergometer), simulated=False)[0]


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
        ("protocol", "warmup", "not a warm-up"),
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


def test_a_refusal_leaves_no_score_verdict_or_class():
    scores, why = scores_of(), NOT_INCREMENTAL()
    refused = Judged(
        scores=scores,
        swiss_peak=scores["vt1"],
        limits={"vt1": Judgement("", "", "normal")},
        classes={"weber": Classification("Weber class", "", "", "A")},
        nyha_comparison=("It is typical.",),
    ).refused(why)
    for score in (*refused.scores.values(), refused.swiss_peak):
        assert (score.z, score.verdict, score.predicted, score.refusal) == (None, None, None, why)
    assert (refused.classes["weber"].name, refused.classes["weber"].reasons) == (None, (why,))
    assert not refused.limits and not refused.nyha_comparison
