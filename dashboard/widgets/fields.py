"""Input fields that several forms share.

Give each a key that lasts, such as a dialog's or `view.key("name")`, and never one that holds a revision: a new key
is a new, empty widget. A field keeps what is being typed, and shows the stored value again only when that changes.
"""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from kinetics_core.errors import InputError
from kinetics_core.patient import LIMITS
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.people.typed_dates import EARLIEST, date_in
from kinetics_core.text import number_from

Choice = TypeVar("Choice")
Typed = TypeVar("Typed", str, str | None)
LONGEST_NAME = 120


def following(key: str, stored: object) -> str:
    """The key for a widget whose default is `stored`. When the stored value changes, the widget is set to it."""
    remembered = f"{key}~stored"
    changed = st.session_state.get(remembered, stored) != stored
    if changed and st.session_state.get(key, stored) != stored:
        st.session_state[key] = stored
    st.session_state[remembered] = stored
    return key


def choice(
    label: str, words: Mapping[Choice, str], value: Choice | None, key: str, unknown: str = "Not known"
) -> Choice | None:
    options: list[Choice | None] = [None, *words]
    labels = [unknown, *words.values()]
    place = options.index(value)
    return options[labels.index(st.selectbox(label, labels, place, key=following(key, labels[place])))]


def number_field(
    label: str, value: float | None, key: str, placeholder: str | None = None, disabled: bool = False
) -> str:
    """For `typed_number`. Streamlit's own number field drops a decimal comma, and can't be emptied once it is set."""
    shown = "" if value is None else f"{round(value, 2):g}"
    return st.text_input(
        label, shown, key=following(key, shown), placeholder=placeholder, autocomplete="off", disabled=disabled
    )


def typed_number(typed: str, label: str) -> float | None:
    value = number_from(typed)
    if value is None and typed.strip():
        raise InputError(f"{label} can't be read; write a plain number such as 82.5, or leave it empty.")
    return value


def measurement(field: str, value: float | None, key: str, disabled: bool = False) -> str:
    """For `measurements_from`."""
    label, _, _, unit = LIMITS[field]
    label = label.removeprefix("The ")
    return number_field(f"{label[0].upper()}{label[1:]} ({unit})", value, key, disabled=disabled)


def measurements_from(**typed: str) -> dict[str, Any]:
    return {field: typed_number(text, LIMITS[field][0]) for field, text in typed.items()}


def text(label: str, value: str | None, key: str) -> str | None:
    """For `within`. A field that has a limit of its own drops a longer paste without a word."""
    shown = value or ""
    return st.text_input(label, shown, key=following(key, shown), autocomplete="off").strip() or None


def within(longest: int, label: str, typed: Typed) -> Typed:
    """Refuses a text of over `longest` characters. It stays in its field, to be shortened."""
    if typed and len(typed) > longest:
        raise InputError(f"“{label}” has {len(typed):,} characters, and was not kept; shorten it to {longest:,}.")
    return typed


def folder(label: str) -> Path:
    # Windows puts quotes round a path that is copied.
    return Path(st.text_input(label, autocomplete="off").strip().strip('"'))


def day_field(label: str, value: date | None, key: str) -> str:
    """For `day_from`."""
    shown = value.isoformat() if value else ""
    return st.text_input(label, shown, key=following(key, shown), placeholder="DD.MM.YYYY", autocomplete="off")


def day_from(typed: str, what: str) -> date | None:
    if not typed.strip():
        return None
    days, found = date_in(typed)
    if found != typed.strip():
        raise InputError(f"The {what} can't be read; write it as 1960-03-25, 25.03.1960 or 25 March 1960.")
    if len(days) > 1:
        either = " or ".join(f"{day.day} {day:%B %Y}" for day in days)
        raise InputError(f"The {what} could be {either}; write it with the month's name.")
    if not EARLIEST <= days[0] <= date.today():
        raise InputError(f"The {what} must lie between {EARLIEST.year} and today; check the year.")
    return days[0]


def day_if_readable(typed: str) -> date | None:
    """For what is shown while a form is being filled. `day_from` gives the reason when it is sent."""
    try:
        return day_from(typed, "date")
    except InputError:
        return None


def identity_fields(identity: Identity, key: str) -> tuple[str | None, str | None, str]:
    """For `identity_from`."""
    first, second, third = st.columns([3, 2, 2])
    with first:
        name = text("Name", identity.name, f"{key}-name")
    with second:
        record = text("Record number", identity.record_number, f"{key}-record")
    with third:
        return name, record, day_field("Date of birth", identity.birth_date, f"{key}-born")


def identity_from(typed: tuple[str | None, str | None, str]) -> Identity:
    name, record, born = typed
    return Identity(
        within(LONGEST_NAME, "Name", name),
        within(LONGEST_NAME, "Record number", record),
        day_from(born, "date of birth"),
    )
