"""The first ventilatory threshold by the V-slope, and respiratory compensation."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.breakpoint import Bend, fit_bend
from kinetics_core.ramp.gas_exchange import each_second, ramp_doubts, rising_ramp
from kinetics_core.ramp.prepared import RampTest, Withheld

_BIN_S = 10
_FEWEST_BINS = 12
# The F statistic that a bend must pass. Simulated tests without a threshold pass about once in 100.
_CLEAR_VT1, _CLEAR_RCP = 8.0, 12.0
_STEEPER = 1.12


@dataclass(frozen=True, eq=False)
class RampMeans:
    """10-s means from one minute into the ramp to its end, and the steady rise of V̇O₂ through them."""

    time: FloatArray
    vo2: FloatArray
    vco2: FloatArray
    ve: FloatArray | None
    rising_vo2: FloatArray
    doubts: tuple[str, ...]

    def time_of(self, vo2: float) -> float:
        return float(np.interp(vo2, self.rising_vo2, self.time))


@dataclass(frozen=True)
class Threshold:
    """`estimate` is V̇O₂. `bend` is on the plot that shows it: V̇CO₂ on V̇O₂, or V̇E on V̇CO₂."""

    estimate: Estimate
    time: float | None = None
    bend: Bend | None = None


@dataclass(frozen=True, eq=False)
class Thresholds:
    means: RampMeans | None
    vt1: Threshold
    rcp: Threshold


def find_thresholds(test: RampTest) -> Thresholds:
    try:
        means = _ramp_means(test)
    except Withheld as withheld:
        return Thresholds(None, Threshold(withheld.estimate), Threshold(withheld.estimate))
    rcp = _guarded(lambda: _rcp(test, means))
    vt1 = _guarded(lambda: _vt1(test, means, rcp.time))
    if test.corrections.rcp is None and vt1.time is not None and rcp.time is not None and rcp.time <= vt1.time:
        rcp = Threshold(Estimate.unavailable("Ventilation shows no clear break above the first threshold."))
    if vt1.time is None and rcp.bend is not None:
        alone = "No first threshold was found below it, so this break may itself be the first; check it on the plot."
        rcp = replace(rcp, estimate=rcp.estimate.cautioned(alone))
    return Thresholds(means, vt1, rcp)


def _guarded(find: Callable[[], Threshold]) -> Threshold:
    try:
        return find()
    except Withheld as withheld:
        return Threshold(withheld.estimate)


def _ramp_means(test: RampTest) -> RampMeans:
    start, stop = rising_ramp(test)
    start += 60
    width = max(_BIN_S, round(test.breaths.interval(start, stop)), int(stop - start) // 200)
    count = int(stop - start) // width

    def binned(name: str) -> FloatArray:
        return each_second(test, name, start, stop)[-count * width :].reshape(count, width).mean(axis=1)

    if count < _FEWEST_BINS:
        raise Withheld("The ramp is too short, or sampled too coarsely, to show a threshold.")
    vo2, vco2 = binned("vo2"), binned("vco2")
    try:
        ve = binned("ve")
    except Withheld:
        ve = None
    time = stop - width * (np.arange(count)[::-1] + 0.5)
    position = np.linspace(-1, 1, count)
    rising = np.maximum.accumulate(np.polyval(np.polyfit(position, vo2, 3), position))
    return RampMeans(time, vo2, vco2, ve, rising, tuple(ramp_doubts(test, start, stop)))


def _clear_bend(
    test: RampTest, x: FloatArray, y: FloatArray, shares: tuple[float, float], clear: float, what: str
) -> Bend:
    if test.oscillation_period is not None:
        raise Withheld("Oscillating ventilation hides the threshold; set it by eye if you can.")
    unclear = Withheld(f"{what} shows no clear break; set the threshold by eye if you see one.")
    low, high = np.quantile(x, shares) if len(x) >= _FEWEST_BINS else (0, 0)
    if high <= low:
        raise unclear
    bend = fit_bend(x, y, np.linspace(low, high, 120))
    if bend.on_bound or bend.strength < clear or not 0 < _STEEPER * bend.slope_before < bend.slope_after:
        raise unclear
    return bend


def _set_by_hand(vo2: float, means: RampMeans) -> Threshold:
    if not 0.9 * means.vo2.min() <= vo2 <= 1.02 * means.vo2.max():
        raise Withheld("The threshold that was entered lies outside the ramp's V̇O₂; set it again.")
    return Threshold(Estimate.of(vo2).cautioned("Set by the physician."), means.time_of(vo2))


def _rcp(test: RampTest, means: RampMeans) -> Threshold:
    if test.corrections.rcp is not None:
        return _set_by_hand(test.corrections.rcp, means)
    if means.ve is None:
        raise Withheld("The file has no ventilation for the ramp.")
    bend = _clear_bend(test, means.vco2, means.ve, (0.35, 0.94), _CLEAR_RCP, "Ventilation against V̇CO₂")
    # V̇O₂ where V̇CO₂ passes the bend, from the means around it.
    nearness = np.exp(-0.5 * ((means.vco2 - bend.x) / (0.1 * np.ptp(means.vco2))) ** 2)
    vo2 = float(np.polyfit(means.vco2 - bend.x, means.vo2, 1, w=np.sqrt(nearness) + 1e-6)[1])
    passed = float(means.time[min(int(np.count_nonzero(means.vco2 < bend.x)), len(means.time) - 1)])
    return Threshold(Estimate.of(vo2).cautioned(*means.doubts), passed, bend)


def _vt1(test: RampTest, means: RampMeans, until: float | None) -> Threshold:
    if test.corrections.vt1 is not None:
        return _set_by_hand(test.corrections.vt1, means)
    # Above respiratory compensation V̇CO₂ bends once more.
    below = means.time <= (np.inf if until is None else until)
    bend = _clear_bend(test, means.vo2[below], means.vco2[below], (0.08, 0.88), _CLEAR_VT1, "V̇CO₂ against V̇O₂")
    high = bend.x > 0.85 * means.rising_vo2[-1]
    late = "It lies close to peak V̇O₂ and may be the second threshold; check it on the plot." if high else None
    return Threshold(Estimate.of(bend.x).cautioned(*means.doubts, late), means.time_of(bend.x), bend)
