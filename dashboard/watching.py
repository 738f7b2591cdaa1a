"""Watches the cart's folder for as long as the program runs, whether or not a page is open."""

import threading
import time

from dashboard.state import program_store
from kinetics_core.errors import InputError, log_without_data
from kinetics_core.store.watched_folder import Watcher

_EVERY_S = 3
_MOST_BUSY_SHARE = 0.1  # a large folder on a slow drive is looked at less often
_UNEXPECTED = "The watched folder could not be read because of a fault of the program; drop the files in by hand."

problem: str | None = None  # of the last look, for the Patients page


def start() -> None:
    threading.Thread(target=_watch, name="watched-folder", daemon=True).start()


def _watch() -> None:
    global problem
    watcher = Watcher(program_store())
    while True:
        began = time.monotonic()
        try:
            watcher.look()
            problem = None
        except InputError as error:
            problem = str(error)
        except Exception as error:
            if problem != _UNEXPECTED:
                log_without_data(error)
            problem = _UNEXPECTED
        time.sleep(max(_EVERY_S, (time.monotonic() - began) / _MOST_BUSY_SHARE))
