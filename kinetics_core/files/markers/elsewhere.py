"""Phases for a table of breaths that marks none: from a list of events, or from the same test's averages."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from kinetics_core.files import remarks
from kinetics_core.files.measurements import is_measurement, seconds_of
from kinetics_core.files.numbers import number_of
from kinetics_core.files.sheet import Row, is_blank, text_of
from kinetics_core.files.vocabulary.headings import claims_of
from kinetics_core.files.vocabulary.phase_words import PHASE_ORDER, names_a_boundary, phase_of
from kinetics_core.reasons import Reason
from kinetics_core.recording import Marker, Recording

_MOST_ROWS = 400
_LONGEST_AVERAGE_S = 10.0  # a longer one places a phase too coarsely
_EARLIEST_BEFORE_S = 60.0  # the first breath
_ENDS_AGREE_WITHIN_S = 10.0  # beyond two steps of the averages


def with_phases_from_elsewhere(
    recording: Recording, blocks: Iterable[Sequence[Row]], averages: Iterable[Recording]
) -> Recording:
    """The file's only test. A load, where there is one, is surer than a clock that may be another."""
    if any(marker.phase for marker in recording.markers) or {"work_rate", "speed"} & recording.channels.keys():
        return recording
    for markers, warning in _offers(recording, blocks, averages):
        in_order = all(
            a.time <= b.time and PHASE_ORDER.index(a.phase) <= PHASE_ORDER.index(b.phase) for a, b in pairwise(markers)
        )
        inside = all(recording.time[0] - _EARLIEST_BEFORE_S <= marker.time <= recording.time[-1] for marker in markers)
        if markers and in_order and inside:
            return replace(
                recording,
                markers=tuple(sorted([*recording.markers, *markers], key=lambda marker: marker.time)),
                reading=replace(recording.reading, warnings=(*recording.reading.warnings, warning)),
            )
    return recording


def _offers(
    recording: Recording, blocks: Iterable[Sequence[Row]], averages: Iterable[Recording]
) -> Iterator[tuple[list[Marker], Reason]]:
    for rows in blocks:
        yield list(_listed(rows[:_MOST_ROWS])), remarks.PHASES_FROM_EVENTS()
    for averaged in averages:
        step = averaged.sampling_interval
        if (
            step <= _LONGEST_AVERAGE_S
            and abs(averaged.time[-1] - recording.time[-1]) <= 2 * step + _ENDS_AGREE_WITHIN_S
        ):
            yield [marker for marker in averaged.markers if marker.phase], remarks.PHASES_FROM_AVERAGES(seconds=step)


def _listed(rows: Sequence[Row]) -> Iterator[Marker]:
    """Rows of one label and one clock time. "Recovery 2:00" may be a duration, unless it is headed as an event."""
    headed = False
    for row in rows:
        cells = [cell for cell in row if not is_blank(cell)]
        labels = [text_of(cell) for cell in cells if not is_measurement(cell)]
        times = [seconds_of(cell) for cell in cells if is_measurement(cell) and not number_of(cell) >= 0]
        if not times and len(labels) == 2:
            meanings = [{claim.meaning for claim in claims_of(label)} for label in labels]
            headed = any("marker" in found for found in meanings) and any("time" in found for found in meanings)
        elif len(cells) == 2 and len(labels) == len(times) == 1 and (headed or names_a_boundary(labels[0])):
            phase = phase_of(labels[0], event=True)
            if phase:
                yield Marker(times[0], labels[0], phase)
