"""A whole analysis as plain text, for a terminal."""

import textwrap

from kinetics_core.analysis import Analysis
from kinetics_core.outputs.ramp.record_text import printable
from kinetics_core.parameters import GROUPS, PARAMETERS
from kinetics_core.report.ramp.value_tables import Notes, Row, missing_lines, rows_of
from kinetics_core.report.ramp.wording import patient_facts, references_used

# In characters.
_WIDTH, _LABEL_WIDTH, _VALUE_WIDTH, _INTERVAL_WIDTH = 110, 30, 22, 19
_DOT_ABOVE = "\u0307"  # the dot of V̇ takes no room


def as_text(analysis: Analysis, anonymous: bool = False) -> str:
    recording = analysis.recording
    names = [] if anonymous else [recording.file, recording.test, analysis.patient.name]
    heading = [*names, *patient_facts(analysis.patient), "SIMULATED" if recording.simulated else None]
    lines = [" · ".join(filter(None, heading)), "", _wrapped("Conclusion: ", analysis.conclusion)]
    if analysis.topics:
        lines += ["", *(_wrapped("- ", finding) for finding in analysis.findings)]
    notes = Notes()
    for group, parameters in GROUPS.items():
        if rows := rows_of(analysis, [parameter.id for parameter in parameters], notes):
            lines += ["", group, *map(_row, rows)]
    lines += ["", *(_wrapped(f"[{place}] ", reason.sentence) for place, reason in enumerate(notes.reasons, 1))]
    lines += [_wrapped("No value for ", f"{labels}: {why}") for labels, why in missing_lines(analysis, PARAMETERS)]
    if names_used := [reference.name for reference, _ in references_used(analysis)]:
        lines.append(_wrapped("References: ", "; ".join(dict.fromkeys(names_used))))
    return printable("\n".join(lines) + "\n")


def _row(row: Row) -> str:
    shown = row.shown
    reading = row.verdict if row.span == 1 else shown.sign
    remarks = [shown.detail, shown.percent, shown.z and f"z {shown.z} ({shown.grade})"]
    remarks += [shown.limit and f"usual {shown.limit}", reading]
    cells = [
        _padded(shown.label, _LABEL_WIDTH),
        _padded(shown.value, _VALUE_WIDTH),
        _padded(shown.interval and f"({shown.interval})", _INTERVAL_WIDTH),
        ", ".join(filter(None, remarks)),
        row.marks and f" [{row.marks}]",
    ]
    return f"  {''.join(cells)}".rstrip()


def _padded(text: str, width: int) -> str:
    return text.ljust(width + text.count(_DOT_ABOVE))


def _wrapped(lead: str, text: str) -> str:
    indent = " " * (len(lead) - lead.count(_DOT_ABOVE))
    return textwrap.fill(text, _WIDTH, initial_indent=lead, subsequent_indent=indent)
