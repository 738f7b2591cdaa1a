"""Reports that may go to the outbox, and the program that collects them."""

from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports.outbox import OutboxSettings
from tests.store.filling import save

UNDOINGS = {
    "moved": lambda store, test: store.tests.move(test, Identity("Another", "R9"), reason="Wrong patient"),
    "deleted": lambda store, test: store.tests.delete(test, "Wrong patient"),
    "erased": lambda store, test: store.patients.delete(store.patients.get(test.patient.id)),
}


class Engine:
    """Takes every file out of the folder, as a hospital's interface engine does."""

    def __init__(self, store, folder):
        folder.mkdir()
        store.outbox.set_up(OutboxSettings(str(folder)))
        self.folder, self.taken = folder, []

    def take(self):
        for path in sorted(self.folder.iterdir()):
            if path.is_file():
                self.taken.append((path.name, path.read_bytes()))
                path.unlink()
        return self.taken


def real(store, number=0):
    return save(store, Identity(f"Made-up {number}", f"R{number}"), number, simulated=False)
