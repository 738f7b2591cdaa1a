"""A report as JSON and as a row of CSV. Numbers are not rounded."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.model import Report
from kinetics_core.text import csv_text

SCHEMA = 1
_MAY_BE_BOUNDED = ("off_time_12_5", "tau_off", "off_half_time", "off_delay", "tau_on")
_PATIENT_COLUMNS = ("name", "record_number", "age", "sex", "mass_kg", "height_cm", "nyha")


def report_json(report: Report) -> dict[str, Any]:
    """It holds only what `json.dumps` takes, and shares its parts with the report, so it must not be changed."""
    warnings, words, sign_off = report.every_warning(), report.physician, report.sign_off
    own = {
        "schema": SCHEMA,
        "version": report.basis.version,
        "file": None if report.is_anonymous else report.file,
        "test": report.test_name,
        "tested_on": report.tested_on and report.tested_on.isoformat(),
        "simulated": report.simulated,
        "patient": report.patient.as_json(),
        "safety": [asdict(finding) for finding in report.safety],
        "conclusion": report.conclusion,
        "physician": {"conclusion": words.conclusion or None, "comment": words.comment or None},
        "conclusion_overtaken": report.is_overtaken,
        "status": sign_off.status,
        "signed": {"by": sign_off.by, "at": sign_off.at.isoformat()} if sign_off.is_signed and sign_off.at else None,
        "findings": list(report.findings),
        "warnings": [warning.sentence for warning in warnings],
        "warning_codes": [warning.code for warning in warnings],
    }
    return own | {key: value for key, value in report.document.items() if key not in own}


def failure_json(file: str | None, test: str | None, reason: str) -> dict[str, Any]:
    """The line for a file of a batch that could not be analysed."""
    return {"schema": SCHEMA, "file": file, "test": test, "error": reason}


def to_csv(documents: Iterable[Mapping[str, Any]]) -> str:
    """One row for each document of `report_json` or `failure_json`."""
    header = ["file", "test", "error", "tested_on", "simulated", "ergometer", *_PATIENT_COLUMNS, "effort"]
    parts = ("", "_low", "_high", "_status", "_reason", "_z", "_grade")
    header += [id + part for id in PARAMETERS for part in parts]
    header += ["vo2_peak_predicted", "vo2_peak_percent_of_predicted", "vo2_peak_predicted_by"]
    header += ["test_kind", "sampling_kind", "tau_on_method", "tau_on_deficit_method"]
    header += [f"{id}_lower_bound" for id in _MAY_BE_BOUNDED]
    header += [f"{id}_{part}" for id in PARAMETERS for part in ("verdict", "uncertain")]
    header += ["recovery_load_share", "safety", "conclusion", "physician_conclusion", "physician_comment"]
    return csv_text([header, *([cells.get(column) for column in header] for cells in map(_cells, documents))])


def _cells(document: Mapping[str, Any]) -> dict[str, Any]:
    cells = {**document, **document.get("patient", {}), "effort": document.get("effort", {}).get("level")}
    cells["sampling_kind"] = document.get("sampling", {}).get("kind")
    cells["safety"] = " ".join(finding["code"] for finding in document.get("safety", ()))
    cells |= {f"physician_{key}": text for key, text in document.get("physician", {}).items()}
    for id, entry in document.get("parameters", {}).items():
        cells[f"{id}_low"], cells[f"{id}_high"] = entry["ci95"] or (None, None)
        cells |= {id: entry["value"], **{f"{id}_{key}": entry[key] for key in ("status", "reason", "z")}}
        cells |= {f"{id}_{key}": entry.get(key) for key in ("method", "lower_bound")}
        cells[f"{id}_grade"] = None if entry["z"] is None else entry["reference"]["grade"]
        cells |= {f"{id}_{key}": entry.get(key) for key in ("predicted", "percent_of_predicted", "predicted_by")}
        if entry["reading"]["verdict"]:
            cells |= {f"{id}_{key}": entry["reading"][key] for key in ("verdict", "uncertain")}
    return cells
