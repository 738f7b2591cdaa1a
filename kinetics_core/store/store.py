"""Everything that a clinic keeps, in one SQLite file in the user's data folder."""

from pathlib import Path
from typing import IO

from kinetics_core.store.access.accounts import Accounts
from kinetics_core.store.access.passphrase import Passphrase
from kinetics_core.store.access_log import AccessLog
from kinetics_core.store.actor import ANYONE, Actor
from kinetics_core.store.arrivals.worklist import Worklist
from kinetics_core.store.backups import backup
from kinetics_core.store.database import FILE_NAME, Database, data_folder
from kinetics_core.store.people.patients import Patients
from kinetics_core.store.reference_files import ReferenceFiles
from kinetics_core.store.reports.outbox import Outbox
from kinetics_core.store.reports.saved_tests import SavedTests
from kinetics_core.store.reports.signing import Signing
from kinetics_core.store.settings import Settings
from kinetics_core.store.step_results import StepResults


class Store:
    """The store as one actor may use it. Nothing is opened until it is used, so one is cheap to make.

    Any call may raise StoreError or NotAllowed, and has then changed nothing.
    """

    def __init__(self, folder: Path | None = None, actor: Actor = ANYONE) -> None:
        self.folder = Path(folder or data_folder())
        self.actor = actor
        self.database = Database(self.folder / FILE_NAME, actor)
        self.log = AccessLog(self.database)
        self.patients = Patients(self.database)
        self.tests = SavedTests(self.database)
        self.signing = Signing(self.database)
        self.outbox = Outbox(self.database)
        self.worklist = Worklist(self.database)
        self.step_results = StepResults(self.database)
        self.references = ReferenceFiles(self.database)
        self.settings = Settings(self.database)
        self.accounts = Accounts(self.database)
        self.passphrase = Passphrase(self.folder)

    @property
    def exists(self) -> bool:
        return self.database.path.is_file()

    @property
    def size(self) -> int:
        """In bytes."""
        return self.database.path.stat().st_size if self.exists else 0

    def back_up(self, target: Path) -> None:
        backup.back_up(self.database, target)

    def restore(self, content: IO[bytes]) -> backup.Restored:
        return backup.restore(self.database, content)
