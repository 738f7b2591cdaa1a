"""Simulated constant-load and pseudo-random tests, breath by breath, with known truth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.fitting.delayed_exponentials import Component
from kinetics_core.recording import Recording
from kinetics_core.simulate.circulation import StepSubject

Response = Callable[[FloatArray], FloatArray]

# As Benson et al. 2017 draw them: the SD of V̇O₂ between breaths, and the breathing rate.
_NOISE_ML_MIN, _NOISE_SD_ML_MIN = 67.96, 25.54
_BREATHS_PER_MIN_AT_ZERO, _BREATHS_PER_LITRE = 8, 8
_BREATH_LENGTH_SD = 0.25  # as a share of its mean
_COUGH_FACTOR = 5.0
_SEQUENCE_UNITS, _SEQUENCE_ROUNDS = 15, 3  # a shift register of four bits repeats after 15
_SEQUENCE_START_S = 120


@dataclass(frozen=True)
class StepNoise:
    """Gaussian noise in mL/min, with a correlation between neighbouring breaths.

    With `by_duration`, a breath's error is one of volume, so a short breath has more; `coughs` is the share of breaths
    with five times the noise.
    """

    sd: float
    correlation: float = 0.0
    by_duration: bool = False
    coughs: float = 0.0

    @classmethod
    def of_benson(cls, rng: np.random.Generator) -> "StepNoise":
        """One person's noise, as Benson et al. 2017 draw it."""
        return cls(_NOISE_ML_MIN + _NOISE_SD_ML_MIN * float(_within_two_sd(rng, 1)[0]))

    def draw(self, rng: np.random.Generator, time: FloatArray) -> FloatArray:
        noise = rng.standard_normal(len(time))
        if self.correlation:
            fresh_share = np.sqrt(1 - self.correlation**2)
            for index in range(1, len(noise)):
                noise[index] = self.correlation * noise[index - 1] + fresh_share * noise[index]
        if self.by_duration:
            durations = np.diff(time, prepend=2 * time[0] - time[1])
            noise *= np.median(durations) / durations
        return self.sd * noise * np.where(rng.random(len(time)) < self.coughs, _COUGH_FACTOR, 1.0)


@dataclass(frozen=True)
class LoadSteps:
    """The load holds `watts[0]` from time 0, and takes each further value at the matching time of `changes`."""

    changes: tuple[float, ...]
    watts: tuple[float, ...]
    end: float

    @classmethod
    def bouts(
        cls, count: int = 1, low: float = 0.0, high: float = 100.0, *, baseline: float = 240.0, duration: float = 360.0
    ) -> "LoadSteps":
        """A baseline, then bouts with recoveries as long as they are. The test ends with the last bout."""
        changes = tuple(baseline + duration * index for index in range(2 * count - 1))
        return cls(changes, (low, high) * count, changes[-1] + duration)

    @classmethod
    def pseudo_random(cls, low: float = 30.0, high: float = 110.0, *, unit: float = 30.0) -> "LoadSteps":
        """After 2 min at the low load, three rounds of a maximum-length sequence of 15 units."""
        bits = [1, 1, 1, 1]
        while len(bits) < _SEQUENCE_UNITS * _SEQUENCE_ROUNDS:
            bits.append(bits[-3] ^ bits[-4])
        switches = np.flatnonzero(np.diff(bits, prepend=0)).tolist()
        watts = (low, *(high if bits[index] else low for index in switches))
        return cls(
            tuple(_SEQUENCE_START_S + unit * index for index in switches), watts, _SEQUENCE_START_S + unit * len(bits)
        )

    def load(self, time: FloatArray) -> FloatArray:
        return np.array(self.watts)[np.searchsorted(self.changes, time, side="right")]

    def response(self, baseline: float, step_response: Response) -> Response:
        """V̇O₂ over the whole test, if each change adds its share of the first change's response."""
        shares = np.diff(self.watts) / (self.watts[1] - self.watts[0])
        return lambda time: (
            baseline + shares @ np.array([step_response(np.maximum(time - change, 0.0)) for change in self.changes])
        )


def exponential_test(
    rng: np.random.Generator, protocol: LoadSteps, baseline: float, components: Sequence[Component], noise: StepNoise
) -> Recording:
    """A test whose response to the first change of load is exactly these delayed exponentials."""
    response = protocol.response(baseline, lambda time: np.sum([each.at(time) for each in components], axis=0))
    return breathe(rng, protocol, response, noise)


def circulation_test(
    rng: np.random.Generator, subject: StepSubject, noise: StepNoise, *, bouts: int = 1, duration: float = 360.0
) -> Recording:
    """A test with phase I. Recoveries mirror the onset, which real ones need not."""
    protocol = LoadSteps.bouts(bouts, subject.watts_before, subject.watts_after, duration=duration)
    baseline = float(subject.vo2[0])
    return breathe(rng, protocol, protocol.response(baseline, lambda time: subject.at(time) - baseline), noise)


def breathe(rng: np.random.Generator, protocol: LoadSteps, response: Response, noise: StepNoise) -> Recording:
    """Samples a response at Benson's breathing rate, which rises with V̇O₂ and varies from breath to breath."""
    seconds = np.arange(protocol.end + 1)
    breaths_so_far = np.cumsum(_BREATHS_PER_MIN_AT_ZERO + _BREATHS_PER_LITRE * response(seconds) / 1000) / 60
    counts = np.cumsum(1 + _BREATH_LENGTH_SD * _within_two_sd(rng, 2 * int(breaths_so_far[-1]) + 2))
    time = np.interp(counts[counts < breaths_so_far[-1]], breaths_so_far, seconds).round(2)
    vo2 = response(time) + noise.draw(rng, time)
    channels = {"vo2": vo2[vo2 > 0], "work_rate": protocol.load(time)[vo2 > 0]}
    return Recording(time=time[vo2 > 0], channels=channels, ergometer="cycle", file="simulated", simulated=True)


def _within_two_sd(rng: np.random.Generator, count: int) -> FloatArray:
    values = rng.standard_normal(count)
    while np.any(beyond := np.abs(values) > 2):
        values[beyond] = rng.standard_normal(int(beyond.sum()))
    return values
