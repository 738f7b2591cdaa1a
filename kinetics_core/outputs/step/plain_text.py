"""A constant-load analysis as plain text, for a terminal."""

import textwrap

from kinetics_core.report.step import wording
from kinetics_core.step.interpretation import disagreement, findings
from kinetics_core.step.step_analysis import StepAnalysis

_WIDTH = 110


def step_text(analysis: StepAnalysis) -> str:
    names = [recording.file for recording in analysis.recordings]
    if analysis.simulated:
        names.append("SIMULATED")
    lines = [" · ".join(names), ""]
    for sentence in filter(None, [*findings(analysis), disagreement(analysis)]):
        lines.append(textwrap.fill(sentence, _WIDTH, initial_indent="- ", subsequent_indent="  "))
    tables = [
        wording.values_table(analysis.fits[analysis.leading]),
        wording.slow_component_table(analysis),
        wording.methods_table(analysis) if len(analysis.fits) > 1 else None,
        wording.order_table(analysis),
        wording.transitions_table(analysis) if analysis.used else None,
    ]
    for table in filter(None, tables):
        lines += ["", *_lines(table)]
    lines += ["", textwrap.fill(wording.procedure(analysis), _WIDTH), ""]
    # A file name could otherwise send commands to the terminal.
    return "".join(char for char in "\n".join(lines) if char.isprintable() or char == "\n")


def _lines(table: wording.Table) -> list[str]:
    def room(cell: str) -> int:
        return len(cell) - cell.count("\u0307")  # the dot of V̇ takes none

    rows = [table.header, *table.rows]
    widths = [max(map(room, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(cell + " " * (width - room(cell)) for cell, width in zip(row, widths, strict=True)) for row in rows
    ]
    return [*(line.rstrip() for line in lines), *table.notes]
