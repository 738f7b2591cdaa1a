"""What the physician has corrected or added for one test."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from kinetics_core.breaths.phases import ORDER
from kinetics_core.errors import InputError
from kinetics_core.recording import Ergometer, PhaseName, TestKind
from kinetics_core.text import clock

_HEAVIEST_WARMUP_W = 400
_RAMP_RATES_W_MIN = (1, 100)
_CONFIRMABLE = ("mass_disagrees", "peak_beyond_reach")
_THRESHOLDS = {"vt1": "first threshold", "rcp": "respiratory compensation point"}
_THRESHOLD_ML_MIN = (150, 8000)  # from less than anyone's rest to more than anyone's peak
_MOST_L_MIN, _MOST_ML_KG_MIN = 8, 90
_TIME = r"\d+(?::[0-5]\d){0,2}(?:\.\d+)?"


@dataclass(frozen=True, kw_only=True)
class Corrections:
    """Times are in s on the file's own clock, and thresholds in mL/min of V̇O₂. None leaves it to the analysis.

    Raises `InputError` for an entry that can't be right.

    >>> Corrections(recovery_start=878, kind="incremental").starts
    {'recovery': 878.0}
    """

    warmup_start: float | None = None
    ramp_start: float | None = None
    recovery_start: float | None = None
    absent: tuple[PhaseName, ...] = ()  # phases that the test did not have, whatever the file suggests
    ergometer: Ergometer | None = None
    baseline_watts: float | None = None  # with the next, stands in for a load that the file lacks
    ramp_watts_per_min: float | None = None
    vt1: float | None = None
    rcp: float | None = None
    oscillatory_ventilation: bool | None = None  # True confirms it, and False dismisses it
    kind: TestKind | None = None
    excluded: tuple[tuple[float, float], ...] = ()  # from and to, both included: breaths that no value may rest on
    confirmed: tuple[str, ...] = ()  # the codes of doubts that the physician overrules
    # Starts that an earlier release took without asking whether they fit the file. Its saved tests must still open.
    accepted_starts: tuple[float, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        if not all(math.isfinite(value) for value in vars(self).values() if isinstance(value, float)):
            raise InputError("A time, load or threshold is not a number; enter it again.")
        if self.ergometer not in (None, "cycle", "treadmill"):
            raise InputError("The ergometer must be cycle or treadmill.")
        if self.kind not in (None, *get_args(TestKind)):
            raise InputError("The kind of test must be incremental, constant_load, intervals, rest or unknown.")
        if not set(self.confirmed) <= set(_CONFIRMABLE):
            raise InputError(f"Only {' and '.join(_CONFIRMABLE)} can be confirmed.")
        if not set(self.absent) <= set(ORDER):
            raise InputError("Only warmup, ramp and recovery can be marked as absent.")
        if (self.baseline_watts is None) != (self.ramp_watts_per_min is None):
            raise InputError("A protocol needs both the warm-up load and the ramp rate; enter 0 W for no load.")
        if self.baseline_watts is not None and not 0 <= self.baseline_watts <= _HEAVIEST_WARMUP_W:
            raise InputError(f"The warm-up load must be between 0 and {_HEAVIEST_WARMUP_W} W; check the value.")
        slowest, fastest = _RAMP_RATES_W_MIN
        if self.ramp_watts_per_min is not None and not slowest <= self.ramp_watts_per_min <= fastest:
            raise InputError(f"The ramp rate must be between {slowest} and {fastest} W/min; check the value.")
        if self.oscillatory_ventilation not in (None, True, False):
            raise InputError("Oscillatory ventilation is confirmed or dismissed with True or False.")
        for id, name in _THRESHOLDS.items():
            _check_threshold(getattr(self, id), name)
        object.__setattr__(self, "excluded", tuple(_checked_stretch(stretch) for stretch in self.excluded))
        if self.vt1 is not None and self.rcp is not None and self.vt1 >= self.rcp:
            raise InputError("The first threshold must lie below respiratory compensation; move one of them.")

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Corrections":
        """From the fields as JSON gave them back. A threshold that nobody could have is dropped: it gave no value."""
        fields: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value for name, value in stored.items()
        }
        if "accepted_starts" not in fields:
            starts = (fields.get(f"{name}_start") for name in ORDER)
            fields["accepted_starts"] = tuple(start for start in starts if start is not None)
        return cls(**{name: each for name, each in fields.items() if name not in _THRESHOLDS or _is_possible(each)})

    @property
    def starts(self) -> dict[PhaseName, float]:
        given = zip(ORDER, (self.warmup_start, self.ramp_start, self.recovery_start), strict=True)
        return {name: float(start) for name, start in given if start is not None}


def stretch_from(text: str) -> tuple[float, float]:
    """From and to, typed in seconds or as m:ss.

    >>> stretch_from("5:00-312.5")
    (300.0, 312.5)
    """
    found = re.fullmatch(rf"\s*({_TIME})\s*[-–]\s*({_TIME})\s*", text)
    if found is None:
        raise InputError("An excluded stretch can't be read; write it in seconds, as 300-320, or as 5:00-5:20.")
    return _seconds(found[1]), _seconds(found[2])


def _seconds(time: str) -> float:
    return sum(float(part) * 60**place for place, part in enumerate(reversed(time.split(":"))))


def _is_possible(threshold: float | None) -> bool:
    return threshold is None or _THRESHOLD_ML_MIN[0] <= threshold <= _THRESHOLD_ML_MIN[1]


def _check_threshold(vo2: float | None, name: str) -> None:
    if vo2 is None or _is_possible(vo2):
        return
    lowest, highest = _THRESHOLD_ML_MIN
    if lowest <= 1000 * vo2 <= 1000 * _MOST_L_MIN:
        raise InputError(f"The {name} is entered in mL/min; if {vo2:g} L/min was meant, enter {1000 * vo2:.0f}.")
    if _MOST_L_MIN < vo2 <= _MOST_ML_KG_MIN:
        raise InputError(f"The {name} is entered in mL/min; if {vo2:g} mL/kg/min was meant, multiply it by the mass.")
    raise InputError(f"The {name} must be a V̇O₂ between {lowest} and {highest} mL/min; check the value.")


def _checked_stretch(stretch: Any) -> tuple[float, float]:
    try:
        start, stop = map(float, stretch)
    except (TypeError, ValueError):
        start = stop = math.nan
    if not math.isfinite(start + stop):
        raise InputError("Each excluded stretch needs two times, from and to; enter it again.")
    if start > stop:
        raise InputError(f"The excluded stretch from {clock(start)} to {clock(stop)} runs backwards; swap its times.")
    return start, stop
