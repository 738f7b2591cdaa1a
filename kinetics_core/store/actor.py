"""Who acts on the store, and what each role may do."""

from dataclasses import dataclass
from typing import Literal

from kinetics_core.errors import InputError

Role = Literal["technician", "physician", "administrator"]
Permission = Literal["read", "change", "export", "sign", "delete", "configure", "erase", "administer"]

ROLES: tuple[Role, ...] = ("technician", "physician", "administrator")
# Each permission: what it allows, and to whom.
_PERMISSIONS: dict[Permission, tuple[str, tuple[Role, ...]]] = {
    "read": ("open patients", ROLES),
    "change": ("add or change tests and patients", ROLES),
    "export": ("download patients' data", ROLES),
    "sign": ("sign or amend a report", ("physician",)),
    "delete": ("delete what has been saved", ("physician", "administrator")),
    "configure": ("change the letterhead, the equations or the references", ("physician", "administrator")),
    "erase": ("erase or merge patients", ("administrator",)),
    "administer": ("manage accounts, the log, backups and folders", ("administrator",)),
}


class NotAllowed(InputError):
    """The actor has no role that permits this. Nothing was changed."""


@dataclass(frozen=True)
class Actor:
    name: str
    roles: frozenset[Role]
    login: str | None = None  # of their account; None where nobody has signed in

    def may(self, permission: Permission) -> bool:
        return not self.roles.isdisjoint(_PERMISSIONS[permission][1])

    def require(self, permission: Permission) -> None:
        if not self.may(permission):
            deed, roles = _PERMISSIONS[permission]
            who = " or ".join(f"{'an' if role == 'administrator' else 'a'} {role}" for role in roles)
            raise NotAllowed(f"Only {who} can {deed}; ask one, or have your role changed.")


ANYONE = Actor("Someone at this computer", frozenset(ROLES))  # while there are no accounts
COMMAND_LINE = Actor("The command line", frozenset(ROLES))
PROGRAM = Actor("The program", frozenset({"technician", "administrator"}))  # background work, which never signs
