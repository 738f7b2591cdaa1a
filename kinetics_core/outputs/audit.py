"""An audit in print, as CSV and as text."""

import textwrap
from dataclasses import asdict

from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.printing.typeset import typeset
from kinetics_core.report.audit import AuditReport
from kinetics_core.tables import Table, tables_csv
from kinetics_core.text import csv_text

_WIDTH = 110


def audit_pdf(report: AuditReport, letterhead: Letterhead | None = None) -> bytes:
    data = {
        "title": "Laboratory audit",
        "running_name": "Laboratory audit",
        "simulated": report.simulated,
        **(letterhead or Letterhead()).for_template(),
        "scope": report.scope,
        "headlines": [asdict(each) for each in report.headlines],
        "advice": [asdict(each) for each in report.advice],
        "on_advice": report.on_advice,
        "tables": [table.for_print() for table in report.tables],
    }
    return typeset("audit", data, {})


def audit_csv(report: AuditReport) -> str:
    advice = Table(
        "What to change",
        ["Change", "Why"],
        [[each.action, each.evidence] for each in report.advice],
        [report.on_advice],
    )
    return csv_text([[report.scope], []]) + tables_csv([advice, *report.tables] if report.tables else [])


def audit_text(report: AuditReport) -> str:
    lines = [textwrap.fill(report.scope, _WIDTH), ""]
    if report.tables:
        lines.append("What to change")
        for each in report.advice:
            lines.append(
                textwrap.fill(f"{each.action} {each.evidence}", _WIDTH, initial_indent="- ", subsequent_indent="  ")
            )
        lines += [report.on_advice, "", *(table.as_text() for table in report.tables)]
    return "\n".join(lines)
