"""Test quality at a glance. The limits here are our own checks of the data, and no diagnostic criteria."""

from collections.abc import Sequence

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.breaths.phases import PHASE_WORDS, Phase
from kinetics_core.clinical.effort import YOUNGEST_Y
from kinetics_core.ramp.peak import load_rises
from kinetics_core.ramp.prepared import RampTest
from kinetics_core.recording import PhaseName
from kinetics_core.report.model import Coded, QualityCheck
from kinetics_core.report.wording import capitalised, say, say_or
from kinetics_core.text import clock, counted, listed

# Clean recordings lose 1 to 3% of their breaths to the outlier rule.
MANY_DROPPED_SHARE = 0.05
# Of V̇O₂ at its highest. With this much noise, a 15-s mean is no surer than a usual fall in recovery is large.
NOISY_SHARE = 0.15
# The fall at 120 s can be measured from here on.
SHORT_RECOVERY_S = 115.0
# V̇O₂ needs about three minutes to catch up with a load, so a shorter test is little more than its onset.
SHORT_EXERCISE_S = 180.0
_MOST_STRETCHES_NAMED = 3


def check_quality(analysis: Analysis) -> tuple[QualityCheck, ...]:
    test, gaps = analysis.test, analysis.test.breaths.gaps
    lasted, lead = short_exercise_s(test), analysis.early_peak_s
    checks = [
        _check("effort", f"{say(f'effort.{analysis.effort.level}')} ({effort_grounds(analysis)})"),
        _phases(test),
        lasted is not None and _check("exercise", say("quality.text.exercise", lasted=clock(lasted)), "short_exercise"),
        lead is not None and _check("early_peak", say("quality.text.early_peak", lead=clock(lead)), "sag"),
        _breaths(test),
        _excluded(test),
        _export(test),
        _noise(test),
        _check("gaps", _stretches(gaps), "gap" if gaps else None),
        bool(test.leaks) and _check("leak", _stretches(test.leaks), "leak"),
        _oscillation(test),
    ]
    return tuple(check for check in checks if isinstance(check, QualityCheck))


def concerns(checks: Sequence[QualityCheck]) -> str:
    """As in "a gap in the recording and noisy breaths"; empty where there are none."""
    return listed([check.concern.text for check in checks if check.concern])


def effort_grounds(analysis: Analysis) -> str:
    """As in "peak RER 1.12; criterion at this age: at least 1.10"."""
    effort, rer = analysis.effort, analysis.estimates["rer_peak"]
    measured = say("effort.rer_with_caution" if rer.status == "caution" else "effort.rer", rer=rer.value or 0)
    return say(f"effort.{effort.grounds}", rer=measured, edge=effort.edge, youngest=YOUNGEST_Y)


def short_exercise_s(test: RampTest) -> float | None:
    """How long the load rose, if that was very short."""
    ramp = test.phases.ramp
    return ramp.duration if ramp and round(ramp.duration) < SHORT_EXERCISE_S else None


def _check(id: str, text: str, concern: str | None = None) -> QualityCheck:
    return QualityCheck(id, say(f"quality.{id}"), text, Coded(concern, say(f"concern.{concern}")) if concern else None)


def _phases(test: RampTest) -> QualityCheck:
    text = ", ".join(_phase_length(name, phase) for name, phase in test.phases.present().items())
    return _check("phases", capitalised(text) or say("quality.text.none_found"), _phase_concern(test))


def _phase_length(name: PhaseName, phase: Phase) -> str:
    length = f"{PHASE_WORDS[name]} {clock(phase.duration)}"
    return length if name == "rest" else say_or(f"quality.text.{phase.source}", length, phase=length)


def _phase_concern(test: RampTest) -> str | None:
    """The gravest one, since the lesser ones tend to follow from it."""
    phases = test.phases
    if test.misfits:
        return "misfit"
    if not load_rises(test):
        return "no_rising_load"
    if phases.recovery is None:
        return "no_recovery"
    if any(phase.source == "estimated" for phase in phases.present().values()):
        return "estimated"
    return "short_recovery" if phases.recovery.duration < SHORT_RECOVERY_S else None


def _breaths(test: RampTest) -> QualityCheck:
    breaths = test.breaths
    dropped, trimmed = len(breaths.dropped_time), len(breaths.trimmed_time)
    total = dropped + trimmed + len(breaths.time)
    text = say("quality.text.breaths", dropped=dropped, total=total)
    if trimmed:
        text = say("quality.text.trimmed", dropped=text, trimmed=trimmed)
    return _check("breaths", text, "outliers" if dropped > MANY_DROPPED_SHARE * total else None)


def _excluded(test: RampTest) -> QualityCheck | None:
    count = len(test.breaths.excluded_time)
    figures = {"breaths": counted(count, "breath"), "stretches": _stretches(test.breaths.excluded)}
    return _check("excluded", say("quality.text.excluded", **figures)) if count else None


def _export(test: RampTest) -> QualityCheck:
    sampling = test.breaths.sampling
    if not sampling.averaged:
        return _check("export", say("quality.text.export", interval=test.breaths.interval()))
    text = say("quality.text.averaged", how=sampling.words)
    if round(sampling.delay_s):
        text = say("quality.text.delay", averaged=text, delay=sampling.delay_s)
    return _check("export", text, "averaged")


def _noise(test: RampTest) -> QualityCheck:
    sd, top = test.vo2.noise.sd, int(np.argmax(test.trend))
    is_noisy = sd[top] > NOISY_SHARE * test.trend[top]
    return _check("noise", say("quality.text.noise", sd=np.median(sd)), "noise" if is_noisy else None)


def _oscillation(test: RampTest) -> QualityCheck | None:
    found = test.ventilation.oscillation
    if found is None or not test.ventilation.oscillates:
        return None
    return _check("ventilation", say("quality.text.ventilation", period=found.period), "oscillation")


def _stretches(stretches: Sequence[tuple[float, float]]) -> str:
    named = stretches[:_MOST_STRETCHES_NAMED]
    shown = [say("quality.text.stretch", start=clock(start), stop=clock(stop)) for start, stop in named]
    if len(stretches) > len(shown):
        shown.append(say("quality.text.more", count=len(stretches) - len(shown)))
    return listed(shown) or say("quality.text.none_found")
