"""What a backup carries beside the store, and what a restore carries over from the store that it replaces."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kinetics_core.store import access_log
from kinetics_core.store.access import accounts, secrets_file
from kinetics_core.store.actor import Actor
from kinetics_core.store.database import StoreError, insert
from kinetics_core.store.reports import outbox, withdrawal

ACCOUNTS_TABLE = "accounts_file"  # only ever in a backup


def pack_accounts(folder: Path, backup: sqlite3.Connection) -> None:
    """They live in a file of their own. A store that came back without them would be open to everyone."""
    try:
        content = json.dumps(json.loads((folder / accounts.FILE_NAME).read_bytes()))
    except FileNotFoundError:
        return
    except (OSError, ValueError):
        raise StoreError(f"The accounts can't be read, so no backup was made; {accounts.RECOVER}.") from None
    backup.execute(f"CREATE TABLE {ACCOUNTS_TABLE} (content TEXT NOT NULL)")
    insert(backup, ACCOUNTS_TABLE, {"content": content})


@contextmanager
def accounts_unpacked(backup: sqlite3.Connection, folder: Path) -> Iterator[None]:
    """Takes the accounts out of `backup`, and into a data folder that has none. A failure inside undoes that.

    Accounts that are there stay: an old backup must not bring back an old password, or someone who has left.
    """
    path, content = folder / accounts.FILE_NAME, None
    if backup.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (ACCOUNTS_TABLE,)).fetchall():
        (content,) = backup.execute(f"SELECT content FROM {ACCOUNTS_TABLE}").fetchall()[0]
        backup.execute("PRAGMA secure_delete=ON")
        backup.execute(f"DROP TABLE {ACCOUNTS_TABLE}")
    if content is None or path.exists():
        yield
        return
    secrets_file.write(path, json.loads(content))
    try:
        yield
    except StoreError:
        secrets_file.remove(path)
        raise


def keep_what_is_local(present: sqlite3.Connection, restored: sqlite3.Connection, actor: Actor) -> int:
    """The log can only be added to, the folders belong to this computer, and what was sent or signed leaves a trace.

    Gives the number of signed reports that are set aside.
    """
    try:
        access_log.carry_over(present, restored)
        restored.execute("BEGIN")
        folders = present.execute("SELECT key, value FROM settings WHERE key GLOB '*_folder'")
        restored.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?)", map(tuple, folders))
        if not present.execute("SELECT 1 FROM sqlite_master WHERE name = 'outbox'").fetchone():
            return 0  # a format from before signing
        outbox.carry_over(present, restored)
        return withdrawal.carry_over(present, restored, actor)
    finally:
        restored.commit()  # of a damaged store, as much as could be read
