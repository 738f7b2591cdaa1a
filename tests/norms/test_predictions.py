"""Expected values are worked by hand from the published equations, which docs/standard-values.md gives."""

import json
from dataclasses import replace

import pytest

from kinetics_core import Estimate, InputError, Patient, analyse, to_json
from kinetics_core.norms import predictions
from kinetics_core.norms.friend import friend_vt1_reference
from kinetics_core.norms.predictions import predicted_o2_pulse, predicted_peak_heart_rate, predicted_peak_vo2
from kinetics_core.norms.scoring import Circumstances, score
from tests.made import recording

MAN = Patient(age=60, sex="m", mass_kg=90, height_cm=175)
WOMAN = Patient(age=60, sex="f", mass_kg=75, height_cm=162)


@pytest.mark.parametrize(
    ("patient", "cycle", "treadmill"),
    [
        (MAN, 2277, 2528),
        (replace(MAN, mass_kg=65), 2024, 2247),
        (WOMAN, 1402, 1556),
        (replace(WOMAN, mass_kg=55), 1280, 1421),
    ],
)
def test_wasserman(patient, cycle, treadmill):
    assert predicted_peak_vo2(patient, "cycle").value == pytest.approx(cycle, abs=1)
    assert predicted_peak_vo2(patient, "treadmill").value == pytest.approx(treadmill, abs=1)


def test_friend_2018():
    # 180 pounds and 70 inches: 45.2 − 17.5 − 10.9 − 27 + 47.6 − 0.46
    man = Patient(age=50, sex="m", mass_kg=81.6466, height_cm=177.8)
    assert predicted_peak_vo2(man, "treadmill", "friend2018").value / man.mass_kg == pytest.approx(36.94, abs=0.001)
    woman = replace(man, sex="f")
    assert predicted_peak_vo2(woman, "cycle", "friend2018").value / man.mass_kg == pytest.approx(25.58, abs=0.001)


def test_friend_2018_is_withheld_where_it_nears_zero():
    # At 85 and 86 y this woman is predicted 13.33 and 12.98 mL/kg/min.
    woman = Patient(sex="f", mass_kg=81.6466, height_cm=177.8)
    inside, outside = (predicted_peak_vo2(replace(woman, age=age), "cycle", "friend2018") for age in (85, 86))
    assert inside.value and outside.value is None and outside.reason.cause == predictions.BEYOND_EQUATION


def test_an_unknown_ergometer_is_taken_for_a_cycle_and_named():
    assumed, known = predicted_peak_vo2(MAN, None), predicted_peak_vo2(MAN, "cycle")
    assert (assumed.value, assumed.reason.cause, known.reason) == (known.value, predictions.CYCLE_ASSUMED, None)


@pytest.mark.parametrize(
    ("field", "word"), [("age", "age"), ("sex", "sex"), ("mass_kg", "mass"), ("height_cm", "height")]
)
def test_no_prediction_without_a_detail(field, word):
    prediction = predicted_peak_vo2(replace(MAN, **{field: None}), "cycle")
    assert prediction.value is None and prediction.percent(2000) is None and word in prediction.reason.fact


@pytest.mark.parametrize(("age", "given"), [(17.9, False), (18, True), (None, False)])
def test_predictions_are_for_adults(age, given):
    patient = replace(MAN, age=age)
    peak = predicted_peak_vo2(patient, "cycle")
    pulses = [predicted_o2_pulse(patient, peak), predictions.predicted_lowest_ve_vco2(patient)]
    assert {each.value is not None for each in (peak, predicted_peak_heart_rate(patient), *pulses)} == {given}


def test_heart_rate_and_o2_pulse():
    assert predicted_peak_heart_rate(MAN).value == 166
    blocked = [predictions.predicted_blocked_heart_rate(60, 70, each).value for each in ("treadmill", "cycle")]
    assert blocked == [124, 119]
    peak = predicted_peak_vo2(MAN, "cycle")
    assert predicted_o2_pulse(MAN, peak).value == pytest.approx(2277 / 166, abs=0.01)
    on_a_belt = predicted_peak_vo2(MAN, "treadmill")
    assert predicted_o2_pulse(MAN, on_a_belt).value == pytest.approx(2528 / 166, abs=0.01)


def test_the_lowest_ventilatory_equivalent_by_sun():
    # 27.94 + 0.108 × 60 − 0.0376 × 175, and for the woman of 162 cm 0.97 more.
    lowest = [predictions.predicted_lowest_ve_vco2(each).value for each in (MAN, WOMAN)]
    assert lowest == pytest.approx([27.84, 29.30], abs=0.005)


def test_vt1_is_scored_per_kg():
    # FRIEND's median for men of 50–59 is 14.0 mL/kg/min on a cycle and 18.1 on a treadmill.
    man = Patient(age=55, sex="m", mass_kg=100)
    result = score(Estimate.of(1810), friend_vt1_reference("treadmill"), man, Circumstances("treadmill"))
    assert (result.z, result.predicted) == pytest.approx((0, 1810), abs=1e-6)
    low = score(Estimate.of(1000), friend_vt1_reference("cycle"), man, Circumstances("cycle"))
    assert low.percentile == pytest.approx(5) and low.predicted == pytest.approx(1400)
    no_mass = score(Estimate.of(1000), friend_vt1_reference("cycle"), replace(man, mass_kg=None), Circumstances())
    assert no_mass.z is None and "Body mass is not known" in no_mass.reason


def test_json_gives_the_chosen_equation():
    test = recording(patient=MAN)
    for equation, expected in (("wasserman", 2277), ("friend2018", 29.47 * 90)):
        values = json.loads(json.dumps(to_json(analyse(test, predicted=equation))))["parameters"]
        peak, vt1 = values["vo2_peak"], values["vt1"]
        assert peak["predicted"] == pytest.approx(expected, abs=1)
        assert peak["percent_of_predicted"] == pytest.approx(100 * peak["value"] / expected, abs=0.1)
        assert vt1["percent_of_predicted_peak"] == pytest.approx(100 * vt1["value"] / expected, abs=0.1)
    with pytest.raises(InputError, match="wasserman or friend2018"):
        analyse(test, predicted="jones")
