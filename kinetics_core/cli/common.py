"""What all commands share: results on stdout, everything else on stderr."""

import json
import sys
from pathlib import Path
from typing import Any

from kinetics_core.errors import InputError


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


def numbers(text: str, flag: str) -> list[float]:
    """The value of a flag such as `--ages 20,40,60`."""
    try:
        values = [float(part) for part in text.split(",")]
        if all(abs(value) < float("inf") for value in values):
            return values
    except ValueError:
        pass
    raise InputError(f"{flag} takes numbers with commas between them, such as 20,40,60.")
