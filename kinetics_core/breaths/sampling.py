"""Whether the cart exported single breaths or means of them, and which moment each row then stands for."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from kinetics_core.arrays import FloatArray, IntArray, moving_mean

SamplingKind = Literal["breath", "rolling", "binned"]

_LONGEST_BREATHS_S = 7.0  # nobody breathes this seldom through a whole exercise test
_SHORTEST_BIN_S = 4.0  # below this, evenly spaced rows are interpolated breaths, and have no delay
_EVEN_TOLERANCE, _EVEN_SHARE = 0.02, 0.95  # a clock's rounding, and room for a few missing rows
_FEWEST_ROWS = 60
_WIDTHS = range(2, 21)  # breaths
_SPANS_S = (10.0, 15.0, 20.0, 30.0, 60.0)  # the other settings that carts offer
_LEVEL_ROWS = 9
_SIZE_ROWS = 41
_WILDEST_STEP = 3.0  # times the usual size, so that a few coughs don't decide

# Between single breaths, a step up tends to be followed by a step down: the correlation is −0.5, or about −0.35
# where neighbours are alike. In a mean of k breaths it is near 0, and the step is undone k rows later instead.
_UNDONE_AT_ONCE = -0.25
_UNDONE_LATER = -0.2
_SMOOTH_CURVE = 0.35  # steps that are more alike than this follow the curve, not the noise
_CLEAR_ERRORS = 2.5  # standard errors of a correlation
_LEAST_FIT, _CLEARLY_BETTER = 0.3, 0.15  # correlations; over some hundred rows, chance gives about half of each
_LEAST_NOISE = 0.01  # of V̇O₂. Even a long mean of real breaths wanders more; a drawn curve does not
_CLEARLY_CENTRED = 0.05  # the two correlations differ by about 0.3, one way or the other


@dataclass(frozen=True)
class Sampling:
    """A row is the mean of `breaths` breaths if `rolling`, and of `bin_s` seconds if `binned`.

    `delay_s` is how much later than the middle of those a row is typically stamped.
    """

    kind: SamplingKind = "breath"
    breaths: int = 1
    bin_s: float = 0.0
    delay_s: float = 0.0

    @property
    def averaged(self) -> bool:
        return self.kind == "rolling" or self.bin_s >= _SHORTEST_BIN_S

    @property
    def bin_delay_s(self) -> float:
        """The part of the delay that the load and the phase labels share. A rolling mean leaves those alone."""
        return self.delay_s if self.kind == "binned" else 0.0

    @property
    def words(self) -> str:
        if self.kind == "rolling":
            return f"a rolling mean of {self.breaths} breaths"
        if self.kind == "binned":
            return f"means of {self.bin_s:.0f} s" if self.averaged else f"one value every {self.bin_s:.2g} s"
        return "breath by breath"


def find_sampling(time: FloatArray, vo2: FloatArray, breathing_rate: FloatArray | None) -> tuple[Sampling, FloatArray]:
    """The kind of export, and the middle of the time that each row covers."""
    steps = np.diff(time)
    if not np.any(steps > 0):
        return Sampling(), time
    usual = float(np.median(steps[steps > 0]))
    # A bin in which no breath ended has no row.
    off_beat = steps - usual * (np.round(steps / usual) if usual >= _SHORTEST_BIN_S else 1)
    even = np.mean(np.abs(off_beat) <= _EVEN_TOLERANCE * usual) >= _EVEN_SHARE
    if even or usual > _LONGEST_BREATHS_S:
        # Carts stamp a bin at its end.
        delay = usual / 2 if usual >= _SHORTEST_BIN_S else 0.0
        return Sampling("binned", bin_s=usual, delay_s=delay), time - delay
    width, span_s = _rolling_window(time, vo2, breathing_rate)
    if width == 1:
        return Sampling(), time
    middles = time if _is_centred(time, breathing_rate, width) else _trailing_mean(time, width, span_s)
    return Sampling("rolling", breaths=width, delay_s=float(np.median(time - middles))), middles


def _rolling_window(time: FloatArray, vo2: FloatArray, breathing_rate: FloatArray | None) -> tuple[int, float | None]:
    """How many breaths each row is the mean of; and over how many seconds, if that is what the cart holds fixed."""
    if len(vo2) < _FEWEST_ROWS:
        return 1, None
    steps = np.diff(vo2, prepend=vo2[0])
    steps -= moving_mean(steps, _SIZE_ROWS)
    size = moving_mean(np.abs(steps), _SIZE_ROWS)
    steps = np.clip(steps / np.maximum(size, 1e-9), -_WILDEST_STEP, _WILDEST_STEP)
    steps -= steps.mean()
    squares = max(float(steps @ steps), 1e-9)

    def correlation(earlier: IntArray) -> float:
        return float(steps @ np.where(earlier > 0, steps[np.clip(earlier, 0, len(steps) - 1)], 0)) / squares

    rows = np.arange(len(steps))
    at_once = correlation(rows - 1)
    if at_once < _UNDONE_AT_ONCE:
        return 1, None
    # Each window, with the row that has just left it.
    windows: dict[tuple[int, float | None], IntArray] = {(width, None): rows - width for width in _WIDTHS}
    if at_once < _SMOOTH_CURVE:
        for span in _SPANS_S:
            left = np.searchsorted(time, time - span, "right") - 1
            windows[round(float(np.median(rows - left))), span] = left
    # Against the rows on both sides, so that the slow swing of oscillating ventilation counts for nothing.
    undone = {window: correlation(left) for window, left in windows.items()}
    sharpness = {
        window: undone[window] - (correlation(left - 1) + correlation(left + 1)) / 2
        for window, left in windows.items()
        if undone[window] < _UNDONE_LATER / 2
    }
    best = min(sharpness, key=lambda window: sharpness[window] + undone[window], default=None)
    clear = min(_UNDONE_LATER, -_CLEAR_ERRORS / np.sqrt(len(steps)))
    if best and max(undone[best], sharpness[best]) < clear:
        return best
    has_noise = np.median(np.abs(vo2 / moving_mean(vo2, _SIZE_ROWS) - 1)) > _LEAST_NOISE
    return _width_by_rate(time, breathing_rate) if has_noise else 1, None


def _width_by_rate(time: FloatArray, breathing_rate: FloatArray | None) -> int:
    """A weighted or repeated mean undoes no step sharply. But it also averages each breath's length, which is known."""
    if breathing_rate is None or not np.all(breathing_rate > 0):
        return 1
    spacing = np.minimum(np.diff(time, prepend=2 * time[0] - time[1]), _LONGEST_BREATHS_S)
    spacing, length = (each - moving_mean(each, _SIZE_ROWS) for each in (spacing, 60 / breathing_rate))
    if min(np.std(spacing), np.std(length)) == 0:
        return 1
    fits = {
        width: max(np.corrcoef(length, mean(spacing, width))[0, 1] for mean in (_trailing_mean, moving_mean))
        for width in (1, *_WIDTHS)
    }
    best = max(fits, key=lambda width: fits[width])
    return best if fits[best] > max(_LEAST_FIT, fits[1] + _CLEARLY_BETTER) else 1


def _is_centred(time: FloatArray, breathing_rate: FloatArray | None, width: int) -> bool:
    # Some carts centre their mean. The averaged length of a breath then follows the later rows' spacing too.
    if breathing_rate is None or not np.all(breathing_rate > 0):
        return False
    spacing = np.diff(time, prepend=2 * time[0] - time[1])
    spacing, length = (each - moving_mean(each, 2 * width + _LEVEL_ROWS) for each in (spacing, 60 / breathing_rate))
    trailing, centred = _trailing_mean(spacing, width), moving_mean(spacing, width)
    if min(np.std(each) for each in (length, trailing, centred)) == 0:
        return False
    return bool(np.corrcoef(length, centred)[0, 1] > np.corrcoef(length, trailing)[0, 1] + _CLEARLY_CENTRED)


def _trailing_mean(values: FloatArray, width: int, span: float | None = None) -> FloatArray:
    """Of the last `width` values, or of those within `span` of each."""
    sums = np.concatenate([[0.0], np.cumsum(values)])
    stop = np.arange(1, len(values) + 1)
    start = np.maximum(stop - width, 0) if span is None else np.searchsorted(values, values - span, "right")
    return (sums[stop] - sums[start]) / (stop - start)
