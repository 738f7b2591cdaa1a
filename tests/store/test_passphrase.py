import hashlib
import json
import os
from io import BytesIO
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from kinetics_core.cli.main import app
from kinetics_core.errors import InputError
from kinetics_core.store.access import passphrase, secrets_file
from kinetics_core.store.store import Store
from tests.store.filling import backup_of, save

WORDS = "café au lait"


def test_only_a_slow_salted_hash_is_kept(store):
    store.passphrase.set(WORDS)
    path = store.folder / passphrase.FILE_NAME
    kept = json.loads(path.read_text(encoding="utf-8"))
    expected = hashlib.scrypt(WORDS.encode(), salt=bytes.fromhex(kept["salt"]), n=2**15, r=8, p=3, maxmem=2**27)
    assert kept["hash"] == expected.hex() and "lait" not in path.read_text(encoding="utf-8")
    assert os.name == "nt" or path.stat().st_mode & 0o777 == 0o600


@pytest.mark.usefixtures("quick_hash")
class TestWithAQuickHash:
    def test_the_salt_is_new_each_time_and_the_accent_may_be_typed_either_way(self, store):
        hashes = set()
        for _ in range(2):
            store.passphrase.set(WORDS)
            hashes.add(json.loads((store.folder / passphrase.FILE_NAME).read_text(encoding="utf-8"))["hash"])
        store.passphrase.check("cafe\u0301 au lait")
        assert len(hashes) == 2

    def test_a_short_one_is_refused(self, store):
        with pytest.raises(InputError, match="under 8 characters"):
            store.passphrase.set("7 chars")
        assert not store.passphrase.is_set
        store.passphrase.set("8 chars!")

    def test_the_delay_doubles_outlasts_a_restart_and_holds_for_the_right_one_too(self, store, monkeypatch):
        clock = SimpleNamespace(now=1e9, time=lambda: clock.now)
        monkeypatch.setattr(secrets_file, "time", clock)
        store.passphrase.set(WORDS)
        for delay in (1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300):
            with pytest.raises(InputError, match=f"not the passphrase; wait {delay} second"):
                store.passphrase.check("a wrong guess")
            clock.now += delay - 0.5
            with pytest.raises(InputError, match="wait 1 second"):
                Store(store.folder).passphrase.check(WORDS)
            clock.now += 0.5
        store.passphrase.check(WORDS)
        with pytest.raises(InputError, match="wait 1 second"):
            store.passphrase.check("a wrong guess")

    def test_neither_a_restore_nor_a_damaged_file_lifts_the_lock(self, store):
        save(store)
        backup = backup_of(store)
        store.passphrase.set(WORDS)
        store.restore(BytesIO(backup))
        (store.folder / passphrase.FILE_NAME).write_text("", encoding="utf-8")
        assert store.passphrase.is_set
        with pytest.raises(InputError, match="forget-passphrase"):
            store.passphrase.check(WORDS)

    def test_the_command_removes_it_and_keeps_the_patients(self, store):
        saved = save(store)
        store.passphrase.set(WORDS)
        assert CliRunner().invoke(app, ["store", "forget-passphrase", "--data-dir", str(store.folder)]).exit_code == 0
        assert not store.passphrase.is_set and store.tests.get(saved.id) == saved
