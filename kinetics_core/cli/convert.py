"""`cpet-kinetics convert`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from kinetics_core.cli import reading
from kinetics_core.cli.common import warn


def convert(
    file: Annotated[Path, typer.Argument(help="A cart's export.")],
    explain: Annotated[bool, typer.Option("--explain", help="Say on stderr what each column was taken for.")] = False,
    mass: reading.Mass = None,
    test: reading.Test = None,
    column: reading.Columns = None,
    unit: reading.Units = None,
    date_order: reading.DateOrder = None,
) -> None:
    """Print a file as tidy CSV: time_s, vo2_ml_min, then what else it has."""
    from kinetics_core.clinical.diagnosis import heart_failure_of
    from kinetics_core.files.reader import read
    from kinetics_core.files.tidy import tidy_csv
    from kinetics_core.report.understood import columns_read, reading_notes

    recording = read(file, test=test, hints=reading.hints_from(column, unit, date_order), mass_kg=mass)
    if explain:
        for header, *taken_for in columns_read(recording):
            warn(f"{header}: {', '.join(filter(None, taken_for))}")
    for message in (
        *(reading_notes(recording) if explain else ()),
        *(each.sentence for each in recording.reading.warnings),
    ):
        warn(message)
    # Of the diagnosis, only what the analysis goes by is passed on.
    heart_failure = heart_failure_of(recording.patient)
    diagnosis = "HFrEF" if heart_failure.reduced_ejection_fraction else "heart failure"
    sys.stdout.write(tidy_csv(recording, diagnosis if heart_failure.known else None))
