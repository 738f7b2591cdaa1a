import io
import re
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from PIL import Image
from pypdf import PdfReader

from kinetics_core import InputError, Patient, analyse, to_json, to_pdf
from kinetics_core.outputs.printing.letterhead import Letterhead, prepare_logo
from kinetics_core.outputs.ramp.pdf import Printout, report_file_name
from kinetics_core.outputs.ramp.pdf_content import first_page, second_page
from kinetics_core.report.build import make_report
from kinetics_core.report.legacy import report_from_results
from kinetics_core.report.model import LONGEST_COMMENT, LONGEST_CONCLUSION, PhysicianWords, SignOff
from kinetics_core.report.ramp.charts.gas_exchange import nine_panels
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.made import AWKWARD, MAN, analysed, averaged, recording, with_channels
from tests.pdf import pages_of, squeezed, words_of

NAMED = replace(
    MAN,
    name=AWKWARD,
    record_number="R-4711",
    birth_date=date(1970, 2, 3),
    height_cm=180,
    nyha=2,
    stop_reason="Dyspnoea",
    indication="Before surgery",
)


@pytest.fixture(scope="module")
def analysis():
    return analyse(replace(recording(USUAL_NOISE, tau_off=110), tested_on=date(2025, 6, 1), file="zoe.csv"), NAMED)


def logo():
    picture = io.BytesIO()
    Image.new("RGB", (2000, 500), "navy").save(picture, "JPEG")
    return prepare_logo(picture.getvalue())


def holds(page, *texts):
    return [text for text in texts if squeezed(text) not in page] == []


def test_the_first_page_stands_alone_and_users_text_stays_text(analysis):
    report = make_report(analysis, PhysicianWords(comment=f"Note {AWKWARD}"), analysed().report)
    pdf = Printout(Letterhead(f"Clinic {AWKWARD}", logo())).pdf(report)
    first, second, third = pages = pages_of(pdf)
    assert holds(first, f"Clinic {AWKWARD}", "2025-06-01", "Before surgery", "Dyspnoea", "Cycle", "Signature")
    assert holds(first, analysis.conclusion, "automatic, not edited", "Weber class", "Usual limit", "(provisional)")
    assert first.index("Conclusion") < first.index(squeezed(f"Note {AWKWARD}")) < first.index("Keyvalues")
    assert holds(second, "Rest, VT1 and peak", "Change since", "worse", "At the same load", "Myers")
    assert holds(first, "Seconds after exercise", "Change since the last test", "Last test")
    assert holds(second + third, "The whole test", "Test quality", "Kaminsky")
    assert holds(third, "Nine-panel plot")
    for number, page in enumerate(pages, 1):
        assert holds(page, AWKWARD, f"Page {number} of 3", "not a certified medical device", "SIMULATED")


def test_an_edited_conclusion_replaces_ours_and_is_called_edited(analysis):
    first, _ = pages_of(to_pdf(analysis, conclusion=f"Fit. {AWKWARD}", nine_panels=False))
    assert holds(first, f"Fit. {AWKWARD}", "edited by the physician") and not holds(first, analysis.conclusion)
    assert "not edited" in words_of(to_pdf(analysis, conclusion=f" {analysis.conclusion}\n", nine_panels=False))


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("us-letter", 612)])
def test_never_more_than_three_pages(paper, width):
    long = dict.fromkeys(("name", "medication", "ecg_findings", "symptoms", "diagnosis"), "Word " * 200)
    source = replace(averaged(recording(USUAL_NOISE), 10), markers=(), ergometer="treadmill")
    comment, conclusion = "Line\n" * 40 + "WWW " * 245 + "The end", "WWW " * 245 + "Finis"
    longest = analyse(source, replace(NAMED, **long))
    report = make_report(longest, PhysicianWords(conclusion, comment), analysed(warmup_watts=60).report)
    pdf = Printout(Letterhead("W " * 200, logo(), paper)).pdf(report)
    assert [round(page.mediabox.width) for page in PdfReader(io.BytesIO(pdf)).pages] == [width] * 3
    first, second, _ = pages_of(pdf)
    assert holds(first, "The end", "Finis", "Signature") and holds(second, "Key values", "Seconds after exercise")


@pytest.mark.parametrize(("what", "longest"), [("comment", LONGEST_COMMENT), ("conclusion", LONGEST_CONCLUSION)])
def test_the_physicians_words_are_never_cut_in_silence(analysis, what, longest):
    with pytest.raises(InputError, match=f"The {what} is too long"):
        to_pdf(analysis, **{what: "x" * (longest + 1)})


def test_the_anonymous_version_names_no_one(analysis):
    report = make_report(analysis, PhysicianWords("Mr Smith is fit", "Remark"), analysis.report).anonymous()
    text = "".join(pages_of(Printout(Letterhead("Heartclinic")).pdf(report)))
    for detail in ("Zoë", "R-4711", "1970-", "2025-", "zoe", "Remark", "Heartclinic", "Dyspnoea", "Smith", "surgery"):
        assert detail not in text
    assert "55y" in text and report_file_name(report, "pdf") == "CPET_simulated.pdf"


def test_a_bare_test_prints_no_empty_row_or_chart_and_no_instruction():
    words = words_of(to_pdf(analysed(patient=Patient(), recovery_s=0, warmup_s=0), nine_panels=False))
    assert "Not assessed No recovery was found" in words
    assert not re.search(r"Recovery slope|Off-kinetics|Weber|Myers|\b[Ee]nter\b", words)


def test_each_caveat_stands_once():
    source = replace(recording(end_rer=1.0, end_vo2=1300, tau_off=120), ergometer=None)
    text = "".join(pages_of(to_pdf(analyse(with_channels(source, work_rate=None, cadence=None), NAMED))))
    assert "source'sabstract" in text.partition("Page1of3")[2]
    for caveat in (
        "source's abstract",
        "ergometer is not known",
        "does not rule out slow recovery",
        "submaximal effort lowers",
    ):
        assert text.count(squeezed(caveat)) == 1, caveat


def test_safety_findings_stand_over_an_edited_conclusion_and_the_question_is_on_page_one(analysis):
    patient = replace(NAMED, ecg=("st_depression",), question="heart_failure")
    report = make_report(analyse(analysis.recording, patient), PhysicianWords("Fit.", "Note"), analysed().report)
    first, second = pages_of(Printout(nine_panels=False).pdf(report))
    assert first.index(squeezed("▲ Safety ST depression")) < first.index("Fit.")
    assert holds(first, "Advanced heart failure", *(item.text for item in report.question.items), "Key values")
    assert holds(second, "The markers over the visits")


AT = datetime(2025, 6, 2, 12, 30, tzinfo=UTC)
LOCAL = f"{AT.astimezone():%Y-%m-%d %H:%M}"


@pytest.mark.parametrize(
    ("sign_off", "stamp", "said"),
    [
        (SignOff(), "DRAFT: not signed", []),
        (SignOff("prepared", 1, "Tess", AT), "DRAFT: not signed", [f"Prepared by Tess on {LOCAL}", "version 1"]),
        (SignOff("signed", 3, AWKWARD, AT), "Signed, version 3", [f"Signed by {AWKWARD} on {LOCAL}"]),
        (
            SignOff("amended", 4, "Dr B", AT, "Wrong mass", 3, AT),
            "Amended, version 4",
            ["signed by Dr B", f"replaces version 3, signed on {LOCAL}", "Reason: Wrong mass"],
        ),
    ],
)
def test_each_page_has_the_status_and_only_an_unsigned_report_has_lines_to_sign_on(analysis, sign_off, stamp, said):
    pages = pages_of(Printout().pdf(replace(analysis.report, charts={}, sign_off=sign_off)))
    assert all(holds(page, stamp) for page in pages) and holds(pages[0], *said)
    assert ("Signature" in pages[0]) == ("DRAFT" in pages[0]) == (sign_off.status in ("draft", "prepared"))


def test_a_values_numbers_lead_to_its_own_sources_and_notes(analysis):
    first, second = first_page(analysis.report), second_page(analysis.report)
    rows, notes = {row["id"]: row for row in first["rows"] + second["rows"]}, first["notes"] + second["notes"]
    for id, author in {
        "vo2_peak_per_kg": "Kaminsky",
        "off_reduction_60": "Wagner",
        "ve_vco2_slope_full": "Arena",
    }.items():
        assert any(author in second["sources"][place - 1] for place in rows[id]["sources"])
    assert rows["off_delay"]["sources"] == []
    assert any("provisional" in notes[place - 1] for place in rows["off_reduction_60"]["notes"])
    assert max(place for row in first["rows"] for place in row["notes"]) == len(first["notes"])


def test_a_version_from_an_older_store_prints_without_charts(analysis):
    first, second = pages_of(Printout().pdf(report_from_results(to_json(analysis), {})))
    assert holds(first, analysis.conclusion, "Key values", "no charts") and holds(second, "Further values")


def test_right_to_left_text_runs_from_the_right_margin(analysis):
    places = {}

    def note(text, matrix, text_matrix, *_):
        places.setdefault(text.strip(), matrix[4] + matrix[0] * text_matrix[4])

    pdf = to_pdf(analysis, comment="Left\nשלום 1234 עולם End", nine_panels=False)
    PdfReader(io.BytesIO(pdf)).pages[0].extract_text(visitor_text=note)
    left, end = (next(x for text, x in places.items() if word in text) for word in ("Left", "End"))
    assert left < 60 and 400 < end < 500


def test_a_bad_logo_gets_a_sentence():
    with pytest.raises(InputError, match="PNG or JPEG"):
        prepare_logo(b"<svg/>")


def test_panels_without_their_channels_keep_their_places():
    assert len(nine_panels(analysed())) == 9
    some = analyse(with_channels(recording(), ve=None, pet_o2=None, pet_co2=None))
    assert [panel.title[0] for panel in nine_panels(some) if panel.layers] == list("2358")
