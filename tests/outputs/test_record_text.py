from dataclasses import replace

import pytest

from kinetics_core import analyse
from kinetics_core.outputs.ramp.plain_text import as_text
from kinetics_core.outputs.ramp.record_text import record_text
from kinetics_core.report.model import PhysicianWords
from tests.made import MAN, recording

NAMED = replace(MAN, name="Ada\x1b[2J", height_cm=180, nyha=3, indication="Dyspnoea")


@pytest.fixture(scope="module")
def analysis():
    return analyse(recording(ventilation_slope=45, end_vo2=1400, off_line=3.0), NAMED)


def test_it_holds_the_conclusion_and_the_key_values_with_one_verdict_for_recovery(analysis):
    lines = record_text(analysis.report.with_words(PhysicianWords(comment="See me."))).splitlines()
    assert f"Conclusion: {analysis.conclusion}" in lines and "Comment: See me." in lines
    assert "These data are simulated: this is not a real person." in lines and "Indication: Dyspnoea" in lines
    slope = next(line for line in lines if line.startswith("V̇E/V̇CO₂ slope"))
    assert "(ventilatory class IV; usual < 30)" in slope and slope.endswith("; abnormal")
    fall = next(line for line in lines if line.startswith("V̇O₂ fall at 60 s"))
    assert "Recovery: abnormal" in lines and fall.endswith("; abnormal") and "Draft: not signed." in lines


def test_a_time_constant_that_is_only_bounded_is_put_in_words(analysis):
    words = "not settled by the end"
    assert f"Recovery τ: {words}" in record_text(analysis.report) and words in as_text(analysis.report)


def test_the_simple_notation_needs_only_a_keyboard(analysis):
    text = record_text(analysis.report, simple=True)
    assert text.isascii() and "VE/VCO2 slope" in text and "\x1b" not in text


def test_an_anonymous_text_holds_no_free_text(analysis):
    text = record_text(analysis.report.with_words(PhysicianWords("Ada is ill", "Ada")).anonymous())
    assert "Ada" not in text and "Dyspnoea" not in text and analysis.conclusion in text


def test_the_basis_of_an_edit_follows_the_values_but_not_the_name(analysis):
    source, basis = analysis.recording, analysis.report.conclusion_basis
    assert analyse(source, replace(NAMED, name="Eve")).report.conclusion_basis == basis
    assert analyse(source, replace(NAMED, fev1_l=4.0)).report.conclusion_basis != basis
