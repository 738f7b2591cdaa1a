"""Clocks and dates. `choose_time` gives each row its time in seconds."""

from kinetics_core.files.time.clock import read_clock
from kinetics_core.files.time.dates import ORDERS, PossibleDays, order_in, readings_of, years_between
from kinetics_core.files.time.order import in_order, note_gaps, restarts, without_summary
from kinetics_core.files.time.phase_clocks import joined_across_phases
from kinetics_core.files.time.time_column import choose_time

__all__ = [
    "ORDERS",
    "PossibleDays",
    "choose_time",
    "in_order",
    "joined_across_phases",
    "note_gaps",
    "order_in",
    "read_clock",
    "readings_of",
    "restarts",
    "without_summary",
    "years_between",
]
