"""The detail under the test review. Only the open tab is computed."""

from collections.abc import Callable

import streamlit as st

from dashboard.pages.review import oscillation, panels, thresholds
from dashboard.pages.review.corrections import protocol_form
from dashboard.pages.review.kind import kind_picker
from dashboard.pages.review.reading import show_reading
from dashboard.pages.review.stages import show_stages
from dashboard.state import made_from
from dashboard.views import View
from dashboard.widgets.charts import show_chart
from dashboard.widgets.messages import note
from dashboard.widgets.tables import table, values_table
from kinetics_core.analysis import Analysis
from kinetics_core.report.ramp.charts import fits

_FIT_HEIGHT, _RESIDUALS_HEIGHT = 360, 170  # pixels


def detail_tabs(view: View) -> None:
    drawers: dict[str, Callable[[View], None]] = {
        "Rest, VT1 and peak": _stages,
        "Off-kinetics": lambda view: _fit(view, fits.recovery_fit, fits.RECOVERY_VALUES),
        "On-kinetics": lambda view: _fit(view, fits.onset_fit, fits.ONSET_VALUES),
        "Ramp kinetics": _ramp,
        "Thresholds": thresholds.show,
        "Ventilation": oscillation.show,
        "Nine-panel plot": panels.show,
        "Test quality": _quality,
        "What was read": show_reading,
    }
    for tab, draw in zip(st.tabs(list(drawers), key="detail", on_change="rerun"), drawers.values(), strict=True):
        if tab.open:
            with tab:
                draw(view)


def _stages(view: View) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        show_stages(view.report)
    with right:
        values_table(view.report, view.report.further_ids, scores=False)


def _fit(view: View, describe: Callable[[Analysis], fits.FitCharts | None], ids: tuple[str, ...]) -> None:
    analysis = view.analysis
    charts = made_from(analysis, describe)
    left, right = st.columns([3, 2], gap="medium") if charts else (st.container(), st.container())
    if charts:
        with left:
            show_chart(charts.fit, f"{ids[0]}-fit", _FIT_HEIGHT)
            if charts.residuals:
                show_chart(charts.residuals, f"{ids[0]}-residuals", _RESIDUALS_HEIGHT)
    with right:
        values_table(view.report, ids, scores=False)
        if charts:
            note("Shaded: the stretches whose means are used. A fit is drawn over the stretch that it rests on.")


def _ramp(view: View) -> None:
    _fit(view, fits.ramp_fit, fits.RAMP_VALUES)
    protocol_form(view)


def _quality(view: View) -> None:
    if view.analysis.test_kind == "incremental":  # any other kind has this choice at the top of the page
        kind_picker(view)
    checks = view.report.quality
    table(
        ["Check", "Found", ""],
        [(each.label, each.text, "◆ limits the reading" * bool(each.concern)) for each in checks],
    )
