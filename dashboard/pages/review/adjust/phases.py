"""Phase boundaries are moved, and breaths are excluded: on the chart of the whole test, or typed under it."""

import math
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.pages.review.adjust.changes import correct, form_key
from dashboard.pages.review.adjust.movable import Move, listen_for_moves, show_movable
from dashboard.state import made_from
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.messages import guarded_callback, note, show_pending
from kinetics_core.breaths.phases import ORDER, PHASE_WORDS, SOURCE_WORDS
from kinetics_core.errors import InputError
from kinetics_core.ramp.corrections import stretch_from
from kinetics_core.recording import PhaseName
from kinetics_core.report.chart import Chart
from kinetics_core.report.ramp.charts.whole_test import clock_axis, whole_test_with_handles
from kinetics_core.text import clock, seconds_from

_CHART, _HEIGHT = "adjusted-test", 320
_UNDER_CHART, _IN_FORM = "phase-moves", "phases"  # where a refusal is shown
_MOVE, _EXCLUDE = "Move a boundary", "Exclude breaths"
_HINTS = {_MOVE: "Drag a line, or click beside it.", _EXCLUDE: "Drag across the breaths of a cough, a leak or talking."}
_WHOLE, _FIRST, _LAST = "Whole test", "Start", "End"
_CLOSE_UP_S = 360.0


def show(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        tool = _one_of("Tool", list(_HINTS), view)
        note(_HINTS[tool])
        chart = _close_up(
            made_from(view.analysis, whole_test_with_handles), _one_of("Show", [_WHOLE, _FIRST, _LAST], view)
        )
    with st.container(gap=None):
        show_movable(chart, _CHART, _HEIGHT)
        listen_for_moves({_CHART: chart}, "boundaries", lambda move: _on_chart(view, move), selects=tool == _EXCLUDE)
        show_pending(_UNDER_CHART)
    if tool == _EXCLUDE:
        _exclusion_form(view)
    else:
        _boundaries_form(view)


def _one_of(label: str, options: list[str], view: View) -> str:
    return st.segmented_control(
        label, options, default=options[0], required=True, key=view.key(label), label_visibility="collapsed"
    )


def _close_up(chart: Chart, part: str) -> Chart:
    first, last = chart.x.limits or (0.0, 0.0)
    if part == _FIRST:
        last = min(last, first + _CLOSE_UP_S)
    elif part == _LAST:
        first = max(first, last - _CLOSE_UP_S)
    return replace(chart, title="", x=clock_axis(first, last))


def _on_chart(view: View, move: Move) -> None:
    with guarded_callback(_UNDER_CHART):
        if move.to is not None:
            start, stop = sorted((move.at, move.to))
            _exclude(view, math.floor(start), math.ceil(stop))
        else:
            absent = tuple(name for name in view.case.corrections.absent if name != move.handle)
            correct(view, {f"{move.handle}_start": float(round(move.at)), "absent": absent})


def _exclude(view: View, start: float, stop: float) -> None:
    breaths = view.analysis.test.breaths
    if start <= stop and not ((breaths.time >= start) & (breaths.time <= stop)).any():
        raise InputError(f"No breath that counts lies from {clock(start)} to {clock(stop)}; choose another stretch.")
    correct(view, {"excluded": (*view.case.corrections.excluded, (float(start), float(stop)))})


def _exclusion_form(view: View) -> None:
    key = form_key(view, "exclusion")

    def apply() -> None:
        with guarded_callback(_IN_FORM):
            _exclude(view, *stretch_from(st.session_state[f"{key}-stretch"]))

    with st.form(key, border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = "From and to (min:s)"
            st.text_input(label, key=f"{key}-stretch", placeholder="5:00-5:20", autocomplete="off", width=220)
            st.form_submit_button("Exclude", on_click=apply)
        show_pending(_IN_FORM)


def _boundaries_form(view: View) -> None:
    key = form_key(view, "phases")
    phases, corrections = view.analysis.phases.present(), view.case.corrections
    with st.form(key, border=False):
        *columns, button = st.columns(len(ORDER) + 1, vertical_alignment="center")
        for column, name in zip(columns, ORDER, strict=True):
            with column.container(gap="xsmall"):
                st.text_input(
                    f"Start of {PHASE_WORDS[name]} (min:s)",
                    _shown(view, name),
                    key=fields.following(f"{key}-{name}", _shown(view, name)),
                    autocomplete="off",
                    placeholder="No such phase",
                    help="As 3:05, or in seconds. Empty it if the test had no such phase.",
                )
                found = "Marked as absent" if name in corrections.absent else "Not found"
                note(SOURCE_WORDS[phases[name].source].capitalize() if name in phases else found)
        button.form_submit_button("Move boundaries", on_click=_move_boundaries, args=(view, key))
        show_pending(_IN_FORM)


def _shown(view: View, name: PhaseName) -> str:
    phase = view.analysis.phases.present().get(name)
    return clock(phase.start) if phase else ""


def _move_boundaries(view: View, key: str) -> None:
    with guarded_callback(_IN_FORM):
        absent, changes = set(view.case.corrections.absent), dict[str, Any]()
        for name in ORDER:
            typed = st.session_state[f"{key}-{name}"].strip()
            if typed == _shown(view, name):
                continue
            changes[f"{name}_start"] = start = seconds_from(typed)
            if typed and start is None:
                raise InputError(f"The start of the {PHASE_WORDS[name]} can't be read; write it with a colon, as 3:05.")
            absent = absent - {name} if typed else absent | {name}
        if changes:
            correct(view, {**changes, "absent": tuple(name for name in ORDER if name in absent)})
