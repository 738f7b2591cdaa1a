"""Choosing whom a result belongs to, and saving a test."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import streamlit as st

from dashboard import views
from dashboard.state import store
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.messages import message, note, prose
from dashboard.widgets.picker import pick
from dashboard.widgets.tables import table
from kinetics_core.clinical.same_person import Misfit, Seen
from kinetics_core.errors import InputError
from kinetics_core.patient import Patient
from kinetics_core.store.case import Case
from kinetics_core.store.database import file_hash
from kinetics_core.store.people.patients import Identity, SavedPatient
from kinetics_core.store.people.same_person import LASTING, against_patient, last_visit, lasting_details
from kinetics_core.text import counted

_NEW = "new"


@dataclass(frozen=True)
class OwnerChoice:
    """Calling it gives a saved patient's id or a new identity. It raises InputError while something is open."""

    patient: SavedPatient | None
    resolve: Callable[[], str | Identity]

    def __call__(self) -> str | Identity:
        return self.resolve()

    @property
    def identity(self) -> Identity:
        """Of the saved or the new patient. It raises InputError as calling does."""
        owner = self.resolve()
        return self.patient.identity if self.patient else cast(Identity, owner)


def choose_owner(
    test: Seen, simulated: bool, key: str, *, besides: str | None = None, meant: str | None = None
) -> OwnerChoice:
    """Draws the choice of a saved or a new patient for `test`, and challenges a saved one whom it does not fit.

    `besides` is the id of a patient who can't be chosen, and `meant` of the one whom the user has named already.
    """
    identity = Identity.of(test.details)
    alike = [each for each in store().patients.resembling(identity) if each.simulated == simulated]
    named = store().patients.get(meant) if meant else None
    sure = [each.id for each in alike if each.identity.is_surely(identity) and each.id != besides]
    proposed = named.id if named else sure[0] if len(sure) == 1 else _NEW
    chosen = choose_patient([*filter(None, [named]), *alike], simulated, key, besides, proposed)
    if chosen is None:
        return OwnerChoice(None, _refusal("No patient is chosen; choose one from the list, or a new patient."))
    if isinstance(chosen, SavedPatient):
        if confirmed_same(against_patient(store(), test, chosen.id), f"{key}-{chosen.id}"):
            return OwnerChoice(chosen, lambda: chosen.id)
        return OwnerChoice(
            chosen, _refusal("The details differ; confirm that it is the same person, or choose another.")
        )
    if any(each.id != besides for each in alike):
        message("info", "A saved patient has a like name or number. If it is the same person, choose them above.")
    typed = fields.identity_fields(identity, key)
    return OwnerChoice(None, lambda: fields.identity_from(typed))


def choose_patient(
    likely: Sequence[SavedPatient], simulated: bool, key: str, besides: str | None, proposed: str | None = None
) -> SavedPatient | str | None:
    """A search and its list. With a `proposed` id, the list also offers a new patient, who comes back as a word.

    A search never chooses: the click that ends the typing may be on Save, before anyone has seen the match.
    """
    query = st.text_input(
        "Find a saved patient", key=f"{key}-query", placeholder="Name, record number or date", autocomplete="off"
    ).strip()
    found = store().patients.search(query) if query else [*likely, *store().patients.search()]
    patients = {each.id: each for each in found if each.simulated == simulated and each.id != besides}
    options = {**({_NEW: "A new patient"} if proposed else {}), **{id: each.label for id, each in patients.items()}}
    if query and not patients:
        note("No saved patient matches.")
    prompt = f"{counted(len(patients), 'patient')} found: choose" if query else "Choose"
    chosen = pick(
        "Patient", options, key=f"{key}-owner-{query}", default=None if query else proposed, placeholder=prompt
    )
    return patients.get(chosen, chosen) if chosen else None


def confirmed_same(misfits: Sequence[Misfit], key: str, ours: str = "This test") -> bool:
    """Shows what speaks against the chosen patient, and asks. A tick holds only for what it was set beside."""
    if not misfits:
        return True
    message("warning", f"{ours} may be of someone else.")
    table(["", ours, "The chosen patient"], [(each.label, each.of_test, each.of_patient) for each in misfits])
    return st.checkbox("I have checked: it is the same person", key=f"{key}-{file_hash(repr(misfits).encode())}")


def _refusal(sentence: str) -> Callable[[], str]:
    def refuse() -> str:
        raise InputError(sentence)

    return refuse


@dialog("Save this test")
def save_dialog(key: str, view: View) -> None:
    typed_day = fields.day_field("Test date", view.case.tested_on, f"{key}-day")
    case = replace(view.case, tested_on=fields.day_if_readable(typed_day))
    meant = view.entry.for_patient if view.entry else None
    choice = choose_owner(Seen(case.details, case.tested_on), view.analysis.recording.simulated, key, meant=meant)
    if choice.patient:
        case = _with_last_visit(case, choice.patient, key)
    if st.button("Save the test", type="primary"):
        owner, day = choice(), fields.day_from(typed_day, "test date")
        if day is None:
            raise InputError("A saved test needs its date, so that follow-up can place it; enter the test date.")
        st.query_params["test"] = views.save(view, owner, case.belonging_to(choice.identity))
        st.rerun()


def _with_last_visit(case: Case, patient: SavedPatient, key: str) -> Case:
    """Offers what the last visit knows and this test lacks. Nothing is taken unasked: it may have changed."""
    earlier = last_visit(store(), patient.id, case.tested_on)
    if earlier is None:
        return case
    question = f"From the visit of {earlier.tested_on}. Tick what still holds."
    taken = offer_details(earlier.details, case.details, question, f"{key}-lasting-{patient.id}")
    return replace(case, details=replace(case.details, **taken))


def offer_details(
    known: Patient, lacking: Patient, question: str, key: str, labels: Mapping[str, str] = LASTING
) -> dict[str, Any]:
    """Each of these details that only `known` has, by its field: its value if it is ticked, and else None."""
    offered = lasting_details(known, lacking, labels)
    if offered:
        prose(question)
    with st.container(gap="xxsmall"):
        return {
            field: getattr(known, field) if is_ticked(label, value, f"{key}-{field}") else None
            for field, (label, value) in offered.items()
        }


def is_ticked(label: str, value: str, key: str) -> bool:
    """A label is Markdown, so the value, which may be the user's own text, stands beside it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        ticked = st.checkbox(label, key=key, width=190)
        prose(value)
    return ticked
