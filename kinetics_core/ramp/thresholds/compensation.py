"""Respiratory compensation: where ventilation begins to outrun CO₂ output too."""

from collections.abc import Sequence

import numpy as np

from kinetics_core.ramp.thresholds import signals
from kinetics_core.ramp.thresholds.means import ACIDOSIS_RER, RampMeans
from kinetics_core.ramp.thresholds.signals import BendVote, Proposal, RiseVote, Vote
from kinetics_core.reasons import Cause

_FEWEST_MEANS = 6  # for two lines: the stretch above the first threshold is often short
LEAST_RATIO_TO_VT1 = 1.05  # two bends that lie closer can't be told apart

NO_VENTILATION = Cause("no_ventilation", "The file has no ventilation for the ramp")
NOT_REACHED = Cause("rcp_not_reached", "Respiratory compensation was not reached: the RER stayed under 1.0 to the end")
NO_COMPENSATION = Cause(
    "no_clear_bend", "No signal shows respiratory compensation", "set it on the plots if you see it"
)
ONLY_AT_LOW_RER = Cause(
    "bend_at_low_rer", "Ventilation bends only at an RER under 1.0, which is too early for respiratory compensation"
)
SECOND_BEND = Cause("second_bend", "Ventilation first bends at an RER under 1.0, and this is a later bend")
NO_FIRST_BELOW = Cause("no_vt1_below", "No first threshold was found below this bend, which may itself be the first")
CLOSE_TO_FIRST = Cause("close_to_vt1", "This bend can hardly be told from the first threshold")


def compensation_point(means: RampMeans, vt1: float | None) -> Proposal:
    """Midway between the bend of V̇E against V̇CO₂ and the rise of V̇E/V̇CO₂, above `vt1` and an RER of 1."""
    if "ve" not in means.channels:
        return Proposal(None, doubts=(NO_VENTILATION,))
    acidosis = means.first_at_rer(ACIDOSIS_RER)
    if acidosis is None:
        return Proposal(None, doubts=(NOT_REACHED,))
    above_vt1 = slice(int(np.searchsorted(means.steady_vo2, vt1 or 0.0)), None)
    if len(means.time[above_vt1]) < _FEWEST_MEANS:
        return Proposal(None, doubts=(NO_COMPENSATION,))

    bend = signals.bend_of(signals.VE_ON_VCO2, means, above_vt1)
    rise = signals.rise_of(signals.CO2_EQUIVALENT, means, above_vt1)
    on_vo2 = signals.bend_of(signals.VE_ON_VO2, means, above_vt1)
    votes = (bend, rise, on_vo2, *signals.bends_for_comparison(means, above_vt1, signals.END_TIDAL_CO2))
    if bend.clear or rise.clear:
        vo2, doubts = _first_in_acidosis(means, bend, rise, slice(acidosis, None))
    else:
        vo2, doubts = None, [NO_COMPENSATION]
    if vo2 is None and on_vo2.strong and _in_acidosis(means, on_vo2.vo2):
        vo2, doubts = on_vo2.vo2, [signals.SIGNALS_DISAGREE]  # it also bends where V̇O₂ merely levels off
    if vo2 is None:
        return Proposal(None, votes, tuple(doubts))
    if vt1 is None:
        doubts.append(NO_FIRST_BELOW)
    elif vo2 < LEAST_RATIO_TO_VT1 * vt1:
        doubts.append(CLOSE_TO_FIRST)
    return Proposal(vo2, votes, tuple(doubts))


def possible_times(means: RampMeans, votes: Sequence[Vote]) -> list[float]:
    """When the bend and the rise put compensation, clear or not; but not before the RER reaches 1."""
    acidosis = means.first_at_rer(ACIDOSIS_RER)
    if acidosis is None:
        return []
    deciding = (vote for vote in votes if vote.signal in (signals.VE_ON_VCO2, signals.CO2_EQUIVALENT))
    return [max(means.time_of(vote.vo2), float(means.time[acidosis])) for vote in deciding]


def _first_in_acidosis(
    means: RampMeans, bend: BendVote, rise: RiseVote, acidosis: slice
) -> tuple[float | None, list[Cause]]:
    """Of both readings together, the bend alone and a later bend, the first that lies at an RER of 1 or more."""
    vo2 = signals.midway(bend, rise) if bend.clear else rise.vo2
    if _in_acidosis(means, vo2):
        return vo2, [] if signals.agree(bend, rise) else [signals.SIGNALS_DISAGREE]
    if bend.clear and _in_acidosis(means, bend.vo2):
        return bend.vo2, [signals.SIGNALS_DISAGREE]
    if len(means.time[acidosis]) >= _FEWEST_MEANS:
        later = signals.bend_of(signals.VE_ON_VCO2, means, acidosis)
        if later.clear and _in_acidosis(means, later.vo2):
            return later.vo2, [SECOND_BEND]
    return None, [ONLY_AT_LOW_RER]


def _in_acidosis(means: RampMeans, vo2: float) -> bool:
    # A high RER before its lowest point is hyperventilation.
    return means.rer_of(vo2) >= ACIDOSIS_RER and bool(vo2 >= means.steady_vo2[means.rer.argmin()])
