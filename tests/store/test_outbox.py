"""Each signed report reaches the interface engine whole, and exactly once."""

import base64
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from pathlib import Path

import pytest

from kinetics_core import InputError
from kinetics_core.store.actor import NotAllowed
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports import staging
from kinetics_core.store.reports.outbox import Outbox, OutboxSettings
from tests.store.filling import amended, backup_of, save, signed
from tests.store.sending import UNDOINGS, Engine, real
from tests.store.staff import acting_as, add_staff


@pytest.fixture
def engine(store, tmp_path):
    return Engine(store, tmp_path / "outbox")


def test_a_signed_report_and_its_amendment_go_once_each_with_their_pdf(store, engine):
    test = real(store)
    store.outbox.send_waiting()
    assert engine.take() == []
    test = signed(store, test)
    for status, number in ((b"|F", 1), (b"|C", 2)):
        store.outbox.send_waiting()
        store.outbox.send_waiting()
        assert len(engine.take()) == number and list(engine.folder.iterdir()) == []
        name, message = engine.taken[-1]
        order = next(segment for segment in message.split(b"\r") if segment.startswith(b"OBR"))
        assert status in order and base64.b64encode(store.signing.pdf(test.id, number)) in message
        assert name.endswith(".hl7") and "Made" not in name
        test = signed(store, amended(store, test))
    assert len(store.log.search("sent")) == 2


@pytest.mark.parametrize(("number", "simulated"), [(None, False), ("R1", True)])
def test_none_goes_without_a_record_number_or_of_a_simulated_patient(store, engine, number, simulated):
    assert signed(store, save(store, Identity("Made-up", number), simulated=simulated)).is_signed
    store.outbox.send_waiting()
    assert list(engine.folder.iterdir()) == store.outbox.waiting() == []


def test_a_report_waits_while_the_folder_is_away(store, engine):
    engine.folder.rmdir()
    signed(store, real(store))
    store.outbox.send_waiting()
    assert "can't be reached" in store.outbox.waiting()[0].problem and not engine.folder.exists()
    engine.folder.mkdir()
    store.outbox.send_waiting()
    assert len(engine.take()) == 1 and store.outbox.waiting() == []


def test_a_withdrawn_report_that_still_waits_never_goes(store, engine):
    store.tests.move(signed(store, real(store)), Identity("Another", "R9"), reason="Wrong patient")
    store.outbox.send_waiting()
    assert engine.take() == []


class Crash(BaseException):
    pass


def crashed(store, monkeypatch, owner, name, calls=1):
    """Sends, and stops dead after `name` has been called so often."""
    usual, made = getattr(owner, name), []

    def then_crash(*arguments):
        made.append(usual(*arguments))
        if len(made) == calls:
            raise Crash
        return made[-1]

    with monkeypatch.context() as patch, pytest.raises(Crash):
        patch.setattr(owner, name, then_crash)
        store.outbox.send_waiting()


@pytest.mark.parametrize(
    "after",
    [
        (os, "fsync"),
        (staging, "stage"),
        (Outbox, "_stage"),
        (Path, "replace"),
        (Path, "replace", 2),
        (Outbox, "_mark_sent"),
    ],
)
def test_a_crash_after_any_step_still_gives_each_file_once_and_the_pdf_first(store, engine, monkeypatch, after):
    store.outbox.set_up(OutboxSettings(str(engine.folder), "gdt"))
    test = signed(store, real(store))
    crashed(store, monkeypatch, *after)
    assert [name[-3:] for name, _ in engine.take()] in ([], ["pdf"], ["gdt", "pdf"])
    store.outbox.send_waiting()
    files = {name[-3:]: (name, content) for name, content in engine.take()}
    assert len(engine.taken) == 2 and files["pdf"][1] == store.signing.pdf(test.id, 1)
    assert files["pdf"][0].encode() in files["gdt"][1]
    assert list(engine.folder.iterdir()) == store.outbox.waiting() == []


@pytest.mark.parametrize("arrived", [True, False])
def test_where_the_proof_is_gone_a_person_decides_and_later_versions_wait(store, engine, monkeypatch, arrived):
    test = signed(store, real(store))
    crashed(store, monkeypatch, Outbox, "_stage")
    signed(store, amended(store, test))
    shutil.rmtree(engine.folder)
    store.outbox.send_waiting()
    assert not store.outbox.waiting()[0].unsure  # it may come back as it was
    engine.folder.mkdir()
    store.outbox.send_waiting()
    first, _ = store.outbox.waiting()
    assert first.unsure and engine.take() == []
    store.outbox.settle(first, arrived)
    store.outbox.send_waiting()
    assert len(engine.take()) == (1 if arrived else 2) and store.outbox.waiting() == []


@pytest.mark.parametrize("after", [(staging, "stage"), (Outbox, "_stage")])
@pytest.mark.parametrize("deed", [*UNDOINGS, "restored"])
def test_the_staged_copy_of_a_report_that_is_gone_is_swept_but_not_anothers(store, engine, monkeypatch, deed, after):
    backup, test = backup_of(store), signed(store, real(store))
    crashed(store, monkeypatch, *after)
    anothers = staging.stage(engine.folder, "0123456789abcdef", {"theirs.hl7": b"MSH"})
    store.restore(BytesIO(backup)) if deed == "restored" else UNDOINGS[deed](store, test)
    store.outbox.send_waiting()
    assert list(engine.folder.iterdir()) == [anothers]


def test_senders_at_the_same_moment_release_each_report_once(store, engine, monkeypatch):
    for number in range(4):
        signed(store, real(store, number))
    released, rename = [], Path.replace
    monkeypatch.setattr(Path, "replace", lambda path, target: released.append(rename(path, target)))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: store.outbox.send_waiting(), range(4)))
    assert len(released) == len(set(released)) == len(engine.take()) == 4 and store.outbox.waiting() == []


def test_restoring_a_backup_does_not_send_again_what_has_gone_since(store, engine):
    signed(store, real(store))
    backup = backup_of(store)
    store.outbox.send_waiting()
    assert len(engine.take()) == 1
    store.restore(BytesIO(backup))
    store.outbox.send_waiting()
    assert len(engine.take()) == 1


def test_only_an_administrator_sets_the_folder_and_it_must_be_usable(store, tmp_path):
    for folder, words in ((tmp_path / "missing", "missing"), (tmp_path, "own data")):
        with pytest.raises(InputError, match=words):
            store.outbox.set_up(OutboxSettings(str(folder)))
    add_staff(store)
    with pytest.raises(NotAllowed):
        acting_as(store, "doc").outbox.set_up(OutboxSettings())


@pytest.mark.skipif(os.name == "nt", reason="needs fork")
def test_fifty_kills_leave_each_report_unsigned_or_signed_with_one_file(store, engine):
    ids = [real(store, number).id for number in range(53)]
    command = [sys.executable, "-m", "tests.store.signer", store.folder, "50"]
    stages, pipes = [], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, cwd=Path(__file__).parents[2]) as killer:
        for line in killer.stdout:
            stages.append(line.strip())
            engine.take()  # before the program starts again
            print(file=killer.stdin, flush=True)
    assert killer.returncode == 0 and len(stages) == 50 and len(set(stages)) > 1
    store.outbox.send_waiting()
    messages = [message for _, message in engine.take()]
    pdfs = [store.signing.pdf(id, 1) for id in ids if store.tests.get(id).is_signed]
    assert len(messages) == len(pdfs) and list(engine.folder.iterdir()) == []
    assert all(sum(base64.b64encode(pdf) in message for message in messages) == 1 for pdf in pdfs)
