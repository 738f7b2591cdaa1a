"""Training ranges, from confirmed thresholds or else from the peak that was reached (PMC8306118, Table 3)."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

SOURCE = "PMC8306118, Table 3"
# The ends of the two ranges, as shares.
_OF_RESERVE = {"low_to_moderate": (0.40, 0.60), "moderate_to_high": (0.60, 0.70)}
_OF_PEAK_RATE = {"low_to_moderate": (0.65, 0.75), "moderate_to_high": (0.75, 0.85)}
_OF_PEAK_WATTS = {"low_to_moderate": (0.40, 0.60), "moderate_to_high": (0.60, 0.80)}
# Our choice: with less rise than this the ranges are a beat or two wide, and heart rate can't guide training.
LEAST_RESERVE_BEATS, _USUAL_RESTING_RATE = 20.0, 70.0
# Stands in where the ramp's mean response time was not measured: 20 adults of about 69 y.
USUAL_LAG_S, USUAL_LAG_SOURCE = 49.2, "doi 10.1186/s13102-022-00565-4"

Workload = Mapping[str, float]  # by channel: watts, or a belt's speed and grade


@dataclass(frozen=True)
class Intensity:
    """A heart rate with the steady load that goes with it. Either may be unknown."""

    heart_rate: float | None = None
    load: Workload = field(default_factory=dict)


@dataclass(frozen=True)
class Zone:
    """Heart rates are whole beats a minute. `is_capped` says that the physician's ceiling is its upper end."""

    id: str
    heart_rate: tuple[int, int] | None
    load: tuple[Workload, Workload] | None
    is_capped: bool = False


@dataclass(frozen=True)
class Training:
    """Without zones, `basis` says why there are none."""

    basis: Literal["thresholds", "first_threshold", "reserve", "peak", "needs_ceiling", "over_ceiling", "not_measured"]
    zones: tuple[Zone, ...] = ()


def training_ranges(
    *,
    peak: Intensity,
    resting_rate: float | None,
    vt1: Intensity | None,
    rcp: Intensity | None,
    has_safety_finding: bool,
    ceiling: float | None,
) -> Training:
    """`vt1` and `rcp` are given only once they are confirmed. The peak's load counts only in watts on a cycle."""
    if has_safety_finding and ceiling is None:
        return Training("needs_ceiling")
    training = Training("reserve" if resting_rate and peak.heart_rate else "peak", _from_peak(peak, resting_rate))
    if vt1 and (zone := _from_thresholds(vt1, rcp or _top_of(training.zones))):
        training = Training("thresholds" if rcp else "first_threshold", (zone,))
    if not training.zones:
        return Training("not_measured")
    if ceiling is None:
        return training
    allowed = tuple(zone for each in training.zones if (zone := _under(each, round(ceiling))))
    return replace(training, zones=allowed) if allowed else Training("over_ceiling")


def _from_peak(peak: Intensity, resting_rate: float | None) -> tuple[Zone, ...]:
    top, watts, floor = peak.heart_rate, peak.load.get("work_rate"), resting_rate or 0.0
    zones = []
    for id, (low, high) in (_OF_RESERVE if resting_rate else _OF_PEAK_RATE).items():
        rates = None
        if top and top - (resting_rate or _USUAL_RESTING_RATE) >= LEAST_RESERVE_BEATS:
            rates = round(floor + low * (top - floor)), round(floor + high * (top - floor))
        lighter, heavier = ({"work_rate": share * (watts or 0)} for share in _OF_PEAK_WATTS[id])
        zones.append(Zone(id, rates, (lighter, heavier) if watts else None))
    return tuple(zone for zone in zones if zone.heart_rate or zone.load)


def _top_of(zones: tuple[Zone, ...]) -> Intensity:
    """The upper end of these ranges, which stands in for a compensation point that is not confirmed."""
    if not zones:
        return Intensity()
    last = zones[-1]
    return Intensity(last.heart_rate[1] if last.heart_rate else None, last.load[1] if last.load else {})


def _from_thresholds(low: Intensity, high: Intensity) -> Zone | None:
    rates = None
    if low.heart_rate and high.heart_rate and round(low.heart_rate) < round(high.heart_rate):
        rates = round(low.heart_rate), round(high.heart_rate)
    is_alike = bool(low.load) and low.load.keys() == high.load.keys()
    rises = is_alike and low.load != high.load and all(low.load[name] <= high.load[name] for name in low.load)
    return Zone("between_thresholds", rates, (low.load, high.load) if rises else None) if rates or rises else None


def _under(zone: Zone, ceiling: int) -> Zone | None:
    # No load is given for a range that the ceiling cuts, since that load would drive the heart rate past it.
    if zone.heart_rate is None or zone.heart_rate[0] >= ceiling:
        return None
    if zone.heart_rate[1] <= ceiling:
        return zone
    return Zone(zone.id, (zone.heart_rate[0], ceiling), None, is_capped=True)
