"""VT1, V̇E/V̇CO₂ and peak V̇O₂ against the laboratory's marks of a higher risk in surgery."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.limits import Band
from kinetics_core.clinical.question.marker import RiskMarker, held_against
from kinetics_core.errors import InputError
from kinetics_core.estimate import Estimate

# Field: (name in a message, lowest, highest). Our choice: beyond these a mark is a slip of the hand.
_SENSIBLE = {"vt1": ("VT1", 5, 25), "ve_vco2": ("V̇E/V̇CO₂", 25, 60), "peak_vo2": ("peak V̇O₂", 5, 35)}


@dataclass(frozen=True)
class SurgicalLimits:
    """VT1 and peak V̇O₂ are in mL/kg/min. They differ by operation and hospital, so the laboratory sets them.

    The first two start as the common marks. For peak V̇O₂ we opened no source, so it has none until it is set.

    >>> SurgicalLimits(peak_vo2=15).vt1
    11.0
    """

    # Both were seen in one secondary source only, which is why they are settings.
    vt1: float = 11.0
    ve_vco2: float = 34.0
    peak_vo2: float | None = None

    def __post_init__(self) -> None:
        for field, (name, lowest, highest) in _SENSIBLE.items():
            value = getattr(self, field)
            if value is not None and not lowest <= value <= highest:
                raise InputError(f"The surgical limit for {name} must be between {lowest} and {highest}; check it.")


def surgical_markers(
    estimates: Mapping[str, Estimate], mass_kg: float | None, effort: Effort, limits: SurgicalLimits
) -> tuple[RiskMarker, ...]:
    """Methods of finding VT1 differ by about 2 mL/kg/min, so its mark is told only once it is confirmed."""
    vt1, ratio, peak = (estimates[id] for id in ("vt1", "ve_vco2_at_vt1", "vo2_peak_per_kg"))
    threshold = held_against("vt1", Band("under", limits.vt1), vt1.value and mass_kg and vt1.value / mass_kg, 1)
    if vt1.value is not None and mass_kg is None:
        threshold = replace(threshold, why="no_mass")
    elif vt1.value is not None and vt1.method != "confirmed":
        threshold = replace(threshold, met=None, why="unconfirmed")
    efficiency = held_against("ve_vco2_at_vt1", Band("over", limits.ve_vco2), ratio.value, 1)
    if efficiency.met is not None and vt1.method == "suggested":
        efficiency = replace(efficiency, met=None, why="unconfirmed")
    return threshold, efficiency, _peak(peak, effort, limits.peak_vo2)


def _peak(per_kg: Estimate, effort: Effort, limit: float | None) -> RiskMarker:
    """The marker of peak V̇O₂. A low peak after a submaximal effort says nothing of the true one."""
    if limit is None:
        return RiskMarker("peak_vo2", per_kg.value and round(per_kg.value, 1), why="no_limit")
    marker = held_against("peak_vo2", Band("under", limit), per_kg.value, 1, per_kg.ci95)
    return replace(marker, met=None, why="submaximal") if marker.met and effort.level == "submaximal" else marker
