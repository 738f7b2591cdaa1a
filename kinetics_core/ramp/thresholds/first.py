"""The first ventilatory threshold: where CO₂ output and ventilation begin to outrun V̇O₂."""

from collections.abc import Iterator

from kinetics_core.ramp.thresholds import signals
from kinetics_core.ramp.thresholds.means import ACIDOSIS_RER, FEWEST_MEANS, RampMeans
from kinetics_core.ramp.thresholds.signals import Proposal
from kinetics_core.reasons import Cause

# The V-slope ends once the RER shows that the threshold is well behind. Later breaths bend again, at respiratory
# compensation, and would draw the result upwards by an amount that depends on how long the person went on.
LAST_RER = 1.08
LEAST_RER_RISE = 0.2  # for a person whose RER is high from the start
# Burning fuel gives at most one CO₂ for each O₂. Only a V-slope above 1 shows CO₂ from the buffering of acid.
BUFFERING_SLOPE = 1.0
EARLY_S = 60.0  # after the first mean, and so 2 min into the ramp: the body's CO₂ stores may still be filling
NEAR_PEAK_SHARE = 0.85  # our choice: the usual place is 50–65% of peak V̇O₂, and up to about 77% in fit people

NOT_IDENTIFIED = Cause(
    "vt1_not_identified", "No first threshold could be identified", "set it on the plots if you see one"
)
EARLY_BEND = Cause(
    "early_bend", "The bend lies in the first two minutes of the ramp, where the lag of V̇CO₂ can mimic a threshold"
)
ENDED_EARLY = Cause(
    "bend_without_acidosis", "The RER stayed under 1.0 after the bend, so the threshold may not have been passed"
)
NEAR_PEAK = Cause("vt1_near_peak", "The bend lies above 85% of peak V̇O₂, which is unusually late for a first threshold")


def first_threshold(means: RampMeans, peak_vo2: float) -> Proposal:
    """Midway between the bend of the V-slope and the rise of V̇E/V̇O₂."""
    searched = slice(_end_of_search(means))
    bend = signals.bend_of(signals.V_SLOPE, means, searched)
    rise = signals.rise_of(signals.O2_EQUIVALENT, means) if "ve" in means.channels else None
    others = signals.bends_for_comparison(means, searched, signals.EXCESS_CO2, signals.VE_ON_VO2, signals.END_TIDAL_O2)
    votes = tuple(filter(None, (bend, rise, *others)))
    vo2 = signals.midway(bend, rise)
    acidosis = means.rer[means.steady_vo2 >= vo2].max() >= ACIDOSIS_RER
    hinted = bend.clear or (rise is not None and rise.clear)
    if bend.bend.slope_after <= BUFFERING_SLOPE or not (bend.strong or (hinted and acidosis)):
        return Proposal(None, votes, (NOT_IDENTIFIED,))
    return Proposal(vo2, votes, tuple(_doubts(means, vo2, peak_vo2, signals.agree(bend, rise), acidosis)))


def _doubts(means: RampMeans, vo2: float, peak_vo2: float, agreed: bool, acidosis: bool) -> Iterator[Cause]:
    if vo2 > NEAR_PEAK_SHARE * peak_vo2:
        yield NEAR_PEAK
    if not agreed:
        yield signals.SIGNALS_DISAGREE
    if means.time_of(vo2) < means.time[0] + EARLY_S:
        yield EARLY_BEND
    if not acidosis:
        yield ENDED_EARLY


def _end_of_search(means: RampMeans) -> int:
    """How many of the means are searched."""
    end = means.first_at_rer(max(LAST_RER, means.rer.min() + LEAST_RER_RISE))
    return len(means.time) if end is None else max(end + 1, FEWEST_MEANS)
