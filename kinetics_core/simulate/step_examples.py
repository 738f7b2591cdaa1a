"""Ready-made constant-load tests of random subjects, each with its true values."""

import numpy as np

from kinetics_core.errors import InputError
from kinetics_core.fitting.delayed_exponentials import Component
from kinetics_core.recording import Recording
from kinetics_core.simulate.circulation import draw_subject
from kinetics_core.simulate.step import LoadSteps, StepNoise, circulation_test, exponential_test

KINDS = ("moderate", "loaded", "exponential", "heavy", "pseudo_random")

# The ranges from which an exact exponential is drawn: examples, not norms.
_GAIN_ML_MIN_W, _BASELINE_ML_MIN, _DELAY_S, _TAU_S = (9, 11), (700, 1000), (10, 18), (18, 40)
_SLOW_ML_MIN, _SLOW_DELAY_S, _SLOW_TAU_S = (300, 600), (110, 180), (80, 200)


def example_test(kind: str, bouts: int, noise: StepNoise, seed: int) -> tuple[Recording, dict[str, float]]:
    """The first bout starts at 240 s."""
    if kind not in KINDS:
        raise InputError(f"There is no such kind of test; choose among {', '.join(KINDS)}.")
    rng = np.random.default_rng(seed)
    if kind in ("moderate", "loaded"):
        subject = draw_subject(rng, loaded_baseline=kind == "loaded")
        truth = {"baseline": float(subject.vo2[0]), "amplitude": subject.amplitude, "tau": subject.tau}
        truth |= {"phase1_duration": subject.phase1_duration, "phase1_share": 100 * subject.phase1_share}
        return circulation_test(rng, subject, noise, bouts=bouts), truth

    protocol = {
        "exponential": LoadSteps.bouts(bouts, 20, 120),
        "heavy": LoadSteps.bouts(bouts, 20, 220, duration=480),
        "pseudo_random": LoadSteps.pseudo_random(),
    }[kind]
    gain, baseline = rng.uniform(*_GAIN_ML_MIN_W), rng.uniform(*_BASELINE_ML_MIN)
    main = Component(gain * (protocol.watts[1] - protocol.watts[0]), rng.uniform(*_DELAY_S), rng.uniform(*_TAU_S))
    truth = {"baseline": baseline, **main._asdict(), "gain": gain}
    components = [main]
    if kind == "heavy":
        components.append(Component(rng.uniform(*_SLOW_ML_MIN), rng.uniform(*_SLOW_DELAY_S), rng.uniform(*_SLOW_TAU_S)))
        truth |= {f"{name}_2": value for name, value in components[1]._asdict().items()}
    return exponential_test(rng, protocol, baseline, components, noise), truth
