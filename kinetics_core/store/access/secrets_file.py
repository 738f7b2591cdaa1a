"""What the passphrase and the accounts share: a private file beside the store, and the delay after wrong tries."""

import json
import math
import os
import time
import unicodedata
from pathlib import Path

from kinetics_core.errors import InputError
from kinetics_core.store.database import StoreError
from kinetics_core.text import counted

SHORTEST = 8  # characters
USUAL_IDLE_MINUTES = 15
_FIRST_DELAY_S, _LONGEST_DELAY_S = 1, 300  # the delay doubles with each wrong try


def write(path: Path, content: object) -> None:
    """As JSON, whole or not at all, and readable by this user alone."""
    partial = path.with_suffix(".partial")
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with open(partial, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            json.dump(content, file)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise StoreError(f"The data folder can't be written to ({error.strerror}); mend that first.") from None


def remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise StoreError(f"{path.name} can't be removed ({error.strerror}); check the data folder.") from None


def as_typed(secret: str) -> bytes:
    # Keyboards differ in whether é is one character or two.
    return unicodedata.normalize("NFKC", secret).encode(errors="replace")


def require_long_enough(secret: str, kind: str) -> None:
    if len(secret) < SHORTEST:
        raise InputError(f"The {kind} has under {SHORTEST} characters; a few words are easiest to remember.")


def now() -> float:
    return time.time()


def require_waited(wrong_tries: int, last_wrong_at: float) -> None:
    # A clock that was set back must not lengthen the wait.
    wait_s = _delay_s(wrong_tries) - abs(now() - last_wrong_at)
    if wait_s > 0:
        raise InputError(f"The last try was wrong; wait {counted(math.ceil(wait_s), 'second')} and try again.")


def wrong(what: str, wrong_tries: int) -> InputError:
    return InputError(f"{what}; wait {counted(_delay_s(wrong_tries), 'second')} and try again.")


def _delay_s(wrong_tries: int) -> int:
    return min(_FIRST_DELAY_S * 2 ** (wrong_tries - 1), _LONGEST_DELAY_S) if wrong_tries else 0
