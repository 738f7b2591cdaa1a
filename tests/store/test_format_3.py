"""The frozen store of format 3: a simulated patient with two tests, the later one signed and then amended."""

import hashlib
import shutil
from datetime import date
from pathlib import Path

import pytest

from kinetics_core.outputs.ramp.pdf import Printout
from kinetics_core.store.database import FILE_NAME
from kinetics_core.store.store import Store
from tests.pdf import words_of
from tests.store.filling import ANNA


@pytest.fixture
def frozen(tmp_path):
    shutil.copy(Path(__file__).with_name("format-3.sqlite3"), tmp_path / FILE_NAME)
    return Store(tmp_path)


def test_every_version_opens_as_it_was_stored(frozen):
    (patient,) = frozen.patients.search()
    _, later = frozen.tests.of_patient(patient.id)
    amended, draft, signed = frozen.tests.versions(later.id)
    assert patient.identity == ANNA and frozen.settings.get("clinic") == "Simulated clinic"
    assert [each.sign_off.status for each in (signed, draft, amended)] == ["signed", "draft", "amended"]
    assert (amended.sign_off.reason, amended.sign_off.replaces) == ("Wrong mass", 1)
    peaks = [each.report.values["vo2_peak_per_kg"].result for each in (signed, amended)]
    assert peaks == ["29.5 mL/kg/min", "26.2 mL/kg/min"]
    report = signed.report
    assert (report.shown_conclusion, report.physician.comment) == ("Edited wording.", "Bisoprolol\t5")
    assert [finding.code for finding in report.safety] == ["st_depression"] and report.change.since == date(2024, 6, 1)
    assert len(report.question.course.rows) == 2 and report.charts["test.whole"].layers
    assert "Edited wording." in words_of(Printout().pdf(report))


def test_the_signed_pdfs_and_the_log_are_kept(frozen):
    test_id = frozen.tests.digests()[-1].test_id
    hashes = [hashlib.sha256(frozen.signing.pdf(test_id, number)).hexdigest()[:12] for number in (1, 3)]
    assert hashes == ["8015e154f5e8", "12dbc2abc024"]
    assert [line.action for line in frozen.log.search()].count("signed") == 2
