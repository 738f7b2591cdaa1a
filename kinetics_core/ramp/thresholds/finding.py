"""Both thresholds of a test: found by the signals, suggested by them, or confirmed by the physician."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from kinetics_core.estimate import Estimate
from kinetics_core.ramp.gas_exchange import ramp_doubts
from kinetics_core.ramp.peak import find_peak
from kinetics_core.ramp.prepared import RampTest, Withheld
from kinetics_core.ramp.thresholds.compensation import compensation_point
from kinetics_core.ramp.thresholds.first import first_threshold
from kinetics_core.ramp.thresholds.means import RampMeans, ramp_means
from kinetics_core.ramp.thresholds.signals import Proposal, Vote
from kinetics_core.reasons import Cause
from kinetics_core.recording import LOADS

# The values of `Estimate.method`.
FOUND, SUGGESTED, CONFIRMED = "found", "suggested", "confirmed"

_HEART_RATE_REACH_S = 15.0  # to each side. The median over it passes over a strap's dropouts
_LOAD_REACH_S = 30.0  # a load that was last recorded longer ago is not known
# An entered V̇O₂ may lie a little outside the means, which leave out the ramp's first minute and last seconds.
LOWEST_SHARE, HIGHEST_SHARE = 0.9, 1.02

_ADVICE = "confirm or move it on the plots"  # said once, however many doubts there are
OUTSIDE_THE_RAMP = Cause(
    "threshold_outside_ramp", "The threshold that was entered lies outside the ramp's V̇O₂", "set it again"
)
ABOVE_COMPENSATION = Cause(
    "vt1_above_rcp", "No first threshold shows below the respiratory compensation that was set", "set it on the plots"
)
OSCILLATION_BLURS = Cause("oscillation_blurs_threshold", "The waves in ventilation blur the threshold")


@dataclass(frozen=True)
class Threshold:
    """`estimate` is V̇O₂, and its `method` is "found", "suggested" or "confirmed"."""

    estimate: Estimate
    time: float | None = None
    heart_rate: float | None = None
    load: Mapping[str, float] = field(default_factory=dict)  # by channel, as it stood at that time
    votes: tuple[Vote, ...] = ()
    cart_vo2: float | None = None  # the cart's own result, where the file holds it


@dataclass(frozen=True, eq=False)
class Thresholds:
    means: RampMeans | None
    vt1: Threshold
    rcp: Threshold

    @property
    def slope_end(self) -> float | None:
        """When the V̇E/V̇CO₂ slope ends: at the RCP that is printed, or with the ramp where there is none."""
        return self.rcp.time

    @property
    def by_id(self) -> dict[str, Threshold]:
        return {"vt1": self.vt1, "rcp": self.rcp}


def find_thresholds(test: RampTest) -> Thresholds:
    try:
        means = ramp_means(test)
    except Withheld as withheld:
        vt1, rcp = (Threshold(withheld.estimate, cart_vo2=_of_cart(test, id)) for id in ("vt1", "rcp"))
        return Thresholds(None, vt1, rcp)

    first = first_threshold(means, find_peak(test).mean.value)
    entered_rcp = test.corrections.rcp
    if first.vo2 is not None and entered_rcp is not None and first.vo2 >= entered_rcp:
        first = Proposal(None, first.votes, (ABOVE_COMPENSATION,))
    vt1 = _threshold(test, means, "vt1", first)
    return Thresholds(means, vt1, _threshold(test, means, "rcp", compensation_point(means, vt1.estimate.value)))


def _threshold(test: RampTest, means: RampMeans, id: str, proposal: Proposal) -> Threshold:
    entered: float | None = getattr(test.corrections, id)
    estimate = _proposed(test, means, proposal) if entered is None else _confirmed(means, entered)
    threshold = Threshold(estimate, votes=proposal.votes, cart_vo2=_of_cart(test, id))
    if estimate.value is None:
        return threshold
    time = means.time_of(estimate.value)
    in_file = time + test.breaths.sampling.bin_delay_s  # an averaged export stamps heart rate and load late too
    return replace(threshold, time=time, heart_rate=_heart_rate_at(test, in_file), load=_load_at(test, in_file))


def _proposed(test: RampTest, means: RampMeans, proposal: Proposal) -> Estimate:
    try:
        faults = ramp_doubts(test, float(means.time[0]), float(means.time[-1]))
    except Withheld as withheld:
        return withheld.estimate
    if proposal.vo2 is None:
        return Estimate.unavailable(proposal.doubts[0])
    doubts = list(proposal.doubts)
    if test.ventilation.oscillates:
        doubts.append(OSCILLATION_BLURS)
    if doubts:
        doubts[-1] = replace(doubts[-1], advice=_ADVICE)
    estimate = Estimate.of(proposal.vo2).cautioned(*doubts, *faults)
    return replace(estimate, method=FOUND if estimate.status == "ok" else SUGGESTED)


def _confirmed(means: RampMeans, vo2: float) -> Estimate:
    measured = np.concatenate([means.channels["vo2"], means.steady_vo2])
    if not LOWEST_SHARE * measured.min() <= vo2 <= HIGHEST_SHARE * measured.max():
        return Estimate.unavailable(OUTSIDE_THE_RAMP)
    return replace(Estimate.of(vo2), method=CONFIRMED)


def _of_cart(test: RampTest, id: str) -> float | None:
    return test.recording.cart_thresholds.get(id)


def _heart_rate_at(test: RampTest, at: float) -> float | None:
    channel = test.recording.every_value_of("heart_rate")
    if channel is None:
        return None
    time, rate = channel
    near = rate[(np.abs(time - at) <= _HEART_RATE_REACH_S) & (rate > 0)]
    return float(np.median(near)) if len(near) else None


def _load_at(test: RampTest, at: float) -> dict[str, float]:
    """The last recorded value of each kind of load that the test used. A stage's load is never interpolated."""
    load = {}
    for name in LOADS:
        channel = test.recording.every_value_of(name)
        if channel is None or not np.any(channel[1] > 0):
            continue
        time, values = channel
        recent = values[(time <= at) & (time >= at - _LOAD_REACH_S)]
        if len(recent):
            load[name] = float(recent[-1])
    return load
