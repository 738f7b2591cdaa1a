"""Whether a test is of the saved patient that it is about to join, and what their last visit can lend it."""

import json
from collections.abc import Mapping
from datetime import date

from kinetics_core.clinical.same_person import Misfit, Seen, misfits
from kinetics_core.patient import LIMITS, NYHA_NUMERALS, SEX_WORDS, Patient
from kinetics_core.report.wording import say
from kinetics_core.store.case import Case
from kinetics_core.store.database import date_from
from kinetics_core.store.store import Store

# What usually lasts from one visit to the next. Body mass, symptoms and the like are found anew each time.
LASTING = {
    "sex": "Sex",
    "height_cm": "Height",
    "heart_failure": "Known heart failure",
    "diagnosis": "Diagnosis",
    "nyha": "NYHA class",
    "ejection_fraction": "Ejection fraction",
    "beta_blocker": "Beta-blocker",
    "medication": "Medication",
    "fev1_l": "FEV₁",
    "mvv_l_min": "MVV",
}
# What a test that was saved to the wrong patient may have from them.
PERSONAL = LASTING | {
    "indication": "Indication",
    "question": "Referral question",
    "training_ceiling_bpm": "Ceiling for training",
}


def against_patient(store: Store, test: Seen, patient_id: str) -> list[Misfit]:
    """What speaks against `test` being theirs, by their record and by all of their saved tests."""
    return misfits(test, _all_seen(store, patient_id))


def between_patients(store: Store, one_id: str, other_id: str) -> list[Misfit]:
    """What speaks against two saved patients being one person."""
    known = _all_seen(store, other_id)
    found = {misfit.field: misfit for seen in _all_seen(store, one_id) for misfit in misfits(seen, known)}
    return list(found.values())


def _all_seen(store: Store, patient_id: str) -> list[Seen]:
    """Their record, and each test."""
    with store.database.reading() as connection:
        record = connection.execute("SELECT * FROM patients WHERE id = ?", (patient_id,)).fetchone()
        rows = connection.execute("SELECT details, tested_on FROM tests WHERE patient_id = ?", (patient_id,))
        tests = [Seen(Patient.from_json(json.loads(details)), date_from(day)) for details, day in rows]
    if record is None:
        return []
    # A test can be corrected, so the sex that the record remembers counts only while no test says one.
    sex = None if any(test.details.sex for test in tests) else record["sex"]
    born = date_from(record["birth_date"])
    return [Seen(Patient(name=record["name"], record_number=record["record_number"], birth_date=born, sex=sex)), *tests]


def last_visit(store: Store, patient_id: str, day: date | None = None) -> Case | None:
    """The patient's latest saved test, up to `day` if that is given."""
    tests = store.tests.of_patient(patient_id)
    earlier = [test for test in tests if day is None or test.tested_on is None or test.tested_on <= day]
    saved = store.tests.get(earlier[-1].id) if earlier else None
    return saved.case if saved else None


def lasting_details(earlier: Patient, now: Patient, labels: Mapping[str, str] = LASTING) -> dict[str, tuple[str, str]]:
    """What an earlier visit knows and this one lacks, as a label and a value in words, by the field's name."""
    return {
        field: (label, _in_words(earlier, field))
        for field, label in labels.items()
        if getattr(earlier, field) is not None and getattr(now, field) is None
    }


def _in_words(patient: Patient, field: str) -> str:
    value = getattr(patient, field)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if field in LIMITS:
        unit = LIMITS[field][3]
        return f"{value:g}%" if unit == "%" else f"{value:g} {unit}"
    if field == "question":
        return say(f"question.{value}.title")
    if field == "nyha":
        return NYHA_NUMERALS[value]
    return SEX_WORDS[value] if field == "sex" else str(value)
