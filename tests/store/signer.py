"""Kills a process that signs and sends, at a random moment, many times: `python -m tests.store.signer FOLDER KILLS`.

The store must hold enough unsigned tests. After each kill it prints how far the report had come, waits for a line on
its input, and then sends what waits, as the program does when it starts again.
"""

import os
import random
import signal
import sys
import time
from pathlib import Path

from kinetics_core.store.store import Store
from tests.store.filling import printed


def sign_and_kill(store, id, delay):
    """`delay` counts from when the PDF is made, since nothing is written before. Gives the seconds that it lived."""
    test, (waiting, ready) = store.tests.get(id), os.pipe()
    if (child := os.fork()) == 0:
        store.signing.sign(test, lambda report: os.write(ready, b".") and printed(report), "Test Physician")
        store.outbox.send_waiting()
        os._exit(0)
    os.close(ready)
    os.read(waiting, 1)
    began = time.perf_counter()
    if delay is not None:
        time.sleep(delay)
        os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    os.close(waiting)
    return time.perf_counter() - began


def stage_reached(store, id):
    if not store.tests.get(id).is_signed:
        return "unsigned"
    (parcel,) = store.outbox.of_test(id)
    if parcel.sent_at or parcel.staged is None:
        return "sent" if parcel.sent_at else "queued"
    return "staged" if any(parcel.staged.iterdir()) else "released"


if __name__ == "__main__":
    store, chance = Store(Path(sys.argv[1])), random.Random(0)
    ids = sorted(store.tests.ids())
    store.signing.sign(store.tests.get(ids.pop()), printed, "Test Physician")
    store.outbox.send_waiting()  # so that no child has to load anything
    whole = sign_and_kill(store, ids.pop(), None)
    for id in ids[: int(sys.argv[2])]:
        sign_and_kill(store, id, chance.uniform(0, whole))
        print(stage_reached(store, id), flush=True)
        input()
        store.outbox.send_waiting()
