"""Check the norms against the laboratory's own controls, move them to its level, or fit new ones."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.pages.reference_builder.new_curves import fit_and_inspect
from dashboard.pages.reference_builder.recalibration import check_and_recalibrate
from dashboard.pages.reference_builder.saved_references import saved_references
from dashboard.widgets import fields
from dashboard.widgets.cohort_source import cohort_or_choice
from dashboard.widgets.cohort_state import OpenCohort
from dashboard.widgets.details import ERGOMETERS
from dashboard.widgets.messages import message, note
from dashboard.widgets.tabs import show_tabs
from kinetics_core.cohort.controls import Controls, controls_of
from kinetics_core.norms.checking import FEWEST_CONTROLS
from kinetics_core.norms.gamlss.model import FEWEST_PEOPLE
from kinetics_core.text import counted

_PURPOSE = (
    f"Start with the tests of your own healthy controls. With {FEWEST_CONTROLS} you can check the norms and move them "
    f"to your laboratory's level; 20 to 50 are better. New curves need {FEWEST_PEOPLE}, and are sure only with "
    "several hundred."
)


def show() -> None:
    st.title("Reference builder", anchor=False)
    drawers: dict[str, Callable[[], None]] = {
        "Check and recalibrate": partial(_with_controls, check_and_recalibrate),
        "Fit new curves": partial(_with_controls, fit_and_inspect),
        "Saved references": saved_references,
    }
    show_tabs(drawers, "builder-tab")


def _with_controls(draw: Callable[[OpenCohort, Controls], None]) -> None:
    opened = cohort_or_choice(_PURPOSE)
    if opened is None:
        return
    if assumed := sum(member.group_assumed for member in opened.cohort.healthy):
        label = f"The {counted(assumed, 'test')} without a group {'is' if assumed == 1 else 'are'} of healthy people"
        confirmed = st.checkbox(label, opened.setting("healthy", False), key=f"healthy-{opened.key}")
        if not opened.remember("healthy", confirmed):
            message(
                "warning", "A patient among the controls would spoil the norm. Confirm, or add a table with each group."
            )
            return
    draw(opened, _controls(opened))


def _controls(opened: OpenCohort) -> Controls:
    ergometer, active, maximal = opened.setting("controls", (None, None, False))
    as_found = "As in the tests"
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Protocol and effort"):
            ergometer = fields.choice("Ergometer", ERGOMETERS, ergometer, f"ergometer-{opened.key}", as_found)
            active = fields.choice(
                "Recovery", {True: "Active", False: "Passive"}, active, f"active-{opened.key}", as_found
            )
            maximal = st.checkbox("Leave out tests with a submaximal effort", maximal, key=f"maximal-{opened.key}")
        settings = opened.remember("controls", (ergometer, active, maximal))
        controls = opened.kept(
            ("controls", settings),
            lambda: controls_of(opened.cohort, ergometer=ergometer, active_recovery=active, maximal_only=maximal),
        )
        note(" ".join([controls.summary, *controls.notes]))
    return controls
