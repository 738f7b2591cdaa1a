import pytest

from kinetics_core import analyse
from kinetics_core.files.reader import read_each
from tests.conftest import shared_folder


@pytest.fixture(scope="session")
def patient_reports():
    """The first test of each of the 16 real patients, by the file's stem."""
    files = sorted((shared_folder("clinic") / "patients").glob("*.xlsx"))
    assert len(files) == 16
    return {file.stem: analyse(next(iter(read_each(file)))).report for file in files}
