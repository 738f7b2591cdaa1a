"""The formats of the medical record, and a report's files in each."""

import io
import zipfile
from dataclasses import dataclass
from pathlib import PurePath

from kinetics_core.outputs.records.content import content_of
from kinetics_core.outputs.records.fhir import fhir_bundle
from kinetics_core.outputs.records.gdt import gdt_record
from kinetics_core.outputs.records.hl7 import hl7_message
from kinetics_core.outputs.records.routing import Routing
from kinetics_core.report.model import Report


@dataclass(frozen=True)
class Format:
    title: str
    extension: str
    download_extension: str
    download_mime: str


FORMATS = {
    "hl7": Format("HL7 v2.5", "hl7", "hl7", "application/octet-stream"),
    "fhir": Format("FHIR R4", "json", "json", "application/fhir+json"),
    "gdt": Format("GDT 2.1", "gdt", "zip", "application/zip"),
}


def record_files(
    format: str, report: Report, pdf: bytes, path: PurePath, routing: Routing, report_id: str | None = None
) -> dict[str, bytes]:
    """By name, the files for the folder of `path`. The message, named as `path` is, comes last: GDT's PDF precedes it.

    `report_id` must be the same for all versions of one test's report, and differ between tests. It should have at
    most 20 characters. Raises InputError while an edited conclusion is overtaken, and for what GDT can't hold.
    """
    content = content_of(report, pdf, report_id)
    if format == "gdt":
        beside = pdf_beside(path)
        return {beside.name: pdf, path.name: gdt_record(content, routing, str(beside))}
    return {path.name: {"hl7": hl7_message, "fhir": fhir_bundle}[format](content, routing)}


def pdf_beside(path: PurePath) -> PurePath:
    """Where the PDF of the GDT file at `path` goes."""
    return path.with_name(f"{path.name if path.suffix.lower() == '.pdf' else path.stem}.pdf")


def record_download(format: str, report: Report, pdf: bytes, routing: Routing, report_id: str | None = None) -> bytes:
    """As one file. GDT comes in a zip archive with its PDF, which it names without a folder."""
    name = f"cpet_{content_of(report, pdf, report_id).message_id}.{FORMATS[format].extension}"
    files = record_files(format, report, pdf, PurePath(name), routing, report_id)
    if len(files) == 1:
        return files[name]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for each, content in files.items():
            archive.writestr(each, content)
    return packed.getvalue()
