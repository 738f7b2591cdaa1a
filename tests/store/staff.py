"""Three made-up accounts, one for each role."""

from unittest.mock import patch

from argon2 import PasswordHasher

from kinetics_core.store.access import accounts
from kinetics_core.store.store import Store

PASSWORD = "four quite plain words"
STAFF = {
    "admin": ("Test Administrator", "administrator"),
    "doc": ("Test Physician", "physician"),
    "tech": ("Test Technician", "technician"),
}
QUICK_HASHER = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)


def add_staff(store):
    with patch.object(accounts, "_HASHER", QUICK_HASHER):
        for login, (name, role) in STAFF.items():
            store.accounts.add(login, name, [role], PASSWORD)


def acting_as(store, login):
    return Store(store.folder, store.accounts.get(login).actor)
