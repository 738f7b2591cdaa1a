"""Kills a saving process at a random moment, many times: `python -m tests.store.saver FOLDER KILLS`.

Prints the number of each save as it is confirmed, and "journal" for each kill that left a transaction half written.
"""

import os
import random
import signal
import sys
import time
from itertools import count
from pathlib import Path

from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.store.filling import another_case

if __name__ == "__main__":
    store, chance = Store(Path(sys.argv[1])), random.Random(0)
    store.tests.add(Identity("Patient 0"), *another_case())
    began = time.perf_counter()
    store.tests.add(Identity("Patient 1"), *another_case(1))
    one_save = time.perf_counter() - began
    for kill in range(1, int(sys.argv[2]) + 1):
        waiting, ready = os.pipe()
        if (child := os.fork()) == 0:
            os.write(ready, b".")
            for number in count(1000 * kill):
                store.tests.add(Identity(f"Patient {number}"), *another_case(number, comment=str(number)))
                os.write(1, f"{number}\n".encode())
        os.read(waiting, 1)
        time.sleep(chance.uniform(0, 5 * one_save))
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        os.close(waiting), os.close(ready)
        if any(store.folder.glob("*-journal")):
            os.write(1, b"journal\n")
