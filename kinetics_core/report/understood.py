"""What the reader understood, in words."""

from kinetics_core.recording import Recording
from kinetics_core.text import counted


def columns_read(recording: Recording) -> list[tuple[str, str, str, str]]:
    """Each column's header, meaning, unit and note."""
    return [(column.header, column.meaning, column.unit, column.note) for column in recording.reading.columns]


def reading_notes(recording: Recording) -> list[str]:
    reading, rows = recording.reading, counted(len(recording.time), "row")
    return [
        f"Format: {reading.container}. {rows} with V̇O₂, one every {recording.sampling_interval:.1f} s.",
        *(note.sentence for note in reading.notes),
    ]
