"""A simulated clinic test: a short rest, a treadmill in stages with no warm-up, and a short recovery."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.patient import Patient
from kinetics_core.recording import Marker, Recording
from kinetics_core.simulate.breathing import USUAL_NOISE, BreathNoise, breath_times, breathe, rise
from kinetics_core.simulate.gas_exchange import GasTruth

_SPEEDING_UP_S = 5.0  # between the steps in which a belt comes up to speed
_MASK_OFF = (0.55, 0.2, 0.02)  # what is left of each of the last breaths


@dataclass(frozen=True, kw_only=True)
class TreadmillSubject:
    """The protocol and the true responses. The defaults are examples for testing, not norms."""

    patient: Patient = field(default_factory=Patient)
    rest_s: float = 45.0
    marked_early_s: float = 10.0  # the cart marks exercise before the belt moves
    speed: float = 0.9  # m/s
    speed_steps: int = 3
    first_stage_s: float = 120.0
    stage_s: float = 120.0
    grade_step: float = 2.0  # %
    exercise_s: float = 600.0
    recovery_s: float = 125.0
    recovery_speed: float = 0.0  # on the level
    mask_off: bool = False
    rest_vo2: float = 330.0
    level_cost: float = 650.0  # mL/min for each m/s
    climbing_cost: float = 75.0  # mL/min for each m/s and per cent
    tau_on: float = 45.0
    tau_off: float = 110.0
    off_delay: float = 15.0
    recovered_share: float = 0.25  # of V̇O₂ above the cool-down's cost, which is left when recovery has levelled off
    vt1_share: float = 0.72  # of `end_vo2`
    rcp_share: float = 0.9
    end_rer: float = 1.12
    ventilation_slope: float = 36.0
    rest_heart_rate: float = 72.0
    end_heart_rate: float = 128.0
    tau_heart_rate: float = 170.0

    @property
    def recovery_start(self) -> float:
        return self.rest_s + self.exercise_s

    @property
    def end(self) -> float:
        return self.recovery_start + self.recovery_s

    @cached_property
    def settings(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The times at which the treadmill changes during exercise, and its speed and grade from each."""
        speeding_up = _SPEEDING_UP_S * np.arange(self.speed_steps)
        stages = np.arange(self.first_stage_s, self.exercise_s, self.stage_s)
        changes = self.rest_s + np.concatenate([speeding_up, stages])
        step = np.arange(1, len(changes) + 1)
        speed = self.speed * np.minimum(step / self.speed_steps, 1)
        return changes, speed, np.maximum(step - self.speed_steps, 0) * float(self.grade_step)

    @cached_property
    def end_vo2(self) -> float:
        return float(self._in_exercise(np.array([self.recovery_start]))[0])

    @property
    def gas_truth(self) -> GasTruth:
        return GasTruth(
            vt1=self.vt1_share * self.end_vo2,
            rcp=self.rcp_share * self.end_vo2,
            end_vo2=self.end_vo2,
            end_rer=self.end_rer,
            ventilation_slope=self.ventilation_slope,
        )

    def vo2(self, time: FloatArray) -> FloatArray:
        vo2 = self._in_exercise(np.minimum(time, self.recovery_start))
        fall = (1 - self.recovered_share) * (self.end_vo2 - self.rest_vo2 - self.level_cost * self.recovery_speed)
        return vo2 - fall * rise(time - self.recovery_start - self.off_delay, self.tau_off)

    def _in_exercise(self, time: FloatArray) -> FloatArray:
        changes, speed, grade = self.settings
        steps = np.diff(speed * (self.level_cost + self.climbing_cost * grade), prepend=0)
        return self.rest_vo2 + rise(time[..., None] - changes, self.tau_on) @ steps


def simulate_treadmill(subject: TreadmillSubject, noise: BreathNoise = USUAL_NOISE, seed: int = 0) -> Recording:
    rng = np.random.default_rng(seed)
    marked, recovery = subject.rest_s - subject.marked_early_s, subject.recovery_start
    # The belt changes between breaths, as a real one does.
    time = breath_times(subject, (0.0, marked, recovery, subject.end), noise, rng)
    channels = breathe(subject, time, (subject.rest_s, recovery), noise, rng, seed)
    if subject.mask_off:
        for name in ("vo2", "vco2", "ve"):
            channels[name][-len(_MASK_OFF) :] *= _MASK_OFF
    changes, speed, grade = subject.settings
    setting = np.searchsorted(changes, time, "right") - 1
    running = (setting >= 0) & (time < recovery)
    channels["speed"] = np.select([running, time >= recovery], [speed[setting], subject.recovery_speed], 0.0)
    channels["grade"] = np.where(running, grade[setting], 0.0)
    return Recording(
        time=time,
        channels=channels,
        markers=(Marker(0.0, "rest", "rest"), Marker(marked, "ramp", "ramp"), Marker(recovery, "recovery", "recovery")),
        patient=subject.patient,
        ergometer="treadmill",
        file="simulated.csv",
        simulated=True,
    )
