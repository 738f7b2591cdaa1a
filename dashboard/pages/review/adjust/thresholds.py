"""The threshold plots with their shared markers, which the physician moves and confirms."""

from collections.abc import Mapping

import streamlit as st

from dashboard.pages.review.adjust.changes import correct, numbers_form
from dashboard.pages.review.adjust.movable import Move, listen_for_moves, show_movable
from dashboard.state import made_from
from dashboard.views import View
from dashboard.widgets.messages import guarded_callback, message, note, show_pending
from dashboard.widgets.tables import card, show_cards, table
from kinetics_core.parameters import PARAMETERS
from kinetics_core.ramp.thresholds import Threshold, Thresholds
from kinetics_core.ramp.thresholds.finding import CONFIRMED, FOUND, SUGGESTED
from kinetics_core.ramp.thresholds.means import RampMeans
from kinetics_core.report.ramp.charts.threshold_plots import ThresholdPlot, threshold_plots
from kinetics_core.report.ramp.threshold_words import SHORT_NAMES, circumstances
from kinetics_core.text import number

_STATES = {FOUND: "Found: the signals agree", SUGGESTED: "Suggested", CONFIRMED: "Confirmed by the physician"}
_MESSAGES = "threshold-moves"
_PLOT_HEIGHT = 270


def show(view: View) -> None:
    thresholds = view.analysis.measurements.thresholds
    means = thresholds.means
    if means is None:
        message("info", thresholds.vt1.estimate.reason or "")
        note(*(_cart_line(id, threshold) for id, threshold in thresholds.by_id.items()))
        return
    show_cards(_card(id, threshold, means) for id, threshold in thresholds.by_id.items())
    _plots(view, thresholds, means)
    labels = {id: f"{PARAMETERS[id].label}, as V̇O₂ in mL/min" for id in SHORT_NAMES}
    empty = {id: _while_empty(threshold) for id, threshold in thresholds.by_id.items()}
    numbers_form(view, "thresholds", labels, empty, "Move thresholds")
    with st.expander("Where each signal bends"):
        _votes(thresholds, means)


def _card(id: str, threshold: Threshold, means: RampMeans) -> str:
    estimate, parameter = threshold.estimate, PARAMETERS[id]
    value, where = "Not found", None
    if estimate.value is not None:
        value = parameter.with_unit(estimate.value)
        where = f"Reached {circumstances(threshold)}, RER {number(means.rer_of(estimate.value), 2)}."
    lines = filter(None, [where, _cart_line(id, threshold), estimate.reason])
    tone = "borderline" if estimate.method == SUGGESTED else "plain"
    return card(parameter.label, value, *lines, tone=tone, verdict=_STATES.get(estimate.method or "", ""))


def _button(view: View, id: str, threshold: Threshold) -> None:
    value = threshold.estimate.value
    if getattr(view.case.corrections, id) is not None:
        st.button(f"Reset {SHORT_NAMES[id]}", on_click=_set, args=(view, id, None))
    elif value is not None:
        st.button(f"Confirm {SHORT_NAMES[id]}", type="primary", on_click=_set, args=(view, id, value))


def _cart_line(id: str, threshold: Threshold) -> str | None:
    if threshold.cart_vo2 is None:
        return None
    return f"The cart's own {SHORT_NAMES[id]} is {PARAMETERS[id].with_unit(threshold.cart_vo2)}."


def _while_empty(threshold: Threshold) -> str:
    estimate = threshold.estimate
    if estimate.value is None:
        return "Not found"
    return f"{'Found automatically' if estimate.method == FOUND else 'Suggested'}: {number(estimate.value)}"


def _plots(view: View, thresholds: Thresholds, means: RampMeans) -> None:
    plots = {f"threshold-{id}": plot for id, plot in made_from(view.analysis, threshold_plots).items()}
    charts = {key: plot.chart for key, plot in plots.items()}
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = st.segmented_control(
            "Threshold to move by a click",
            list(SHORT_NAMES),
            format_func=SHORT_NAMES.__getitem__,
            default="vt1",
            required=True,
            key=view.key("click-moves"),
            label_visibility="collapsed",
        )
        note("A click on any plot sets this threshold. The lines can also be dragged.")
        for id, threshold in thresholds.by_id.items():
            _button(view, id, threshold)
        listen_for_moves(charts, "thresholds", lambda move: _move(view, means, plots, move), chosen)
    with st.container():  # always there, so that the plots keep their place when a message comes
        show_pending(_MESSAGES)
    keys = list(charts)
    across = 2 if len(keys) in (2, 4) else 3
    for first in range(0, len(keys), across):
        for column, key in zip(st.columns(across), keys[first:], strict=False):
            with column:
                show_movable(charts[key], key, _PLOT_HEIGHT)


def _move(view: View, means: RampMeans, plots: Mapping[str, ThresholdPlot], move: Move) -> None:
    _set(view, move.handle, means.vo2_at(move.at, plots[move.chart].scale))


def _set(view: View, id: str, vo2: float | None) -> None:
    with guarded_callback(_MESSAGES):
        correct(view, {id: None if vo2 is None else float(round(vo2))})


def _votes(thresholds: Thresholds, means: RampMeans) -> None:
    """A table of where each signal bends, with the RER there: a bend under 1.0 is no respiratory compensation."""
    rows = [
        (SHORT_NAMES[id], vote.signal.label, *_bend(id, vote.vo2 if vote.clear else None, means))
        for id, threshold in thresholds.by_id.items()
        for vote in threshold.votes
    ]
    table(["Threshold sought", "Signal", "Bends at a V̇O₂ of", "RER there"], rows)


def _bend(id: str, vo2: float | None, means: RampMeans) -> tuple[str, str]:
    return ("No clear bend", "") if vo2 is None else (PARAMETERS[id].with_unit(vo2), number(means.rer_of(vo2), 2))
