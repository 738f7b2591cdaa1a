"""The rows of a long table, by subject and visit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.files.columns import Candidates
from kinetics_core.files.layout import LONGEST_PAUSE_S, SheetTable
from kinetics_core.files.measurements import has_numbers, is_measurement, seconds_of
from kinetics_core.files.sheet import Row, column_of, key_of, text_of
from kinetics_core.files.vocabulary.words import keys_of

_FEWEST_ROWS_OF_A_SUBJECT = 3


@dataclass(frozen=True, eq=False)
class SubjectRows:
    """The rows of one subject or visit. `subject` is None where the table has only one."""

    rows: Sequence[Row]
    name: str | None = None
    subject: str | None = None


def groups_in(table: SheetTable, candidates: Candidates) -> list[SubjectRows]:
    """A long table's rows by subject and visit."""
    subjects = _labels(table, candidates, "subject")
    visits = _labels(table, candidates, "visit")
    if subjects and not candidates["subject"][0].chosen and not _clock_restarts(table, candidates, subjects, None):
        subjects = None
    if visits and not candidates["visit"][0].chosen and not _clock_restarts(table, candidates, visits, subjects):
        visits = None
    if not subjects and not visits:
        return [SubjectRows(table.rows)]
    groups: dict[tuple[str, str], list[Row]] = {}
    for number, row in enumerate(table.rows):
        groups.setdefault((subjects[number] if subjects else "", visits[number] if visits else ""), []).append(row)
    return [
        SubjectRows(rows, ", ".join(filter(None, key)), key[0] or None)
        for key, rows in groups.items()
        if any(has_numbers(row) for row in rows)
    ]


def _labels(table: SheetTable, candidates: Candidates, meaning: str) -> list[str] | None:
    """Each row's subject or visit, from the first column that parts the rows into several sizeable groups."""
    clock = candidates["time"][0].column.index
    for candidate in candidates[meaning]:
        cells = column_of(table.rows, candidate.column.index)
        texts = {cell: text_of(cell) for cell in set(cells) if key_of(text_of(cell)) not in keys_of("totals")}
        labels, current = [], ""
        for cell, time in zip(cells, column_of(table.rows, clock), strict=True):
            # A label may stand on its first row only.
            if texts.get(cell) and texts[cell] != current and is_measurement(time):
                current = texts[cell]
            labels.append(current)
        sizes = Counter(label for label in labels if label)
        if len(sizes) > 1 and (candidate.chosen or np.median(list(sizes.values())) >= _FEWEST_ROWS_OF_A_SUBJECT):
            return [label or next(iter(sizes)) for label in labels]
    return None


def _clock_restarts(table: SheetTable, candidates: Candidates, labels: list[str], subjects: list[str] | None) -> bool:
    """An "ID" or a "trial" that changes while the clock runs on numbers the parts of one test."""
    times = column_of(table.rows, candidates["time"][0].column.index)
    changes = [row for row in range(1, len(labels)) if labels[row] != labels[row - 1]]
    within = [row for row in changes if not subjects or subjects[row] == subjects[row - 1]]
    return any(not 0 < seconds_of(times[row]) - seconds_of(times[row - 1]) < LONGEST_PAUSE_S for row in within)
