"""The charts that are always in sight: recovery, onset, the ramp and the whole test."""

from dataclasses import replace

from dashboard.widgets.charts import show_chart
from dashboard.widgets.messages import message
from kinetics_core.report.chart import Axis
from kinetics_core.report.last_visit import recovery_with_last_visit
from kinetics_core.report.model import Report

# In pixels. With the conclusion above them, they fit on a screen of 1366 × 768.
_RECOVERY_HEIGHT, _SMALL_HEIGHT, _WHOLE_HEIGHT = 370, 155, 175


def show_recovery(report: Report) -> None:
    if chart := recovery_with_last_visit(report):
        show_chart(chart, "recovery", _RECOVERY_HEIGHT, tools=False)
    elif value := report.values.get("off_time_12_5"):  # it needs the least of a recovery
        message("info", f"There is no recovery curve. {value.estimate.reason or ''}")


def show_onset_and_ramp(report: Report) -> None:
    for name in ("onset", "ramp"):
        if chart := report.charts.get(f"glance.{name}"):
            bare = replace(chart, x=_in_seconds(chart.x), y=Axis("mL/min"))
            show_chart(bare, f"small-{name}", _SMALL_HEIGHT, tools=False)


def show_whole_test(report: Report) -> None:
    if chart := report.charts.get("test.whole"):
        right = chart.right and replace(chart.right, title="Load")  # the legend has its units
        show_chart(replace(chart, title="", x=replace(chart.x, title=""), right=right), "whole-test", _WHOLE_HEIGHT)


def _in_seconds(axis: Axis) -> Axis:
    """The axis with the unit on its ticks, which takes less room than a title."""
    _, last = axis.limits or (0, 0)
    step = 60 * (int(last) // 180 + 1)
    return Axis("", axis.limits, [(at, f"{at} s") for at in range(0, int(last) + 1, step)])
