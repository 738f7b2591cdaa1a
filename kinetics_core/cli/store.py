"""`cpet-kinetics store`: backups of the patient store, for scripts and for stores too large to upload."""

import os
from pathlib import Path
from typing import Annotated

import typer

from kinetics_core.cli.common import warn
from kinetics_core.errors import InputError

app = typer.Typer(no_args_is_help=True, help="Back up or restore the dashboard's saved patients.")

DataDir = Annotated[Path | None, typer.Option(metavar="DIR", help="The data folder, if it is not the usual one.")]


@app.command("backup")
def backup(
    out: Annotated[Path, typer.Argument(help="A file that does not exist yet.")], data_dir: DataDir = None
) -> None:
    """Write the whole store to one file."""
    from kinetics_core.store.store import Store

    store = Store(data_dir)
    if not store.exists:
        raise InputError(f"There is no patient store in {store.folder}; give its folder with --data-dir.")
    content = store.back_up()
    try:
        with open(out, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.write(content)
    except OSError as error:
        if not isinstance(error, FileExistsError):
            out.unlink(missing_ok=True)
        raise InputError(f"{out} can't be written ({error.strerror}); choose another name or place.") from None


@app.command("restore")
def restore(file: Annotated[Path, typer.Argument(help="A backup.")], data_dir: DataDir = None) -> None:
    """Replace the store by a backup. What it held is kept in a file beside it."""
    from kinetics_core.store.store import Store

    try:
        content = file.read_bytes()
    except OSError as error:
        raise InputError(f"{file} can't be read ({error.strerror}); check the path.") from None
    kept = Store(data_dir).restore(content)
    warn("The backup is restored." + (f" The earlier store is kept as {kept}." if kept else ""))
