"""How often the default method's 95% intervals hold the truth, on responses that are exactly exponential."""

from dataclasses import replace

import numpy as np

from benchmarks.steps.scoring import ONSET_S, Tally, percent, print_table, repeats, subjects
from kinetics_core.errors import InputError
from kinetics_core.fitting.delayed_exponentials import Component
from kinetics_core.simulate.step import LoadSteps, StepNoise, exponential_test
from kinetics_core.step.step_analysis import analyse_steps

# Name: bouts, changes to Benson's noise, and the ranges of amplitude and τ.
_HEALTHY, _PATIENT = ((500, 1500), (15, 45)), ((300, 600), (45, 90))
_CASES = {
    "White, 1 bout": (1, StepNoise(0), _HEALTHY),
    "White, 4 bouts": (4, StepNoise(0), _HEALTHY),
    "Correlated (0.4), 1 bout": (1, StepNoise(0, 0.4), _HEALTHY),
    "Correlated (0.4), 4 bouts": (4, StepNoise(0, 0.4), _HEALTHY),
    "Correlated (0.7), 2 bouts": (2, StepNoise(0, 0.7), _HEALTHY),
    "Volume errors and coughs, 2 bouts": (2, StepNoise(0, by_duration=True, coughs=0.02), _HEALTHY),
    "Small and slow response, correlated (0.3), 1 bout": (1, StepNoise(0, 0.3), _PATIENT),
}


def coverage(count: int) -> None:
    header = ["Noise and bouts", "Error of τ, s", "τ covered", "Delay covered", "Amplitude covered", "Withheld"]
    print_table(f"Exponential responses, {count} subjects each", header, (_case(name, count) for name in _CASES))


def _case(name: str, count: int) -> list[str]:
    bouts, kind, (amplitudes, taus) = _CASES[name]
    tallies = {id: Tally() for id in ("tau", "delay", "amplitude")}
    for index in range(count):
        rng = np.random.default_rng([2, list(_CASES).index(name), index])
        truth = Component(rng.uniform(*amplitudes), rng.uniform(8, 18), rng.uniform(*taus))
        noise = replace(kind, sd=StepNoise.of_benson(rng).sd)
        protocol = LoadSteps.bouts(high=truth.amplitude / 10)
        recordings = [exponential_test(rng, protocol, 800, [truth], noise) for _ in range(bouts)]
        estimates = analyse_steps(recordings, onsets=[ONSET_S]).fits["phase2"].estimates
        for id, tally in tallies.items():
            tally.add(estimates[id], getattr(truth, id))
    return [name, tallies["tau"].error, *(tally.coverage for tally in tallies.values()), tallies["tau"].withheld]


def onsets(count: int) -> None:
    """With the work rate taken out of the recording, so that the onsets must come from the breaths."""
    errors, found, tau = [], [], Tally()
    for rng, subject, noise in subjects(count, seed=3):
        blind = [replace(each, channels={"vo2": each.vo2}) for each in repeats(rng, subject, noise, 3)]
        try:
            analysis = analyse_steps(blind)
        except InputError:
            found.append(False)
            continue
        found.append(len(analysis.used) == 3)
        errors += [each.time - ONSET_S for each in analysis.used]
        tau.add(analysis.fits["phase2"].estimates["tau"], subject.tau)
    row = [
        percent(found),
        f"{np.mean(errors):+.1f} ± {np.std(errors):.1f}",
        percent([abs(each) <= 10 for each in errors]),
    ]
    header = ["All three used", "Error of the onset, s", "Within 10 s", "Error of τ, s", "τ covered"]
    print_table(f"Onsets from V̇O₂ alone, {count} subjects with three bouts", header, [[*row, tau.error, tau.coverage]])
