"""What a cart does to breaths when it is set to export means."""

from dataclasses import replace

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.recording import LOADS, Recording


def with_rolling_mean(recording: Recording, breaths: int) -> Recording:
    """Each row is the mean of its breath and those before. The ergometer's settings stay as they are."""

    def trailing(values: FloatArray) -> FloatArray:
        sums = np.convolve(values, np.ones(breaths))[: len(values)]
        return sums / np.minimum(np.arange(1, len(values) + 1), breaths)

    channels = {name: each if name in LOADS else trailing(each) for name, each in recording.channels.items()}
    return replace(recording, channels=channels, vital_signs={})


def in_bins(recording: Recording, seconds: float, first_edge: float = 0.0) -> Recording:
    """A row for each full bin, stamped at its end. A phase shows only from the first row that bears its label."""
    number = np.ceil((recording.time - first_edge) / seconds)
    full = first_edge + number * seconds <= recording.time[-1]
    numbers, member = np.unique(number[full], return_inverse=True)
    time, counts = first_edge + numbers * seconds, np.bincount(member)
    channels = {name: np.bincount(member, each[full]) / counts for name, each in recording.channels.items()}
    markers = tuple(
        replace(marker, time=float(time[np.searchsorted(time, marker.time)]))
        for marker in recording.markers
        if marker.time <= time[-1]
    )
    return replace(recording, time=time, channels=channels, markers=markers, vital_signs={})
