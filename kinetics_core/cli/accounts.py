"""`cpet-kinetics accounts`: the first account of a server, and the way back in."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinetics_core.cli.common import warn
from kinetics_core.cli.store import DataDir
from kinetics_core.errors import InputError
from kinetics_core.store.actor import COMMAND_LINE, ROLES

if TYPE_CHECKING:
    from kinetics_core.store.access.accounts import Accounts

app = typer.Typer(no_args_is_help=True, help="Manage the dashboard's accounts, or get back into one.")

Login = Annotated[str, typer.Argument(metavar="NAME", help="The user name.")]


@app.command("add")
def add(
    login: Login,
    name: Annotated[str, typer.Option(metavar="TEXT", help="The full name, as it is printed under a report.")],
    role: Annotated[
        list[str], typer.Option("--role", metavar="ROLE", help=f"{', '.join(ROLES)}; repeat it for several.")
    ],
    provider: Annotated[bool, typer.Option("--provider", help="The hospital's provider signs them in.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Add an account. The first must be an administrator, and switches accounts on."""
    if unknown := set(role) - set(ROLES):
        raise InputError(f"There is no role {min(unknown)}; choose among {', '.join(ROLES)}.")
    roles = [each for each in ROLES if each in role]
    account = _accounts(data_dir, needed=False).add(login, name, roles, None if provider else _new_password())
    warn(f"The account {account.login} is added.")


@app.command("list")
def list_accounts(data_dir: DataDir = None) -> None:
    """Print each account's user name, full name and roles."""
    for account in _accounts(data_dir).all():
        print(f"{account.login}\t{account.name}\t{', '.join(account.roles)}{' (disabled)' * account.disabled}")


@app.command("recover")
def recover(login: Login, data_dir: DataDir = None) -> None:
    """Give an account a new password, enable it and make it an administrator."""
    account = _accounts(data_dir).recover(login, _new_password())
    warn(f"{account.name} can now sign in as {account.login}, and is an administrator.")


@app.command("switch-off")
def switch_off(data_dir: DataDir = None) -> None:
    """Remove every account. Patients, signed reports and the log stay."""
    _accounts(data_dir).switch_off()
    warn("The accounts are removed. Other desks get nothing until there are accounts again.")


def _accounts(data_dir: Path | None, needed: bool = True) -> "Accounts":
    from kinetics_core.store.store import Store

    store = Store(data_dir, COMMAND_LINE)
    if needed and not store.accounts.in_use:
        raise InputError(f"There are no accounts in {store.folder}; give the dashboard's folder with --data-dir.")
    return store.accounts


def _new_password() -> str:
    return typer.prompt("New password", hide_input=True, confirmation_prompt=True, err=True)
