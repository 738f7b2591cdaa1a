"""The files that `analyse` writes for each test: their names, and their contents."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from kinetics_core.cli.common import make_folder, warn, write_file
from kinetics_core.errors import InputError
from kinetics_core.outputs.records.formats import FORMATS, pdf_beside, record_files
from kinetics_core.outputs.records.routing import Routing
from kinetics_core.report.model import Report
from kinetics_core.text import file_name

_NO_RECORD_NUMBER = "There is no record number, so no record can file this report; give it with --record-number."


@dataclass(frozen=True)
class Printed:
    """A PDF that no flag needs is empty."""

    report: Report
    pdf: bytes
    patient_page: bytes


@dataclass(frozen=True)
class Destinations:
    """`paths` are those of the flags, by "pdf", "patient" or a format of the record."""

    paths: Mapping[str, Path]
    routing: Routing
    _taken: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        named = [path.resolve() for path in self.paths.values() if path.suffix and not path.is_dir()]
        gdt, patient = self.paths.get("gdt"), self.paths.get("patient")
        hides_report = gdt and patient and pdf_beside(gdt.resolve()) == patient.resolve()
        if hides_report or len(set(named)) < len(named):
            raise InputError("Two outputs have the same name; give each its own.")

    def write(self, printed: Printed, label: str, batch: bool) -> bool:
        """Whether all of one test's files were written. In a batch, a test that a format can't hold stops no other."""
        lead, label = f"{label}: " * batch, self._unique(label)
        if self.paths.keys() & FORMATS and not printed.report.patient.record_number:
            warn(lead + _NO_RECORD_NUMBER)
        is_whole = True
        for kind, out in self.paths.items():
            name = f"{label}.patient" if kind == "patient" else label
            path = _path(out, name, FORMATS[kind].extension if kind in FORMATS else "pdf", batch)
            try:
                files = self._files(kind, printed, path)
            except InputError as error:
                if not batch:
                    raise
                warn(f"{lead}{error}")
                files, is_whole = {}, False
            for each, content in files.items():
                write_file(path.with_name(each), content)
        return is_whole

    def _files(self, kind: str, printed: Printed, path: Path) -> dict[str, bytes]:
        if kind in FORMATS:
            return record_files(kind, printed.report, printed.pdf, path.absolute(), self.routing)
        return {path.name: printed.patient_page if kind == "patient" else printed.pdf}

    def _unique(self, label: str) -> str:
        name = stem = file_name(label, extension="").removesuffix(".")
        if name.casefold() in self._taken:
            name = f"{stem}.{len(self._taken) + 1}"
        self._taken.add(name.casefold())
        return name


def _path(out: Path, name: str, extension: str, batch: bool) -> Path:
    """Where one file goes: `out` itself, or for a batch into that folder or beside that name."""
    if not batch and not out.is_dir():
        return out
    if out.suffix.lower() == f".{extension}" and not out.is_dir():
        out, name = out.parent, f"{out.stem}_{name}"
    make_folder(out)
    return out / f"{name}.{extension}"
