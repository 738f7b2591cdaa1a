"""Saving simulated tests, and reading a whole store back."""

from dataclasses import replace
from datetime import date
from functools import cache

from kinetics_core.files.tidy import tidy_csv
from kinetics_core.store.database import new_token
from kinetics_core.store.people.patients import Identity
from tests.made import MAN, case_of, recording
from tests.step.made import made

ANNA = Identity("Anna Müller", "4711", date(1970, 2, 3))
WITH_HEIGHT = replace(MAN, height_cm=178)  # which a predicted peak needs


@cache
def _usual(simulated):
    case = case_of(replace(recording(), simulated=simulated), tested_on=date(2025, 6, 1))
    return case, case.source.read()


@cache
def _analysed(simulated, details, tested_on, corrections):
    case, read = _usual(simulated)
    return replace(case, details=details, tested_on=tested_on, corrections=corrections).analyse(recording=read)


def another_case(number=0, simulated=True, **changes):
    """The same test each time, in a file of its own: blank lines at the end change only its bytes.

    Without `simulated`, the file lacks its mark, so that what holds only for real patients can be tried.
    """
    case = replace(_usual(simulated)[0], **changes)
    ending = "".join(" \n" if digit == "1" else "\n" for digit in f"{number:b}").encode()
    analysis = _analysed(simulated, case.details, case.tested_on, case.corrections)
    return replace(case, source=replace(case.source, content=case.source.content + ending)), analysis


def save(store, owner=ANNA, number=0, **changes):
    return store.tests.get(store.tests.add(owner, *another_case(number, **changes)))


def corrected(store, test, **details):
    """The saved test after a change of its details."""
    case = replace(test.case, details=replace(test.case.details, **details))
    store.tests.update(test, case, case.analyse())
    return store.tests.get(test.id)


def printed(report):
    """Stands in for the PDF, which takes long to set."""
    return f"%PDF of {report.patient.name}, {report.sign_off.by}, {report.sign_off.at}".encode()


def signed(store, test, name="Test Physician"):
    store.signing.sign(test, printed, name)
    return store.tests.get(test.id)


def amended(store, test, reason="Wrong mass"):
    store.signing.amend(test, reason)
    return store.tests.get(test.id)


def backup_of(store):
    path = store.folder.with_name(f"backup-{new_token()}")
    store.back_up(path)
    return path.read_bytes()


def everything(store):
    return (
        [
            (
                patient,
                [store.tests.get(test.id) for test in store.tests.of_patient(patient.id)],
                store.step_results.of_patient(patient.id),
            )
            for patient in store.patients.search(limit=1000)
        ],
        store.settings.all(),
        [(each.file.to_json(), each.switched_on) for each in store.references.saved()],
    )


def export(number=0, **details):
    """A file's bytes, under a line for each of the details, such as Name="Anna"."""
    lines = "".join(f"{label.replace('_', ' ')},{value}\n" for label, value in details.items())
    return lines.encode() + another_case(number)[0].source.content


def with_unknown_headings(number=0):
    rows = [",".join(line.split(",")[:3]) for line in export(number).decode().split("\n")[1:]]
    return "\n".join(["time,Sensor A,Sensor B", *rows]).encode()


def constant_load_export():
    return tidy_csv(made(end=700)).encode()
