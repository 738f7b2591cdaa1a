"""Each safety finding, tried just inside and just outside its limit, from the file and as entered."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from kinetics_core import Corrections, InputError, Patient, analyse, to_json
from kinetics_core.patient import CHOICES
from tests.made import recording, with_channels

MAN = Patient(age=55, sex="m", mass_kg=80, height_cm=180)


@cache
def source():
    """Rest until 180 s and exercise until 960 s. Only its V̇E/V̇CO₂ slope is borderline."""
    return recording(patient=MAN, ventilation_slope=32, end_heart_rate=165, end_rer=1.2)


def entered(rest=None, peak=None, test=None, **details):
    for stage, pressure in (("rest", rest), ("peak", peak)):
        if pressure:
            details |= {f"{stage}_systolic_mmhg": pressure[0], f"{stage}_diastolic_mmhg": pressure[1]}
    return analyse(test or source(), Patient(**details))


def codes(analysis):
    found = [finding["code"] for finding in to_json(analysis)["safety"]]
    assert analysis.conclusion.startswith("Safety: ") == bool(found)
    assert not (found and "No value is clearly abnormal" in analysis.conclusion)
    return found


@pytest.mark.parametrize(
    ("details", "peak", "found"),
    [
        ({}, (170, 90), []),
        ({}, (139, 80), ["pressure_fall"]),
        ({}, (140, 80), ["pressure_low_response"]),
        ({}, (150, 80), ["pressure_low_response"]),
        ({}, (151, 80), []),
        ({}, (209, 109), []),
        ({}, (210, 80), ["pressure_high_response"]),
        ({}, (170, 110), ["pressure_high_response"]),
        ({"sex": "f"}, (189, 80), []),
        ({"sex": "f"}, (190, 80), ["pressure_high_response"]),
        ({"age": 15}, (145, 80), []),
        ({"age": 15}, (139, 80), ["pressure_fall"]),
    ],
)
def test_the_pressure_response(details, peak, found):
    assert codes(entered((140, 85), peak, **details)) == found


def test_one_pressure_alone_shows_only_what_it_can():
    assert codes(entered(rest=(140, 85))) == codes(entered(peak=(100, 60))) == []
    assert codes(entered(peak=(220, 90))) == ["pressure_high_response"]


@pytest.mark.parametrize(("midway", "found"), [(119, ["pressure_fall"]), (120, [])])
def test_a_fall_in_the_middle_of_exercise_is_read_from_the_file(midway, found):
    times, systolic = np.array([100.0, 600, 950, 1100]), np.array([120.0, midway, 165, 100])
    assert codes(entered(test=replace(source(), vital_signs={"systolic": (times, systolic)}))) == found


@pytest.mark.parametrize(("lowest", "found"), [(95, []), (94, ["low_saturation"])])
def test_the_lowest_saturation(lowest, found):
    spo2 = np.interp(source().time, [0, 700, 850, 960, 1100], [98, 98, lowest, lowest, 98])
    assert (
        codes(entered(lowest_spo2_percent=lowest)) == codes(entered(test=with_channels(source(), spo2=spo2))) == found
    )


@pytest.mark.parametrize("code", CHOICES["ecg"][1])
def test_every_ecg_finding_but_normal_is_one(code):
    assert codes(entered(ecg=[code])) == [code] * (code != "normal")


def test_only_alarming_symptoms_and_stops_are_findings():
    symptoms = codes(entered(symptom_codes=CHOICES["symptom_codes"][1]))
    assert symptoms == ["fainting", "near_fainting", "chest_pain", "dizziness"]
    assert codes(entered(stop_codes=["exhaustion", "leg_fatigue", "breathlessness", "technical"])) == []
    assert len(codes(entered(stop_codes=CHOICES["stop_codes"][1]))) == 6
    assert codes(entered(symptom_codes=["chest_pain"], stop_codes=["chest_pain"])) == ["chest_pain"]


def test_the_findings_open_the_conclusion_with_the_most_urgent():
    alarming = {"ecg": ["st_depression", "ventricular_tachycardia"], "symptom_codes": ["near_fainting"]}
    conclusion = entered((140, 85), (95, 60), **alarming).conclusion
    assert len(conclusion.split()) <= 70 and conclusion.startswith(
        "Safety: ventricular tachycardia, ST depression, fall in systolic pressure (140 to 95 mmHg) and near-fainting."
    )


def test_a_test_that_is_not_judged_keeps_its_findings_but_for_a_low_rise():
    patient = Patient(ecg=("st_elevation",), rest_systolic_mmhg=120, peak_systolic_mmhg=125)
    assert codes(analyse(source(), patient, corrections=Corrections(kind="constant_load"))) == ["st_elevation"]


@pytest.mark.parametrize("field", ["ecg_findings", "symptoms", "stop_reason"])
def test_free_text_is_never_interpreted_and_bars_an_all_clear(field):
    assert "No value is clearly abnormal" in entered().conclusion
    written = entered(**{field: "ventricular tachycardia"})
    assert codes(written) == [] and "clearly" not in written.conclusion and "staff's notes" in written.conclusion


@pytest.mark.parametrize(
    ("details", "ending"),
    [
        ({}, "This covers gas exchange only."),
        ({"ecg": ["normal"]}, "The pressure response is not known."),
        ({"rest": (120, 80), "peak": (170, 80)}, "No ECG was entered."),
        ({"rest": (120, 80), "peak": (170, 80), "ecg": ["normal"]}, "60\u00a0s)."),
    ],
)
def test_the_conclusion_says_what_it_does_not_cover(details, ending):
    assert entered(**details).conclusion.endswith(ending)


@pytest.mark.parametrize("details", [{"ecg": ["fine"]}, {"ecg": ["normal", "st_depression"]}, {"question": "why"}])
def test_an_entry_that_is_not_on_its_list_is_refused(details):
    with pytest.raises(InputError):
        Patient(**details)
