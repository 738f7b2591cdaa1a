from pathlib import Path

import pytest
from typer.testing import CliRunner

from kinetics_core import InputError
from kinetics_core.cli.main import app
from kinetics_core.files.tidy import tidy_csv
from tests.made import recording
from tests.outputs.messages import hl7_results, read_fhir, read_gdt, read_hl7, unescaped
from tests.pdf import words_of


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    path = tmp_path_factory.mktemp("in") / "ramp.csv"
    path.write_text(tidy_csv(recording()), encoding="utf-8")
    return path


def analyse(*arguments):
    flags = ["--no-nine-panels", *map(str, arguments)]
    return CliRunner().invoke(app, ["analyse", *flags], catch_exceptions=False)


def test_each_format_holds_the_same_pdf(export, tmp_path):
    outputs = [part for kind in ("pdf", "hl7", "fhir", "gdt") for part in (f"--{kind}", tmp_path / f"{kind}.{kind}")]
    done = analyse(export, *outputs, "--record-number", "7", "--comment", "a|b", "--routing", "receiving_facility=KH")
    assert done.exit_code == 0 and "record number" not in done.stderr
    segments = read_hl7((tmp_path / "hl7.hl7").read_bytes())
    assert segments[0][6] == "KH" and unescaped(hl7_results(segments)["comment"][0][5]) == "a|b"
    beside = Path(dict(read_gdt((tmp_path / "gdt.gdt").read_bytes()))[6305])
    embedded = read_fhir((tmp_path / "fhir.fhir").read_bytes())[1].presentedForm[0].data
    assert embedded == beside.read_bytes() == (tmp_path / "pdf.pdf").read_bytes()


def test_a_batch_gets_a_file_for_each_test_and_is_told_of_missing_numbers(export, tmp_path):
    done = analyse(export, export, tmp_path / "absent.csv", "--gdt", tmp_path / "out")
    names = {"ramp_csv.gdt", "ramp_csv.pdf", "ramp_csv.2.gdt", "ramp_csv.2.pdf"}
    assert done.exit_code == 1 and {path.name for path in (tmp_path / "out").iterdir()} == names
    assert done.stderr.count("There is no record number") == 2


@pytest.mark.parametrize(
    ("flags", "sentence"),
    [
        (["--hl7", "a.txt", "--fhir", "a.txt"], "same name"),
        (["--hl7", "a.hl7", "--routing", "to=KIS"], "--routing takes"),
        (["--surgical-limit", "vt1=low"], "needs a number"),
        (["--gdt", "a.gdt", "--patient-page", "a.pdf"], "same name"),
        (["--patient-page", "a.pdf", "--anonymous"], "anonymous"),
        (["--gdt", "a.gdt", "--record-number", "Ř1"], "record number"),
    ],
)
def test_what_cannot_be_written_gets_a_sentence(export, tmp_path, monkeypatch, flags, sentence):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=sentence):
        analyse(export, *flags)
    assert list(tmp_path.iterdir()) == []


def test_the_patients_page_shares_a_folder_with_the_report(export, tmp_path):
    analyse(export, "--pdf", tmp_path, "--patient-page", tmp_path, "--question", "rehabilitation")
    assert "Your training range" in words_of((tmp_path / "ramp_csv.patient.pdf").read_bytes())
    assert "The question: Rehabilitation" in words_of((tmp_path / "ramp_csv.pdf").read_bytes())


@pytest.mark.parametrize(("mark", "answer"), [(35, "met"), (5, "not met")])
def test_a_surgical_limit_reaches_the_question(export, mark, answer):
    done = analyse(export, "--mass", 100, "--question", "preoperative", "--surgical-limit", f"peak_vo2={mark}")
    assert f"(mark < {mark}): {answer}." in done.stdout
