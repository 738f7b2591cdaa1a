"""Read a cart's export, whatever its container, language and layout.

`read_each` tells the story of a file, and `_recording_of` that of each test in it. Each step is a folder beside this.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.checks import checked
from kinetics_core.files.columns import (
    ergometer_of,
    read_channel,
    read_channels,
    read_vital_signs,
    with_loads_set_between_breaths,
)
from kinetics_core.files.containers import open_document
from kinetics_core.files.hints import NeedsAnswer, ReadHints, TablePreview
from kinetics_core.files.layout import aligned, tables_in, without_cell_units
from kinetics_core.files.log import Log
from kinetics_core.files.markers import read_markers, with_phases_from_elsewhere
from kinetics_core.files.patient import read_details, statements_about
from kinetics_core.files.sheet import text_of
from kinetics_core.files.size_limits import MAX_BYTES
from kinetics_core.files.splitting import FoundTest, Part, breaths_of, tests_in
from kinetics_core.files.summaries import cart_thresholds, pressures_in, with_spirometry
from kinetics_core.recording import Recording

FileSource = str | PathLike[str] | bytes
_MOST_AVERAGES = 5
_MOST_NAMED = 20  # tests, in one message


class SeveralTests(InputError):
    """The file holds several tests, and none of them was chosen."""

    def __init__(self, tests: Sequence[str], unknown: str | None = None) -> None:
        self.tests, self.unknown = tuple(tests), unknown
        shown = ", ".join(f"“{name}”" for name in self.tests[:_MOST_NAMED]) + (
            ", …" if len(self.tests) > _MOST_NAMED else ""
        )
        cause = f"holds {len(self.tests)} tests" if unknown is None else f"has no test “{unknown}”"
        super().__init__(f"The file {cause}; choose one of {shown} (on the command line, --test NAME).")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.tests, self.unknown)


@dataclass(frozen=True)
class Unusable:
    """A test that can't be read, in a file that may hold others."""

    test: str | None
    error: InputError


def read(
    source: FileSource,
    *,
    name: str | None = None,
    test: str | None = None,
    hints: ReadHints | None = None,
    mass_kg: float | None = None,
) -> Recording:
    """The test in a file, or the one called `test` among several.

    `source` is a path or the file's bytes, and `name` stands in for the file's own. `hints` names columns and units.
    `mass_kg` is used only if the file has V̇O₂ per kilogram alone, and no mass. The recording has time in s and gas
    flows in mL/min; its analysis carries the warnings. Raises InputError, with the cause and the next step.

    >>> recording = read(b"Time,VO2 (L/min)\\n0:03,0.31\\n0:06,0.35\\n")
    >>> recording.time.tolist(), recording.vo2.tolist()
    ([3.0, 6.0], [310.0, 350.0])
    """
    outcomes = read_each(source, name=name, hints=hints, mass_kg=mass_kg)
    if len(outcomes) > 1:
        names = [outcome.test or "" for outcome in outcomes]
        if test not in names:
            raise SeveralTests(names, test)
        outcomes = [outcomes[names.index(test)]]
    if isinstance(outcomes[0], Unusable):
        raise outcomes[0].error
    return outcomes[0]


def read_all(
    source: FileSource, *, name: str | None = None, hints: ReadHints | None = None, mass_kg: float | None = None
) -> list[Recording]:
    """Every usable test, each with a warning about those that are not. Takes what `read` takes, but for `test`.

    Raises InputError if there is none.

    >>> rows = [f"{person},{time},500" for person in "AB" for time in (3, 6, 9)]
    >>> [recording.test for recording in read_all("\\n".join(["ID,Time,VO2", *rows]).encode())]
    ['A', 'B']
    """
    outcomes = read_each(source, name=name, hints=hints, mass_kg=mass_kg)
    recordings = [outcome for outcome in outcomes if isinstance(outcome, Recording)]
    failures = [outcome for outcome in outcomes if isinstance(outcome, Unusable)]
    if not recordings:
        raise failures[0].error
    lost = tuple(
        remarks.TEST_LOST(test=failure.test, refusal=str(failure.error).removesuffix("."))
        for failure in failures[:_MOST_NAMED]
    )
    if len(failures) > _MOST_NAMED:
        lost += (remarks.MORE_TESTS_LOST(tests=len(failures) - _MOST_NAMED),)
    return [replace(each, reading=replace(each.reading, warnings=each.reading.warnings + lost)) for each in recordings]


def read_each(
    source: FileSource, *, name: str | None = None, hints: ReadHints | None = None, mass_kg: float | None = None
) -> list[Recording | Unusable]:
    """Every test in the file's order, or in its place the reason that it can't be read."""
    document = without_cell_units(open_document(_content(source)))
    tables = tables_in(document)
    tests = tests_in(document, tables, hints or ReadHints())
    outcomes = [_outcome_of(test, _file_name(source, name), mass_kg) for test in tests]
    if all(isinstance(outcome, Unusable) and isinstance(outcome.error, NeedsAnswer) for outcome in outcomes):
        return outcomes[:1]  # the question comes before the choice of a test
    return outcomes


def _outcome_of(test: FoundTest, file: str, mass_kg: float | None) -> Recording | Unusable:
    if isinstance(test.content, InputError):
        return Unusable(test.name, test.content)
    try:
        recording = _recording_of(test, test.content, mass_kg)
    except InputError as error:
        return Unusable(test.name, error)
    if not test.test_sheets:
        event_lists = [test.content.source.table.above, *(sheet.rows for sheet in test.other_sheets)]
        recording = with_phases_from_elsewhere(recording, event_lists, _averages_of(test, mass_kg))
    return replace(recording, file=file, test=test.name)


def _recording_of(test: FoundTest, part: Part, mass_kg: float | None) -> Recording:
    table, candidates, log = part.source.table, part.source.candidates, part.log

    statements = statements_about(test, part)
    details = read_details(statements, part.source.hints.date_order, part.cart_mass, log)
    breaths, rows = breaths_of(part, details.patient.mass_kg or mass_kg)

    channels, in_stpd = read_channels(breaths, candidates, details.to_btps, log)
    vital_signs = read_vital_signs(rows, channels, table, candidates, log)
    channels = with_loads_set_between_breaths(channels, vital_signs, breaths.time)
    markers = read_markers(rows, table, candidates, log)
    other_ergometer = details.other_ergometer
    if not (details.ergometer or other_ergometer) and read_channel("stroke_rate", breaths, candidates, log) is not None:
        other_ergometer = "other"  # rowing, paddling or swimming
    ergometer = None if other_ergometer else ergometer_of(details.ergometer, channels, candidates, log)

    if "systolic" not in vital_signs:
        vital_signs |= pressures_in(test.blocks, breaths.time, log)
    recording = Recording(
        time=breaths.time,
        channels=channels,
        markers=markers,
        patient=with_spirometry(details.patient, test.blocks),
        ergometer=ergometer,
        other_ergometer=other_ergometer,
        tested_on=details.tested_on,
        simulated=details.simulated,
        ventilation_in_stpd=in_stpd,
        vital_signs=vital_signs,
        cart_thresholds=cart_thresholds(test.surroundings, statements, markers, breaths, candidates["time"][0].column),
    )
    return checked(recording, breaths, part)


def _averages_of(test: FoundTest, mass_kg: float | None) -> Iterator[Recording]:
    for part in test.averages[:_MOST_AVERAGES]:
        with suppress(InputError):
            yield _recording_of(replace(test, surroundings=()), part, mass_kg)


def table_preview(source: FileSource) -> TablePreview:
    """The headers and first rows of the file's main table, for the user to correct what its columns are taken for."""
    document = without_cell_units(open_document(_content(source)))
    table = max(tables_in(document), key=lambda table: len(table.rows))
    return aligned(table, Log()).preview


def _file_name(source: FileSource, name: str | None) -> str:
    given = name or ("" if isinstance(source, bytes) else Path(source).name)
    return text_of(given.replace("\\", "/").split("/")[-1])


def _content(source: FileSource) -> bytes:
    if isinstance(source, bytes):
        return source
    path = Path(source)
    try:
        if path.is_dir():
            raise InputError(f"{path.name or path} is a folder; choose the files inside it.")
        with path.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}; check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path.name} can't be opened ({error.strerror}); close it elsewhere, or copy it.") from None
