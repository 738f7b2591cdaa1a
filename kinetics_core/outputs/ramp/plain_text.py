"""A whole report as plain text, for a terminal."""

import textwrap

from kinetics_core.outputs.ramp.record_text import answer_lines, printable, question_block
from kinetics_core.parameters import GROUPS
from kinetics_core.report.model import Report
from kinetics_core.report.ramp.particulars import patient_facts
from kinetics_core.report.rows import Notes, Row, missing_lines, rows_of
from kinetics_core.report.wording import say

# In characters.
_WIDTH, _LABEL_WIDTH, _VALUE_WIDTH, _INTERVAL_WIDTH = 110, 30, 22, 19
_DOT_ABOVE = "\u0307"  # the dot of V̇ takes no room


def as_text(report: Report) -> str:
    heading = [report.file, report.test_name, report.patient.name, *patient_facts(report.patient)]
    heading += [say("text.simulated_mark")] * report.simulated
    lines = [" · ".join(filter(None, heading)), "", *(_wrapped("", line) for line in answer_lines(report))]
    if report.is_judged:
        lines += ["", *(_wrapped("- ", finding) for finding in report.findings)]
    if block := question_block(report):
        lines += ["", *(_wrapped("", line) for line in block)]
    notes = Notes()
    for group, parameters in GROUPS.items():
        if rows := rows_of(report, [parameter.id for parameter in parameters], notes):
            lines += ["", group, *map(_row, rows)]
    lines += ["", *(_wrapped(f"[{place}] ", reason.sentence) for place, reason in enumerate(notes.reasons, 1))]
    for labels, why in missing_lines(report, report.values):
        lines.append(_wrapped("", say("text.no_value", labels=labels, why=why.sentence)))
    if names := dict.fromkeys(source.name for source in report.sources if source.name):
        lines.append(_wrapped("", say("text.references", names="; ".join(names))))
    return printable("\n".join(lines) + "\n")


def _row(row: Row) -> str:
    shown = row.shown
    remarks = [shown.detail, shown.percent, shown.z and f"z {shown.z} ({shown.grade})"]
    remarks += [shown.limit and say("text.usual", limit=shown.limit), shown.signed_reading]
    cells = [
        _padded(shown.label, _LABEL_WIDTH),
        _padded(f"{shown.result} ", _VALUE_WIDTH),
        _padded(shown.interval and f"({shown.interval})", _INTERVAL_WIDTH),
        ", ".join(filter(None, remarks)),
        row.marks and f" [{row.marks}]",
    ]
    return f"  {''.join(cells)}".rstrip()


def _padded(text: str, width: int) -> str:
    return text.ljust(width + text.count(_DOT_ABOVE))


def _wrapped(lead: str, text: str) -> str:
    # A physician's own line ends and tabs are kept.
    wrapper = textwrap.TextWrapper(_WIDTH, lead, " " * (len(lead) or 2), expand_tabs=False, replace_whitespace=False)
    return "\n".join(map(wrapper.fill, printable(text).split("\n")))
