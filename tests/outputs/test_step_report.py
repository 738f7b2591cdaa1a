import io
from dataclasses import replace
from datetime import date

import pytest
from PIL import Image

from kinetics_core.outputs.printing.letterhead import Letterhead, prepare_logo
from kinetics_core.outputs.step.pdf import step_pdf
from kinetics_core.outputs.step.plain_text import step_text
from kinetics_core.patient import Patient
from kinetics_core.report.step.build import make_step_report
from kinetics_core.step.step_analysis import analyse_steps
from tests.pdf import words_of
from tests.step.made import made

NAME = '#panic("x") *Doe* $a$'


def printed(analysis, letterhead=None, **options):
    return words_of(step_pdf(make_step_report(analysis, **options), letterhead))


@pytest.fixture(scope="module")
def analysis():
    recording = replace(made(), patient=Patient(name=NAME), file="Doe.csv", simulated=True)
    return analyse_steps(recording, onsets=[240], method="all")


def test_the_printout_has_the_result_every_method_and_the_name_as_text(analysis):
    text = printed(analysis)
    for expected in ("τ is 30.0 s", "1200 mL/min", "Box-Jenkins", NAME, "SIMULATED", "not a certified medical device"):
        assert expected in text


def test_an_anonymous_printout_names_no_one(analysis):
    assert "Doe" not in printed(analysis, anonymous=True)


@pytest.mark.parametrize("anonymous", [False, True])
def test_the_letterhead_prints_with_its_logo_unless_the_printout_is_anonymous(analysis, anonymous):
    picture = io.BytesIO()
    Image.new("RGB", (60, 20), "red").save(picture, "PNG")
    letterhead = Letterhead("Heart Centre", prepare_logo(picture.getvalue()))
    pdf = step_pdf(make_step_report(analysis, anonymous=anonymous), letterhead)
    assert ("Heart Centre" in words_of(pdf), b"/Image" in pdf.replace(b"/ImageC", b"").replace(b"/ImageB", b"")) == (
        not anonymous,
    ) * 2


def test_a_withheld_result_prints_its_reason():
    analysis = analyse_steps(made(amplitude=0, sd=50), onsets=[240])
    assert "no τ" in printed(analysis)


def test_print_gives_what_happened_and_only_the_screen_gives_advice():
    analysis = analyse_steps(made(watts=None, sd=30, step=10), method="all")
    on_screen, text = step_text(make_step_report(analysis)), printed(analysis)
    assert "Caution: Rows are 10 s apart, which lengthens τ and the delay." in text
    for advice in ("enter the", "export is better"):
        assert advice in on_screen
        assert advice not in text


def test_a_corrected_date_replaces_that_of_the_first_day_only():
    days = [date(2024, 1, 3), date(2024, 1, 3), date(2024, 3, 8)]
    analysis = analyse_steps([replace(made(sd=30, seed=seed), tested_on=day) for seed, day in enumerate(days)])
    assert "tested 2024-03-01 and 2024-03-08" in printed(analysis, tested_on=date(2024, 3, 1))
