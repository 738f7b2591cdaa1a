"""Each published limit, tried just inside and just outside. docs/standard-values.md gives the sources."""

from dataclasses import replace

import pytest

from kinetics_core import Estimate, Patient
from kinetics_core.clinical.expected import predictions_for
from kinetics_core.clinical.limits import LIMITS
from kinetics_core.clinical.myers import myers_score
from kinetics_core.clinical.readings import capacity, heart
from kinetics_core.clinical.readings.alone import NEAR_LIMIT, SUBMAXIMAL
from kinetics_core.norms.predictions import FOR_ADULTS
from tests.clinical.evidence import HEALTHY, MAN, NO_FALLS, over, told

# With a prediction of 100, a value is its own percentage. Without a sex no value has a z.
HUNDRED = dict.fromkeys(("vo2_peak", "vt1", "hr_peak", "o2_pulse_peak"), 100)
ANYONE = Patient(age=60, heart_failure=True, beta_blocker=False)

# Parameter, then neighbouring figures with their degrees.
EDGES = [
    ("vo2_peak", (84.6, None), (84.4, "mildly_reduced")),
    ("vo2_peak", (70, "mildly_reduced"), (69.4, "moderately_reduced")),
    ("vo2_peak", (50, "moderately_reduced"), (49.4, "severely_reduced")),
    ("vt1", (40, None), (39.4, "low")),
    ("off_time_12_5", (34.4, None), (35, "slow")),
    ("ve_vco2_slope", (30, None), (30.1, "slightly_raised")),
    ("ve_vco2_slope", (34.9, "slightly_raised"), (35, "raised")),
    *((id, (34.9, None), (35, "raised")) for id in ("ve_vco2_lowest", "ve_vco2_at_vt1")),
    ("ve_vco2_slope_full", (29.9, None), (30, "slightly_raised")),
    ("ve_vco2_slope_full", (35.9, "slightly_raised"), (35.96, "raised")),
    ("ve_vco2_slope_full", (44.9, "raised"), (45, "markedly_raised")),
    ("vo2_work_slope", (8.1, None), (8, "low")),
    ("hr_peak", (85, None), (84.4, "low")),
    ("chronotropic_index", (0.6, None), (0.59, "low")),
    ("hr_recovery_60", (12.6, None), (12.4, "slow")),
    ("o2_pulse_peak", (80, None), (79.4, "low")),
    ("breathing_reserve", (15, None), (14.4, "low")),
    ("pet_co2_rise", (3, None), (2.9, "blunted")),
    ("spo2_lowest", (95, None), (94.4, "low")),
]
VERDICTS = {None: "normal", "slightly_raised": "borderline"}
OUTSIDE = {id: outside[0] for id, _, outside in EDGES}


def judged(id, value, patient=ANYONE, predicted=HUNDRED, **others):
    values = {"ve_vco2_slope_full": None, **NO_FALLS, **others, id: value}
    return told(patient, predicted=predicted, **values).analysis.readings[id]


@pytest.mark.parametrize(("id", "inside", "outside"), EDGES)
def test_each_side_of_a_limit(id, inside, outside):
    for figure, degree in (inside, outside):
        reading = judged(id, figure)
        assert (reading.degree, reading.verdict) == (degree, VERDICTS.get(degree, "abnormal"))
        assert not reading.uncertain and reading.reasons == ()


def test_every_limit_is_tried():
    assert set(OUTSIDE) == set(LIMITS)


def test_a_breathing_reserve_needs_its_litres_too():
    # 20% in reserve is a quarter of the ventilation.
    assert [judged("breathing_reserve", 20, ve_peak=each).verdict for each in (42.4, 41.6)] == ["normal", "abnormal"]


def test_a_percentage_is_of_the_prediction_and_both_peaks_share_it():
    found = told(vo2_peak=1200).readings
    assert (found["vo2_peak"].percent_of_predicted, found["vo2_peak"].degree) == (60, "moderately_reduced")
    assert found["vo2_peak_per_kg"] == found["vo2_peak"]


def test_a_time_that_was_not_reached_is_judged_only_once_it_is_past_the_mark():
    assert [judged("off_time_12_5", over(bound)).verdict for bound in (None, 34, 35)] == [None, None, "abnormal"]
    assert judged("hr_recovery_60", over(5)).verdict is None


def test_an_interval_across_the_limit_or_a_caution_makes_a_verdict_uncertain():
    assert not judged("off_time_12_5", (50, 35, 60)).uncertain
    for estimate in ((50, 34, 60), (30, 25, 35)):
        reading = judged("off_time_12_5", estimate)
        assert reading.uncertain and reading.has(NEAR_LIMIT) and not reading.has(SUBMAXIMAL)
    assert judged("off_time_12_5", Estimate.of(50).cautioned("A gap.")).uncertain


def test_a_submaximal_effort_casts_doubt_only_on_low_peak_values():
    doubted = {id for id, figure in OUTSIDE.items() if judged(id, figure, rer_peak=1.0).uncertain}
    assert doubted == {"vo2_peak", "hr_peak", "chronotropic_index", "hr_recovery_60", "o2_pulse_peak"}
    assert not judged("vo2_peak", 90, rer_peak=1.0).uncertain


def test_a_beta_blocker_casts_doubt_on_a_low_heart_rate_but_not_on_dobres_index():
    blocked = replace(ANYONE, beta_blocker=True)
    assert {id for id, figure in OUTSIDE.items() if judged(id, figure, blocked).uncertain} == {"hr_peak"}
    assert not judged("hr_peak", 90, blocked).uncertain


def test_dobres_limit_is_certain_only_in_heart_failure():
    assert judged("chronotropic_index", 0.5, HEALTHY).has(heart.FOR_HEART_FAILURE)
    assert [judged("chronotropic_index", 0.5, each).uncertain for each in (HEALTHY, MAN)] == [True, False]


def test_no_verdict_for_a_child_or_without_the_prediction():
    child = judged("hr_recovery_60", 5, Patient(age=17))
    assert child.verdict is None and child.has(FOR_ADULTS) and not child.uncertain
    assert not judged("hr_recovery_60", 5).has(FOR_ADULTS)
    assert judged("hr_peak", 50, predicted={}).verdict is None


# For a man of 55 on a cycle, FRIEND's 15th percentile lies near 18 mL/kg/min and its 3rd near 14. At 180 cm,
# 1.2 times the ideal mass is 97.8 kg.
@pytest.mark.parametrize(
    ("percent", "per_kg", "mass_kg", "verdict", "note"),
    [
        (90, 25, 120, "normal", None),
        (90, 16.5, 97.7, "normal", None),
        (90, 16.5, 97.9, "normal", capacity.LOW_PER_KG_BY_MASS),
        (90, 10, 97.9, "normal", capacity.LOW_PER_KG_BY_MASS),
        (90, 10, 97.7, "borderline", capacity.LOW_PER_KG),
        (80, 25, 75, "borderline", capacity.USUAL_PER_KG),
        (80, 16.5, 75, "abnormal", None),
        (80, 10, 120, "abnormal", None),
        (60, 25, 75, "abnormal", None),
    ],
)
def test_peak_has_one_verdict_where_percentage_and_z_differ(percent, per_kg, mass_kg, verdict, note):
    peak = per_kg * mass_kg
    reading = judged("vo2_peak", peak, replace(MAN, mass_kg=mass_kg), {"vo2_peak": 100 * peak / percent})
    assert (reading.verdict, [reason.cause for reason in reading.reasons]) == (verdict, [note] if note else [])


def test_body_mass_explains_nothing_while_the_ideal_mass_is_unknown():
    assert (
        judged("vo2_peak", 1400, replace(MAN, mass_kg=140, height_cm=None), {"vo2_peak": 1500}).verdict == "borderline"
    )


@pytest.mark.parametrize(("id", "low"), [("vo2_peak", 800), ("vt1", 400)])
def test_the_z_stands_in_for_a_missing_prediction(id, low):
    reading = judged(id, low, MAN, predicted={})
    assert (reading.verdict, reading.basis, reading.degree) == ("abnormal", "z", "reduced")
    assert reading.percent_of_predicted is None


@pytest.mark.parametrize(
    ("details", "resting_rate", "predicted", "doubt"),
    [
        ({}, 70, 166, None),
        ({"diagnosis": "HFrEF"}, 70, 166, heart.BETA_BLOCKER_UNKNOWN),
        ({"diagnosis": "HFrEF", "beta_blocker": False}, 70, 166, None),
        ({"diagnosis": "HFrEF", "beta_blocker": True}, 70, 119, None),
        ({"diagnosis": "HFrEF", "beta_blocker": True}, None, 166, heart.BETA_BLOCKER),
        ({"diagnosis": "HFpEF", "beta_blocker": True}, 70, 166, heart.BETA_BLOCKER),
    ],
)
def test_the_predicted_heart_rate_allows_for_a_beta_blocker_in_hfref(details, resting_rate, predicted, doubt):
    patient = Patient(age=60, **details)
    assert predictions_for(patient, "cycle", "wasserman", resting_rate)["hr_peak"].value == predicted
    reasons = judged("hr_peak", 50, patient, hr_rest=resting_rate).reasons
    assert [reason.cause for reason in reasons] == ([doubt] if doubt else [])


@pytest.mark.parametrize(
    ("pulse", "shape", "verdict", "uncertain", "degree"),
    [
        (90, "rising", "normal", False, None),
        (90, None, "normal", False, None),
        (90, "flattening", "borderline", True, "flattening"),
        (90, "falling", "abnormal", True, "falling"),
        (70, "flattening", "abnormal", False, "low"),
    ],
)
def test_the_shape_of_the_o2_pulse(pulse, shape, verdict, uncertain, degree):
    reading = judged("o2_pulse_peak", pulse, context={"o2_pulse_shape": shape})
    assert (reading.verdict, reading.uncertain, reading.degree) == (verdict, uncertain, degree)
    assert bool(reading.reasons) == (shape in ("flattening", "falling"))


# Parameter: a figure that just earns no points, one that just does, and the points.
MYERS = {
    "ve_vco2_slope_full": (33.9, 33.96, 7),
    "hr_recovery_60": (7, 6, 5),
    "oues": (1401, 1400, 3),
    "pet_co2_rest": (33, 32.4, 3),
    "vo2_peak_per_kg": (14.1, 14, 2),
}
NO_POINTS = {id: Estimate.of(figures[0]) for id, figures in MYERS.items()}


def points_of(estimates):
    score = myers_score(estimates)
    return score.lowest, score.highest


@pytest.mark.parametrize("id", MYERS)
def test_each_part_of_myers_score(id):
    _, counting, points = MYERS[id]
    assert points_of(NO_POINTS) == (0, 0)
    assert points_of(NO_POINTS | {id: Estimate.of(counting)}) == (points, points)


def test_a_missing_part_of_myers_score_gives_a_range():
    missing = dict.fromkeys(("pet_co2_rest", "hr_recovery_60"), Estimate.unavailable("x"))
    assert points_of(NO_POINTS | missing | {"ve_vco2_slope_full": Estimate.of(50)}) == (7, 15)
