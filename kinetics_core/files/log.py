"""What the reader notes down while it works on one test."""

from collections import Counter
from dataclasses import dataclass, field

from kinetics_core.recording import ColumnRead, Reading


@dataclass
class Log:
    columns: list[ColumnRead] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumed_for_events: str | None = None  # the unit of times outside the breaths, where no heading gave it

    def reading(self, container: str) -> Reading:
        dropped = {cause: int(count) for cause, count in self.dropped.items() if count}
        notes, warnings = (tuple(dict.fromkeys(lines)) for lines in (self.notes, self.warnings))
        return Reading(container, tuple(self.columns), dropped, notes, warnings)
