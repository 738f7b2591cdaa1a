"""A simulated ramp test: a known curve, sampled breath by breath with noise."""

from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.patient import Patient
from kinetics_core.recording import Marker, Recording
from kinetics_core.simulate.breathing import NO_NOISE, USUAL_NOISE, BreathNoise, breath_times, breathe, rise
from kinetics_core.simulate.gas_exchange import GasTruth

__all__ = ["NO_NOISE", "USUAL_NOISE", "BreathNoise", "RampSubject", "simulate_ramp"]


@dataclass(frozen=True, kw_only=True)
class RampSubject:
    """The protocol and the true responses. The defaults are examples for testing, not norms."""

    patient: Patient = field(default_factory=Patient)
    rest_s: float = 180.0
    warmup_s: float = 180.0
    ramp_s: float = 600.0
    recovery_s: float = 180.0
    warmup_watts: float = 25.0
    recovery_watts: float | None = None  # None stays at the warm-up's load
    recovers_at_rest: bool = False  # the pedals stand still, and the file shows 0 W
    rest_vo2: float = 300.0
    pedalling_vo2: float = 200.0  # the cost of moving the legs, with no load
    end_vo2: float = 2400.0  # at the end of the ramp
    gain: float = 10.0  # mL/min/W
    tau_on: float = 35.0
    ramp_lag: float = 40.0
    tau_off: float = 70.0
    off_delay: float = 0.0
    off_line: float | None = None  # recovery falls in a straight line, by this many mL/min/s
    vt1_share: float = 0.58  # of `end_vo2`
    rcp_share: float = 0.84
    end_rer: float = 1.16
    ventilation_slope: float = 27.0
    rest_heart_rate: float = 68.0
    end_heart_rate: float = 165.0
    tau_heart_rate: float = 110.0

    @property
    def starts(self) -> tuple[float, float, float, float]:
        """Of the warm-up, the ramp and recovery, and the end of the test."""
        warmup, ramp, recovery, end = accumulate([self.rest_s, self.warmup_s, self.ramp_s, self.recovery_s])
        return warmup, ramp, recovery, end

    @property
    def warmup_vo2(self) -> float:
        return self.rest_vo2 + self.pedalling_vo2 + self.gain * self.warmup_watts

    @property
    def cool_down_watts(self) -> float:
        if self.recovers_at_rest:
            return 0.0
        return self.warmup_watts if self.recovery_watts is None else self.recovery_watts

    @property
    def cool_down_vo2(self) -> float:
        """What V̇O₂ falls towards."""
        return self.rest_vo2 + (0 if self.recovers_at_rest else self.pedalling_vo2 + self.gain * self.cool_down_watts)

    @property
    def peak_watts(self) -> float:
        return self.warmup_watts + self.watts_per_second * self.ramp_s

    @property
    def watts_per_second(self) -> float:
        lagged = self.ramp_s - self.ramp_lag * (1 - np.exp(-self.ramp_s / self.ramp_lag))
        return float((self.end_vo2 - self.warmup_vo2) / self.gain / lagged)

    def work_rate(self, time: FloatArray) -> FloatArray:
        warmup, ramp, recovery, _ = self.starts
        exercising = self.warmup_watts + self.watts_per_second * np.maximum(time - ramp, 0)
        return np.select([time < warmup, time < recovery], [0.0, exercising], self.cool_down_watts)

    def vo2(self, time: FloatArray) -> FloatArray:
        warmup, ramp, recovery, _ = self.starts
        exercised = np.minimum(time, recovery)
        in_ramp = np.maximum(exercised - ramp, 0)
        vo2 = self.rest_vo2 + (self.warmup_vo2 - self.rest_vo2) * rise(exercised - warmup, self.tau_on)
        vo2 += self.gain * self.watts_per_second * (in_ramp - self.ramp_lag * rise(in_ramp, self.ramp_lag))
        falling = np.maximum(time - recovery - self.off_delay, 0)
        if self.off_line is not None:
            return np.maximum(vo2 - self.off_line * falling, self.rest_vo2)
        return vo2 - (vo2 - self.cool_down_vo2) * rise(falling, self.tau_off)

    @property
    def gas_truth(self) -> GasTruth:
        return GasTruth(
            vt1=self.vt1_share * self.end_vo2,
            rcp=self.rcp_share * self.end_vo2,
            end_vo2=self.end_vo2,
            end_rer=self.end_rer,
            ventilation_slope=self.ventilation_slope,
        )


def simulate_ramp(subject: RampSubject, noise: BreathNoise = USUAL_NOISE, seed: int = 0) -> Recording:
    rng = np.random.default_rng(seed)
    warmup, ramp, recovery, _ = subject.starts
    # Each phase begins with a breath, so its first row gives its true start.
    time = breath_times(subject, (0.0, *subject.starts), noise, rng)
    channels = breathe(subject, time, (warmup, recovery), noise, rng, seed) | {"work_rate": subject.work_rate(time)}
    markers = [Marker(0.0, "rest", "rest")] if subject.rest_s else []
    markers += [Marker(warmup, "warmup", "warmup")] if subject.warmup_s else []
    markers += [Marker(ramp, "ramp", "ramp")]
    markers += [Marker(recovery, "recovery", "recovery")] if subject.recovery_s else []
    return Recording(
        time=time,
        channels=channels,
        markers=tuple(markers),
        patient=subject.patient,
        ergometer="cycle",
        file="simulated.csv",
        simulated=True,
    )
