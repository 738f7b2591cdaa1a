"""Saving a reference, switching it on, and passing it between laboratories."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from dashboard.pages.reference_builder.choosing import pick_parameter
from dashboard.state import store
from dashboard.widgets import fields
from dashboard.widgets.charts import show_grid
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import (
    SIMULATED_TAG,
    after_rerun,
    guarded,
    guarded_callback,
    message,
    note,
    rerun_saying,
)
from dashboard.widgets.reference_switch import reference_switch
from dashboard.widgets.tables import table
from kinetics_core.cohort.controls import Controls
from kinetics_core.cohort.members import parameter_of
from kinetics_core.norms.building import FittedCurves
from kinetics_core.norms.checking import ReferenceCheck
from kinetics_core.norms.description import LONGEST_NOTE
from kinetics_core.norms.reference_file import LONGEST_NAME, ReferenceFile, parse_reference
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.cohort.reference_charts import centile_charts
from kinetics_core.report.ramp.sources import described
from kinetics_core.store.database import file_hash
from kinetics_core.store.reference_files import SavedReference
from kinetics_core.text import file_name, listed

_ONLY_SIMULATED = "It comes from simulated people, so it scores only simulated tests and never a real patient."
_WHICH_IS_USED = (
    "A reference that is on scores the tests that it fits: its ergometer, its method, and its ages and sexes. For any "
    "other test the next one takes over, and last of all the built-in one. Among those that fit, the one switched on "
    "last is used. A saved report keeps the references that it was made with."
)
_NONE_SAVED = "None saved yet, so the built-in references are used. Make one from your controls, or import one below."


def save_form(controls: Controls, results: Sequence[FittedCurves | ReferenceCheck], key: str) -> None:
    with st.form(key, border=False):
        first, second, third = st.columns(3)
        name = first.text_input("Name", placeholder="Printed beside each z-score", autocomplete="off")
        population = second.text_input("Who the people were", placeholder="Optional", autocomplete="off")
        protocol = third.text_input("How they were tested", placeholder="Optional", autocomplete="off")
        with st.container(horizontal=True, vertical_alignment="center"):
            submitted = st.form_submit_button("Save the reference", type="primary")
            switch_on = st.checkbox("Switch it on", True)
    with guarded():
        if submitted:
            name = fields.within(LONGEST_NAME, "Name", name)
            population = fields.within(LONGEST_NOTE, "Who the people were", population)
            protocol = fields.within(LONGEST_NOTE, "How they were tested", protocol)
            file = controls.reference_file(results, name, population, protocol)
            store().references.add(file, switch_on=switch_on)
            state = "saved and switched on: pages and reports now use it" if switch_on else "saved, and switched off"
            more = _ONLY_SIMULATED if file.simulated else "Find it under Saved references."
            message("done", f"“{file.name}” is {state}. {more}")


def saved_references() -> None:
    saved = store().references.saved()
    note(_WHICH_IS_USED if saved else _NONE_SAVED)
    for each in saved:
        with st.container(border=True), guarded():
            _entry(each)
    st.subheader("Import another laboratory's reference", anchor=False)
    with guarded():
        _import()


def _entry(saved: SavedReference) -> None:
    file = saved.file
    key = f"reference-{file_hash(file.name.encode())[:16]}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(_heading(file))
        reference_switch(file.name, saved.switched_on, key)
        download(
            "Download",
            file.to_json,
            file_name(file.name, extension="json"),
            "application/json",
            key=f"{key}-download",
            what="reference",
        )
        with st.popover("Delete", key=f"{key}-ask"):
            note("Tests will then be scored without it. Only a downloaded copy can bring it back.")
            st.button("Delete for good", key=f"{key}-delete", on_click=_delete, args=(file.name,))
    details = st.expander("What it rests on", key=f"{key}-details", on_change="rerun")
    if details.open:
        with details:
            held = {each.parameter: each for each in file.references}
            id = pick_parameter("Curves of", held, f"{key}-curves")
            note(described(held[id]), f"Grade: {held[id].grade_word}.", held[id].caveat)
            show_grid(centile_charts(held[id], file.simulated), f"{key}-chart", 2)


def _heading(file: ReferenceFile) -> str:
    tag = SIMULATED_TAG if file.simulated else ""
    facts = [f"For {listed([parameter_of(each.parameter).label for each in file.references])}."]
    if others := [each.parameter for each in file.references if each.parameter not in PARAMETERS]:
        facts.append(f"This program doesn't measure {listed(others)}, so no test is scored on that.")
    if file.simulated:
        facts.append(_ONLY_SIMULATED)
    return f'<div class="who"><b>{escape(file.name)}</b> {tag}<div class="note">{escape(" ".join(facts))}</div></div>'


def _details(file: ReferenceFile) -> None:
    rows = [
        (parameter_of(each.parameter).label, each.grade_word, f"{described(each)} {each.caveat or ''}")
        for each in file.references
    ]
    table(["Parameter", "Grade", "Population, protocol and source"], rows)


def _delete(name: str) -> None:
    with guarded_callback():
        store().references.delete(name)
        after_rerun("done", f"“{name}” is deleted.")


def _import() -> None:
    turn = st.session_state.get("imports", 0)  # a new key empties the uploader
    upload = st.file_uploader("A reference file (.json)", key=f"import-{turn}", max_upload_size=5)
    if upload is None:
        return
    file = parse_reference(upload.getvalue())
    st.html(_heading(file))
    _details(file)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Save as", file.name, key=f"import-{upload.file_id}", autocomplete="off", width=420)
        pressed = st.button("Import", type="primary", disabled=not name.strip())
    if pressed:
        store().references.add(file.renamed(fields.within(LONGEST_NAME, "Save as", name.strip())))
        st.session_state["imports"] = turn + 1
        rerun_saying(f"“{name.strip()}” is imported. Switch it on to use it; then check it against your controls.")
