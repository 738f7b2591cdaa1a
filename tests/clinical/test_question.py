"""The marks and ranges of the referral question, each just inside and outside, and with each input missing."""

from dataclasses import replace
from datetime import date

import pytest

from kinetics_core import Corrections, Estimate, InputError, Patient, SurgicalLimits, analyse, to_json
from kinetics_core.clinical.question.training import Intensity, training_ranges
from kinetics_core.clinical.safety import Safety, SafetyFinding
from kinetics_core.patient import QUESTIONS
from kinetics_core.report.build import with_previous
from tests.clinical.evidence import MAN, told
from tests.made import analysed, recording

WOMAN = replace(MAN, sex="f")
OBESE = replace(MAN, mass_kg=100, lean_mass_kg=60)  # a BMI of 30.9


def asked(question, patient=MAN, **values):
    return told(replace(patient, question=question), **values).report.question


def met(question):
    return {item.id: item.met for item in question.items}


def test_without_a_question_there_is_no_block():
    assert to_json(analysed())["question"] is None


@pytest.mark.parametrize("question", QUESTIONS)
def test_another_kind_of_test_answers_no_question(question):
    block = analyse(recording(), Patient(question=question), corrections=Corrections(kind="intervals")).report.question
    assert all(item.met is None for item in block.items) and "only for an incremental test" in " ".join(block.notes)


# At 80 kg, 12 and 14 mL/kg/min are 960 and 1120 mL/min. The prediction is 2000.
@pytest.mark.parametrize(
    ("marker", "patient", "values", "expected"),
    [
        ("peak_vo2", replace(MAN, beta_blocker=True), {"vo2_peak": 960}, True),
        ("peak_vo2", replace(MAN, beta_blocker=True), {"vo2_peak": 968}, False),
        ("peak_vo2", MAN, {"vo2_peak": 1120}, True),
        ("peak_vo2", MAN, {"vo2_peak": 1128}, False),
        ("peak_vo2", replace(MAN, beta_blocker=None), {"vo2_peak": 960}, True),
        ("peak_vo2", replace(MAN, beta_blocker=None), {"vo2_peak": 968}, None),
        ("peak_vo2", replace(MAN, beta_blocker=None), {"vo2_peak": 1128}, False),
        ("peak_vo2", MAN, {"vo2_peak": 900, "rer_peak": 1.06}, True),
        ("peak_vo2", MAN, {"vo2_peak": 900, "rer_peak": 1.05}, None),
        ("peak_vo2", MAN, {"vo2_peak": 900, "rer_peak": None}, None),
        ("peak_vo2", MAN, {"vo2_peak": None}, None),
        ("peak_vo2", replace(MAN, mass_kg=None), {"vo2_peak": 900}, None),
        ("peak_vo2", replace(MAN, age=17), {"vo2_peak": 900}, None),
        ("percent_of_predicted", WOMAN, {"vo2_peak": 1000}, True),
        ("percent_of_predicted", WOMAN, {"vo2_peak": 1020}, False),
        ("percent_of_predicted", replace(MAN, age=49.9), {"vo2_peak": 1000}, True),
        ("percent_of_predicted", replace(MAN, age=50), {"vo2_peak": 1000}, None),
        ("percent_of_predicted", replace(MAN, sex=None), {"vo2_peak": 1000}, None),
        ("percent_of_predicted", WOMAN, {"vo2_peak": 1000, "predicted": {}}, None),
        ("percent_of_predicted", WOMAN, {"vo2_peak": 1000, "rer_peak": 1.05}, None),
        ("ve_vco2_slope", MAN, {"ve_vco2_slope_full": 35.1, "rer_peak": 1.05}, True),
        ("ve_vco2_slope", MAN, {"ve_vco2_slope_full": 35, "rer_peak": 1.05}, False),
        ("ve_vco2_slope", MAN, {"ve_vco2_slope_full": 50, "rer_peak": 1.06}, None),
        ("ve_vco2_slope", MAN, {"ve_vco2_slope_full": 50, "rer_peak": None}, None),
        ("ve_vco2_slope", MAN, {"ve_vco2_slope_full": None, "rer_peak": 1.0}, None),
        ("peak_vo2_lean", OBESE, {"vo2_peak": 18.9 * 60}, True),
        ("peak_vo2_lean", OBESE, {"vo2_peak": 19 * 60}, False),
        ("peak_vo2_lean", replace(OBESE, lean_mass_kg=None), {"vo2_peak": 900}, None),
    ],
)
def test_the_markers_of_advanced_heart_failure(marker, patient, values, expected):
    assert met(asked("heart_failure", patient, **values))[marker] is expected


@pytest.mark.parametrize(
    ("mass_kg", "height_cm", "listed"), [(97.6, 180, True), (97.2, 180, False), (120, None, False)]
)
def test_lean_mass_counts_only_with_a_bmi_over_30(mass_kg, height_cm, listed):
    assert (
        "peak_vo2_lean" in met(asked("heart_failure", replace(OBESE, mass_kg=mass_kg, height_cm=height_cm)))
    ) == listed


def test_a_marker_within_the_noise_of_its_mark_says_so():
    texts = [asked("heart_failure", vo2_peak=(1100, 1050, top)).items[0].text for top in (1120, 1128)]
    assert ["within the measurement's noise" in text for text in texts] == [False, True]


def test_the_course_of_the_markers_goes_by_each_visits_own_details():
    def visit(year, beta_blocker):
        patient = replace(MAN, question="heart_failure", beta_blocker=beta_blocker)
        return replace(told(patient, vo2_peak=1040).report, tested_on=date(year, 1, 1))

    first, second, last = visit(2023, False), visit(2024, True), visit(2025, False)
    course = with_previous(last, second, [first, second])
    assert [row[2] for row in course.question.course.rows] == ["13.0, met", "13.0, not met", "13.0, met"]
    assert not with_previous(course, None).question.course.rows and not course.anonymous().question.course.rows


def threshold(value, method="confirmed"):
    return replace(Estimate.of(value), method=method)


@pytest.mark.parametrize(
    ("marker", "values", "expected"),
    [
        ("vt1", {"vt1": threshold(10.9 * 80)}, True),
        ("vt1", {"vt1": threshold(11 * 80)}, False),
        ("vt1", {"vt1": threshold(600, "found")}, None),
        ("vt1", {"vt1": None}, None),
        ("vt1", {"vt1": threshold(600), "patient": replace(MAN, mass_kg=None)}, None),
        ("ve_vco2_at_vt1", {"vt1": threshold(900), "ve_vco2_at_vt1": 34.1}, True),
        ("ve_vco2_at_vt1", {"vt1": threshold(900), "ve_vco2_at_vt1": 34}, False),
        ("ve_vco2_at_vt1", {"vt1": threshold(900, "suggested"), "ve_vco2_at_vt1": 40}, None),
        ("ve_vco2_at_vt1", {"vt1": threshold(900)}, None),
        ("peak_vo2", {"vo2_peak": 600}, None),
    ],
)
def test_the_marks_before_surgery(marker, values, expected):
    assert met(asked("preoperative", **values))[marker] is expected


@pytest.mark.parametrize(
    ("peak", "rer", "expected"), [(14.9, 1.2, True), (15, 1.2, False), (14.9, 1.0, None), (15, 1.0, False)]
)
def test_the_laboratorys_own_marks(peak, rer, expected):
    analysis = told(
        replace(MAN, question="preoperative"), vo2_peak=peak * 80, rer_peak=rer, vt1=threshold(840)
    ).analysis
    found = met(replace(analysis, surgical_limits=SurgicalLimits(vt1=10, peak_vo2=15)).report.question)
    assert (found["peak_vo2"], found["vt1"]) == (expected, False)


def test_a_mark_in_another_unit_is_refused():
    with pytest.raises(InputError, match="VT1"):
        SurgicalLimits(vt1=900)


def patterns(**values):
    block = asked("breathlessness", **values)
    return {item.id: item.text.partition("For: ")[2].split(". Against: ") for item in block.items}, " ".join(
        block.notes
    )


def test_a_low_breathing_reserve_speaks_for_the_lungs_alone():
    found, _ = patterns(breathing_reserve=5)
    assert "low breathing reserve" in found.pop("pulmonary")[0]
    assert all("low breathing reserve" in against for _, against in found.values()) and len(found) == 3


def test_a_sign_that_may_be_there_never_speaks_against():
    high, usual = (patterns(ve_vco2_slope_full=slope)[0] for slope in (40, 27))
    assert "high V̇E/V̇CO₂" in high["cardiovascular"][0] and "V̇E/V̇CO₂" not in usual["cardiovascular"][1]
    assert "normal V̇E/V̇CO₂" in usual["pulmonary_vascular"][1] and "V̇E/V̇CO₂" not in "".join(high["unfit"])


def test_what_is_borderline_flattered_or_missing_counts_on_neither_side():
    found, notes = patterns(ve_vco2_slope_full=31, hr_peak=90, o2_pulse_peak=12)
    assert "V̇E/V̇CO₂" not in str(found) and "O₂ pulse" not in str(found) and "VT1" not in str(found)
    assert "neither side: O₂ pulse and V̇E/V̇CO₂." in notes and "not judged: VT1, " in notes


@pytest.mark.parametrize(
    ("safety", "side"),
    [
        (Safety((SafetyFinding("st_depression", entry="ecg"),)), 0),
        (Safety(), 1),
        (Safety(uncovered=("ecg",)), None),
        (Safety(has_free_text=True), None),
    ],
)
def test_ecg_and_pressure_speak_only_where_they_are_known(safety, side):
    sides = patterns(context={"safety": safety})[0]["cardiovascular"]
    assert ["ECG" in words for words in sides] == [side == 0, side == 1]


def ranges(**changes):
    given = {"peak": Intensity(160, {"work_rate": 200}), "resting_rate": 60, "vt1": None, "rcp": None}
    found = training_ranges(**{**given, "has_safety_finding": False, "ceiling": None, **changes})
    loads = [zone.load and tuple(round(end["work_rate"]) for end in zone.load) for zone in found.zones]
    return found.basis, [zone.heart_rate for zone in found.zones], loads


VT1, RCP = Intensity(110, {"work_rate": 90}), Intensity(140, {"work_rate": 150})
BY_PEAK_LOAD = [(80, 120), (120, 160)]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ("reserve", [(100, 120), (120, 130)], BY_PEAK_LOAD)),
        ({"resting_rate": None}, ("peak", [(104, 120), (120, 136)], BY_PEAK_LOAD)),
        ({"peak": Intensity(160)}, ("reserve", [(100, 120), (120, 130)], [None, None])),
        ({"peak": Intensity(None, {"work_rate": 200})}, ("peak", [None, None], BY_PEAK_LOAD)),
        ({"peak": Intensity(80)}, ("reserve", [(68, 72), (72, 74)], [None, None])),
        ({"peak": Intensity(79)}, ("not_measured", [], [])),
        ({"peak": Intensity()}, ("not_measured", [], [])),
        ({"vt1": VT1, "rcp": RCP}, ("thresholds", [(110, 140)], [(90, 150)])),
        ({"vt1": VT1}, ("first_threshold", [(110, 130)], [(90, 160)])),
        ({"rcp": RCP}, ("reserve", [(100, 120), (120, 130)], BY_PEAK_LOAD)),
        ({"has_safety_finding": True}, ("needs_ceiling", [], [])),
        ({"has_safety_finding": True, "ceiling": 130}, ("reserve", [(100, 120), (120, 130)], BY_PEAK_LOAD)),
        ({"has_safety_finding": True, "ceiling": 129}, ("reserve", [(100, 120), (120, 129)], [(80, 120), None])),
        ({"ceiling": 101}, ("reserve", [(100, 101)], [None])),
        ({"ceiling": 100}, ("over_ceiling", [], [])),
    ],
)
def test_training_ranges(changes, expected):
    assert ranges(**changes) == expected


def test_the_load_of_a_threshold_allows_for_the_ramps_lag():
    confirmed = Corrections(vt1=1400, rcp=1900)
    analysis = analyse(recording(), Patient(question="rehabilitation"), corrections=confirmed)
    lag_watts = analysis.protocol.watts_per_min / 60 * analysis.estimates["mrt_ramp"].value
    steady = [each.load["work_rate"] - lag_watts for each in analysis.measurements.thresholds.by_id.values()]
    (zone,) = analysis.report.question.training
    assert lag_watts > 5 and [int(watts) for watts in zone.load.split()[::3]] == pytest.approx(steady, abs=1)


def test_unconfirmed_thresholds_are_no_basis_and_a_safety_finding_bars_the_ranges():
    usual, unsafe = (
        analyse(recording(), Patient(question="rehabilitation", ecg=[each])) for each in ("normal", "av_block")
    )
    assert [each.id for each in usual.report.question.training] == ["low_to_moderate", "moderate_to_high"]
    assert not unsafe.report.question.training and "sets a ceiling" in unsafe.report.question.items[0].text
