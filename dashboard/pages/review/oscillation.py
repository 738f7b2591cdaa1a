"""Oscillatory ventilation, drawn on V̇E, for the physician to confirm or dismiss."""

import streamlit as st

from dashboard.pages.review.adjust.changes import correct
from dashboard.views import View, may_judge
from dashboard.widgets.charts import NO_CHARTS, show_chart
from dashboard.widgets.messages import guarded_callback, message, note, show_pending

_SAID = {
    None: "Oscillation can be judged only in two minutes or more of a ramp, with a value at least every 15 s.",
    "none": "No oscillatory ventilation was found.",
    "possible": "Ventilation may be oscillatory; confirm or dismiss it.",
    "confirmed": "Oscillatory ventilation was confirmed by the physician.",
    "dismissed": "Oscillatory ventilation was dismissed by the physician.",
}
_DEFINITION = (
    "Oscillatory ventilation is at least 3 cycles in a row, each of 40 to 140 s, with a mean amplitude of at least "
    "5 L/min (Vainshelboim et al. 2017). Physicians often disagree on it, so the program only proposes it."
)


def show(view: View) -> None:
    report = view.report
    chart = report.charts.get("test.ventilation")
    if chart is None:
        without = "The file has no ventilation, so oscillatory ventilation can't be judged."
        message("info", without if report.charts else NO_CHARTS)
        return
    state = report.document["oscillatory_ventilation"]
    message("warning" if state in ("possible", "confirmed") else "info", _SAID[state])
    if view.is_correctable and may_judge():
        _buttons(view, state)
    show_pending("oscillation")
    show_chart(chart, "ventilation", 360)
    note(_DEFINITION)


def _buttons(view: View, state: str | None) -> None:
    with st.container(horizontal=True):
        if state == "possible":
            st.button("Confirm oscillation", type="primary", on_click=_decide, args=(view, True))
            st.button("Dismiss oscillation", on_click=_decide, args=(view, False))
        elif state in ("confirmed", "dismissed"):
            st.button("Undo this decision", on_click=_decide, args=(view, None))
        elif state == "none":
            st.button("Mark as oscillatory", on_click=_decide, args=(view, True))


def _decide(view: View, confirmed: bool | None) -> None:
    with guarded_callback("oscillation"):
        correct(view, {"oscillatory_ventilation": confirmed})
