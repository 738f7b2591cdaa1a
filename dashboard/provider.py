"""Signing in through the hospital's OpenID Connect provider. Streamlit speaks the protocol; the accounts decide."""

import secrets
import threading
import tomllib
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from kinetics_core.errors import InputError

FILE_NAME = "provider.toml"
_NEEDED = ("server_metadata_url", "client_id", "client_secret", "redirect_uri")
_CALLBACK = "/oauth2callback"
_THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")

claim: str | None = None  # the one that holds the user name; None while there is no provider
# Streamlit's cookie would vouch for someone for 30 days. Here each answer of the provider signs in only once.
_used: set[tuple[object, ...]] = set()
_using = threading.Lock()


def set_up(folder: Path) -> dict[str, Any] | None:
    """Reads the provider's file, if there is one, and returns the secrets that `st.login` needs."""
    global claim
    path = folder / FILE_NAME
    try:
        given = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError):
        raise InputError(
            f'{path} can\'t be read; check its permissions, and that each line is name = "value".'
        ) from None
    _require_usable(given, path)
    claim = given.get("claim", "email")
    auth = {key: given[key] for key in _NEEDED}
    # A new secret at each start voids older cookies. The prompt makes the provider ask again after the idle lock.
    return {"auth": {**auth, "cookie_secret": secrets.token_hex(), "client_kwargs": {"prompt": "login"}}}


def _require_usable(given: dict[str, Any], path: Path) -> None:
    if unknown := set(given) - {*_NEEDED, "claim"}:
        raise InputError(f"{path} has the unknown entry {min(unknown)}; remove it, or check its spelling.")
    for key in (*_NEEDED, *given):
        if not isinstance(given.get(key), str) or not given[key]:
            raise InputError(f'{path} has no text for {key}; add the line {key} = "…".')
    for key in ("server_metadata_url", "redirect_uri"):
        if not _is_private(given[key]):
            raise InputError(f"{key} in {path} is no https address; ask the provider's administrator for it.")
    if not given["redirect_uri"].endswith(_CALLBACK):
        raise InputError(f"redirect_uri in {path} must be the dashboard's address with {_CALLBACK} added; change it.")


def _is_private(address: str) -> bool:
    try:
        parts = urlsplit(address)
    except ValueError:
        return False
    return parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in _THIS_COMPUTER)


def just_vouched_for() -> str | None:
    """The user name of someone who has this moment come back from the provider."""
    if claim is None or not st.user.get("is_logged_in"):
        return None
    answer = tuple(st.user.get(key) for key in ("sub", "iat", "nonce"))
    with _using:
        if answer in _used:
            return None
        _used.add(answer)
    login = st.user.get(claim)
    if not isinstance(login, str) or (claim == "email" and st.user.get("email_verified") in (False, "false")):
        raise InputError(f"The hospital's provider gave no confirmed “{claim}” for you; ask an administrator.")
    return login
