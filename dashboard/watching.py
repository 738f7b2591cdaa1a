"""What goes on whether or not a page is open: watching the cart's folder, the daily backup, and the outbox."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from dashboard import catching_up
from dashboard.state import program_store
from kinetics_core.errors import InputError, log_without_data
from kinetics_core.store.arrivals.watched_folder import Watcher
from kinetics_core.store.backups.daily_backup import back_up_if_due
from kinetics_core.store.database import StoreBusy

_UNEXPECTED = "The program met a fault of its own; report the line in its log."
_MOST_BUSY_SHARE = 0.1  # a large folder on a slow drive is looked at less often
_BUSY_RETRY_S = 3
_SENDING_PATIENCE_S = 2  # a drive that is away can hold a call for minutes, and a page must not wait for that


@dataclass
class Chore:
    """`problem` is that of the last try, for the pages."""

    failure: str
    every_s: float
    problem: str | None = None

    def run(self, work: Callable[[], object]) -> float:
        """Tries once, and gives the seconds until the next try."""
        began = time.monotonic()
        try:
            work()
            self.problem = None
        except StoreBusy:  # that passes by itself, and the time went in waiting
            return _BUSY_RETRY_S
        except InputError as error:
            self.problem = f"{self.failure} {error}"
        except Exception as error:
            if self.problem != f"{self.failure} {_UNEXPECTED}":
                log_without_data(error)
            self.problem = f"{self.failure} {_UNEXPECTED}"
        return max(self.every_s, (time.monotonic() - began) / _MOST_BUSY_SHARE)

    def start(self, work: Callable[[], object]) -> None:
        def for_ever() -> None:
            while True:
                time.sleep(self.run(work))

        threading.Thread(target=for_ever, daemon=True).start()


FOLDER = Chore("No file is joining from the watched folder.", every_s=3)
BACKUP = Chore("The daily backup failed.", every_s=300)
OUTBOX = Chore("No report is going to the outbox.", every_s=10)


def start() -> None:
    watcher = Watcher(program_store())
    FOLDER.start(lambda: catching_up.start() if watcher.look() else None)
    BACKUP.start(lambda: back_up_if_due(program_store(), date.today()))
    OUTBOX.start(_send)


def send_now() -> None:
    sender = threading.Thread(target=OUTBOX.run, args=(_send,), daemon=True)
    sender.start()
    sender.join(_SENDING_PATIENCE_S)


def _send() -> None:
    store = program_store()
    if store.exists:
        store.outbox.send_waiting()
