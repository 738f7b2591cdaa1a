import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


def need(present, reason):
    """Skips without `present`, except in CI, where everything must run."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared_folder(name):
    need((SHARED / name).is_dir(), f"../shared/{name} is absent: those files belong to others and are not shipped")
    return SHARED / name


@pytest.fixture(scope="session")
def corpus():
    return shared_folder("corpus")


@pytest.fixture(scope="session")
def gamlss_results():
    return shared_folder("gamlss")
