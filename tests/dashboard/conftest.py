import pytest

from kinetics_core.store.database import FOLDER_VARIABLE
from tests.dashboard.app import App


@pytest.fixture
def app(tmp_path, monkeypatch):
    """A tab of the dashboard, on an empty store. No page is open yet."""
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "data"))
    return App()


@pytest.fixture
def no_preview(monkeypatch):
    """Setting the Report page's pictures takes most of its time."""
    monkeypatch.setattr("dashboard.pages.report.shown.Shown.pages", lambda shown: [])
