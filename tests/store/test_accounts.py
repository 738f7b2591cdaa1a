import json
import os
from io import BytesIO
from types import SimpleNamespace

import pytest
from argon2 import PasswordHasher, Type, extract_parameters
from typer.testing import CliRunner

from kinetics_core.cli.main import app
from kinetics_core.errors import InputError
from kinetics_core.store.access import accounts, secrets_file
from kinetics_core.store.actor import NotAllowed
from kinetics_core.store.store import Store
from tests.store.filling import backup_of, save
from tests.store.staff import PASSWORD, QUICK_HASHER, acting_as, add_staff


@pytest.fixture
def staffed(store, monkeypatch):
    monkeypatch.setattr(accounts, "_HASHER", QUICK_HASHER)
    monkeypatch.setattr(accounts, "_unknown", {})
    add_staff(store)
    return store


def test_only_an_argon2_hash_is_kept_in_a_private_file(store):
    store.accounts.add(" Ärztin ", "Dr  Ä", ["physician", "administrator"], "café au lait")
    path = store.folder / accounts.FILE_NAME
    hashed = json.loads(path.read_text(encoding="utf-8"))["accounts"][0]["password_hash"]
    costs = extract_parameters(hashed)
    assert costs.type is Type.ID and costs.memory_cost >= 2**16 and PasswordHasher().verify(hashed, "café au lait")
    assert "lait" not in path.read_text(encoding="utf-8") and (os.name == "nt" or path.stat().st_mode & 0o777 == 0o600)
    actor = store.accounts.sign_in("A\u0308RZTIN", "cafe\u0301 au lait").actor
    assert actor.name == "Dr Ä" and actor.may("sign") and actor.may("administer")


@pytest.mark.parametrize("login", ["doc", "nobody"])
def test_wrong_tries_wait_ever_longer_and_give_no_name_away(staffed, monkeypatch, login):
    clock = SimpleNamespace(now=1e9, time=lambda: clock.now)
    monkeypatch.setattr(secrets_file, "time", clock)
    for delay in (1, 2, 4, 8):
        with pytest.raises(InputError, match=f"user name or the password is wrong; wait {delay} second"):
            staffed.accounts.sign_in(login, "a wrong guess")
        clock.now += delay - 0.5
        with pytest.raises(InputError, match="last try was wrong; wait 1 second"):
            Store(staffed.folder).accounts.sign_in(login, PASSWORD)
        assert staffed.accounts.sign_in("tech", PASSWORD)
        clock.now += 0.5
    assert staffed.accounts.sign_in("doc", PASSWORD).wrong_tries == 0
    assert len(staffed.log.search("wrong password")) == (4 if login == "doc" else 0)


@pytest.mark.parametrize(
    ("login", "name", "roles", "password", "why"),
    [
        ("DOC", "Another", ["technician"], PASSWORD, "already has this user name"),
        ("", "Another", ["technician"], PASSWORD, "user name must be"),
        ("new", " ", ["technician"], PASSWORD, "full name must be"),
        ("new\x00", "Another", ["technician"], PASSWORD, "user name must be"),
        ("new", "Another", [], PASSWORD, "needs a role"),
        ("new", "Another", ["technician"], "7 chars", "under 8 characters"),
    ],
)
def test_an_account_that_is_not_whole_is_refused(staffed, login, name, roles, password, why):
    with pytest.raises(InputError, match=why):
        staffed.accounts.add(login, name, roles, password)
    assert len(staffed.accounts.all()) == 3


def test_an_administrator_with_a_password_always_remains(staffed, tmp_path):
    staffed.accounts.add("boss@example.test", "Through the provider", ["administrator"], None)
    for roles, disabled in ((["physician"], False), (["administrator"], True)):
        with pytest.raises(InputError, match="must be an administrator"):
            staffed.accounts.update("admin", "Name", roles, disabled)
    empty = Store(tmp_path / "other")
    with pytest.raises(InputError, match="must be an administrator"):
        empty.accounts.add("doc", "Name", ["physician"], PASSWORD)
    assert not empty.accounts.in_use


def test_a_password_that_another_chose_is_provisional(staffed):
    assert acting_as(staffed, "admin").accounts.set_password("doc", "told in the corridor").provisional
    own = acting_as(staffed, "doc").accounts
    with pytest.raises(InputError, match="the same"):
        own.change_own_password("told in the corridor", "told in the corridor")
    assert not own.change_own_password("told in the corridor", "known to me alone").provisional
    with pytest.raises(NotAllowed):
        own.set_password("admin", "known to me alone")


def test_the_provider_admits_only_enabled_accounts_that_were_made_for_it(staffed):
    staffed.accounts.add("Known@example.test", "Known", ["physician"], None)
    assert staffed.accounts.sign_in_vouched_for("known@Example.test").name == "Known"
    with pytest.raises(InputError, match="password is wrong"):
        staffed.accounts.sign_in("known@example.test", "")
    staffed.accounts.update("known@example.test", "Known", ["physician"], disabled=True)
    for login in ("stranger@example.test", "admin", "known@example.test"):
        with pytest.raises(InputError, match="ask an administrator"):
            staffed.accounts.sign_in_vouched_for(login)
    assert len(staffed.log.search("refused")) == 4


def test_a_restore_leaves_the_accounts_and_a_damaged_store_keeps_nobody_out(staffed):
    save(staffed)
    backup = backup_of(staffed)
    staffed.accounts.update("doc", "Has left", ["physician"], disabled=True)
    staffed.database.path.write_bytes(b"damaged" * 1000)
    Store(staffed.folder, staffed.accounts.sign_in("admin", PASSWORD).actor).restore(BytesIO(backup))
    with pytest.raises(InputError, match="disabled"):
        staffed.accounts.sign_in("doc", PASSWORD)


def test_the_command_line_is_the_way_back_in(staffed):
    def run(*arguments):
        command = ["accounts", *arguments, "--data-dir", str(staffed.folder)]
        return CliRunner().invoke(app, command, input="some new words\n" * 2, catch_exceptions=False).stdout

    saved = save(staffed)
    staffed.accounts.update("doc", "Name", ["physician"], disabled=True)
    run("recover", "doc")
    assert staffed.accounts.sign_in("doc", "some new words").roles == ("physician", "administrator")
    assert staffed.log.search("recovered")[0].name == "The command line"
    (staffed.folder / accounts.FILE_NAME).write_text("{", encoding="utf-8")
    assert staffed.accounts.in_use
    with pytest.raises(InputError, match="switch-off"):
        staffed.accounts.sign_in("doc", "some new words")
    run("switch-off")
    run("add", "new", "--name", "New Name", "--role", "administrator")
    assert run("list") == "new\tNew Name\tadministrator\n" and staffed.tests.get(saved.id) == saved
