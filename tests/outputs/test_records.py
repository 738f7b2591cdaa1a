import base64
import io
import zipfile
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import PurePosixPath

import pytest

from kinetics_core import InputError, analyse
from kinetics_core.outputs.records.formats import FORMATS, record_download, record_files
from kinetics_core.outputs.records.routing import PDF_SPELLINGS, Routing
from kinetics_core.parameters import PARAMETERS
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.report.model import PhysicianWords, SignOff
from kinetics_core.report.stored import from_stored, to_stored
from tests.made import MAN, recording
from tests.outputs.messages import (
    gdt_findings,
    gdt_results,
    hl7_results,
    read_fhir,
    read_gdt,
    read_hl7,
    unescaped,
)

PDF = b"%PDF-" + bytes(range(256))
AT = datetime(2025, 6, 2, 12, 30, tzinfo=UTC)
SIGNED = SignOff("signed", 1, "Dr Müller", AT)
AMENDED = SignOff("amended", 2, "Dr Müller", AT.replace(day=3), "Wrong mass", replaces=1, replaces_at=AT)
NAMED = replace(MAN, name="Jörg von Weiß", record_number="R-4711", birth_date=date(1970, 2, 3), height_cm=180, nyha=2)


@pytest.fixture(scope="module")
def report():
    made = analyse(replace(recording(), tested_on=date(2025, 6, 1)), replace(NAMED, ecg=("st_depression",))).report
    return replace(made, simulated=False)


def written(format, report, routing=None, report_id=None):
    path = PurePosixPath(f"/outbox/a.{FORMATS[format].extension}")
    return record_files(format, report, PDF, path, routing or Routing(), report_id)[path.name]


@pytest.mark.parametrize("patient", [f"{group}_{place}" for group in ("hf", "ms") for place in range(1, 9)])
def test_a_real_patients_messages_are_valid_and_read_back_to_the_report(patient_reports, patient):
    report = patient_reports[patient]
    hl7 = hl7_results(read_hl7(written("hl7", report)))
    _, diagnostic, fhir = read_fhir(written("fhir", report))
    gdt = gdt_results(read_gdt(written("gdt", report)))
    assert unescaped(hl7["conclusion"][0][5]) == report.conclusion and report.conclusion in diagnostic.conclusion
    assert base64.b64decode(hl7["18752-6"][0][5].split("^")[4]) == diagnostic.presentedForm[0].data == PDF
    if not report.shows_values:
        assert not PARAMETERS.keys() & {*hl7, *fhir, *gdt}
        return
    for id, value in report.values.items():
        (segment, notes), observation, measured = hl7[id], fhir[id], value.estimate.value
        if measured is None:
            assert (segment[5], segment[11], observation.valueQuantity, gdt[id].get(8420)) == ("", "X", None, None)
            assert observation.dataAbsentReason.text in notes and gdt[id][8470]
        else:
            numbers = {float(segment[5]), float(observation.valueQuantity.value), float(gdt[id][8420])}
            assert numbers == {round(measured, PARAMETERS[id].decimals)}
            assert (observation.valueQuantity.unit or "") == segment[6].split("^")[1] == value.unit
        assert segment[8] == {"normal": "N", "abnormal": "A"}.get(value.verdict, "")
        assert gdt[id].get(8480, "") == value.reading and (f"Reading: {value.reading}" in notes) == bool(value.verdict)
        verdicts = [(each.coding[-1].code, each.text) for each in observation.interpretation or ()]
        assert verdicts == [(value.verdict, value.reading)] * bool(value.verdict)


def test_the_patient_the_day_and_the_codes(report):
    _, patient, request, *rest = read_hl7(written("hl7", report, Routing(assigning_authority="KIS")))
    assert [patient[place] for place in (3, 5, 7, 8)] == ["R-4711^^^KIS^MR", "von Weiß^Jörg", "19700203", "M"]
    assert request[4].startswith("18752-6^") and "^447346005^" in request[4] and request[7] == "20250601"
    peak = hl7_results(rest)["vo2_peak_per_kg"][0]
    assert peak[3].startswith("94122-9^") and peak[6].startswith("mL/min/kg^")

    patient, diagnostic, values = read_fhir(written("fhir", report, Routing(assigning_authority="urn:oid:1.2.3")))
    assert (patient.identifier[0].system, patient.identifier[0].value) == ("urn:oid:1.2.3", "R-4711")
    assert (patient.name[0].family, patient.gender, patient.birthDate) == ("von Weiß", "male", date(1970, 2, 3))
    assert [each.coding[0].code for each in diagnostic.conclusionCode] == ["st_depression"]
    assert (values["mass_kg"].code.coding[0].code, values["mass_kg"].valueQuantity.value) == ("29463-7", 80)
    assert values["o2_pulse_peak"].valueQuantity.code == "mL/{beat}"

    fields = dict(read_gdt(written("gdt", report)))
    expected = {3000: "R-4711", 3101: "von Weiß", 3102: "Jörg", 3103: "03021970", 3110: "1", 6200: "01062025"}
    assert fields.items() >= {**expected, 9218: "02.10", 8402: "ERGO05", 3623: "80", 6305: "/outbox/a.pdf"}.items()


@pytest.mark.parametrize(
    ("sign_off", "letter", "word", "said"),
    [
        (SignOff(), "P", "preliminary", "Draft: not signed."),
        (SignOff("prepared", 1, "Tess", AT), "P", "preliminary", "not signed. Prepared by Tess"),
        (SIGNED, "F", "final", "Signed by Dr Müller"),
        (AMENDED, "C", "corrected", "Reason: Wrong mass"),
    ],
)
def test_the_status(report, sign_off, letter, word, said):
    report = report.with_sign_off(sign_off)
    segments = read_hl7(written("hl7", report))
    assert segments[2][25] == letter and {each[11] for each in segments if each[0] == "OBX" and each[5]} == {letter}
    assert ("Müller" in segments[2][32]) == (letter != "P")
    _, diagnostic, observations = read_fhir(written("fhir", report))
    assert {each.status for each in (diagnostic, *observations.values())} == {word}
    assert said in gdt_findings(read_gdt(written("gdt", report)))


def test_an_amendment_is_a_new_message_about_the_same_report(report):
    first, second = (read_hl7(written("hl7", report.with_sign_off(each), None, "t7")) for each in (SIGNED, AMENDED))
    assert first[2][3] == second[2][3] == "t7^CPETKIN" and first[0][10] != second[0][10]
    other_day = read_hl7(written("hl7", replace(report, tested_on=date(2025, 7, 1))))
    assert other_day[2][3] != read_hl7(written("hl7", report))[2][3]


@pytest.mark.parametrize("format", FORMATS)
def test_a_stored_signed_report_gives_the_same_bytes(report, format):
    signed = report.with_sign_off(SIGNED)
    assert written(format, from_stored(to_stored(signed))) == written(format, signed)


def test_users_text_stays_text(report):
    name, comment = "Zoë|^~\\&\r\nPID|9, Ève", "Bisoprolol\t5\t1-0-1\r\nOBX|1|\\.br\\ é&^~\x1b\n\n01380006310"
    report = report.with_identity(name, "7|8", None).with_words(PhysicianWords('""', comment))
    kept = "Bisoprolol\t5\t1-0-1\nOBX|1|\\.br\\ é&^~\n\n01380006310"

    segments = read_hl7(written("hl7", report, Routing(receiving_facility="A&B|C")))
    results = hl7_results(segments)
    assert [unescaped(part) for part in segments[1][5].split("^")] == ["Zoë|^~\\& PID|9", "Ève"]
    assert unescaped(segments[0][6]) == "A&B|C" and unescaped(segments[1][3].split("^")[0]) == "7|8"
    assert unescaped(results["comment"][0][5]) == kept
    assert results["conclusion"][0][5] != '""' and unescaped(results["conclusion"][0][5]) == '""'

    patient, diagnostic, observations = read_fhir(written("fhir", report))
    assert patient.name[0].text == "Zoë|^~\\& PID|9, Ève" and observations["comment"].valueString == kept
    assert diagnostic.conclusion.endswith(kept)

    fields = read_gdt(written("gdt", report))
    assert dict(fields)[3101] == "Zoë|^~\\& PID|9" and [field for field, _ in fields].count(8000) == 1
    assert "Bisoprolol   5   1-0-1 OBX|1|\\.br\\ é&^~ 01380006310" in gdt_findings(fields)


def test_an_edited_conclusion_replaces_ours_and_the_safety_findings_stay(report):
    edited = report.with_words(PhysicianWords("Fit."))
    for format in FORMATS:
        text = written(format, edited).decode(errors="replace")
        assert "Fit." in text and "edited by the physician" in text and "Maximal effort" not in text
    assert read_fhir(written("fhir", edited))[1].conclusion == "Safety findings: ST depression\nFit."
    safety = hl7_results(read_hl7(written("hl7", edited)))["safety"][0]
    assert (safety[5], safety[8]) == ("ST depression", "A")
    assert gdt_findings(read_gdt(written("gdt", edited))).startswith("Safety findings: ST depression")


@pytest.mark.parametrize("format", FORMATS)
def test_an_overtaken_conclusion_is_not_sent(report, format):
    with pytest.raises(InputError, match="confirm or reset"):
        written(format, report.with_words(PhysicianWords("Fit.", basis="other values")))


@pytest.mark.parametrize("simulated", [True, False])
def test_simulated_data_are_labelled(report, simulated):
    report = replace(report, simulated=simulated)
    assert all((b"These data are simulated" in written(format, report)) == simulated for format in FORMATS)
    assert read_hl7(written("hl7", report))[0][11] == "PT"[simulated]
    patient, diagnostic, observations = read_fhir(written("fhir", report))
    labels = {each.meta and each.meta.security[0].code for each in (patient, diagnostic, *observations.values())}
    assert labels == {"HTEST" if simulated else None}


def test_a_test_that_is_no_ramp_sends_no_value_under_a_ramps_name():
    report = analyse(recording(), NAMED, corrections=Corrections(kind="constant_load")).report
    assert not PARAMETERS.keys() & read_fhir(written("fhir", report))[2].keys()


def test_gdt_spells_what_its_character_set_lacks_and_never_a_record_number(report):
    plain = report.with_identity("Łukasz Dvořák", "1", None).with_words(PhysicianWords(comment="V̇O₂, τ ≥ 50 μg"))
    fields = read_gdt(written("gdt", plain))
    assert (dict(fields)[3101], dict(fields)[3102]) == ("Dvorák", "Lukasz")
    assert "VO2, tau >= 50 µg" in gdt_findings(fields) and all("?" not in text for _, text in fields)
    lost = gdt_findings(read_gdt(written("gdt", report.with_words(PhysicianWords(comment="a ≠ б")))))
    assert "a ? ?" in lost and "the PDF has the exact text" in lost
    with pytest.raises(InputError, match="record number"):
        written("gdt", report.with_identity("A", "Ř1", None))


def test_gdts_pdf_is_released_first_and_comes_with_a_download(report):
    assert list(record_files("gdt", report, PDF, PurePosixPath("/o/a.gdt"), Routing())) == ["a.pdf", "a.gdt"]
    archive = zipfile.ZipFile(io.BytesIO(record_download("gdt", report, PDF, Routing())))
    named = dict(read_gdt(archive.read(archive.namelist()[1])))[6305]
    assert archive.read(named) == PDF


def test_the_routing_comes_from_the_settings(report):
    settings = {"receiving_application": "KIS", "sending_application": "", "pdf_spelling": PDF_SPELLINGS[1], "logo": 1}
    segments = read_hl7(written("hl7", report, Routing.from_settings(settings)))
    assert (segments[0][3], segments[0][5]) == ("CPETKIN", "KIS")
    assert segments[-1][5].startswith("^application^pdf^Base64^JVBERi")
    for wrong in ("^AP^PDF^Base64", "^AP^PDF^Hex^", "|^AP^PDF^Base64^", "\r^AP^PDF^Base64^"):
        with pytest.raises(InputError, match="spelling"):
            Routing(pdf_spelling=wrong)
