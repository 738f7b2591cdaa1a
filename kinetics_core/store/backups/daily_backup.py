"""One checked backup a day, to a folder that the laboratory chooses."""

import os
from datetime import date
from pathlib import Path

from kinetics_core.store.backups.backup import remove_leftovers
from kinetics_core.store.database import StoreError, file_hash
from kinetics_core.store.folders import BACKUP, choose_folder, chosen_folder, require_usable
from kinetics_core.store.store import Store

KEPT = 7  # so that a mistake made before a weekend or a few days off can still be undone


def start_daily_backups(store: Store, folder: Path) -> None:
    """The first is made at once, so that a folder that can't take one is refused."""
    store.actor.require("administer")
    require_usable(store, BACKUP, folder)
    _back_up_once(store, folder, date.today())
    choose_folder(store, BACKUP, folder)


def back_up_if_due(store: Store, today: date) -> None:
    """Raises StoreError if today's is due and can't be made. Older ones go only after a good one has come."""
    if folder := chosen_folder(store, BACKUP):
        _back_up_once(store, folder, today)


def _back_up_once(store: Store, folder: Path, today: date) -> None:
    # Two installations may share a folder, and neither may take the other's files for its own.
    start = f"cpet-kinetics-{file_hash(os.fsencode(store.folder.resolve()))[:6]}-"
    target = folder / f"{start}{today}.sqlite3"
    try:
        if target.exists():
            return
        remove_leftovers(folder, start)
        store.back_up(target)
        earlier = sorted(set(folder.glob(f"{start}????-??-??.sqlite3")) - {target}, reverse=True)
        for old in earlier[KEPT - 1 :]:
            old.unlink()
    except OSError as error:
        raise StoreError(f"The folder {folder} can't be used ({error.strerror}); check its drive.") from None
