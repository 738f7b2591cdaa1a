import pytest

from kinetics_core.store.store import Store


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "data")
