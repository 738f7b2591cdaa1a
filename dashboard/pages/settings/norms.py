"""What tests are scored against: the equation for predicted peak V̇O₂, and the laboratory's own references."""

import streamlit as st

from dashboard import navigation
from dashboard.state import store
from dashboard.widgets.messages import guarded_callback, note, prose
from dashboard.widgets.picker import pick
from dashboard.widgets.reference_switch import reference_switch
from kinetics_core.cohort.members import parameter_of
from kinetics_core.norms.predictions import EQUATION_NAMES, Equation
from kinetics_core.store.database import file_hash
from kinetics_core.store.reference_files import SavedReference
from kinetics_core.text import listed


def show() -> None:
    label, current = "Equation for predicted peak V̇O₂", store().settings.equation()
    pick(label, EQUATION_NAMES, key="equation", default=current, on_change=_use_equation, width=320)
    note("It gives the % of predicted, on the pages and in print.")
    saved = store().references.saved()
    prose("The laboratory's own references" if saved else "The built-in references are used, since no other is saved.")
    for reference in saved:
        _switch_for(reference)
    navigation.link("reference-builder", "Make or import a reference in the Reference builder")


def _switch_for(saved: SavedReference) -> None:
    file, on = saved.file, saved.switched_on
    covered = listed([parameter_of(each.parameter).label for each in file.references])
    with st.container(horizontal=True, vertical_alignment="center"):
        reference_switch(file.name, on, f"use-reference-{file_hash(file.name.encode())[:16]}")
        prose(f"{file.name}: for {covered}{', in simulated tests only' if file.simulated else ''}.")


def _use_equation(equation: Equation) -> None:
    with guarded_callback():
        store().settings.set(predicted=equation)
