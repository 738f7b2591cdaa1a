"""ZAN's INI layout, rewritten as an ordinary sheet: details, then the table, then its events."""

import math
import re

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.containers.delimited import lines_of
from kinetics_core.files.numbers import number_of, numbers_of
from kinetics_core.files.sheet import Cell, Document, Row, Sheet, column_of
from kinetics_core.files.size_limits import check_shape

# The layout states no units. These hold once each column is divided by its divisor.
_UNITS = {"zeit": "s", "last": "W", "vo2": "L/min", "vco2": "L/min", "vex": "L", "geschw.": "km/h", "steig.": "%"}
_Entries = list[tuple[str, str]]


def is_zan(text: str) -> bool:
    return bool(re.search(r"\[parameter\]\s", text[:20_000], re.IGNORECASE) and re.search(r"[\r\n]P=\d+,", text, re.I))


def zan_document(text: str) -> Document:
    sections = _sections(text)
    declared = [value.split(",", 2) for key, value in sections.get("parameter", []) if key.lower() == "p"]
    check_shape(0, len(declared), text.count(","))
    # Each row has one field before the declared ones.
    breaths = [
        value.rstrip(",").split(",")[1:] for key, value in sections.get("data", []) if re.fullmatch(r"[Bb]\d+", key)
    ]
    whole = [breath for breath in breaths if len(breath) == len(declared)]  # else the columns would shift
    if not whole or any(len(fields) < 3 or not number_of(fields[1]) > 0 for fields in declared):
        raise InputError("This ZAN file has no complete breaths, or a damaged list of columns; export the test again.")
    columns: dict[str, FloatArray] = {}
    for index, (_, divisor, name) in enumerate(declared):
        with np.errstate(over="ignore"):
            columns.setdefault(name.strip(), numbers_of(column_of(whole, index)) / number_of(divisor))
    units = [_UNITS.get(name.lower(), "") for name in columns]
    named = {name.lower(): values for name, values in columns.items()}
    if {"vex", "tex", "tin"} <= named.keys():
        with np.errstate(all="ignore"):
            rate = 60 / (named["tex"] + named["tin"])
            columns |= {"Breathing rate": rate, "VE": rate * named["vex"]}
        units += ["1/min", "L/min"][: len(columns) - len(units)]

    rows: list[Row] = [[key, value] for key, value in sections.get("person", [])]
    rows += [[*columns, "Marker"], units, *np.column_stack(list(columns.values())).tolist()]
    if "zeit" in named:
        rows += _events(sections.get("start", []), [name.lower() for name in columns])
    damaged = len(whole) < len(breaths)
    return Document("ZAN", [Sheet(rows)], (remarks.DAMAGED_BREATHS(),) * damaged)


def _sections(text: str) -> dict[str, _Entries]:
    sections: dict[str, _Entries] = {}
    entries: _Entries = []
    lines = lines_of(text)
    if not re.match(r"[Bb]\d+=", lines[-1]):
        lines.append("")
    for line in map(str.strip, lines[:-1]):  # an unfinished last breath may end in the middle of a number
        if line.startswith("[") and line.endswith("]"):
            entries = sections.setdefault(line[1:-1].strip().lower(), [])
        elif "=" in line:
            key, value = line.split("=", 1)
            entries.append((key.strip(), value.strip()))
    return sections


def _events(starts: _Entries, names: list[str]) -> list[Row]:
    events: list[Row] = []
    for phase, start in starts:
        seconds = number_of(start)
        # A phase that never began is left at zero.
        if math.isfinite(seconds) and (seconds > 0 or phase.lower() == "rest"):
            cells: list[Cell] = [seconds if name == "zeit" else "" for name in names]
            events.append([*cells, phase])
    return events
