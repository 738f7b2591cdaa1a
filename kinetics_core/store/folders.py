"""The folders that the laboratory has chosen. Their settings end in `_folder`, and so outlast a restore."""

import os
from pathlib import Path

from kinetics_core.errors import InputError
from kinetics_core.store.backups.backup import Restored
from kinetics_core.store.store import Store
from kinetics_core.text import counted

WATCHED, BACKUP = "watched_folder", "backup_folder"


def chosen_folder(store: Store, setting: str) -> Path | None:
    folder = store.settings.get(setting) if store.exists else None
    return Path(folder) if isinstance(folder, str) else None


def choose_folder(store: Store, setting: str, folder: Path | None) -> None:
    store.actor.require("administer")
    store.settings.set(**{setting: str(folder) if folder else None})


def require_usable(store: Store, setting: str, folder: Path) -> None:
    """Nothing that the program writes may lie within the watched folder, or it would join the worklist."""
    if not folder.is_absolute():
        raise InputError("The folder's place is not clear from this; enter its whole path.")
    require_readable(folder)
    settings = {**store.settings.all(), setting: str(folder)}
    others = {
        key: Path(path).resolve() for key, path in settings.items() if key.endswith("_folder") and isinstance(path, str)
    }
    watched = others.pop(WATCHED, None)
    if watched and any(own.is_relative_to(watched) for own in (store.folder.resolve(), *others.values())):
        raise InputError("The watched folder would then hold the program's own data; choose folders that lie apart.")


def require_readable(folder: Path) -> None:
    try:
        os.scandir(folder).close()
    except (OSError, ValueError):
        raise InputError(f"The folder {folder} can't be read; check its name, and that its drive is there.") from None


def after_restore(store: Store, restored: Restored) -> str:
    """What the user should know once a backup is restored."""
    watched = chosen_folder(store, WATCHED)
    held = sum(parcel.held for parcel in store.outbox.waiting())
    set_aside = (
        f"This set aside {counted(restored.set_aside, 'signed report')} that the backup lacks. "
        "Each is in its patient's Record as withdrawn, or, if the backup lacks the patient, only in the earlier store."
    )
    sentences = [
        "The backup is restored.",
        f"The earlier store is kept as {restored.kept}." if restored.kept else "",
        set_aside if restored.set_aside else "",
        f"The outbox holds back {counted(held, 'report')}; decide under Settings, Outbox." if held else "",
        f"{watched} is watched; files that came since the backup join again." if watched else "No folder is watched.",
    ]
    return " ".join(filter(None, sentences))
