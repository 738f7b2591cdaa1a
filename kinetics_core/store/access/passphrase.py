"""The dashboard's optional passphrase.

Its hash is kept in a file of its own beside the store, so that restoring a backup can't lift the lock, and the
owner of the data folder can.
"""

import hashlib
import hmac
import json
import os
import secrets
import threading
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from kinetics_core.store.access import secrets_file
from kinetics_core.store.database import StoreError

FILE_NAME = "passphrase.json"
RESET = "run “cpet-kinetics store forget-passphrase” in the account that started the dashboard"

_FORMAT = 1
_COST = (2**15, 8, 3)  # scrypt's N, r and p: 32 MiB and some tenths of a second for each guess
_MOST_MEMORY_BYTES = 2**27
_SALT_BYTES = 16
# One try at a time, or many tabs at once would get round the delay.
_trying = threading.Lock()


@dataclass(frozen=True)
class _Record:
    salt: str
    hash: str
    cost: tuple[int, int, int]
    idle_minutes: float
    wrong_tries: int = 0
    last_wrong_at: float = 0.0  # s since 1970
    format: int = _FORMAT


class Passphrase:
    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME

    @property
    def is_set(self) -> bool:
        """True also for a file that is damaged: that must not open the lock."""
        return os.path.lexists(self._path)

    @property
    def idle_minutes(self) -> float:
        return self._read().idle_minutes

    @property
    def stamp(self) -> str:
        """Differs each time that a passphrase is set."""
        return self._read().salt

    def set(self, passphrase: str, idle_minutes: float = secrets_file.USUAL_IDLE_MINUTES) -> None:
        secrets_file.require_long_enough(passphrase, "passphrase")
        salt = secrets.token_hex(_SALT_BYTES)
        with _trying:
            self._write(_Record(salt, _hashed(passphrase, salt, _COST), _COST, idle_minutes))

    def check(self, passphrase: str) -> None:
        """Raises InputError if it is wrong, or if it comes too soon after a wrong one."""
        with _trying:
            record = self._read()
            secrets_file.require_waited(record.wrong_tries, record.last_wrong_at)
            if hmac.compare_digest(_hashed(passphrase, record.salt, record.cost), record.hash):
                if record.wrong_tries:
                    self._write(replace(record, wrong_tries=0))
                return
            record = replace(record, wrong_tries=record.wrong_tries + 1, last_wrong_at=secrets_file.now())
            self._write(record)
        raise secrets_file.wrong("That is not the passphrase", record.wrong_tries)

    def remove(self) -> None:
        secrets_file.remove(self._path)

    def _read(self) -> _Record:
        try:
            return _Record(**json.loads(self._path.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            raise StoreError(f"The passphrase's file can't be read; to remove the passphrase, {RESET}.") from None

    def _write(self, record: _Record) -> None:
        secrets_file.write(self._path, asdict(record))


def _hashed(passphrase: str, salt: str, cost: tuple[int, int, int]) -> str:
    n, r, p = cost
    typed = secrets_file.as_typed(passphrase)
    return hashlib.scrypt(typed, salt=bytes.fromhex(salt), n=n, r=r, p=p, maxmem=_MOST_MEMORY_BYTES).hex()
