"""The manual's table of roles, deed by deed: who may, and what the log then says."""

from contextlib import closing
from dataclasses import replace
from io import BytesIO
from sqlite3 import connect
from types import SimpleNamespace

import pytest

from kinetics_core.files.hints import ReadHints
from kinetics_core.store.actor import NotAllowed
from kinetics_core.store.arrivals.watched_folder import answer_flood, stop_watching
from kinetics_core.store.arrivals.worklist import Arrival
from kinetics_core.store.people.duplicates import merge
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports.outbox import OutboxSettings
from kinetics_core.store.store import Store
from tests.store.filling import ANNA, another_case, backup_of, export, save
from tests.store.staff import STAFF, acting_as, add_staff

ALL, SENIOR = ("tech", "doc", "admin"), ("doc", "admin")
BERTA = Identity("Berta Beispiel", "0815")


def sign(store, test):
    store.signing.sign(test, lambda report: b"%PDF")


DEEDS = {
    "drop a file": (ALL, "added", lambda store, at: store.worklist.add(Arrival("Anna.csv", export(4)))),
    "answer for it": (ALL, "changed", lambda store, at: store.worklist.read_again(at.entry, at.draft.case)),
    "correct it": (ALL, "changed", lambda store, at: store.worklist.update(at.entry, at.draft.case)),
    "discard it": (ALL, "deleted", lambda store, at: store.worklist.discard(at.entry)),
    "keep answers": (ALL, "configured", lambda store, at: store.settings.remember_answer("a", ReadHints())),
    "pass files over": (ALL, "configured", lambda store, at: answer_flood(store, add=False)),
    "save": (ALL, "saved", lambda store, at: store.tests.add(at.draft.patient.id, *another_case(5))),
    "comment": (
        ["doc"],
        "changed",
        lambda store, at: store.tests.reword(at.draft, replace(at.draft.case, comment="Anna")),
    ),
    "rename": (ALL, "changed", lambda store, at: store.patients.update(at.draft.patient, Identity("Anna Meier"))),
    "move a draft": (ALL, "moved", lambda store, at: store.tests.move(at.draft, at.signed.patient.id)),
    "prepare": (ALL, "prepared", lambda store, at: store.signing.prepare(at.draft)),
    "move a signed": (
        SENIOR,
        "moved",
        lambda store, at: store.tests.move(at.signed, at.draft.patient.id, reason="Anna"),
    ),
    "delete": (SENIOR, "deleted", lambda store, at: store.tests.delete(at.signed, "Anna")),
    "letterhead": (SENIOR, "configured", lambda store, at: store.settings.set(clinic="A clinic")),
    "references": (SENIOR, "configured", lambda store, at: store.references.delete("Any")),
    "sign": (["doc"], "signed", lambda store, at: sign(store, at.draft)),
    "amend": (["doc"], "amended", lambda store, at: store.signing.amend(at.signed, "Anna")),
    "erase": (["admin"], "erased", lambda store, at: store.patients.delete(at.draft.patient)),
    "merge": (["admin"], "merged", lambda store, at: merge(store.database, at.draft.patient, at.signed.patient)),
    "back up": (["admin"], "backed up", lambda store, at: backup_of(store)),
    "restore": (["admin"], "restored", lambda store, at: store.restore(BytesIO(at.content))),
    "watched folder": (["admin"], "configured", lambda store, at: stop_watching(store)),
    "outbox": (["admin"], "configured", lambda store, at: store.outbox.set_up(OutboxSettings())),
    "accounts": (["admin"], "configured", lambda store, at: store.accounts.add("new", "New", ["physician"], None)),
}


def dump(store):
    with closing(connect(store.database.path)) as connection:
        return list(connection.iterdump())


@pytest.fixture(scope="module")
def at(tmp_path_factory):
    """A draft, a signed test and a row of the worklist, and the content of the store that holds them."""
    store = Store(tmp_path_factory.mktemp("data"))
    add_staff(store)
    draft, other = save(store, ANNA), save(store, BERTA, 1)
    sign(acting_as(store, "doc"), other)
    entry, _ = store.worklist.get(store.worklist.add(Arrival("Anna.csv", export(2))))
    content = store.database.path.read_bytes()
    return SimpleNamespace(draft=draft, signed=store.tests.get(other.id), entry=entry, content=content)


@pytest.mark.parametrize("name", DEEDS)
def test_a_deed_needs_its_role_and_is_logged_with_no_patients_name(store, at, name):
    allowed, action, deed = DEEDS[name]
    add_staff(store)
    for login in STAFF:
        store.database.path.write_bytes(at.content)
        before, earlier = dump(store), store.log.search()
        if login not in allowed:
            with pytest.raises(NotAllowed, match="Only a"):
                deed(acting_as(store, login), at)
            assert dump(store) == before
            continue
        deed(acting_as(store, login), at)
        lines = store.log.search()[: -len(earlier)]
        assert action in [line.action for line in lines] and {line.login for line in lines} == {login}
        assert not [row for row in dump(store) if '"access_log"' in row and ("Anna" in row or "Berta" in row)]
