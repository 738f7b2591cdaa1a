import pytest

from kinetics_core.store.store import Store


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "data")


@pytest.fixture
def quick_hash(monkeypatch):
    monkeypatch.setattr("kinetics_core.store.access.passphrase._COST", (16, 1, 1))
