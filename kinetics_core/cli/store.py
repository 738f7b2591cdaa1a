"""`cpet-kinetics store`: backups of the patient store, and the way back in after a forgotten passphrase."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinetics_core.cli.common import warn
from kinetics_core.errors import InputError
from kinetics_core.store.actor import COMMAND_LINE

if TYPE_CHECKING:
    from kinetics_core.store.store import Store

app = typer.Typer(no_args_is_help=True, help="Back up or restore the saved patients, or reset the passphrase.")

DataDir = Annotated[Path | None, typer.Option(metavar="DIR", help="The data folder, if it is not the usual one.")]


@app.command("backup")
def backup(
    out: Annotated[Path, typer.Argument(help="A file that does not exist yet.")], data_dir: DataDir = None
) -> None:
    """Write the whole store to one file, and check it."""
    existing_store(data_dir).back_up(out)


@app.command("restore")
def restore(file: Annotated[Path, typer.Argument(help="A backup.")], data_dir: DataDir = None) -> None:
    """Replace the store by a backup. What it held is kept in a file beside it."""
    from kinetics_core.store.folders import after_restore
    from kinetics_core.store.store import Store

    try:
        content = file.open("rb")
    except OSError as error:
        raise InputError(f"{file} can't be read ({error.strerror}); check the path.") from None
    store = Store(data_dir, COMMAND_LINE)
    with content:
        restored = store.restore(content)
    warn(after_restore(store, restored))


@app.command("forget-passphrase")
def forget_passphrase(data_dir: DataDir = None) -> None:
    """Remove the dashboard's passphrase. All that is saved stays."""
    from kinetics_core.store.store import Store

    store = Store(data_dir, COMMAND_LINE)
    if not store.passphrase.is_set:
        raise InputError(f"No passphrase is set in {store.folder}; give the dashboard's folder with --data-dir.")
    store.passphrase.remove()
    warn("The passphrase is removed. Set a new one on the Settings page.")


def existing_store(data_dir: Path | None) -> "Store":
    from kinetics_core.store.store import Store

    store = Store(data_dir, COMMAND_LINE)
    if not store.exists:
        raise InputError(f"There is no patient store in {store.folder}; give its folder with --data-dir.")
    return store
