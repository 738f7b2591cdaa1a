"""A constant-load report as plain text for a terminal, and as CSV."""

import textwrap

from kinetics_core.report.step.model import StepReport
from kinetics_core.text import csv_text

_WIDTH = 110


def step_text(report: StepReport) -> str:
    lines = [" · ".join([*report.heading.files, *["SIMULATED"] * report.simulated]), ""]
    for each in filter(None, [*report.findings, report.disagreement]):
        lines.append(textwrap.fill(each.on_screen, _WIDTH, initial_indent="- ", subsequent_indent="  "))
    tables = (report.values, report.slow_component, report.side_by_side, report.order, report.transitions)
    lines += ["", *(table.as_text() for table in tables if table), textwrap.fill(report.procedure, _WIDTH), ""]
    # A file name could otherwise send commands to the terminal.
    return "".join(char for char in "\n".join(lines) if char.isprintable() or char == "\n")


def step_csv(report: StepReport) -> str:
    """A row for each parameter of each method."""
    origin = "simulated" if report.simulated else "measured"
    rows: list[list[object]] = [
        ["method", "parameter", "value", "ci95_low", "ci95_high", "unit", "status", "reason", "origin"]
    ]
    for name, fit in report.document["fits"].items():
        for id, each in fit["parameters"].items():
            low, high = each["ci95"] or (None, None)
            rows.append([name, id, each["value"], low, high, each["unit"], each["status"], each["reason"], origin])
    return csv_text(rows)
