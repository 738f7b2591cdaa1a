"""Reading the rows of the worklist that are due. A page reads a few itself, and leaves more to another process."""

import threading
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from dashboard.state import program_store
from kinetics_core.cohort.batch_runner import attempt, in_a_worker
from kinetics_core.store.arrivals.intake import Intake, none_left, read_some
from kinetics_core.store.arrivals.worklist import Entry

FEW = 8  # rows that take a few seconds in all
# One reader at a time, or several at one file would look like failed attempts at it.
_reading = threading.Lock()


def catch_up(intake: Intake, due: Sequence[Entry]) -> None:
    """For a page. It never waits for another reader."""
    if len(due) > FEW:
        start()
    elif due and _reading.acquire(blocking=False):
        try:
            intake.read(due)
        finally:
            _reading.release()


def is_reading() -> bool:
    return _reading.locked()


def start() -> None:
    """Reads all that is due in the background, unless that is under way."""
    if _reading.acquire(blocking=False):
        threading.Thread(target=_read_all, args=(program_store().folder,), daemon=True).start()


def _read_all(folder: Path) -> None:
    # After a failure it stops. The next page that shows a row that is due starts it again.
    try:
        left = attempt(partial(read_some, most=1), folder, none_left)
        while left:
            left = (in_a_worker if left > FEW else attempt)(partial(read_some, most=FEW), folder, none_left)
    finally:
        _reading.release()
