"""Limits are worked out by hand from the 95th percentiles of FRIEND 2022 on a treadmill."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from kinetics_core import Corrections, Patient, analyse, read
from kinetics_core.clinical.plausibility import doubts_about, mass_doubt
from kinetics_core.recording import FileNotes, Recording
from tests.clinical.evidence import MAN
from tests.files.exports import ramp_columns, written
from tests.made import recording as simulated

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
    assert bool(mass_doubt(recording)) == doubted and mass_doubt(recording, ["mass_disagrees"]) is None


def test_a_doubted_mass_withholds_only_what_depends_on_it_until_it_is_confirmed():
    source = replace(simulated(patient=MAN), reading=FileNotes(implied_mass_kg=50))
    doubted = analyse(source)
    assert doubted.estimates["vo2_peak_per_kg"].reason_codes == ("mass_disagrees",)
    assert [doubted.readings[id].verdict for id in ("vo2_peak", "vt1", "off_reduction_60")] == [None, None, "normal"]
    assert [reason.code for reason in doubted.to_confirm] == ["mass_disagrees"] and "50 kg" in doubted.report.remarks[0]
    entered = analyse(source, Patient(mass_kg=MAN.mass_kg))
    confirmed = analyse(source, corrections=Corrections(confirmed=("mass_disagrees",)))
    assert all(each.readings["vo2_peak"].verdict == "normal" and not each.to_confirm for each in (entered, confirmed))
    assert "the physician has confirmed" in confirmed.report.remarks[0]


def test_a_peak_beyond_reach_is_judged_once_it_is_confirmed():
    source = simulated(patient=Patient(age=85, sex="f", mass_kg=50))
    assert not analyse(source).topics
    confirmed = analyse(source, corrections=Corrections(confirmed=("peak_beyond_reach",)))
    assert confirmed.topics and "47 mL/kg/min" in confirmed.report.remarks[0]


@pytest.mark.parametrize(("age", "named"), [(56.9, False), (57, True), (54, False), (53.9, True)])
def test_an_age_that_contradicts_the_dates_stands_on_page_one(age, named):
    source = replace(simulated(), tested_on=date(2025, 6, 1))
    report = analyse(source, Patient(age=age, birth_date=date(1970, 1, 1))).report
    assert any("does not fit the dates" in remark for remark in report.remarks) == named


def assert_nothing_is_judged(analysis, code):
    peak = analysis.estimates["vo2_peak"]
    assert (peak.status, code in peak.reason_codes) == ("caution", True)
    assert all(score.z is None and score.verdict is None for score in analysis.scores.values())
    assert not any(reading.verdict for reading in analysis.readings.values())
    assert not any(each.name for each in analysis.classes.values())
    assert "normal" not in " ".join([analysis.conclusion, *analysis.findings]).lower()
    assert analysis.warnings.count(analysis.doubts[0].sentence) == 1


def test_an_impossible_peak_gets_a_warning_and_no_verdict():
    analysis = analyse(read(Path(__file__).parents[1] / "files" / "small_inputs" / "impossible_peak.xlsx"))
    assert_nothing_is_judged(analysis, "peak_beyond_reach")
    assert "94 mL/kg/min" in analysis.conclusion


def test_channels_that_disagree_get_no_verdict():
    columns = dict(ramp_columns()[name] for name in ("time", "vo2", "vco2", "rer", "watts"))
    assert analyse(read(written(columns))).readings["vo2_peak"].verdict
    assert_nothing_is_judged(analyse(read(written(columns | {"RER": columns["RER"] * 1.2}))), "rer_disagrees")
