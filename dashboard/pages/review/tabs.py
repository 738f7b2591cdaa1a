"""The detail under the test review, as the report holds it. Only the open tab is drawn."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.pages.review import oscillation
from dashboard.pages.review.adjust import mode
from dashboard.pages.review.reading import show_reading
from dashboard.pages.review.values import show_values
from dashboard.views import View, may_judge
from dashboard.widgets.charts import NO_CHARTS, charts_of, show_chart, show_grid
from dashboard.widgets.messages import note
from dashboard.widgets.tables import noted_table, table, values_table
from dashboard.widgets.tabs import show_tabs
from kinetics_core.parameters import ONSET_FIT_IDS, RAMP_FIT_IDS, RECOVERY_IDS

_FIT_HEIGHT, _RESIDUALS_HEIGHT, _PANEL_HEIGHT, _THRESHOLD_HEIGHT = 340, 170, 290, 270  # pixels
_PANELS_ACROSS = 3
_ABOUT_FITS = (
    "Shaded: the stretches whose means are used. A fit is drawn over the stretch that it rests on. Breaths that were "
    "left out stand at the edge if they lie far off."
)
_ABOUT_PANELS = "Means of 10 s. Warm-up and recovery are shaded. Panels 4, 5 and 7 show the ramp alone."


def detail_tabs(view: View) -> None:
    drawers: dict[str, Callable[[View], None]] = {
        "Values": lambda view: show_values(view.report),
        "Rest, VT1 and peak": _stages,
        "Off-kinetics": partial(_fit, "recovery", RECOVERY_IDS),
        "On-kinetics": partial(_fit, "onset", ONSET_FIT_IDS),
        "Ramp kinetics": partial(_fit, "ramp", RAMP_FIT_IDS),
        "Thresholds": _thresholds,
        "Ventilation": oscillation.show,
        "Nine-panel plot": _panels,
        "Test quality": _quality,
        "What was read": show_reading,
    }
    show_tabs(drawers, "detail", view)


def _stages(view: View) -> None:
    report = view.report
    left, right = st.columns([2, 3], gap="medium")
    with left:
        if report.stages.rows:
            noted_table(report.stages)
        else:
            note("This report has no values at rest, VT1 or peak.")
    with right:
        values_table(report, report.further_ids, scores=False)


def _fit(group: str, ids: tuple[str, ...], view: View) -> None:
    charts = charts_of(view.report, group)
    left, right = st.columns(2, gap="medium") if charts else (st.container(), st.container())
    with left:
        for name, chart in charts.items():
            show_chart(chart, f"{group}-{name}", _FIT_HEIGHT if name == "fit" else _RESIDUALS_HEIGHT)
    with right:
        values_table(view.report, ids, scores=False)
        if charts:
            note(_ABOUT_FITS)


def _thresholds(view: View) -> None:
    values_table(view.report, ("vt1", "rcp"))
    charts = charts_of(view.report, "threshold")
    if charts and may_judge():
        mode.start_button(view, "Move or confirm the thresholds", mode.THRESHOLDS)
    show_grid(charts.values(), "thresholds", 2 if len(charts) in (2, 4) else 3, _THRESHOLD_HEIGHT)


def _panels(view: View) -> None:
    panels = list(charts_of(view.report, "panel").values())
    note(_ABOUT_PANELS if panels else NO_CHARTS)
    for first in range(0, len(panels), _PANELS_ACROSS):
        for place, column in enumerate(st.columns(_PANELS_ACROSS), first):
            with column:
                if panels[place].layers:
                    show_chart(panels[place], f"panel-{place}", _PANEL_HEIGHT)
                else:
                    note(panels[place].title, "The file does not hold what this panel needs.")


def _quality(view: View) -> None:
    rows = [(each.label, each.text, "◆ limits the reading" * bool(each.concern)) for each in view.report.quality]
    table(["Check", "Found", ""], rows)
