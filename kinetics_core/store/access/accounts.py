"""The optional accounts, each with its roles and its way of signing in.

Like the passphrase, they are kept in a file beside the store. So restoring a backup neither lifts the lock nor
brings back someone who has left, and an administrator can still sign in to replace a damaged store.
"""

import json
import os
import threading
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from kinetics_core.errors import InputError
from kinetics_core.store.access import secrets_file
from kinetics_core.store.access_log import AccessLog, Action
from kinetics_core.store.actor import ROLES, Actor, Role
from kinetics_core.store.database import Database, StoreDamaged, StoreError, new_token

FILE_NAME = "accounts.json"
RECOVER = "run “cpet-kinetics accounts recover NAME” on the computer that runs the dashboard"

_FORMAT = 1
_LONGEST_NAME = 200  # characters
_MOST_UNKNOWN_NAMES = 1000
_HASHER = PasswordHasher()  # Argon2id with the library's own costs, the second choice of RFC 9106
# One try or change at a time, or many tabs at once would get round the delay.
_one_at_a_time = threading.RLock()


@dataclass(frozen=True)
class Account:
    login: str
    name: str
    roles: tuple[Role, ...]
    password_hash: str | None = field(default=None, repr=False)  # None: the hospital's provider signs them in
    provisional: bool = False  # someone else chose the password, so it opens nothing until it is changed
    disabled: bool = False
    stamp: str = field(default_factory=new_token)  # a new one ends every sign-in of the account
    wrong_tries: int = 0
    last_wrong_at: float = 0.0  # s since 1970

    @property
    def actor(self) -> Actor:
        return Actor(self.name, frozenset(self.roles), self.login)


# Wrong tries under a name that has no account are delayed like any other, so that the answer gives no name away.
_unknown: dict[str, Account] = {}


class Accounts:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._path = database.path.with_name(FILE_NAME)

    @property
    def in_use(self) -> bool:
        """True also for a file that is damaged: that must not open the lock."""
        return os.path.lexists(self._path)

    @property
    def idle_minutes(self) -> float:
        return self._read()[1]

    def all(self) -> list[Account]:
        self._database.actor.require("administer")
        return sorted(self._read()[0].values(), key=lambda account: (account.disabled, account.name.casefold()))

    def get(self, login: str) -> Account | None:
        return self._read()[0].get(_plain(login))

    def add(self, login: str, name: str, roles: Collection[Role], password: str | None) -> Account:
        """Without a password, the hospital's provider signs them in. The first account switches accounts on."""
        self._database.actor.require("administer")
        with _one_at_a_time:
            if self.get(login):
                raise InputError("An account already has this user name; choose another, or change that account.")
            account = Account(_plain(login), " ".join(name.split()), _in_order(roles))
            account = account if password is None else self._with_password(account, password)
            return self._change(account, f"added, as {' and '.join(account.roles)}")

    def update(self, login: str, name: str, roles: Collection[Role], disabled: bool) -> Account:
        """An account is disabled and never deleted, so that a name in the log always means one person."""
        self._database.actor.require("administer")
        with _one_at_a_time:
            was = self._existing(login)
            stamp = new_token() if disabled else was.stamp
            account = replace(was, name=" ".join(name.split()), roles=_in_order(roles), disabled=disabled, stamp=stamp)
            return self._change(account, "disabled" if disabled else f"{account.name}, {' and '.join(account.roles)}")

    def set_password(self, login: str, password: str) -> Account:
        self._database.actor.require("administer")
        with _one_at_a_time:
            return self._change(self._with_password(self._existing(login), password), "password set")

    def change_own_password(self, present: str, new: str) -> Account:
        with _one_at_a_time:
            account = self._checked(self._database.actor.login or "", present)
            if new == present:
                raise InputError("The new password is the same as the present one; choose another.")
            return self._change(self._with_password(account, new), "password changed")

    def recover(self, login: str, password: str) -> Account:
        """The way back in: this account is enabled, becomes an administrator and gets this password."""
        self._database.actor.require("administer")
        with _one_at_a_time:
            was = self._existing(login)
            account = replace(was, roles=_in_order({*was.roles, "administrator"}), disabled=False)
            return self._change(self._with_password(account, password), "recovered, as an administrator")

    def set_idle_minutes(self, minutes: float) -> None:
        self._database.actor.require("administer")
        with _one_at_a_time:
            self._note(self._database.actor, "configured", f"accounts lock after {minutes:g} minutes")
            self._write(self._read()[0], minutes)

    def switch_off(self) -> None:
        self._database.actor.require("administer")
        self._note(self._database.actor, "configured", "all accounts removed")
        secrets_file.remove(self._path)

    def sign_in(self, login: str, password: str) -> Account:
        """Raises InputError if either is wrong, or if this comes too soon after a wrong try."""
        return self._admit(self._checked(login, password), "with a password")

    def sign_in_vouched_for(self, login: str) -> Account:
        """For someone whom the hospital's provider has just recognised."""
        account = self.get(login)
        if account is None or account.password_hash is not None:
            self._note(Actor(login, frozenset(), _plain(login)), "refused", "known to the provider, but not here")
            raise InputError(
                f"The hospital knows you as {login}, but no account here signs in that way; ask an administrator."
            )
        return self._admit(account, "through the provider")

    def _admit(self, account: Account, how: str) -> Account:
        if account.disabled:
            self._note(account.actor, "refused", "the account is disabled")
            raise InputError("This account is disabled; ask an administrator.")
        self._note(account.actor, "signed in", how)
        return account

    def _checked(self, login: str, password: str) -> Account:
        login = _plain(login)[:_LONGEST_NAME]
        with _one_at_a_time:
            known = self.get(login)
            account = known or _unknown.get(login) or Account(login, "", ())
            secrets_file.require_waited(account.wrong_tries, account.last_wrong_at)
            if _matches(account.password_hash, password):
                return self._keep(replace(account, wrong_tries=0)) if account.wrong_tries else account
            account = replace(account, wrong_tries=account.wrong_tries + 1, last_wrong_at=secrets_file.now())
            if known:
                self._note(self._keep(account).actor, "refused", "a wrong password")
            else:  # not logged: it may be a password that was typed into the wrong field
                _unknown[login] = account
                if len(_unknown) > _MOST_UNKNOWN_NAMES:
                    del _unknown[next(iter(_unknown))]
        raise secrets_file.wrong("The user name or the password is wrong", account.wrong_tries)

    def _with_password(self, account: Account, password: str) -> Account:
        secrets_file.require_long_enough(password, "password")
        hashed = _HASHER.hash(secrets_file.as_typed(password))
        by_another = self._database.actor.login not in (None, account.login)
        return replace(account, password_hash=hashed, provisional=by_another, stamp=new_token(), wrong_tries=0)

    def _existing(self, login: str) -> Account:
        account = self.get(login)
        if account is None:
            raise InputError(f"No account has the user name {login}; check the list of accounts.")
        return account

    def _change(self, account: Account, how: str) -> Account:
        _require_whole(account)
        accounts = {**self._read()[0], account.login: account}.values()
        if not any("administrator" in each.roles and each.password_hash and not each.disabled for each in accounts):
            raise InputError("There must be an administrator with a password here, so make that account first.")
        self._note(self._database.actor, "configured", f"account {account.login}: {how}")
        return self._keep(account)

    def _keep(self, account: Account) -> Account:
        accounts, idle_minutes = self._read()
        self._write({**accounts, account.login: account}, idle_minutes)
        return account

    def _note(self, actor: Actor, action: Action, detail: str) -> None:
        with suppress(StoreDamaged):  # someone must be able to get in and restore it
            AccessLog(Database(self._database.path, actor)).note(action, detail=detail)

    def _read(self) -> tuple[dict[str, Account], float]:
        """The accounts by user name, and the minutes after which they lock."""
        if not self.in_use:
            return {}, secrets_file.USUAL_IDLE_MINUTES
        try:
            kept = json.loads(self._path.read_text(encoding="utf-8"))
            accounts = [Account(**{**each, "roles": tuple(each["roles"])}) for each in kept["accounts"]]
            return {account.login: account for account in accounts}, float(kept["idle_minutes"])
        except (OSError, ValueError, TypeError, KeyError):
            raise StoreError(
                f"The file {FILE_NAME} can't be read; put a copy back, or run “cpet-kinetics accounts switch-off” "
                "and add the accounts again."
            ) from None

    def _write(self, accounts: dict[str, Account], idle_minutes: float) -> None:
        listed = [asdict(account) for account in accounts.values()]
        secrets_file.write(self._path, {"format": _FORMAT, "idle_minutes": idle_minutes, "accounts": listed})


def _plain(login: str) -> str:
    return unicodedata.normalize("NFC", login).strip().lower()


def _in_order(roles: Collection[Role]) -> tuple[Role, ...]:
    return tuple(role for role in ROLES if role in roles)


def _require_whole(account: Account) -> None:
    for text, what in ((account.login, "user name"), (account.name, "full name")):
        if not 0 < len(text) <= _LONGEST_NAME or not text.isprintable():
            raise InputError(f"The {what} must be one line of 1 to {_LONGEST_NAME} characters; type it again.")
    if not account.roles:
        raise InputError("An account needs a role; choose at least one.")


def _matches(hashed: str | None, password: str) -> bool:
    typed = secrets_file.as_typed(password)
    if hashed is None:
        _HASHER.hash(typed)  # takes as long as a real try
        return False
    try:
        return _HASHER.verify(hashed, typed)
    except (VerificationError, InvalidHashError):
        return False
