"""A report as JSON, and back without loss. Each object names its class, and only the report's own classes are made."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from typing import Any

import numpy as np

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.protocol import Protocol
from kinetics_core.estimate import Estimate
from kinetics_core.patient import Patient
from kinetics_core.ramp.by_load import LoadPoint
from kinetics_core.ramp.cool_down import CoolDown
from kinetics_core.reasons import Cause, Reason
from kinetics_core.report import chart, model
from kinetics_core.report.model import Report
from kinetics_core.tables import Table

_TYPE = "@"
_HELD = (Cause, CoolDown, Effort, Estimate, LoadPoint, Patient, Protocol, Reason, Table)
_CLASSES: dict[str, Any] = {
    each.__name__: each
    for each in (*vars(model).values(), *vars(chart).values(), *_HELD)
    if isinstance(each, type) and is_dataclass(each)
}
_MAKERS: dict[str, Any] = {
    "tuple": tuple,
    "array": lambda numbers: np.array(numbers, dtype=float),
    "float": float,
    "date": date.fromisoformat,
    "datetime": datetime.fromisoformat,
}


def to_stored(report: Report) -> str:
    """Strict JSON.

    >>> from kinetics_core import analyse
    >>> from kinetics_core.simulate.demos import DEMOS
    >>> report = analyse(DEMOS["healthy"].recording()).report
    >>> from_stored(to_stored(report)).cards == report.cards
    True
    """
    return json.dumps(_plain(report), allow_nan=False, separators=(",", ":"))


def from_stored(text: str) -> Report:
    return json.loads(text, object_hook=_restored)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return _tagged("float", str(value))
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray):
        return _tagged("array", [each if math.isfinite(each) else None for each in value.tolist()])
    if isinstance(value, date):
        return _tagged(type(value).__name__, value.isoformat())
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        items = [_plain(each) for each in value]
        return _tagged("tuple", items) if isinstance(value, tuple) else items
    name = _CLASSES[type(value).__name__].__name__  # a class that could not be read again fails now
    return {_TYPE: name, **{field.name: _plain(getattr(value, field.name)) for field in fields(value)}}


def _tagged(kind: str, content: Any) -> dict[str, Any]:
    return {_TYPE: kind, "is": content}


def _restored(content: dict[str, Any]) -> Any:
    kind = content.pop(_TYPE, None)
    if kind is None:
        return content
    if kind in _MAKERS:
        return _MAKERS[kind](content["is"])
    known = {field.name for field in fields(_CLASSES[kind])}  # a later release may have dropped a field
    return _CLASSES[kind](**{name: value for name, value in content.items() if name in known})
