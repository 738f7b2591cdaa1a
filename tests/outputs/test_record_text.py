from dataclasses import replace

import pytest

from kinetics_core import analyse
from kinetics_core.outputs.ramp.plain_text import as_text
from kinetics_core.outputs.ramp.record_text import conclusion_basis, record_text
from tests.made import MAN, recording

NAMED = replace(MAN, name="Ada\x1b[2J", height_cm=180, nyha=3, indication="Dyspnoea")


@pytest.fixture(scope="module")
def analysis():
    return analyse(recording(ventilation_slope=45, end_vo2=1400, off_line=3.0), NAMED)


def test_it_holds_the_conclusion_and_the_key_values_with_one_verdict_for_recovery(analysis):
    lines = record_text(analysis, comment="See me.").splitlines()
    assert f"Conclusion: {analysis.conclusion}" in lines and "Comment: See me." in lines
    assert "These data are simulated: this is not a real person." in lines and "Indication: Dyspnoea" in lines
    slope = next(line for line in lines if line.startswith("V̇E/V̇CO₂ slope"))
    assert slope.endswith("(ventilatory class IV; usual < 30); abnormal")
    falls = [line for line in lines if line.startswith("  V̇O₂ fall")]
    assert "Recovery: abnormal" in lines and len(falls) == 2 and not any("abnormal" in line for line in falls)


def test_a_value_that_is_only_bounded_shows_its_bound(analysis):
    bound = f"over {analysis.estimates['tau_off'].lower_bound:.0f} s"
    assert f"Recovery τ: {bound}" in record_text(analysis) and bound in as_text(analysis)


def test_the_simple_notation_needs_only_a_keyboard(analysis):
    text = record_text(analysis, simple=True)
    assert text.isascii() and "VE/VCO2 slope" in text and "\x1b" not in text


def test_an_anonymous_text_holds_no_free_text(analysis):
    text = record_text(analysis, conclusion="Ada is ill", comment="Ada", anonymous=True)
    assert "Ada" not in text and "Dyspnoea" not in text and analysis.conclusion in text


def test_the_basis_of_an_edit_follows_the_values_but_not_the_name(analysis):
    source, basis = analysis.recording, conclusion_basis(analysis)
    assert conclusion_basis(analyse(source, replace(NAMED, name="Eve"))) == basis
    assert conclusion_basis(analyse(source, replace(NAMED, fev1_l=4.0))) != basis
