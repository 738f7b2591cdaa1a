"""Effort, ventilatory efficiency and heart rate."""

import numpy as np

from kinetics_core.arrays import FloatArray, moving_mean, moving_median
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.peak import Peak, end_of_exercise_doubts, load_rises
from kinetics_core.ramp.prepared import RampTest, Withheld

_SHORTEST_S = 120.0
_WORDS = {"vco2": "V̇CO₂", "ve": "ventilation", "heart_rate": "heart rate"}
_STPD = "The file gives ventilation at STPD and no way to convert it, which would make this about a fifth too low."


def each_second(test: RampTest, name: str, start: float, stop: float) -> FloatArray:
    if name == "vo2":
        return test.vo2.at(seconds(start, stop))
    time, values = test.channel_over(name, _WORDS[name], start, stop)
    if name == "heart_rate" and test.breaths.interval(start, stop) < 8:
        values = moving_median(values, 5)  # a strap's dropouts and doubled beats
    return np.interp(seconds(start, stop), time, values)


def rising_ramp(test: RampTest) -> tuple[float, float]:
    ramp = test.lasting("ramp", _SHORTEST_S + 60)
    if not load_rises(test):
        raise Withheld("The load does not rise steadily in this test.")
    return ramp.start, ramp.stop


def ramp_doubts(test: RampTest, start: float, stop: float) -> list[str]:
    return [*test.faults(start, stop), *(doubt for name, doubt in test.misfits.items() if name != "warmup")]


def _end_of_exercise(test: RampTest, peak: Peak) -> float:
    """Without a recovery phase the recording may still run past the exercise, so the peak's window ends it."""
    return test.phases.recovery.start if test.phases.recovery else peak.stop


def _end_doubts(test: RampTest, peak: Peak) -> list[str | None]:
    recovery = test.phases.recovery
    if recovery is None:
        return []
    guessed = "The end of exercise is estimated from the breaths." if recovery.source == "estimated" else None
    return [guessed, test.misfits.get("recovery"), *end_of_exercise_doubts(test, peak)]


def rer_peak(test: RampTest, peak: Peak) -> Estimate:
    """RER climbs steeply in recovery, so only exercise counts."""
    stop = _end_of_exercise(test, peak)
    vco2 = each_second(test, "vco2", stop - 30, stop).mean()
    doubts = test.faults(stop - 30, stop)
    return Estimate.of(vco2 / each_second(test, "vo2", stop - 30, stop).mean()).cautioned(
        *doubts, *_end_doubts(test, peak)
    )


def _slope(x: FloatArray, y: FloatArray) -> float:
    if np.ptp(x) <= 0 or np.ptp(y) <= 0 or np.corrcoef(x, y)[0, 1] < 0.7:
        raise Withheld("The breaths scatter too widely around a line to give its slope.")
    return float(np.polyfit(x, y, 1)[0])


def ventilatory_slope(test: RampTest, skip: float = 0.0, until: float | None = None) -> Estimate:
    """From `skip` seconds into the ramp until the time `until`, or its end."""
    start, stop = rising_ramp(test)
    start, stop = start + skip, stop if until is None else until
    if stop - start < _SHORTEST_S / 2:
        raise Withheld("Respiratory compensation comes too early in the ramp to leave a slope before it.")
    vco2, ve = (each_second(test, name, start, stop) for name in ("vco2", "ve"))
    if test.recording.ventilation_in_stpd:
        raise Withheld(_STPD)
    return Estimate.of(_slope(vco2, ve)).cautioned(*ramp_doubts(test, start, stop))


def oues(test: RampTest) -> Estimate:
    start, stop = rising_ramp(test)
    ve = np.maximum(each_second(test, "ve", start, stop), 1.0)
    return Estimate.of(_slope(np.log10(ve), each_second(test, "vo2", start, stop))).cautioned(
        *ramp_doubts(test, start, stop)
    )


def _last_minute(test: RampTest, stop: float) -> FloatArray:
    """Heart rate, unless it jumps about or is frozen, as it is when a strap loses contact."""
    heart_rate = each_second(test, "heart_rate", stop - 60, stop)
    if np.ptp(np.percentile(heart_rate, [5, 95])) > 45:
        raise Withheld("The heart-rate signal is erratic at the end of exercise; read it from the ECG.")
    if np.ptp(each_second(test, "heart_rate", max(stop - 150, test.breaths.start), stop)) == 0:
        raise Withheld("Heart rate stands still at the end of exercise, as with a lost signal or pacing; see the ECG.")
    return heart_rate


def hr_peak(test: RampTest, peak: Peak) -> Estimate:
    stop = _end_of_exercise(test, peak)
    last_minute = _last_minute(test, stop)
    late = each_second(test, "heart_rate", max(stop - 180, test.breaths.start), min(stop + 15, test.breaths.end))
    highest = float(moving_mean(late, 10).max())
    if highest > last_minute.max() + 15:
        raise Withheld("Heart rate falls before the end of exercise, as with a lost signal; read it from the ECG.")
    return Estimate.of(highest)


def hr_recovery_60(test: RampTest, peak: Peak) -> Estimate:
    recovery = test.lasting("recovery", 58)
    start = recovery.start
    _last_minute(test, start)
    windows = (start - 10, start), (start + 55, min(start + 65, recovery.stop))
    before, after = (each_second(test, "heart_rate", *window).mean() for window in windows)
    if test.breaths.interval(start, start + 60) > 17.5 or any(
        a < start + 65 and b > start for a, b in test.breaths.gaps
    ):
        raise Withheld("Heart rate was recorded too seldom in the first minute of recovery.")
    return Estimate.of(before - after).cautioned(*_end_doubts(test, peak))


def o2_pulse_peak(test: RampTest, peak: Peak) -> Estimate:
    hr_peak(test, peak)  # withheld for the same reasons
    return Estimate.of(peak.mean.value / each_second(test, "heart_rate", peak.start, peak.stop).mean())
