"""Choosing from a list by id.

Streamlit's lists go by the label that is shown, so of two entries with one label, choosing either gives the same.
Every list of patients, tests or files goes through this module.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

Id = TypeVar("Id", bound=Hashable)


def distinct(labels: Mapping[Id, str]) -> dict[Id, str]:
    """The same labels, with those that would look alike numbered in their order.

    >>> distinct({"a": "test.csv", "b": "test.csv", "c": "other.csv"})
    {'a': 'test.csv (1 of 2)', 'b': 'test.csv (2 of 2)', 'c': 'other.csv'}
    """
    shown = {id: " ".join(label.split()) for id, label in labels.items()}
    totals, seen = Counter(shown.values()), Counter[str]()
    if len(totals) == len(shown):
        return shown
    for id, label in shown.items():
        if totals[label] > 1:
            seen[label] += 1
            shown[id] = f"{label} ({seen[label]} of {totals[label]})"
    # A numbered label may be the same as one that was given with such a number.
    return distinct(shown)


def pick(
    label: str,
    options: Mapping[Id, str],
    *,
    key: str,
    default: Id | None = None,
    on_change: Callable[[Id], None] | None = None,
    **appearance: Any,
) -> Id | None:
    """The id that is chosen among `options`, which maps ids to labels. None while nothing is chosen.

    A choice outlasts a change of the list, and gives way to a new `default`. `on_change` gets the chosen id.
    `appearance` goes to `st.selectbox`.
    """
    shown = distinct(options)
    widget, remembered = _widget_key(key, shown, default), f"{key}~chosen"
    earlier_default, chosen = st.session_state.get(remembered, (default, default))
    if earlier_default != default or chosen not in shown:
        chosen = default

    def changed() -> None:
        if on_change is not None and st.session_state[widget] in shown:
            on_change(st.session_state[widget])

    place = list(shown).index(chosen) if chosen in shown else None
    if on_change is not None:  # a form refuses a widget that has one
        appearance["on_change"] = changed
    chosen = st.selectbox(label, list(shown), place, shown.__getitem__, widget, **appearance)
    st.session_state[remembered] = (default, chosen)
    return chosen


def pick_several(
    label: str, options: Mapping[Id, str], *, key: str, default: Sequence[Id] = (), **appearance: Any
) -> list[Id]:
    """Like `pick`, for any number of entries."""
    shown = distinct(options)
    widget, remembered = _widget_key(key, shown, default), f"{key}~chosen"
    earlier_default, chosen = st.session_state.get(remembered, (list(default), default))
    kept = [id for id in (chosen if earlier_default == list(default) else default) if id in shown]
    chosen = st.multiselect(label, list(shown), kept, shown.__getitem__, widget, **appearance)
    st.session_state[remembered] = (list(default), chosen)
    return chosen


def _widget_key(key: str, shown: Mapping[Id, str], default: object) -> str:
    # Another list is another widget, so a label from the browser always means the entry that it was drawn for.
    return f"{key}-{hashlib.sha256(repr((shown, default)).encode()).hexdigest()[:12]}"
