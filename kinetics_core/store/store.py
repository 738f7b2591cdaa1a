"""Everything that a clinic keeps, in one SQLite file in the user's data folder."""

import os
from pathlib import Path

from platformdirs import user_data_path

from kinetics_core.store import backup
from kinetics_core.store.database import FILE_NAME, Database
from kinetics_core.store.patients import Patients
from kinetics_core.store.reference_files import ReferenceFiles
from kinetics_core.store.saved_tests import SavedTests
from kinetics_core.store.settings import Settings
from kinetics_core.store.step_results import StepResults

FOLDER_VARIABLE = "CPET_KINETICS_DATA_DIR"


class Store:
    """Nothing is opened until it is used. Any call may raise StoreError, and has then changed nothing."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = Path(folder or os.environ.get(FOLDER_VARIABLE) or user_data_path("cpet-kinetics", False))
        self._database = Database(self.folder / FILE_NAME)
        self.patients = Patients(self._database)
        self.tests = SavedTests(self._database)
        self.step_results = StepResults(self._database)
        self.references = ReferenceFiles(self._database)
        self.settings = Settings(self._database)

    @property
    def exists(self) -> bool:
        return self._database.path.is_file()

    def back_up(self) -> bytes:
        return backup.back_up(self._database)

    def restore(self, content: bytes) -> Path | None:
        return backup.restore(self._database, content)
