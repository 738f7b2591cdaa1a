"""How a test was run, as far as it bears on comparing it with a reference or with another test."""

from dataclasses import dataclass

import numpy as np

from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.cool_down import FIRST_MINUTE_S, CoolDown, cool_down_of, load_stays_up
from kinetics_core.ramp.prepared import RampTest, Withheld
from kinetics_core.ramp.ramp_response import watts_per_second
from kinetics_core.ramp.recovery import is_passive
from kinetics_core.recording import Ergometer, OtherErgometer


@dataclass(frozen=True)
class Protocol:
    """None where the file doesn't tell."""

    ergometer: Ergometer | None = None
    warmup_watts: float | None = None
    watts_per_min: float | None = None
    recovery_watts: float | None = None
    passive_recovery: bool | None = None
    recovery_s: float | None = None
    cool_down: CoolDown | None = None
    other_ergometer: OtherErgometer | None = None

    @property
    def recovery_load_share(self) -> float | None:
        return self.cool_down.share if self.cool_down else None


def protocol_of(test: RampTest) -> Protocol:
    warmup, recovery = test.phases.warmup, test.phases.recovery
    known = None if load_stays_up(test) else recovery  # the recovery, if its load can be believed
    try:
        rate = 60 * watts_per_second(test)
    except Withheld:
        rate = None
    return Protocol(
        ergometer=test.recording.ergometer,
        warmup_watts=_watts(test, warmup.start, warmup.stop) if warmup else None,
        watts_per_min=rate,
        recovery_watts=_watts(test, known.start, min(known.start + FIRST_MINUTE_S, known.stop)) if known else None,
        passive_recovery=is_passive(test, known) if known else None,
        recovery_s=recovery.duration if recovery else None,
        cool_down=cool_down_of(test),
        other_ergometer=None if test.recording.ergometer else test.recording.other_ergometer,
    )


def _watts(test: RampTest, start: float, stop: float) -> float | None:
    try:
        return float(np.median(np.interp(seconds(start, stop), *test.channel_over("work_rate", "load", start, stop))))
    except Withheld:
        return None
