"""Headings that the vocabulary lacks, but that the table itself explains: a shared tag, and the only clock."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from kinetics_core.files import remarks
from kinetics_core.files.columns.candidates import columns_called
from kinetics_core.files.hints import ReadHints
from kinetics_core.files.layout import Column, SheetTable
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import clock_readings, has_numbers
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import column_of, words_of
from kinetics_core.files.vocabulary.headings import Claim, claims_of, is_unit, unit_ending
from kinetics_core.files.vocabulary.quantities import OXYGEN
from kinetics_core.files.vocabulary.words import keys_of

_MOST_WORDS_IN_A_TAG, _MOST_WORDS = 3, 8
_MOST_SEARCHED = 200  # columns
_NO_TAGS = keys_of("predicted") | keys_of("derived")
_BEFORE_ANY_OTHER = -1000  # as a rank
_SAMPLED_ROWS, _FEWEST_ROWS = 200, 10
_SHARE_RISING = 0.9  # of the steps of a clock; the rest may be breaths within the same second


def with_headings_explained(table: SheetTable, hints: ReadHints, log: Log) -> SheetTable:
    table = _without_shared_tag(table, hints, log)
    if table.columns_claiming("time") or "time" in hints.columns or not any(map(_is_oxygen, table.columns)):
        return table
    return _with_the_only_clock(table, log)


def _without_shared_tag(table: SheetTable, hints: ReadHints, log: Log) -> SheetTable:
    """Reads VO2_I and VE_I, or K5_VO2 and K5_VE, by the tag of the V̇O₂ column that was chosen or is the only one."""
    chosen = hints.columns.get("vo2")
    oxygen = columns_called(table, chosen) if chosen else [each for each in table.columns if _is_oxygen(each)]
    tags = {_tag_of(column, table) for column in (oxygen or table.columns)[:_MOST_SEARCHED]}
    if not oxygen:
        tags.discard(None)
    if len(tags) != 1 or (tag := tags.pop()) is None:
        return table
    columns = [_untagged(column, tag) for column in table.columns]
    gained = {name for old, new in zip(table.columns, columns, strict=True) if old is not new for name in new.meanings}
    if not gained - {"time", *OXYGEN}:
        return table
    log.notes.append(remarks.SHARED_TAG(tag=tag))
    return replace(table, columns=tuple(columns))


def _is_oxygen(column: Column) -> bool:
    return bool(OXYGEN.intersection(column.meanings))


def _tag_of(column: Column, table: SheetTable) -> str | None:
    """Words without which the heading is V̇O₂, and most others are known. In a known heading only a number counts."""
    tags = (tag for tag in _runs_of_words(column.name) if tag.isdigit() or not column.claims)
    fitting = [tag for tag in tags if (bare := _untagged(column, tag)) is not column and _is_oxygen(bare)]
    return max(fitting, key=lambda tag: sum(_untagged(each, tag) is not each for each in table.columns), default=None)


def _runs_of_words(name: str) -> Iterator[str]:
    """Those that can be a tag: outside brackets, and no quantity, unit or word such as "predicted"."""
    name = re.split(r"[(\[]", name)[0]
    words = list(islice(re.finditer(r"[^\W_]+", name), _MOST_WORDS))
    for length in range(_MOST_WORDS_IN_A_TAG):
        for first, last in zip(words, words[length:], strict=False):
            run = name[first.start() : last.end()]
            is_known = len(run) > 1 and (claims_of(run) or is_unit(run))
            if not is_known and not _NO_TAGS.intersection(words_of(run)):
                yield run


def _untagged(column: Column, tag: str) -> Column:
    """The column itself, unless its name holds the tag and is known without it. Beside a slash, a word is no tag."""
    name, found = re.subn(rf"(?<![^\W_])(?<!/){re.escape(tag)}(?![^\W_]|/)", " ", column.name, count=1, flags=re.I)
    below = re.sub(r" #\d+$", "", column.header.removeprefix(column.name))
    claims = claims_of(name.strip(" _.-"), below.strip()) if found else ()
    ranked = (each if each.meaning == "time" else replace(each, rank=each.rank + _BEFORE_ANY_OTHER) for each in claims)
    return replace(column, claims=tuple(ranked)) if claims else column


def _with_the_only_clock(table: SheetTable, log: Log) -> SheetTable:
    """Takes a column that keeps rising for time, if it is written as a clock or its heading speaks of time."""
    rows = list(islice(filter(has_numbers, table.rows), _SAMPLED_ROWS))
    clocks = []
    for column in table.columns if len(rows) >= _FEWEST_ROWS else ():
        cells = column_of(rows, column.index)
        values = clock_readings(cells)[0]
        if np.isnan(values).mean() > 1 - _SHARE_RISING and _speaks_of_time(column.header):
            values = numbers_of(cells)
        if not column.claims and np.mean(np.diff(values) > 0) >= _SHARE_RISING:
            clocks.append(column)
    if len(clocks) != 1:
        return table
    log.notes.append(remarks.ONLY_CLOCK(header=clocks[0].header))
    clock = replace(clocks[0], claims=(Claim("time", 0, unit_ending("time", clocks[0].header)),))
    return replace(table, columns=tuple(clock if column is clocks[0] else column for column in table.columns))


def _speaks_of_time(header: str) -> bool:
    is_a_rate = "/" in header
    return not is_a_rate and any(len(word) > 1 and word in keys_of("time", "columns") for word in words_of(header))
