"""Made-up digests of saved tests."""

from datetime import date, datetime

from kinetics_core.parameters import KINETICS
from kinetics_core.patient import Patient
from kinetics_core.store.database import new_token
from kinetics_core.store.reports.digests import Digest

TODAY = date(2025, 6, 30)


def noon(day):
    return datetime(2025, 6, day, 12).astimezone()


def digest(withheld=None, **changes):
    """A faultless treadmill test of a new patient, signed on its day."""
    fields = {
        "test_id": new_token(),
        "patient_id": new_token(),
        "simulated": False,
        "tested_on": date(2025, 6, 1),
        "saved_at": noon(1),
        "signed_at": noon(1),
        "kind": "incremental",
        "values": {id: 30.0 for id in KINETICS if id not in (withheld or {})},
        "details": Patient(age=60, sex="m", mass_kg=80),
        "heart_failure": False,
        "comparable": True,
        "ergometer": "treadmill",
        "effort": "maximal",
        "exercise_s": 600.0,
        "recovery_s": 180.0,
        "passive_recovery": False,
        "bounds": {},
        "methods": {"tau_on": "protocol"},
        "cautioned": {},
        "withheld": withheld or {},
        "safety": [],
        "warnings": [],
    }
    return Digest(**fields | changes)


def several(count, **changes):
    return [digest(**changes) for _ in range(count)]
