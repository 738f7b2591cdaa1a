"""Headers and units to channels: `candidates_in` says what each column may be, and `read_channels` reads them."""

from kinetics_core.files.columns.candidates import (
    Candidate,
    Candidates,
    candidates_among,
    candidates_in,
    columns_called,
    unsure_of_columns,
)
from kinetics_core.files.columns.channels import read_channel, read_channels
from kinetics_core.files.columns.ergometer import ergometer_of
from kinetics_core.files.columns.fitting_values import power_of_vo2
from kinetics_core.files.columns.loads import adds_up_energy, holds_codes
from kinetics_core.files.columns.oxygen import SMALLEST_VO2, Oxygen, read_oxygen
from kinetics_core.files.columns.rows import KeptRows, TimedRows
from kinetics_core.files.columns.unknown_headings import with_headings_explained
from kinetics_core.files.columns.vital_signs import (
    FURTHEST_FROM_A_BREATH_S,
    TIDY_COLUMN,
    Series,
    known,
    read_vital_signs,
    tidy_reading,
    with_loads_set_between_breaths,
)

__all__ = [
    "FURTHEST_FROM_A_BREATH_S",
    "SMALLEST_VO2",
    "TIDY_COLUMN",
    "Candidate",
    "Candidates",
    "KeptRows",
    "Oxygen",
    "Series",
    "TimedRows",
    "adds_up_energy",
    "candidates_among",
    "candidates_in",
    "columns_called",
    "ergometer_of",
    "holds_codes",
    "known",
    "power_of_vo2",
    "read_channel",
    "read_channels",
    "read_oxygen",
    "read_vital_signs",
    "tidy_reading",
    "unsure_of_columns",
    "with_headings_explained",
    "with_loads_set_between_breaths",
]
