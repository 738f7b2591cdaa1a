import re
from dataclasses import replace

import pytest

from kinetics_core import analyse
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.ramp.patient_pdf import patient_pdf
from kinetics_core.report.build import make_report
from kinetics_core.report.model import PhysicianWords, SignOff
from tests.made import AWKWARD, MAN, analysed, recording
from tests.pdf import pages_of, squeezed, words_of


@pytest.mark.parametrize("paper", ["a4", "us-letter"])
def test_the_fullest_page_fits_one_sheet_and_holds_none_of_the_physicians_words(paper):
    details = {"question": "rehabilitation", "ecg": ("st_depression",), "training_ceiling_bpm": 140}
    patient = replace(MAN, name=AWKWARD, height_cm=180, **details)
    analysis = analyse(recording(end_vo2=1400, tau_off=250, end_rer=0.95, ventilation_slope=45), patient)
    report = make_report(analysis, PhysicianWords("Grave.", "Private"), analysed().report)
    (page,) = pages_of(patient_pdf(report, Letterhead("Heart Centre", paper=paper)))
    wanted = (AWKWARD, "Heart Centre", "SIMULATED", "Not yet signed", "Please talk", "Since your", "training range")
    assert [text for text in (*wanted, "Bring any questions") if squeezed(text) not in page] == []
    assert "Grave" not in page and "Private" not in page


def test_a_real_patients_page_is_one_sheet_without_abbreviations(patient_reports):
    for report in patient_reports.values():
        words = words_of(patient_pdf(report.with_sign_off(SignOff("signed")), Letterhead()))
        assert "Page 1 of 1" in words and words.isascii() and not re.search(r"[A-Z]{2}|/|\bz\b|signed", words)
