"""The table of rest, VT1 and peak."""

from dashboard.widgets.messages import note
from dashboard.widgets.tables import table
from kinetics_core.report.model import Report


def show_stages(report: Report) -> None:
    header, rows = report.stages.header, report.stages.rows
    if not rows:
        note("The recording supports no values at rest, VT1 or peak.")
        return
    table(header, rows)
    note(*report.stages.notes)
