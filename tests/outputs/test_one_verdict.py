"""All outputs say the same, for every real test."""

import csv
import io
from contextlib import suppress
from dataclasses import replace

import pytest

from kinetics_core import InputError, Patient, analyse
from kinetics_core.files.reader import Unusable, read_each
from kinetics_core.outputs.ramp.json_and_csv import report_json, to_csv
from kinetics_core.outputs.ramp.pdf import Printout
from kinetics_core.outputs.ramp.plain_text import as_text
from kinetics_core.outputs.ramp.record_text import record_text
from kinetics_core.report.model import PhysicianWords
from kinetics_core.report.stored import from_stored, to_stored
from tests.conftest import shared_folder
from tests.made import analysed
from tests.outputs import verdicts
from tests.pdf import words_of

# For files without details, which would get few verdicts.
STAND_IN = Patient(age=50, sex="m", mass_kg=75, height_cm=175)
TYPESET_EVERY = 40


def real_reports():
    """Each with the name of its file."""
    for file in sorted(path for name in ("clinic", "corpus") for path in shared_folder(name).rglob("*.*")):
        with suppress(InputError):  # a README, or a table of expected values
            for recording in (each for each in read_each(file) if not isinstance(each, Unusable)):
                with suppress(InputError):  # a few rows that show a layout
                    yield file.name, analyse(recording, STAND_IN.overridden_by(recording.patient)).report


def test_every_real_test_has_one_verdict_for_each_value_and_survives_json():
    count, kinds = 0, set()
    for count, (name, report) in enumerate(real_reports(), 1):
        is_sample = count % TYPESET_EVERY == 0
        report = report if is_sample else replace(report, charts={})  # describing them takes most of the time
        decided, stored = verdicts.in_report(report), to_stored(report)
        again = from_stored(stored)
        assert to_stored(again) == stored and (again.values, again.cards) == (report.values, report.cards), name
        readers = [verdicts.in_json, verdicts.in_csv, verdicts.in_text, verdicts.in_template_data]
        for read in [*readers, verdicts.in_pdf] if is_sample else readers:
            assert read(again) == decided, (name, read.__name__)
        kinds |= set(decided.values())
    assert count > 170 and len(kinds) == 6


def test_the_typeset_pdf_of_each_real_patient_has_those_verdicts(patient_reports):
    for name, report in patient_reports.items():
        assert verdicts.in_pdf(report) == verdicts.in_report(report), name


@pytest.mark.parametrize("field", ["comment", "conclusion"])
def test_tabs_survive_in_every_output(field):
    typed = "Bisoprolol\t5\t1-0-1\nRamipril"
    report = replace(analysed().report.with_words(PhysicianWords(**{field: typed})), charts={})
    (row,) = csv.DictReader(io.StringIO(to_csv([report_json(report)])))
    assert row[f"physician_{field}"] == report_json(report)["physician"][field] == typed
    assert typed in as_text(report) and typed in record_text(report) and typed in record_text(report, simple=True)
    assert "Bisoprolol 5 1-0-1 Ramipril" in words_of(Printout().pdf(report))
