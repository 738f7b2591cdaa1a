"""Test quality at a glance. The limits here are checks of data quality, not diagnostic criteria."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.breaths.phases import PHASE_WORDS
from kinetics_core.clinical.effort import Effort
from kinetics_core.ramp.peak import load_rises
from kinetics_core.ramp.prepared import AVERAGED_S, RampTest
from kinetics_core.text import clock, listed

_MANY_DROPPED = 0.05
_NOISY = 0.15  # of V̇O₂ at its highest
_SHORT_RECOVERY_S = 115.0
_SOURCE_NOTES = {"estimated": " (start estimated)", "user": " (start entered)"}


@dataclass(frozen=True)
class Check:
    label: str
    text: str
    concern: str | None = None  # a few words, where this limits the reading


def check_quality(test: RampTest, effort: Effort) -> tuple[Check, ...]:
    breaths = test.breaths
    dropped, total = len(breaths.dropped_time), len(breaths.dropped_time) + len(breaths.time)
    interval, top = breaths.interval(), int(np.argmax(test.trend))
    checks = [
        Check("Effort", f"{effort.level.capitalize()} ({effort.basis})"),
        _phases(test),
        Check(
            "Breaths", f"{dropped} of {total} dropped as outliers; one value every {interval:.1f} s",
            "averaged data" if interval > AVERAGED_S else "many outliers" if dropped > _MANY_DROPPED * total else None,
        ),
        Check(
            "Noise", f"{np.median(test.vo2.noise.sd):.0f} mL/min from breath to breath (SD)",
            "noisy breaths" if test.vo2.noise.sd[top] > _NOISY * test.trend[top] else None,
        ),
        Check("Gaps", _stretches(breaths.gaps), "a gap in the recording" if breaths.gaps else None),
    ]  # fmt: skip
    if test.leaks:
        checks.append(Check("Possible mask leak", _stretches(test.leaks), "a possible mask leak"))
    if test.oscillation_period is not None:
        period = f"Oscillates, with a period of about {test.oscillation_period:.0f} s"
        checks.append(Check("Ventilation", period, "oscillating ventilation"))
    return tuple(checks)


def concerns(checks: Sequence[Check]) -> str:
    """As in "a gap in the recording and noisy breaths"; empty where there are none."""
    return listed([check.concern for check in checks if check.concern])


def _phases(test: RampTest) -> Check:
    phases = test.phases
    present = phases.present()
    text = ", ".join(
        f"{PHASE_WORDS[name]} {clock(phase.duration)}{_SOURCE_NOTES.get(phase.source, '') * (name != 'rest')}"
        for name, phase in present.items()
    )
    concern = None
    if test.misfits:
        concern = "a phase boundary that does not fit the load"
    elif not load_rises(test):
        concern = "the lack of a steadily rising load"
    elif phases.recovery is None:
        concern = "the lack of a recovery"
    elif any(phase.source == "estimated" for phase in present.values()):
        concern = "estimated phase boundaries"
    elif phases.recovery.duration < _SHORT_RECOVERY_S:
        concern = "a short recovery"
    return Check("Phases (min:s)", text.capitalize() or "None found", concern)


def _stretches(stretches: Sequence[tuple[float, float]]) -> str:
    shown = [f"{clock(start)} to {clock(stop)}" for start, stop in stretches[:3]]
    return listed(shown + ([f"{len(stretches) - 3} more"] if len(stretches) > 3 else [])) or "None found"
