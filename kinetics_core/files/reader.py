"""Read a cart's export, whatever its container, language and layout."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from kinetics_core.errors import InputError
from kinetics_core.files.alignment import aligned
from kinetics_core.files.containers.detect import open_document
from kinetics_core.files.contents import contents_of
from kinetics_core.files.hints import NeedsAnswer, ReadHints, TablePreview
from kinetics_core.files.limits import MAX_BYTES
from kinetics_core.files.log import Log
from kinetics_core.files.sheet import text_of
from kinetics_core.files.splitting import tables_in
from kinetics_core.recording import Recording

FileSource = str | PathLike[str] | bytes


class SeveralTests(InputError):
    """The file holds several tests, and none of them was chosen."""

    def __init__(self, tests: Sequence[str], unknown: str | None = None) -> None:
        self.tests, self.unknown = tuple(tests), unknown
        shown = ", ".join(f"“{name}”" for name in self.tests[:20]) + (", …" if len(self.tests) > 20 else "")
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

    `name` stands in for the file's own. `mass_kg` is used only if the file has V̇O₂ per kilogram alone, and no mass.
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
    """Every usable test. Each carries a warning about those that are not; `read_each` gives them one by one."""
    outcomes = read_each(source, name=name, hints=hints, mass_kg=mass_kg)
    recordings = [outcome for outcome in outcomes if isinstance(outcome, Recording)]
    failures = [outcome for outcome in outcomes if isinstance(outcome, Unusable)]
    if not recordings:
        raise failures[0].error
    lost = tuple(f"The test “{failure.test}” in this file can't be read: {failure.error}" for failure in failures[:20])
    lost += (f"Nor can {len(failures) - 20} more.",) * (len(failures) > 20)
    return [replace(each, reading=replace(each.reading, warnings=each.reading.warnings + lost)) for each in recordings]


def read_each(
    source: FileSource, *, name: str | None = None, hints: ReadHints | None = None, mass_kg: float | None = None
) -> list[Recording | Unusable]:
    """Every test in the file's order, or in its place the reason that it can't be read."""
    document = open_document(_content(source))
    file = text_of((name or ("" if isinstance(source, bytes) else Path(source).name)).replace("\\", "/").split("/")[-1])
    outcomes: list[Recording | Unusable] = [
        Unusable(test, outcome) if isinstance(outcome, InputError) else replace(outcome, file=file, test=test)
        for test, outcome in contents_of(document, hints or ReadHints(), mass_kg)
    ]
    if all(isinstance(outcome, Unusable) and isinstance(outcome.error, NeedsAnswer) for outcome in outcomes):
        return outcomes[:1]  # the question comes before the choice of a test
    return outcomes


def table_preview(source: FileSource) -> TablePreview:
    """The headers and first rows of the file's main table, for the user to correct what its columns are taken for."""
    table = max(tables_in(open_document(_content(source))), key=lambda table: len(table.rows))
    return aligned(table, Log()).preview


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
