"""The recovery chart as it is shown: the stored one, with the test that the report is compared with."""

from dataclasses import replace

from kinetics_core.report.chart import Chart
from kinetics_core.report.model import Report
from kinetics_core.report.wording import say


def recovery_with_last_visit(report: Report) -> Chart | None:
    """None where recovery was not measured, or the report keeps no charts."""
    chart, change = report.charts.get("glance.recovery"), report.change
    if chart is None or change is None or change.recovery_curve is None:
        return chart
    name = say("chart.last_visit_on", day=change.since.isoformat()) if change.since else say("chart.last_visit")
    earlier = replace(change.recovery_curve, name=name, tone="orange", dash="dashed", width=1.8)
    # It may have fallen further than this test and the healthy band do.
    (_, last), (low, high) = chart.x.limits or (0, 0), chart.y.limits or (0, 0)
    shown = [float(y) for x, y in zip(earlier.x, earlier.y, strict=True) if 0 <= x <= last]
    y = replace(chart.y, limits=(min(low, *shown, 0), max(high, *shown, 0)))
    return replace(chart, y=y, layers=[*chart.layers, earlier])
