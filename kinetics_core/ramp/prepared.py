"""A ramp test made ready for measuring, and the checks that every measurement shares."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.breaths.cleaning import Breaths, Stretch, clean_to_the_end, lies_within
from kinetics_core.breaths.kind import find_kind
from kinetics_core.breaths.load import Load, protocol_load, setting_of
from kinetics_core.breaths.phases import LARGEST_MISFIT_S, PHASE_WORDS, Phase, Phases, find_phases
from kinetics_core.errors import InputError
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import Series
from kinetics_core.fitting.spectral_noise import spectral_noise
from kinetics_core.ramp.correction_checks import require_breaths_to_exclude, require_fitting_starts
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.ramp.leaks import find_leaks
from kinetics_core.ramp.oscillation import Ventilation, judge_ventilation, oxygen_swings
from kinetics_core.ramp.trend import trend_design
from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import PhaseName, Recording, TestKind
from kinetics_core.text import counted

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_FEWEST_ROWS = 12  # our choice, as is the next: less holds no rise and peak to measure
_SHORTEST_S = 150.0
_LONGEST_S = 12 * 3600.0
AVERAGED_S = 8.0  # nobody breathes this seldom during exercise, so such rows are means
TOO_COARSE_S = 17.5  # between bins of 15 and of 20 s: with those, a minute holds only three values
LARGEST_FAULTY_SHARE = 0.2  # our choice: with more of a window in a gap or a leak, too much of it is guessed
# The physician has seen the breaths on both sides of an exclusion, so more of it is borne than of a gap.
LARGEST_EXCLUDED_SHARE = 0.5
_VITAL_SIGNS_OF_A_BREATH = ("heart_rate", "spo2")  # a load or a cuff's reading only shares the breath's row
_LEAST_PRESENT_SHARE = 0.5  # of the breaths, for a channel to count as recorded
_LONGEST_CARRY_S = 30.0  # for which a channel's last value may stand in

NO_PHASE: dict[PhaseName, Cause] = {
    "warmup": Cause("no_warmup", "No constant warm-up was found before the ramp", "enter its start if there was one"),
    "ramp": Cause("no_ramp", "No rising load was found", "enter the start of the ramp if there was one"),
    "recovery": Cause("no_recovery", "No recovery was found in the recording", "enter its start if there was one"),
}
ESTIMATED_START: dict[PhaseName, Cause] = {
    "warmup": Cause(
        "warmup_estimated",
        "The start of the warm-up is estimated from the breaths, and the interval leaves out that doubt",
    ),
    "ramp": Cause(
        "ramp_estimated", "The start of the ramp is estimated from the breaths, and the interval leaves out that doubt"
    ),
    "recovery": Cause(
        "recovery_estimated",
        "The start of recovery is estimated from the breaths: if V̇O₂ fell late, recovery looks too fast",
    ),
}
SHORT_PHASE = Cause("short_phase", "The breaths cover only {recorded:.0f} s of {phase}, and this needs {needed:.0f} s")
NO_CHANNEL = Cause("no_channel", "The file has no {channel}")
PATCHY_CHANNEL = Cause("patchy_channel", "The file has no {channel} for most of {start:clock} to {stop:clock}")
GAP = Cause("gap", "No breaths were recorded from {start:clock} to {stop:clock}")
LEAK = Cause("leak", "V̇O₂ is implausibly low from {start:clock} to {stop:clock}, as with a mask leak")
EXCLUDED = Cause("excluded_breaths", "The breaths from {start:clock} to {stop:clock} were excluded")
TOO_COARSE = Cause(
    "too_coarse", "One value every {interval:.0f} s is too coarse for kinetics", "export breath by breath"
)
COARSE = Cause("coarse", "One value every {interval:.0f} s blurs the response", "export breath by breath")
OSCILLATION = Cause("oscillation", "V̇O₂ swings with the waves in ventilation")
MISFIT = Cause(
    "boundary_misfit",
    "The {phase} is taken to start at {start:clock}, but the load puts it at {by_load:clock}",
    "check that boundary",
)


class Withheld(Exception):
    """The data don't support a value. The message is the reason."""

    def __init__(self, reason: Reason | Cause | str, lower_bound: float | None = None) -> None:
        super().__init__(reason)
        self.estimate = Estimate.unavailable(reason, lower_bound)


@dataclass(frozen=True, eq=False)
class Measured:
    """An estimate, and the curve that was fitted for it (time and V̇O₂) where there is one."""

    estimate: Estimate
    curve: tuple[FloatArray, FloatArray] | None = None


def attempt(measure: Callable[[], Measured | Estimate]) -> Measured:
    try:
        result = measure()
    except Withheld as withheld:
        return Measured(withheld.estimate)
    return result if isinstance(result, Measured) else Measured(result)


def once_for_each_test(
    find: Callable[Concatenate["RampTest", _Arguments], _Result],
) -> Callable[Concatenate["RampTest", _Arguments], _Result]:
    """For what several measurements need. The result stays with the test, and callers must not change it."""

    @wraps(find)
    def remembering(test: "RampTest", /, *arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        key = (find.__module__, find.__qualname__, *arguments, *named.items())
        if key not in test.found:
            test.found[key] = find(test, *arguments, **named)
        result: _Result = test.found[key]
        return result

    return remembering


@dataclass(frozen=True, eq=False)
class RampTest:
    recording: Recording
    corrections: Corrections
    breaths: Breaths
    phases: Phases
    kind: TestKind
    vo2: Series
    trend: FloatArray
    leaks: tuple[tuple[float, float], ...]
    ventilation: Ventilation
    misfits: Mapping[PhaseName, Reason]  # a caution for each boundary that the file's load contradicts
    # Filled by `once_for_each_test`. Each analysis prepares a new test, and a copy made by `replace` starts empty.
    found: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def phase(self, name: PhaseName) -> Phase:
        phase: Phase | None = getattr(self.phases, name)
        if phase is None:
            raise Withheld(NO_PHASE[name])
        return phase

    def lasting(self, name: PhaseName, needed: float) -> Phase:
        """A phase, if at least `needed` seconds of it were recorded."""
        phase = self.phase(name)
        if phase.duration < needed:
            raise Withheld(SHORT_PHASE(recorded=phase.duration, phase=PHASE_WORDS[name], needed=needed))
        return phase

    def exercise(self) -> Stretch:
        """From the first load to the end of the ramp."""
        ramp = self.phase("ramp")
        return (self.phases.warmup or ramp).start, ramp.stop

    @once_for_each_test
    def load(self) -> Load | None:
        """The load that was set, on the file's own clock."""
        return protocol_load(self.recording)

    @once_for_each_test
    def channel(self, name: str) -> tuple[FloatArray, FloatArray] | None:
        return self.breaths.channel(self.recording, name)

    def setting(self, name: str, times: FloatArray) -> FloatArray:
        """Work rate, speed or grade at these times of the breaths' clock; zero where the file has none."""
        return np.interp(times + self.breaths.sampling.bin_delay_s, *self._setting_of(name))

    @once_for_each_test
    def _setting_of(self, name: str) -> Load:
        return setting_of(self.recording, name)

    def channel_over(self, name: str, words: str, start: float, stop: float) -> tuple[FloatArray, FloatArray]:
        """A channel that has values through most of the stretch."""
        channel = self.channel(name)
        if channel is None:
            raise Withheld(NO_CHANNEL(channel=words))
        time = channel[0]
        present, expected = (np.count_nonzero((each >= start) & (each <= stop)) for each in (time, self.breaths.time))
        if present < _LEAST_PRESENT_SHARE * expected or time[0] > stop or time[-1] < start - _LONGEST_CARRY_S:
            raise Withheld(PATCHY_CHANNEL(channel=words, start=start, stop=stop))
        return channel

    def faults(self, start: float, stop: float) -> list[Reason]:
        """Cautions for gaps, leaks and excluded breaths in a stretch. Too much of any withholds the value."""
        return [
            *_overlaps(self.breaths.gaps, start, stop, GAP),
            *_overlaps(self.leaks, start, stop, LEAK),
            *self.exclusions(start, stop),
        ]

    def exclusions(self, start: float, stop: float) -> list[Reason]:
        """A few excluded breaths need no caution: the value is the better for it."""
        if covered_share(self.breaths.excluded, start, stop) <= LARGEST_FAULTY_SHARE:
            return []
        return _overlaps(self.breaths.excluded, start, stop, EXCLUDED, LARGEST_EXCLUDED_SHARE)

    def kinetic_doubts(self, boundary: PhaseName, *stretches: tuple[float, float]) -> list[Reason]:
        """Cautions that any kinetic value takes from its boundary and from the stretches that it rests on."""
        doubts = self.sampling_doubts(*stretches)
        if self.phase(boundary).source == "estimated":
            doubts.append(ESTIMATED_START[boundary]())
        if boundary in self.misfits:
            doubts.append(self.misfits[boundary])
        return doubts

    def sampling_doubts(self, *stretches: tuple[float, float]) -> list[Reason]:
        """Cautions from the breaths of these stretches alone."""
        interval = self.breaths.interval(min(start for start, _ in stretches), max(stop for _, stop in stretches))
        doubts = [doubt for stretch in stretches for doubt in self.faults(*stretch)]
        if interval > TOO_COARSE_S:
            raise Withheld(TOO_COARSE(interval=interval))
        if interval > AVERAGED_S:
            doubts.append(COARSE(interval=interval))
        if self.ventilation.oscillates:
            doubts.append(OSCILLATION())
        return doubts


def covered_share(stretches: Iterable[Stretch], start: float, stop: float) -> float:
    covered = sum(max(min(b, stop) - max(a, start), 0) for a, b in stretches)
    return covered / (stop - start) if covered else 0.0


def _overlaps(
    faults: Iterable[Stretch], start: float, stop: float, cause: Cause, largest_share: float = LARGEST_FAULTY_SHARE
) -> list[Reason]:
    inside = [(a, b) for a, b in faults if a < stop and b > start]
    if not inside:
        return []
    longest = max(inside, key=lambda fault: fault[1] - fault[0])
    what = cause(start=longest[0], stop=longest[1])
    if covered_share(inside, start, stop) > largest_share:
        raise Withheld(what)
    return [what]


def prepare(recording: Recording, corrections: Corrections) -> RampTest:
    _require_usable_length(recording.time)
    require_breaths_to_exclude(recording, corrections)
    breaths = clean_to_the_end(recording, corrections.excluded)
    if corrections.excluded and _is_too_short(breaths.time):
        raise InputError("Too few breaths are left to analyse; exclude less of the test.")
    _require_usable_length(breaths.time)
    recording = _without_excluded_vital_signs(recording, breaths)
    phases = find_phases(recording, breaths, corrections.starts, corrections.absent)
    require_fitting_starts(recording, breaths, corrections)
    recording = _corrected(recording, corrections, phases)
    kind = corrections.kind or find_kind(recording, breaths, phases)
    if kind not in ("incremental", "unknown") and phases.ramp is not None and phases.ramp.source == "estimated":
        phases = replace(phases, rest=None, warmup=None, ramp=None)  # a ramp was looked for where there is none
    design = trend_design(breaths.time, phases, protocol_load(recording))
    trend, noise = spectral_noise(breaths.time, breaths.vo2, design, breaths.sampling.breaths)
    ventilation = Ventilation(None)  # in another kind of test, the load itself may swing
    if kind in ("incremental", "unknown"):
        ventilation = judge_ventilation(recording, breaths, phases, corrections.oscillatory_ventilation)
    swings = ventilation.oscillation is not None if "ve" in recording.channels else oxygen_swings(breaths, phases)
    leaks = find_leaks(recording, breaths, phases, oscillating=swings)
    return RampTest(
        recording=recording,
        corrections=corrections,
        breaths=breaths,
        phases=phases,
        kind=kind,
        vo2=Series(breaths.time, breaths.vo2, noise),
        trend=trend,
        leaks=leaks,
        ventilation=ventilation,
        misfits=_misfits(phases),
    )


def _misfits(phases: Phases) -> dict[PhaseName, Reason]:
    # A marked warm-up or ramp is left alone: unloaded pedalling and a first step show no change of load.
    by_load = phases.by_load
    return {
        name: MISFIT(phase=PHASE_WORDS[name], start=phase.start, by_load=by_load[name])
        for name, phase in phases.present().items()
        if name in by_load
        and (phase.source == "user" or (phase.source, name) == ("marker", "recovery"))
        and abs(phase.start - by_load[name]) > LARGEST_MISFIT_S
    }


def _is_too_short(time: FloatArray) -> bool:
    return len(time) < _FEWEST_ROWS or float(np.ptp(time)) < _SHORTEST_S


def _require_usable_length(time: FloatArray) -> None:
    duration = float(np.ptp(time)) if len(time) else 0.0
    if _is_too_short(time):
        raise InputError(
            f"The recording is too short to analyse, with {counted(len(time), 'V̇O₂ value')} over {duration:.0f} s; "
            "export the whole test, breath by breath."
        )
    if duration > _LONGEST_S:
        raise InputError(
            f"The recording spans {duration / 3600:.0f} hours, too long for one exercise test; "
            "check the unit of the time column, or export one test at a time."
        )


def _without_excluded_vital_signs(recording: Recording, breaths: Breaths) -> Recording:
    """These are read from every row, and not only from the breaths that were kept."""
    if not breaths.excluded:
        return recording
    signs = dict(recording.vital_signs)
    for name in _VITAL_SIGNS_OF_A_BREATH:
        if (signal := recording.every_value_of(name)) is not None:
            kept = ~lies_within(signal[0] - breaths.sampling.bin_delay_s, breaths.excluded)
            signs[name] = signal[0][kept], signal[1][kept]
    return replace(recording, vital_signs=signs)


def _corrected(recording: Recording, corrections: Corrections, phases: Phases) -> Recording:
    """With the ergometer as entered, and the load of an entered protocol where the file has none."""
    channels, ergometer = dict(recording.channels), corrections.ergometer or recording.ergometer
    baseline, rate = corrections.baseline_watts, corrections.ramp_watts_per_min
    if "work_rate" not in channels and baseline is not None and rate is not None and phases.ramp is not None:
        time = recording.time
        watts = baseline + rate / 60 * np.maximum(time - phases.ramp.start, 0)
        watts[time < (phases.warmup or phases.ramp).start] = 0
        watts[time > phases.ramp.stop] = np.nan
        channels["work_rate"], ergometer = watts, ergometer or (None if recording.other_ergometer else "cycle")
    return replace(recording, channels=channels, ergometer=ergometer)
