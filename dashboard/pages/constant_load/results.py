"""The results on the Constant load page."""

from html import escape

import streamlit as st

from dashboard.pages.constant_load.work import Result
from dashboard.widgets.charts import show_chart, show_grid
from dashboard.widgets.messages import SIMULATED_TAG, message, note, prose
from dashboard.widgets.picker import pick
from dashboard.widgets.tables import noted_table, table
from dashboard.widgets.tabs import show_tabs
from kinetics_core.report.chart import Chart
from kinetics_core.report.step.model import MethodResult, StepReport
from kinetics_core.tables import Table


def headline(report: StepReport) -> None:
    first, *others = (escape(each.on_screen) for each in report.findings)
    label = SIMULATED_TAG if report.simulated else ""
    items = "".join(f"<li>{each}</li>" for each in (f"{label}<b>{first}</b>", *others))
    st.html(f'<ul class="findings">{items}</ul>')
    for warning in filter(None, [*(each.on_screen for each in report.warnings), report.tau_caution]):
        message("warning", warning)


def leading_fit(report: StepReport) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _fit(report.methods[report.leading], "step")
    with right:
        _table(report.values)
        _table(report.slow_component)
        note(report.procedure)


def side_by_side(report: StepReport) -> None:
    st.subheader("The methods side by side", anchor=False)
    prose(report.disagreement.on_screen if report.disagreement else None)
    _table(report.side_by_side)
    show_grid([report.taus, report.curves], "step-methods", 2, 340)


def details(result: Result) -> None:
    drawers = {
        "Transitions": _transitions,
        "Each method": _each_method,
        "Averaging and phase I": _strategies,
        "Order and noise model": _orders,
        "What the terms mean": _terms,
    }
    show_tabs(drawers, "step-detail", result)


def _transitions(result: Result) -> None:
    _table(result.report.transitions)
    for index, chart in enumerate(result.report.recordings):
        show_chart(chart, f"step-recording-{index}", 280)


def _each_method(result: Result) -> None:
    report = result.report
    labels = {id: each.name for id, each in report.methods.items()}
    method = report.methods[
        pick("Method", labels, key="step-method", default=report.leading, width=320) or report.leading
    ]
    prose(method.note)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _fit(method, "step-each")
    with right:
        _table(method.values)
        _chart(method.autocorrelation, "step-each-autocorrelation", 220)
        note("Interpolated or smoothed points are correlated by their making, whatever the fit's quality.")


def _strategies(result: Result) -> None:
    with st.spinner("Fitting every strategy"):
        found = result.strategies
    if found is None:
        prose("These strategies are variants of the phase II fit, which gave no τ here.")
        return
    prose(
        "τ of phase II by each way to combine bouts, then by each way to leave out phase I. "
        "Choose one before you look: picking the nicest afterwards biases τ."
    )
    left, right = st.columns([2, 3], gap="medium")
    with left:
        _table(found[0])
    with right:
        _chart(found[1], "step-strategies", 560)


def _orders(result: Result) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        prose("One component or two? BIC decides; a negative difference favours two.")
        _table(result.report.order, "The bouts allow no fit of two components.")
    with right:
        prose("Noise models of the Box-Jenkins fit. The paper's choice, [2 0], gives the result.")
        _table(result.report.noise_models, "There is no Box-Jenkins fit.")


def _terms(result: Result) -> None:
    table((), result.report.terms)


def _fit(method: MethodResult, key: str) -> None:
    show_chart(method.fit, f"{key}-fit", 330)
    _chart(method.residuals, f"{key}-residuals", 160)


def _table(content: Table | None, otherwise: str | None = None) -> None:
    if content is None:
        note(otherwise)
    else:
        noted_table(content)


def _chart(chart: Chart | None, key: str, height: int) -> None:
    if chart is not None:
        show_chart(chart, key, height)
