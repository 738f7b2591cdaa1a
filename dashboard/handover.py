"""Files on their way to a browser. Each has a random address that answers once, and only while its tab is open."""

import secrets
import threading
from dataclasses import dataclass

from dashboard.lock import Tab

PATH = "/download/"
_WAITS_S = 60  # the browser asks at once; after this, the memory is freed


@dataclass(frozen=True)
class File:
    name: str
    mime: str
    content: bytes


_waiting: dict[str, tuple[Tab, File]] = {}


def offer(tab: Tab, file: File) -> str:
    """The file's address."""
    address = PATH + secrets.token_urlsafe()
    _waiting[address] = tab, file
    expiry = threading.Timer(_WAITS_S, _waiting.pop, (address, None))
    expiry.daemon = True
    expiry.start()
    return address


def collect(address: str) -> File | None:
    tab, file = _waiting.pop(address, (None, None))
    return file if tab is not None and tab.actor() is not None else None
