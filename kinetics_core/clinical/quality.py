"""Test quality at a glance. The limits here are checks of data quality, not diagnostic criteria."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.breaths.phases import PHASE_WORDS, Phase
from kinetics_core.clinical.effort import Effort
from kinetics_core.ramp.peak import load_rises
from kinetics_core.ramp.prepared import RampTest
from kinetics_core.recording import PhaseName
from kinetics_core.text import clock, listed

# Clean recordings lose 1 to 3% of their breaths to the outlier rule.
MANY_DROPPED_SHARE = 0.05
# Of V̇O₂ at its highest. With this much noise, a 15-s mean is no surer than a usual fall in recovery is large.
NOISY_SHARE = 0.15
# The fall at 120 s can be measured from here on.
SHORT_RECOVERY_S = 115.0
# V̇O₂ needs about three minutes to catch up with a load, so a shorter test is little more than its onset.
SHORT_EXERCISE_S = 180.0
VENTILATION = "Ventilation"  # the label of the check for oscillation
_MOST_STRETCHES_NAMED = 3
_SOURCE_NOTES = {"estimated": " (start estimated)", "user": " (start entered)"}


@dataclass(frozen=True)
class Check:
    label: str
    text: str
    concern: str | None = None  # a few words, where this limits the reading


def check_quality(test: RampTest, effort: Effort, early_peak_s: float | None = None) -> tuple[Check, ...]:
    gaps = test.breaths.gaps
    checks = [
        Check("Effort", f"{effort.level.capitalize()} ({effort.basis})"),
        _phases(test),
        _exercise(test),
        _early_peak(early_peak_s),
        _breaths(test),
        _export(test),
        _noise(test),
        Check("Gaps", _stretches(gaps), "a gap in the recording" if gaps else None),
        Check("Possible mask leak", _stretches(test.leaks), "a possible mask leak") if test.leaks else None,
        _oscillation(test),
    ]
    return tuple(check for check in checks if check)


def concerns(checks: Sequence[Check]) -> str:
    """As in "a gap in the recording and noisy breaths"; empty where there are none."""
    return listed([check.concern for check in checks if check.concern])


def short_exercise_s(test: RampTest) -> float | None:
    """How long the load rose, if that was very short."""
    ramp = test.phases.ramp
    return ramp.duration if ramp and round(ramp.duration) < SHORT_EXERCISE_S else None


def _phases(test: RampTest) -> Check:
    text = ", ".join(_phase_length(name, phase) for name, phase in test.phases.present().items())
    return Check("Phases (min:s)", text.capitalize() or "None found", _phase_concern(test))


def _phase_length(name: PhaseName, phase: Phase) -> str:
    source = "" if name == "rest" else _SOURCE_NOTES.get(phase.source, "")
    return f"{PHASE_WORDS[name]} {clock(phase.duration)}{source}"


def _phase_concern(test: RampTest) -> str | None:
    """The gravest one, since the lesser ones tend to follow from it."""
    phases = test.phases
    if test.misfits:
        return "a phase boundary that does not fit the load"
    if not load_rises(test):
        return "the lack of a steadily rising load"
    if phases.recovery is None:
        return "the lack of a recovery"
    if any(phase.source == "estimated" for phase in phases.present().values()):
        return "estimated phase boundaries"
    if phases.recovery.duration < SHORT_RECOVERY_S:
        return "a short recording of recovery"
    return None


def _exercise(test: RampTest) -> Check | None:
    lasted = short_exercise_s(test)
    return None if lasted is None else Check("Exercise", f"Lasted only {clock(lasted)} min", "very short exercise")


def _early_peak(lead_s: float | None) -> Check | None:
    if lead_s is None:
        return None
    text = f"Came {clock(lead_s)} min before the end of exercise; V̇O₂ then sagged, so recovery starts below it"
    return Check("Peak V̇O₂", text, "a sag of V̇O₂ before exercise ended")


def _breaths(test: RampTest) -> Check:
    breaths = test.breaths
    dropped, trimmed = len(breaths.dropped_time), len(breaths.trimmed_time)
    total = dropped + trimmed + len(breaths.time)
    text = f"{dropped} of {total} dropped as outliers"
    if trimmed:
        text += f", and {trimmed} trimmed from the end of the recording"
    return Check("Breaths", text, "many outliers" if dropped > MANY_DROPPED_SHARE * total else None)


def _export(test: RampTest) -> Check:
    sampling = test.breaths.sampling
    if not sampling.averaged:
        return Check("Export", f"One value every {test.breaths.interval():.1f} s")
    delay = f"; its delay of {sampling.delay_s:.0f} s is allowed for" if round(sampling.delay_s) else ""
    return Check("Export", f"Averaged by the cart, as {sampling.words}{delay}", "averaged data")


def _noise(test: RampTest) -> Check:
    sd, top = test.vo2.noise.sd, int(np.argmax(test.trend))
    concern = "noisy breaths" if sd[top] > NOISY_SHARE * test.trend[top] else None
    return Check("Noise", f"{float(np.median(sd)):.0f} mL/min from breath to breath (SD)", concern)


def _oscillation(test: RampTest) -> Check | None:
    found = test.ventilation.oscillation
    if found is None or not test.ventilation.oscillates:
        return None
    period = f"Oscillates, with a period of about {found.period:.0f} s"
    return Check(VENTILATION, period, "oscillating ventilation")


def _stretches(stretches: Sequence[tuple[float, float]]) -> str:
    shown = [f"{clock(start)} to {clock(stop)}" for start, stop in stretches[:_MOST_STRETCHES_NAMED]]
    if len(stretches) > len(shown):
        shown.append(f"{len(stretches) - len(shown)} more")
    return listed(shown) or "None found"
