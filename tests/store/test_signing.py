import sqlite3
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from kinetics_core import InputError
from kinetics_core.report.stored import to_stored
from kinetics_core.store.actor import NotAllowed
from kinetics_core.store.case import EditedConclusion
from kinetics_core.store.database import FILE_NAME, StoreError
from kinetics_core.store.people.duplicates import merge
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports.saved_tests import Signed
from kinetics_core.store.reports.signing import ChangedSinceShown
from kinetics_core.store.reports.versions import forget_unpacked
from tests.store.filling import ANNA, amended, corrected, printed, save, signed
from tests.store.staff import acting_as, add_staff
from tests.store.test_safety import sql


def test_signing_freezes_the_report_with_its_pdf_signer_and_time(store):
    earlier = save(store, tested_on=date(2024, 1, 1))
    before = datetime.now(UTC)
    test = signed(store, save(store, earlier.patient.id, 1, comment="Seen"), "  Dr  Zoë ")
    report, sign_off = test.report, test.version.sign_off
    assert (sign_off.status, sign_off.by, sign_off.version) == ("signed", "Dr Zoë", 1) and report.sign_off == sign_off
    assert before <= sign_off.at <= datetime.now(UTC) and store.signing.pdf(test.id, 1) == printed(report)
    assert store.signing.signer() == "Dr Zoë" and report.change.since == date(2024, 1, 1)

    store.patients.update(test.patient, replace(ANNA, name="Anna Schmidt"))
    store.tests.delete(earlier)
    forget_unpacked()
    assert to_stored(store.tests.get(test.id).report) == to_stored(report)


def test_nothing_changes_a_signed_version(store):
    test = signed(store, save(store))
    for act in (
        lambda: corrected(store, test, mass_kg=70),
        lambda: store.tests.reword(test, replace(test.case, comment="Late")),
        lambda: store.tests.bring_up_to_date(test, test.case.analyse()),
        lambda: store.signing.prepare(test),
        lambda: signed(store, test),
    ):
        with pytest.raises(Signed):
            act()
    for statement in ("UPDATE report_versions SET status_by = 'x'", "DELETE FROM report_versions", "DELETE FROM tests"):
        with pytest.raises(sqlite3.IntegrityError, match="signed version"):
            sql(store, statement)
    assert store.tests.get(test.id) == test


@pytest.mark.parametrize("what", ["comment", "details", "name", "earlier test", "another earlier test", "deleted"])
def test_signing_is_refused_if_anything_in_the_report_changed_after_it_was_shown(store, what):
    earlier = save(store, tested_on=date(2023, 1, 1))
    shown = save(store, earlier.patient.id, 1)
    {
        "comment": lambda: store.tests.reword(shown, replace(shown.case, comment="New")),
        "details": lambda: corrected(store, shown, mass_kg=100),
        "name": lambda: store.patients.update(shown.patient, replace(ANNA, name="Anna Schmidt")),
        "earlier test": lambda: corrected(store, earlier, mass_kg=100),
        "another earlier test": lambda: save(store, shown.patient.id, 2, tested_on=date(2024, 1, 1)),
        "deleted": lambda: store.tests.delete(shown),
    }[what]()
    with pytest.raises(ChangedSinceShown):
        signed(store, shown)
    assert sql(store, "SELECT 1 FROM report_versions WHERE pdf IS NOT NULL") == []


def test_a_later_test_of_the_patient_does_not_stand_in_the_way_of_signing(store):
    shown = save(store)
    save(store, shown.patient.id, 1, tested_on=date(2026, 1, 1))
    assert signed(store, shown).is_signed


def test_signing_needs_a_name_and_a_conclusion_that_fits_the_values(store):
    test = save(store, conclusion=EditedConclusion("Fit.", "Other values"))
    with pytest.raises(InputError, match="confirm or reset"):
        signed(store, test)
    with pytest.raises(StoreError, match="enter yours"):
        signed(store, save(store, test.patient.id, 1), " ")


def test_an_amendment_needs_a_reason_and_says_what_it_replaces(store):
    first = signed(store, save(store))
    pdf = store.signing.pdf(first.id, 1)
    with pytest.raises(StoreError, match="without a reason"):
        amended(store, first, " \n")
    last = signed(store, corrected(store, amended(store, first, "Wrong mass"), mass_kg=100))
    sign_off = last.report.sign_off
    assert (sign_off.status, sign_off.version, sign_off.reason) == ("amended", 3, "Wrong mass")
    assert (sign_off.replaces, sign_off.replaces_at) == (1, first.version.sign_off.at)
    assert store.signing.pdf(first.id, 1) == pdf != store.signing.pdf(first.id, 3)
    assert signed(store, amended(store, last, "Again")).report.sign_off.replaces == 3
    assert store.tests.digests()[0].signed_at == first.version.sign_off.at


def test_dropping_an_amendment_puts_back_all_that_was_signed(store):
    first = signed(store, save(store, comment="Seen"))
    digests = store.tests.digests()
    store.signing.drop_amendment(corrected(store, amended(store, first), mass_kg=100, nyha=3))
    now = store.tests.get(first.id)
    assert (now.case, now.version) == (first.case, first.version) and store.tests.digests() == digests
    assert store.tests.of_patient(first.patient.id)[0].nyha is None
    with pytest.raises(StoreError, match="No amendment"):
        store.signing.drop_amendment(now)


@pytest.mark.parametrize("deed", ["deleted", "moved"])
def test_a_signed_report_stays_with_its_patient_as_withdrawn(store, deed):
    test = amended(store, signed(store, save(store, Identity("Unmistakable"))))
    pdf, report_id = store.signing.pdf(test.id, 1), store.tests.report_id(test.id)

    def act(reason):
        if deed == "moved":
            return store.tests.move(test, Identity("Berta"), reason=reason)
        return store.tests.delete(test, reason)

    with pytest.raises(StoreError, match="without a reason"):
        act("")
    assert store.tests.get(test.id) == test
    act("Wrong patient")
    (trace,) = store.signing.withdrawn(test.patient.id)
    assert (trace.deed, trace.reason, trace.signed_by, trace.pdf) == (deed, "Wrong patient", "Test Physician", pdf)
    assert [line.test_id for line in store.log.search(deed)] == [test.id]
    if deed == "moved":
        (version,) = store.tests.versions(test.id)
        assert not store.tests.get(test.id).was_signed and store.tests.report_id(test.id) != report_id
        assert "Unmistakable" not in to_stored(version.report)

    store.patients.delete(store.patients.get(test.patient.id))
    assert b"nmistakable" not in (store.folder / FILE_NAME).read_bytes()


def test_merging_two_records_keeps_signed_and_withdrawn_reports(store):
    kept, test = save(store), signed(store, save(store, Identity("Anna Mueller"), 1))
    store.tests.delete(signed(store, save(store, test.patient.id, 2)), "Twice")
    merge(store.database, store.patients.get(test.patient.id), store.patients.get(kept.patient.id))
    now = store.tests.get(test.id)
    assert now.patient.id == kept.patient.id and now.is_signed and now.report.patient.name == "Anna Mueller"
    assert len(store.signing.withdrawn(kept.patient.id)) == 1


def test_each_role_can_do_its_own_part_and_no_more(store):
    id = save(store).id
    add_staff(store)
    tech, doc, admin = (acting_as(store, login) for login in ("tech", "doc", "admin"))

    def refused(act, *desks):
        for desk in desks:
            with pytest.raises(NotAllowed):
                act(desk, desk.tests.get(id))

    tech.signing.prepare(tech.tests.get(id))
    prepared = doc.tests.get(id).report.sign_off
    assert (prepared.status, prepared.by) == ("prepared", "Test Technician")
    refused(signed, tech, admin)
    test = signed(doc, doc.tests.get(id), "Someone else")
    assert test.report.sign_off.by == "Test Physician"
    refused(amended, tech, admin)
    refused(lambda desk, test: desk.tests.delete(test, "Why"), tech)
    refused(lambda desk, test: desk.tests.move(test, Identity("Berta"), reason="Why"), tech)
    amended(doc, test)
    refused(lambda desk, test: desk.signing.drop_amendment(test), tech, admin)
    refused(lambda desk, test: desk.patients.delete(test.patient), tech, doc)

    admin.patients.delete(admin.tests.get(id).patient)
    assert sql(store, "SELECT * FROM report_versions") == []
    steps = {(line.login, line.action) for line in admin.log.search("")}
    assert {("tech", "prepared"), ("doc", "signed"), ("doc", "amended"), ("admin", "erased")} <= steps
