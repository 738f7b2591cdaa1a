"""A restore sends nothing by itself that may have gone or been withdrawn, and loses no signature without a trace."""

from io import BytesIO

import pytest

from kinetics_core.outputs.records.routing import Routing
from kinetics_core.store.actor import NotAllowed
from kinetics_core.store.folders import after_restore
from kinetics_core.store.people.duplicates import merge
from kinetics_core.store.reports.outbox import OutboxSettings
from tests.store.filling import amended, backup_of, corrected, signed
from tests.store.sending import UNDOINGS, Engine, real
from tests.store.staff import acting_as, add_staff


@pytest.fixture
def engine(store, tmp_path):
    return Engine(store, tmp_path / "outbox")


def restored(store, backup):
    """What the user is told."""
    told = after_restore(store, store.restore(BytesIO(backup)))
    store.outbox.send_waiting()
    return told


def last_order(store, engine):
    """The report's id and its status, of the one message that goes now."""
    before = len(engine.taken)
    store.outbox.send_waiting()
    ((_, message),) = engine.take()[before:]
    order = next(segment for segment in message.split(b"\r") if segment.startswith(b"OBR")).split(b"|")
    return order[3], order[25]


@pytest.mark.parametrize("deed", ["moved", "deleted", "erased", "lost"])
def test_a_waiting_report_that_the_present_store_does_not_know_is_held(store, engine, deed):
    test = signed(store, real(store))
    backup = backup_of(store)
    store.database.path.unlink() if deed == "lost" else UNDOINGS[deed](store, test)
    for _ in range(2):
        assert "holds back 1 report" in restored(store, backup) and engine.take() == []


def test_a_report_that_is_known_to_wait_still_goes(store, engine):
    signed(store, real(store))
    assert "holds back" not in restored(store, backup_of(store)) and len(engine.take()) == 1


@pytest.mark.parametrize(("answer", "messages"), [("arrived", 1), ("again", 2), ("cancel", 1)])
def test_a_held_report_and_its_amendment_wait_for_an_administrator(store, engine, answer, messages):
    test = signed(store, real(store))
    backup = backup_of(store)
    store.tests.delete(test, "Twice")
    restored(store, backup)
    signed(store, amended(store, store.tests.get(test.id)))
    store.outbox.send_waiting()
    held, _ = store.outbox.waiting()
    assert held.unsure and engine.take() == []
    add_staff(store)
    with pytest.raises(NotAllowed):
        acting_as(store, "doc").outbox.cancel(held)
    store.outbox.cancel(held) if answer == "cancel" else store.outbox.settle(held, answer == "arrived")
    store.outbox.send_waiting()
    assert len(engine.take()) == messages and store.outbox.waiting() == []


@pytest.mark.parametrize("since", ["signed", "amended", "merged", "deleted"])
def test_a_signature_that_the_backup_lacks_is_kept_and_the_next_one_corrects_it(store, engine, since):
    test, other = real(store), real(store, 1)
    patient_id = test.patient.id
    if since == "amended":
        test = signed(store, test)
        last_order(store, engine)
    backup = backup_of(store)
    test = signed(store, amended(store, test) if since == "amended" else test)
    number, (id, _) = test.version.number, last_order(store, engine)
    pdf = store.signing.pdf(test.id, number)
    if since == "merged":
        merge(store.database, store.patients.get(patient_id), store.patients.get(other.patient.id))
    elif since == "deleted":
        store.tests.delete(test, "Twice")

    assert ("set aside 1 signed report " in restored(store, backup)) == (since != "deleted")
    assert "set aside" not in restored(store, backup)
    (trace,) = store.signing.withdrawn(patient_id)
    assert (trace.deed, trace.pdf) == ("deleted" if since == "deleted" else "restored", pdf)

    test = store.tests.get(test.id)
    test = amended(store, test) if test.is_signed else test
    assert f"You sign version {number + 1}, which corrects it" in store.signing.cautions(test)[0]
    test = signed(store, test)
    assert test.report.sign_off == test.version.sign_off and last_order(store, engine) == (id, b"C")
    assert (test.version.number, test.version.sign_off.replaces) == (number + 1, number)
    assert store.signing.cautions(amended(store, test)) == []
    store.tests.delete(store.tests.get(test.id), "Twice")
    assert [each.number for each in store.signing.withdrawn(patient_id)] == [*range(1, number + 2)]


def test_a_draft_whose_number_has_gone_on_by_itself_corrects_too(store):
    test = real(store)
    backup = backup_of(store)
    signed(store, test)
    restored(store, backup)
    sign_off = signed(store, corrected(store, store.tests.get(test.id), mass_kg=90)).version.sign_off
    assert (sign_off.status, sign_off.version, sign_off.replaces) == ("amended", 2, 1)
    assert store.tests.digests()[0].signed_at == sign_off.at


def test_a_report_of_a_test_or_patient_that_the_backup_lacks_is_counted(store):
    patient_id = real(store).patient.id
    backup = backup_of(store)
    moved = real(store, 1)
    store.tests.move(moved, patient_id)
    signed(store, store.tests.get(moved.id))
    signed(store, real(store, 2))
    assert "set aside 2 signed reports" in restored(store, backup)
    assert len(store.signing.withdrawn(patient_id)) == 1 and backup_of(store)
    again = real(store, 1)
    store.tests.move(again, patient_id)
    assert "will not replace it" in store.signing.cautions(store.tests.get(again.id))[0]


def test_a_report_that_was_signed_for_another_patient_is_not_corrected(store):
    test, other = real(store), real(store, 1)
    backup = backup_of(store)
    store.tests.move(test, other.patient.id)
    signed(store, store.tests.get(test.id))
    restored(store, backup)
    assert len(store.signing.withdrawn(other.patient.id)) == 1
    assert signed(store, store.tests.get(test.id)).version.sign_off.status == "signed"


def test_the_format_and_routing_stay_with_the_folder(store, engine):
    backup = backup_of(store)
    settings = OutboxSettings(str(engine.folder), "gdt", Routing(receiving_facility="WARD7"))
    store.outbox.set_up(settings)
    restored(store, backup)
    assert store.outbox.settings() == settings
