"""What all commands share: results on stdout, everything else on stderr."""

import json
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kinetics_core.errors import InputError

if TYPE_CHECKING:
    from kinetics_core.norms.reference import Reference
    from kinetics_core.outputs.printing.typeset import Paper


def warn(message: str) -> None:
    print(message, file=sys.stderr)


def print_json(document: dict[str, Any]) -> None:
    """One line of strict JSON."""
    print(json.dumps(document, allow_nan=False))


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} can't be written ({error.strerror}); choose another place.") from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {path} can't be made ({error.strerror}); choose another place.") from None


def refuse_overwriting(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    if {path.resolve() for path in outputs if path} & {path.resolve() for path in inputs}:
        raise InputError("The output would overwrite an input file; choose another name.")


@cache
def own_references(paths: tuple[Path, ...]) -> list["Reference"]:
    if not paths:
        return []
    from kinetics_core.norms.reference_file import load_reference

    return [reference for path in paths for reference in load_reference(path).references]


def paper_named(flag: str) -> "Paper":
    if flag not in ("a4", "letter"):
        raise InputError("--paper must be a4 or letter.")
    return "a4" if flag == "a4" else "us-letter"


def numbers(text: str, flag: str) -> list[float]:
    """The value of a flag such as `--ages 20,40,60`."""
    try:
        values = [float(part) for part in text.split(",")]
        if all(abs(value) < float("inf") for value in values):
            return values
    except ValueError:
        pass
    raise InputError(f"{flag} takes numbers with commas between them, such as 20,40,60.")
