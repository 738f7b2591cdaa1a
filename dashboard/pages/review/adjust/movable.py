"""Charts whose upright lines are moved, or on which a stretch is selected. `movable.js` runs in the browser."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from dashboard.widgets.charts import show_chart
from kinetics_core.report.chart import Chart, Rule

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Move:
    chart: str  # its key
    handle: str  # of the line
    at: float  # on the chart's x axis
    to: float | None = None  # the other end of a stretch that was selected, which has no handle


def show_movable(chart: Chart, key: str, height: int) -> None:
    show_chart(chart, key, height, tools=False, grips=True)


def listen_for_moves(
    charts: Mapping[str, Chart],
    group: str,
    on_move: Callable[[Move], None],
    chosen: str | None = None,
    selects: bool = False,
) -> None:
    """`charts` are by the keys that `show_movable` was given. `on_move` runs as a widget's callback does.

    A drag moves the line that it starts on. A click moves the line `chosen`, or else a line that is close by.
    With `selects`, a drag selects a stretch, and no line moves.
    """
    key = f"moves-{group}"

    def moved() -> None:
        if report := st.session_state[key].get("moved"):
            on_move(Move(report["chart"], report["handle"], float(report["at"]), report.get("to")))

    lines = {name: {} if selects else _handles(chart) for name, chart in charts.items()}
    # Declared at each use, since the list of components belongs to the running server and not to this module.
    listener = st.components.v2.component("movable_lines", js=_SCRIPT)
    data = {"group": group, "lines": lines, "chosen": chosen, "selects": selects}
    listener(key=key, data=data, width="content", on_moved_change=moved)


def _handles(chart: Chart) -> dict[str, float]:
    return {layer.handle: float(layer.at) for layer in chart.layers if isinstance(layer, Rule) and layer.handle}
