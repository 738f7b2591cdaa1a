"""The user's answers about a table, and the question that asks for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.vocabulary.headings import unit_named
from kinetics_core.files.vocabulary.quantities import CLOCK, LABELS, QUANTITIES, TIME_OF_DAY
from kinetics_core.reasons import Reason
from kinetics_core.text import listed

DateOrder = Literal["dmy", "mdy"]

# For forms: each meaning that a column can be given, with its label and its units.
MEANINGS = {meaning: LABELS[meaning] for meaning in QUANTITIES if meaning not in ("step_length", "stroke_rate")}
UNIT_CHOICES = {
    meaning: tuple(unit.name for unit in quantity.units if unit not in (CLOCK, TIME_OF_DAY))
    for meaning, quantity in QUANTITIES.items()
}


@dataclass(frozen=True)
class ReadHints:
    """`columns` gives a meaning its header, or None to leave that channel out. `units` gives a meaning its unit.

    `no_loads` holds the headers of columns that look like a load, but that the user says are none.

    >>> ReadHints({"vo2": "Happi"}, {"vo2": "L/min"}).to_dict()["units"]
    {'vo2': 'L/min'}
    """

    columns: Mapping[str, str | None] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder | None = None
    no_loads: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for meaning in (*self.columns, *self.units):
            if meaning not in QUANTITIES:
                raise InputError(f"No column can be read as “{meaning}”; choose among {', '.join(QUANTITIES)}.")
        if self.columns.get("time", "") is None:
            raise InputError("A test can't be read without its time; choose the column that holds it.")
        for meaning, unit in self.units.items():
            if unit_named(meaning, unit) is None:
                choices = UNIT_CHOICES[meaning]
                advice = f"its units are {listed(choices)}" if choices else "leave the unit out"
                raise InputError(f"{LABELS[meaning]} can't be read in “{unit}”; {advice}.")
        if self.date_order not in (None, "dmy", "mdy"):
            raise InputError("The date order must be dmy (day first) or mdy (month first).")

    def to_dict(self) -> dict[str, Any]:
        saved = {"columns": dict(self.columns), "units": dict(self.units), "date_order": self.date_order}
        return {**saved, "no_loads": list(self.no_loads)} if self.no_loads else saved

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "ReadHints":
        columns, units, no_loads = saved.get("columns", {}), saved.get("units", {}), saved.get("no_loads", [])
        if not (
            isinstance(columns, Mapping)
            and isinstance(units, Mapping)
            and all(isinstance(header, str | None) for header in columns.values())
            and isinstance(no_loads, list)
            and all(isinstance(text, str) for text in (*units.values(), *no_loads))
        ):
            raise InputError("The saved answers about this table are damaged; choose its columns again.")
        return cls(dict(columns), dict(units), saved.get("date_order"), tuple(no_loads))


@dataclass(frozen=True)
class Ask:
    """One open question. The answer goes in `ReadHints.columns` or `.units`, under `meaning`."""

    kind: Literal["column", "unit"]
    meaning: str
    question: str
    choices: tuple[str, ...]


@dataclass(frozen=True)
class TablePreview:
    """`signature` is the same for every export with these headers, and holds nothing about the patient."""

    headers: tuple[str, ...]
    preview: tuple[tuple[str, ...], ...]
    signature: str


class NeedsAnswer(InputError):
    """The table can be read once the user has answered `asks`."""

    def __init__(self, message: str, table: TablePreview, asks: tuple[Ask, ...]) -> None:
        super().__init__(message)
        self.table, self.asks = table, asks
        self.headers, self.preview, self.signature = table.headers, table.preview, table.signature

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.table, self.asks)


class NeedsMass(InputError):
    """The file has V̇O₂ per kilogram only, and can be read once the body mass is given."""


class Unsure(Exception):
    """Raised inside the reader, which adds the preview and raises `NeedsAnswer`."""

    def __init__(self, message: str, *asks: Ask) -> None:
        super().__init__(message)
        self.asks = asks


def unsure_of_unit(meaning: str, header: str, cause: str) -> Unsure:
    choices = UNIT_CHOICES[meaning]
    return Unsure(
        f"The column “{header}” {cause}; say which unit it is in (on the command line, --unit {meaning}={choices[0]}).",
        Ask("unit", meaning, f"Which unit is “{header}” in?", choices),
    )


def unread_load_warning(headers: Sequence[str]) -> Reason:
    return remarks.UNREAD_LOAD(headers=listed([f"“{header}”" for header in headers]))
