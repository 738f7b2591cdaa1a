"""The cohort that the Cohort page and the Reference builder share. It lives as long as the browser tab's session."""

from collections.abc import Callable, Container, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from dashboard import lock
from dashboard.state import OPEN_COHORT, store
from dashboard.widgets.messages import note
from kinetics_core.cohort.members import Cohort, Member
from kinetics_core.norms.reference_file import ReferenceFile
from kinetics_core.store.case import Case
from kinetics_core.store.database import StoreError, new_token

Made = TypeVar("Made")


@dataclass(frozen=True, eq=False)
class OpenCohort:
    """`case_of` gives a member's test, with the member's details. A table of parameters has none.

    `saved_ids` has, by each member's label, the saved test that it came from.
    """

    title: str
    cohort: Cohort
    case_of: Callable[[Member], Case] | None = None
    saved_ids: Mapping[str, str] = field(default_factory=dict)
    key: str = field(default_factory=new_token)  # starts the keys of its widgets, and outlasts every edit
    table_key: str = field(default_factory=new_token)  # new when the table must forget what was typed into it
    _kept: dict[Hashable, Any] = field(default_factory=dict)
    _settings: dict[str, Any] = field(default_factory=dict)

    @property
    def labelled(self) -> Cohort:
        """With nobody taken for healthy on no one's word."""
        return self.kept("labelled", lambda: self.cohort.with_unlabelled(None))

    def with_members(self, members: Iterable[Member]) -> "OpenCohort":
        """What was computed for the earlier members is dropped. What the user chose stays."""
        return replace(self, cohort=replace(self.cohort, members=tuple(members)), _kept={})

    def with_only_saved(self, ids: Container[str]) -> "OpenCohort | None":
        members = [member for member in self.cohort.members if self.saved_ids[member.label] in ids]
        if len(members) == len(self.cohort.members):
            return self
        return replace(self.with_members(members), table_key=new_token()) if members else None

    def kept(self, key: Hashable, make: Callable[[], Made]) -> Made:
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def setting(self, name: str, usual: Made) -> Made:
        """Streamlit forgets a widget whose page or tab is not in view, so what must outlast that is noted here."""
        return self._settings.get(name, usual)

    def remember(self, name: str, value: Made) -> Made:
        self._settings[name] = value
        return value


def open_cohort() -> OpenCohort | None:
    return st.session_state.get(OPEN_COHORT)


def set_cohort(opened: OpenCohort | None) -> None:
    if not lock.is_locked():  # callbacks run before the lock is looked at
        st.session_state[OPEN_COHORT] = opened


def references_on() -> tuple[ReferenceFile, ...]:
    try:
        return store().references.switched_on()
    except StoreError as error:
        note(f"{error} Until then, only the built-in references are used.")
        return ()
