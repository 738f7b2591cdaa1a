"""Sheets to tables: where the breaths and the forms of labelled details lie. The way in is `tables_in`."""

from kinetics_core.files.layout.alignment import aligned
from kinetics_core.files.layout.cell_units import without_cell_units
from kinetics_core.files.layout.forms import (
    FREE_TEXT,
    MOST_FORM_ROWS,
    NAMING,
    Statement,
    about_different_people,
    statement_of,
    statements_in,
)
from kinetics_core.files.layout.headers import meanings_in, table_under
from kinetics_core.files.layout.sheets import LONGEST_PAUSE_S, tables_in
from kinetics_core.files.layout.table import Column, SheetTable

__all__ = [
    "FREE_TEXT",
    "LONGEST_PAUSE_S",
    "MOST_FORM_ROWS",
    "NAMING",
    "Column",
    "SheetTable",
    "Statement",
    "about_different_people",
    "aligned",
    "meanings_in",
    "statement_of",
    "statements_in",
    "table_under",
    "tables_in",
    "without_cell_units",
]
