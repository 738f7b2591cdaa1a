import re
from dataclasses import replace
from datetime import date

import pytest

from kinetics_core import InputError, Patient, analyse, to_json
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.report.build import with_previous
from kinetics_core.report.legacy import report_from_results
from kinetics_core.report.model import PhysicianWords
from kinetics_core.report.patient_page import patient_page
from kinetics_core.report.wording import SENTENCES
from tests.made import MAN, recording

PATIENT = replace(MAN, height_cm=180)
FIT, UNFIT = {"end_vo2": 2700, "tau_off": 50}, {"end_vo2": 1400, "tau_off": 250}


def report_of(truth, **details):
    return analyse(recording(**truth), replace(PATIENT, **details)).report


def parts_of(report):
    return {part.id: part for part in patient_page(report).parts}


def said(part):
    return " ".join([*part.answers, *part.details])


@pytest.fixture(scope="module")
def fit():
    return report_of(FIT)


@pytest.fixture(scope="module")
def unfit():
    return replace(report_of(UNFIT), tested_on=date(2024, 3, 1))


def test_the_wording_has_no_abbreviation_symbol_or_forecast():
    everyday = " ".join(re.sub(r"\{.*?\}", "", text) for key, text in SENTENCES.items() if key.startswith("lay."))
    assert len(everyday) > 2000 and everyday.isascii()
    assert not re.search(r"[A-Z]{2}|/|\b(z|kg|min|W|percentile|risk|prognosis|surviv\w+|recover\w*)\b", everyday)


def test_the_scales_follow_the_cards_and_provisional_norms_are_never_certain(fit, unfit):
    good, poor = parts_of(fit), parts_of(unfit)
    assert [good[id].scale.place for id in good] == [2, 2] and [poor[id].scale.place for id in poor] == [0, 0]
    assert poor["peak"].answers == ("Your fitness is below the usual range for your age.",)
    share = to_json(analyse(recording(**UNFIT), PATIENT))["parameters"]["vo2_peak"]["percent_of_predicted"]
    assert f"reached {share:.0f}%" in said(poor["peak"])
    assert not unfit.cards[3].uncertain and "seems to settle more slowly" in said(poor["recovery"])
    assert all("only as a guide" in said(each["recovery"]) for each in (good, poor))


def test_a_submaximal_effort_leaves_a_low_fitness_open():
    words = said(parts_of(report_of({**UNFIT, "end_rer": 0.95}))["peak"])
    assert "seems to be below" in words and "true fitness may be higher" in words


def test_another_abnormal_value_is_not_passed_over(fit):
    assert patient_page(fit).notices == ()
    (notice,) = patient_page(report_of({**FIT, "ventilation_slope": 45})).notices
    assert "needs a closer look" in notice


@pytest.mark.parametrize(
    ("details", "words"),
    [
        ({"ecg": ("st_depression",)}, {}),
        ({"rest_systolic_mmhg": 140, "peak_systolic_mmhg": 95}, {}),
        ({"ecg_findings": "VT"}, {}),
        ({"symptoms": "tight chest"}, {}),
        ({"stop_reason": "pale"}, {}),
        ({}, {"conclusion": "Ischaemia."}),
        ({}, {"comment": "See me."}),
    ],
)
def test_it_never_reassures_where_someone_knows_more(fit, unfit, details, words):
    assert "improved" in said(parts_of(with_previous(fit, unfit))["change"])
    better = with_previous(report_of(FIT, **details).with_words(PhysicianWords(**words)), unfit)
    page = patient_page(better)
    assert page.notices and not any(part.scale for part in page.parts)
    assert not re.search(r"usual|improved|faster|not clearly changed|expected", " ".join(map(said, page.parts)))
    worse = parts_of(with_previous(report_of(UNFIT, **details).with_words(PhysicianWords(**words)), fit))
    assert "below the usual" in said(worse["peak"]) and "gone down" in said(worse["change"])


def test_a_version_that_was_never_checked_for_safety_does_not_reassure():
    older = report_from_results(to_json(analyse(recording(**FIT), PATIENT)), {})
    assert [part.scale for part in patient_page(older).parts] == [None, None]


def test_the_change_is_dated_and_never_from_what_may_be_another_person(fit, unfit):
    assert parts_of(with_previous(fit, unfit))["change"].title == "Since your test on 1 March 2024"
    assert "change" not in parts_of(with_previous(fit, report_of(UNFIT, sex="f", height_cm=155)))


def test_the_training_range_is_the_reports_and_waits_for_a_ceiling_after_a_safety_finding():
    report = report_of(FIT, question="rehabilitation")
    zone, words = report.question.training[0], said(parts_of(report)["training"])
    (low, high), (light, heavy) = zone.heart_rate, re.findall(r"\d+", zone.load)
    assert f"a pulse of {low} to {high} beats a minute, or {light} to {heavy} watts" in words
    flagged = {"question": "rehabilitation", "ecg": ("st_depression",)}
    assert not re.search(r"\d", said(parts_of(report_of(FIT, **flagged))["training"]))
    capped = said(parts_of(report_of(FIT, **flagged, training_ceiling_bpm=low + 10))["training"])
    assert max(map(int, re.findall(r"\d+(?= beats)", capped))) == low + 10


def test_without_a_verdict_it_gives_none():
    bare = parts_of(analyse(recording(recovery_s=0, patient=Patient())).report)
    assert "can't compare" in said(bare["peak"]) and "could not be measured" in said(bare["recovery"])
    other = analyse(recording(), PATIENT, corrections=Corrections(kind="constant_load")).report
    assert list(parts_of(other)) == ["unjudged"]


def test_a_copy_that_has_lost_the_notes_or_an_overtaken_conclusion_is_refused(fit):
    for report in (fit.anonymous(), fit.with_words(PhysicianWords("Fit.", basis="other values"))):
        with pytest.raises(InputError):
            patient_page(report)
