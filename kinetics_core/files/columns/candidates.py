"""Which columns may hold each quantity, by the user's word or else by their headings."""

from bisect import bisect
from collections.abc import Mapping
from dataclasses import dataclass

from kinetics_core.files.hints import Ask, ReadHints, Unsure
from kinetics_core.files.layout import Column, SheetTable
from kinetics_core.files.sheet import key_of
from kinetics_core.files.vocabulary.headings import Claim, gas_condition, unit_ending, unit_named
from kinetics_core.files.vocabulary.quantities import QUANTITIES, TIME_OF_DAY, Unit, in_a_sentence

_MOST_TRIED = 20  # columns for one meaning


@dataclass(frozen=True)
class Candidate:
    """`chosen` and `unit_given` say that the user named the column or its unit."""

    column: Column
    unit: Unit | None = None
    foreign_unit: bool = False
    chosen: bool = False
    unit_given: bool = False

    @property
    def header(self) -> str:
        return self.column.header


Candidates = Mapping[str, list[Candidate]]


def candidates_in(table: SheetTable, hints: ReadHints) -> Candidates:
    """For each meaning, the columns to try, best first. Asks where time or V̇O₂ has none."""
    found = candidates_among(table, hints)
    needed = {"time": found["time"], "vo2": found["vo2"] or found["vo2_per_kg"]}
    missing = [meaning for meaning, candidates in needed.items() if not candidates]
    if missing:
        names = " or ".join(map(in_a_sentence, missing))
        raise unsure_of_columns(table, f"No column was recognised as {names}", *missing)
    return found


def candidates_among(table: SheetTable, hints: ReadHints) -> Candidates:
    chosen = {
        meaning: _named(table, meaning, header) for meaning, header in hints.columns.items() if header is not None
    }
    columns = _block_of(table, chosen["vo2"]) if "vo2" in chosen else table.columns
    found: dict[str, list[Candidate]] = {}
    for meaning in QUANTITIES:
        given = unit_named(meaning, hints.units.get(meaning, ""))
        if meaning in chosen:
            unit = given or _unit_in(chosen[meaning], meaning)
            found[meaning] = [Candidate(chosen[meaning], unit, chosen=True, unit_given=bool(given))]
            continue
        claimed = [
            (claim, column)
            for column in columns
            for claim in column.claims
            if claim.meaning == meaning and meaning not in hints.columns and column not in chosen.values()
        ]
        claimed.sort(key=lambda pair: _demerits(*pair))
        found[meaning] = [
            Candidate(column, given or claim.unit, claim.foreign_unit and not given, unit_given=bool(given))
            for claim, column in claimed[:_MOST_TRIED]
        ]
    if hints.columns.get("phase", "") is None:
        del found["phase"]  # so that no other column is searched for phases either
    if hints.columns.get("vco2", "") is None and "rer" not in chosen:
        found["rer"] = []
    if hints.columns.get("ve", "") is None:
        found |= {meaning: [] for meaning in ("ve_per_vo2", "ve_per_vco2") if meaning not in chosen}
    return found


def _demerits(claim: Claim, column: Column) -> tuple[bool, bool, bool, int, bool]:
    """To sort by, the gravest first."""
    return (
        claim.unit == TIME_OF_DAY,
        claim.foreign_unit and claim.meaning != "time",  # a lesser clock, such as a phase's, is no stand-in
        claim.meaning == "ve" and gas_condition(column.header) == "stpd",
        claim.rank,
        claim.unit is None,
    )


def _block_of(table: SheetTable, vo2: Column) -> tuple[Column, ...]:
    """Of tables that stand side by side, each from its own time column, the one with this V̇O₂."""
    clocks = table.columns_claiming("time")
    starts = [column.index for column in clocks if (column.name, column.claims) == (clocks[0].name, clocks[0].claims)]
    if len(starts) < 2:
        return table.columns
    return tuple(column for column in table.columns if bisect(starts, column.index) == bisect(starts, vo2.index))


def unsure_of_columns(table: SheetTable, cause: str, *meanings: str) -> Unsure:
    headers = table.preview.headers
    flags = " ".join(f"--column {meaning}=HEADER" for meaning in meanings)
    return Unsure(
        f"{cause}; say which column to use (on the command line, {flags}).",
        *(Ask("column", meaning, f"Which column holds {in_a_sentence(meaning)}?", headers) for meaning in meanings),
    )


def columns_called(table: SheetTable, header: str) -> list[Column]:
    """By the full header, or else without regard to spelling, unit row or anything but its place."""
    key = key_of(header)
    return (
        [column for column in table.columns if column.header == header]
        or [column for column in table.columns if key_of(column.header) == key]
        or [column for column in table.columns if key_of(column.name) == key]
        or [column for column in table.columns if f"column{column.index + 1}" == key]
    )


def _named(table: SheetTable, meaning: str, header: str) -> Column:
    columns = columns_called(table, header)
    if len(columns) > 1:
        cause = f"Several columns are called “{header}”, such as “{columns[-1].header}”"
        raise unsure_of_columns(table, cause, meaning)
    if not columns:
        raise unsure_of_columns(table, f"The table has no column “{header}”", meaning)
    return columns[0]


def _unit_in(column: Column, meaning: str) -> Unit | None:
    claim = next((claim for claim in column.claims if claim.meaning == meaning), None)
    return claim.unit if claim else unit_ending(meaning, column.header)
