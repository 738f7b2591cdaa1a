from dataclasses import replace
from io import BytesIO
from pathlib import Path

ENTRIES = {
    **dict.fromkeys(("indication", "diagnosis", "medication", "symptoms", "ecg_findings"), "text"),
    **dict.fromkeys(("borg_breathlessness", "borg_legs", "fev1_l"), 3.0),
    **dict.fromkeys(("rest_systolic_mmhg", "peak_systolic_mmhg", "mvv_l_min"), 130.0),
    **dict.fromkeys(("rest_diastolic_mmhg", "peak_diastolic_mmhg"), 80.0),
    "heart_failure": True,
}


def test_tests_of_the_first_format_open_with_the_optional_entries_empty(store):
    store.restore(BytesIO((Path(__file__).parent / "format-1.sqlite3").read_bytes()))
    saved = [
        store.tests.get(test.id) for patient in store.patients.search() for test in store.tests.of_patient(patient.id)
    ]
    assert saved
    for test in saved:
        analysis = test.case.analyse()
        assert {getattr(analysis.patient, entry) for entry in ENTRIES} == {None}
        assert analysis.estimates["breathing_reserve"].value is None and analysis.report.values["vo2_peak"].verdict
        filled = replace(test.case, details=replace(test.case.details, **ENTRIES))
        assert filled.analyse().estimates["circulatory_power"].value > 0
