"""What the reader notes down while it works on one test."""

from collections import Counter
from dataclasses import dataclass, field

from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import ColumnRead, FileNotes

# A few bad rows are usual, and go in the notes. More than this share get a warning.
_FEW_ROWS, _FEW_SHARE = 2, 0.02


def is_many(count: int, among: int) -> bool:
    return count > max(_FEW_ROWS, _FEW_SHARE * among)


@dataclass
class Log:
    columns: list[ColumnRead] = field(default_factory=list)
    dropped: Counter[Cause] = field(default_factory=Counter)
    notes: list[Reason] = field(default_factory=list)
    warnings: list[Reason] = field(default_factory=list)
    misfits: dict[str, str] = field(default_factory=dict)  # by meaning, the header of a column that can't be it
    assumed_for_events: str | None = None  # the unit of times outside the breaths, where no heading gave it

    def header_of(self, meaning: str) -> str | None:
        """Of the column that was read as this."""
        return next((column.header for column in self.columns if column.meaning == meaning), None)

    def copy(self) -> "Log":
        return Log(
            list(self.columns),
            self.dropped.copy(),
            list(self.notes),
            list(self.warnings),
            dict(self.misfits),
            self.assumed_for_events,
        )

    def file_notes(self, container: str) -> FileNotes:
        dropped = [cause(rows=int(count)) for cause, count in self.dropped.items() if count]
        notes, warnings = (tuple(dict.fromkeys(lines)) for lines in (dropped + self.notes, self.warnings))
        return FileNotes(container, tuple(self.columns), notes, warnings)
