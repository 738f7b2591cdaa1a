"""The plots that show a threshold, and the place where each one turns upwards."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.fitting.breakpoint import Bend, fit_upward_bend
from kinetics_core.ramp.thresholds.means import RampMeans, Scale, despiked
from kinetics_core.reasons import Cause

CLEAR_F = 2.0  # the F statistic from which a bend explains more than its two further coefficients do by chance
STRONG_F = 6.0  # for a bend that nothing else supports. Noise alone passes it in about 1 signal of 10
_EXACT_F = 2000.0  # only a corner almost without noise reaches this; the rise, which comes later, could only spoil it
_LEAST_STEEPENING = 1.1  # our choice: in smooth data even a bend that nobody can see is significant
_CANDIDATES = 100
_MEANS_BESIDE_BEND = 2  # a line needs this many means of its own
# An equivalent is read at each of these rises over its lowest value, since a single level would jump from one dip to
# the next. Our choice: a smoothed equivalent wanders by 1 or 2% without any threshold, and hardly ever by 7%.
_RISES = np.linspace(1.01, 1.07, 25)
WIDEST_SPREAD = 0.2  # of V̇O₂: about the least real change of VT1 between two tests, 19% (Keteyian et al. 2010)

SIGNALS_DISAGREE = Cause("signals_disagree", "The signals do not agree clearly on this threshold")


@dataclass(frozen=True)
class Signal:
    """A quantity that turns upwards at a threshold, when it is plotted against steady V̇O₂ or V̇CO₂."""

    id: str
    label: str
    needs: str  # the channel that it needs beside V̇O₂
    against: Scale
    values: Callable[[RampMeans], FloatArray]


@dataclass(frozen=True)
class Vote:
    """Where one signal puts the threshold, as V̇O₂."""

    signal: Signal
    vo2: float
    clear: bool


@dataclass(frozen=True)
class BendVote(Vote):
    bend: Bend  # in the signal's own units
    span: tuple[float, float]  # of the x that was fitted

    @property
    def strong(self) -> bool:
        return self.clear and self.bend.strength >= STRONG_F


@dataclass(frozen=True)
class RiseVote(Vote):
    reach: tuple[float, float]  # the V̇O₂ at the lowest and the highest of the rises


@dataclass(frozen=True)
class Proposal:
    """A threshold as V̇O₂, or None where no signal shows one. `doubts` are why it is only a suggestion."""

    vo2: float | None
    votes: tuple[Vote, ...] = ()
    doubts: tuple[Cause, ...] = ()


def excess_co2(means: RampMeans) -> FloatArray:
    """V̇CO₂²/V̇O₂ − V̇CO₂, in mL/min."""
    rer = means.exchange_ratio
    return means.steady_vo2 * rer * (rer - 1)


V_SLOPE = Signal("v_slope", "V-slope", "vco2", "vo2", lambda means: means.exchange_ratio * means.steady_vo2)
EXCESS_CO2 = Signal("excess_co2", "Excess CO₂", "vco2", "vo2", excess_co2)
VE_ON_VO2 = Signal("ve_on_vo2", "V̇E against V̇O₂", "ve", "vo2", lambda means: means.o2_equivalent * means.steady_vo2)
O2_EQUIVALENT = Signal("ve_vo2", "V̇E/V̇O₂", "ve", "vo2", lambda means: means.o2_equivalent)
END_TIDAL_O2 = Signal("pet_o2", "PETO₂", "pet_o2", "vo2", lambda means: despiked(means.channels["pet_o2"]))
VE_ON_VCO2 = Signal(
    "ve_on_vco2", "V̇E against V̇CO₂", "ve", "vco2", lambda means: means.co2_equivalent * means.steady_vco2
)
CO2_EQUIVALENT = Signal("ve_vco2", "V̇E/V̇CO₂", "ve", "vco2", lambda means: means.co2_equivalent)
# PETCO₂ turns downwards, so it is read upside down.
END_TIDAL_CO2 = Signal("pet_co2", "PETCO₂", "pet_co2", "vco2", lambda means: -despiked(means.channels["pet_co2"]))


def bend_of(signal: Signal, means: RampMeans, stretch: slice) -> BendVote:
    """Two joined lines through a stretch of at least five means."""
    axis = means.steady(signal.against)
    x, inner = axis[stretch], means.steady_vo2[stretch][_MEANS_BESIDE_BEND:-_MEANS_BESIDE_BEND]
    places = np.interp(np.linspace(inner[0], inner[-1], _CANDIDATES), means.steady_vo2, axis)
    bend = fit_upward_bend(x, signal.values(means)[stretch], places)
    clear = bend.strength >= CLEAR_F and bend.slope_after > _LEAST_STEEPENING * max(bend.slope_before, 0)
    return BendVote(signal, means.vo2_at(bend.x, signal.against), clear, bend, (float(x[0]), float(x[-1])))


def bends_for_comparison(means: RampMeans, stretch: slice, *signals: Signal) -> list[Vote]:
    """Of the further plots that a physician reads, as far as the file has them."""
    return [bend_of(signal, means, stretch) for signal in signals if signal.needs in means.channels]


def rise_of(equivalent: Signal, means: RampMeans, stretch: slice = slice(None)) -> RiseVote:
    """Where a ventilatory equivalent leaves its lowest value for good. It is clear if the whole rise was seen."""
    smooth = means.smoothed(equivalent.values(means))[stretch]
    lowest_from_here = np.minimum.accumulate(smooth[::-1])[::-1] / smooth.min()
    vo2 = np.interp(_RISES, lowest_from_here, means.steady_vo2[stretch])
    clear = bool(lowest_from_here[-1] >= _RISES[-1])
    return RiseVote(equivalent, float(vo2.mean()), clear, (float(vo2[0]), float(vo2[-1])))


def midway(bend: BendVote, rise: Vote | None) -> float:
    """The two readings err in different ways, so their mean is better than either, unless the bend has no error."""
    return (bend.vo2 + rise.vo2) / 2 if rise and rise.clear and bend.bend.strength < _EXACT_F else bend.vo2


def agree(bend: BendVote, rise: RiseVote | None) -> bool:
    """Whether the bend and the whole rise lie close together. A slow rise leaves the place open."""
    if rise is None or not (bend.clear and rise.clear):
        return False
    return max(bend.vo2, *rise.reach) - min(bend.vo2, *rise.reach) <= WIDEST_SPREAD * midway(bend, rise)
