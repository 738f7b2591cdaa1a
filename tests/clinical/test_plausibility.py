"""Limits are worked out by hand from the 95th percentiles of FRIEND 2022 on a treadmill."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from kinetics_core import Patient, analyse, read
from kinetics_core.clinical.plausibility import doubts_about
from kinetics_core.recording import FileNotes, Recording
from tests.files.exports import ramp_columns, written

RECORDING = Recording(time=np.zeros(1), channels={"vo2": np.ones(1)})


def codes(patient, peak, recording=RECORDING):
    return [doubt.code for doubt in doubts_about(recording, patient, peak)]


@pytest.mark.parametrize(
    ("patient", "limit"),
    [
        (Patient(age=55, sex="f", mass_kg=70), 2 * 35.3 * 70),
        (Patient(age=75, sex="m", mass_kg=60, height_cm=170), 2 * 35.2 * 60),
        (Patient(age=25, sex="m", mass_kg=70), 1.6 * 62.1 * 70),
        (Patient(age=12, sex="f", mass_kg=40), 1.6 * 50.1 * 40),
        (Patient(mass_kg=50), 1.6 * 62.1 * 50),
        (Patient(age=85, sex="f"), 2 * 20.7 * 100),
        (Patient(age=85, sex="f", mass_kg=140), 2 * 20.7 * 100),
        (Patient(age=55, sex="f", mass_kg=120, height_cm=160), 2 * 35.3 * 30 * 1.6**2),
    ],
)
def test_the_highest_peak_that_is_believed(patient, limit):
    assert codes(patient, 0.998 * limit) == codes(patient, None) == []
    assert codes(patient, 1.002 * limit) == ["peak_beyond_reach"]


def test_the_peak_is_quoted_per_kg_where_the_mass_is_known():
    assert "94 mL/kg/min" in doubts_about(RECORDING, Patient(age=54, sex="f", mass_kg=70), 6580)[0].sentence
    assert "6580 mL/min" in doubts_about(RECORDING, Patient(age=85, sex="f"), 6580)[0].sentence


@pytest.mark.parametrize(("implied", "doubted"), [(59, True), (60, False), (100, False), (101, True), (None, False)])
def test_a_mass_that_the_cart_did_not_divide_by(implied, doubted):
    stated = Patient(mass_kg=80)
    recording = replace(RECORDING, patient=stated, reading=FileNotes(implied_mass_kg=implied))
    assert codes(stated, 2000, recording) == ["mass_disagrees"] * doubted
    assert codes(Patient(mass_kg=81), 2000, recording) == []


def assert_nothing_is_judged(analysis, code):
    peak = analysis.estimates["vo2_peak"]
    assert (peak.status, code in peak.reason_codes) == ("caution", True)
    assert all(score.z is None and score.verdict is None for score in analysis.scores.values())
    assert not analysis.limits
    assert not any(each.name for each in analysis.classes.values())
    assert "normal" not in " ".join([analysis.conclusion, *analysis.findings]).lower()
    assert analysis.warnings.count(analysis.doubts[0].sentence) == 1


def test_an_impossible_peak_gets_a_warning_and_no_verdict():
    analysis = analyse(read(Path(__file__).parents[1] / "files" / "small_inputs" / "impossible_peak.xlsx"))
    assert_nothing_is_judged(analysis, "peak_beyond_reach")
    assert "94 mL/kg/min" in analysis.conclusion


def test_channels_that_disagree_get_no_verdict():
    columns = dict(ramp_columns()[name] for name in ("time", "vo2", "vco2", "rer", "watts"))
    assert analyse(read(written(columns))).limits["vo2_peak"].verdict
    assert_nothing_is_judged(analyse(read(written(columns | {"RER": columns["RER"] * 1.2}))), "rer_disagrees")
