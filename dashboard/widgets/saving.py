"""Choosing whom a result belongs to, and saving a test."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import streamlit as st

from dashboard import views
from dashboard.state import store
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.messages import guarded, message, note, prose
from dashboard.widgets.picker import pick
from dashboard.widgets.tables import table
from kinetics_core.clinical.same_person import doubt_of_same_person
from kinetics_core.errors import InputError
from kinetics_core.patient import Patient, Sex
from kinetics_core.store.case import Case
from kinetics_core.store.patients import Identity, SavedPatient
from kinetics_core.store.same_person import differences, known_details, last_visit, lasting_details

_NEW = "new"


@dataclass(frozen=True)
class OwnerChoice:
    """Calling it gives a saved patient's id or a new identity. It raises InputError while something is open."""

    patient: SavedPatient | None
    resolve: Callable[[], str | Identity]

    def __call__(self) -> str | Identity:
        return self.resolve()


def choose_owner(
    identity: Identity,
    simulated: bool,
    key: str,
    *,
    sex: Sex | None = None,
    case: Case | None = None,
    besides: str | None = None,
    meant: str | None = None,
) -> OwnerChoice:
    """Draws the choice for a result that is labelled with `identity` and `sex`, or for `case`.

    `besides` is the id of a patient who can't be chosen, and `meant` of the one whom the user has named already.
    """
    query = st.text_input(
        "Find a saved patient", key=f"{key}-query", placeholder="Name, record number or date", autocomplete="off"
    ).strip()
    named = store().patients.get(meant) if meant else None
    alike = store().patients.resembling(identity)
    found = store().patients.search(query) if query else [*filter(None, [named]), *alike, *store().patients.search()]
    patients = {each.id: each for each in found if each.simulated == simulated and each.id != besides}
    options = {_NEW: "A new patient", **{id: each.label for id, each in patients.items()}}
    first = meant if meant in patients else _proposed(patients, identity, searched=bool(query))
    chosen = pick(
        "Patient", options, key=f"{key}-owner-{query}", default=first, placeholder="Several match: choose one"
    )
    if chosen is None:
        return OwnerChoice(None, _refusal("Several saved patients match; choose one of them, or a new patient."))
    if chosen != _NEW:
        labelled = replace(Patient(**vars(identity)), sex=case.details.sex if case else sex)
        return _challenged(patients[chosen], labelled, case, key)
    if query and not patients:
        note("No saved patient matches.")
    elif any(each.id in patients for each in alike):
        message("info", "A saved patient has a like name or number. If it is the same person, choose them above.")
    typed = fields.identity_fields(identity, key)
    return OwnerChoice(None, lambda: fields.identity_from(typed))


def _proposed(patients: dict[str, SavedPatient], identity: Identity, searched: bool) -> str | None:
    """None where a search leaves several to choose from."""
    sure = [id for id, each in patients.items() if each.identity.is_surely(identity)]
    if len(sure) == 1:
        return sure[0]
    if not searched or not patients:
        return _NEW
    return next(iter(patients)) if len(patients) == 1 else None


def _challenged(patient: SavedPatient, labelled: Patient, case: Case | None, key: str) -> OwnerChoice:
    """Shows what speaks against this patient, and asks."""
    differing = differences(labelled, known_details(store(), patient.id) or Patient())
    earlier = last_visit(store(), patient.id) if case else None
    doubt = None
    if case and earlier:
        doubt = doubt_of_same_person(earlier.details, earlier.tested_on, case.details, case.tested_on)
    if differing:
        message("warning", "This test may be of someone else.")
        table(["", "This test", "The saved patient"], [(one.label, one.of_test, one.of_patient) for one in differing])
    elif doubt:
        message("warning", doubt)
    if (differing or doubt) and not st.checkbox(
        "I have checked: it is the same person", key=f"{key}-same-{patient.id}"
    ):
        return OwnerChoice(
            patient, _refusal("The details differ; confirm that it is the same person, or choose another.")
        )
    return OwnerChoice(patient, lambda: patient.id)


def _refusal(sentence: str) -> Callable[[], str]:
    def refuse() -> str:
        raise InputError(sentence)

    return refuse


@st.dialog("Save this test", width="medium")
def save_dialog(view: View) -> None:
    with guarded():
        case, key = view.case, view.key("save")
        typed_day = fields.day_field("Test date", case.tested_on, f"{key}-day")
        # The ages of two tests can be compared only by their dates. One that can't be read is refused on saving.
        with suppress(InputError):
            case = replace(case, tested_on=fields.day_from(typed_day, "test date"))
        meant = view.entry.for_patient if view.entry else None
        choice = choose_owner(case.identity, view.analysis.recording.simulated, key, case=case, meant=meant)
        if choice.patient:
            case = _with_last_visit(case, choice.patient, key).belonging_to(choice.patient.identity)
        if st.button("Save the test", type="primary"):
            owner, day = choice(), fields.day_from(typed_day, "test date")
            if day is None:
                raise InputError("A saved test needs its date, so that follow-up can place it; enter the test date.")
            if isinstance(owner, Identity):
                case = case.belonging_to(owner)
            st.query_params["test"] = views.save(view, owner, replace(case, tested_on=day))
            st.rerun()


def _with_last_visit(case: Case, patient: SavedPatient, key: str) -> Case:
    """Offers what the last visit knows and this test lacks. Nothing is taken unasked: it may have changed."""
    earlier = last_visit(store(), patient.id, case.tested_on)
    offered = lasting_details(earlier.details, case.details) if earlier else {}
    if not earlier or not offered:
        return case
    prose(f"From the visit of {earlier.tested_on}. Tick what still holds.")
    taken = {}
    with st.container(gap="xxsmall"):
        for field, (label, value) in offered.items():
            with st.container(horizontal=True, vertical_alignment="center"):
                # A label is Markdown, so the value, which may be the user's own text, stands beside it.
                if st.checkbox(label, key=f"{key}-lasting-{patient.id}-{field}", width=190):
                    taken[field] = getattr(earlier.details, field)
                prose(value)
    return replace(case, details=replace(case.details, **taken))
