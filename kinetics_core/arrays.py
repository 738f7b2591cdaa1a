"""Array types, and small array helpers that several layers need."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.intp]


def runs(mask: BoolArray) -> list[tuple[int, int]]:
    """Start and stop (exclusive) of each unbroken run of true values."""
    padded = np.concatenate([[False], mask, [False]])
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def moving_mean(values: FloatArray, width: int) -> FloatArray:
    """Centred mean of `width` values; the window shrinks at both ends."""
    sums = np.concatenate([[0.0], values.cumsum()])
    first = np.arange(len(values)) - width // 2
    start, stop = np.maximum(first, 0), np.minimum(first + width, len(values))
    return (sums[stop] - sums[start]) / (stop - start)


def moving_median(values: FloatArray, width: int) -> FloatArray:
    """Centred median of an odd number of values, with the end values repeated."""
    return np.median(sliding_window_view(np.pad(values, width // 2, mode="edge"), width), axis=1)


def depth_of_dips(values: FloatArray) -> FloatArray:
    """How far each value lies below the lower of the highest before and the highest after it."""
    return np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1]) - values
