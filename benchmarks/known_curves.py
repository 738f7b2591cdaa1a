"""Simulated people from curves that are known exactly. The curves are test cases, not norms."""

from collections.abc import Callable

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.norms.gamlss.sample import Sample

# From age as a share of 20 to 90 years, sex and a standard normal draw, to the value.
Truth = Callable[[FloatArray, BoolArray, FloatArray], FloatArray]

TRUTHS: dict[str, Truth] = {
    "normal, straight": lambda x, male, z: 36 - 11 * x + 6.5 * z,
    "log-normal, curved": lambda x, male, z: np.exp(3.5 + 0.6 * x**2 - 0.1 * male + (0.25 + 0.15 * x) * z),
    "negative and skewed": lambda x, male, z: -(17 + 8 * male) * (1 - 0.6 * x**1.5) * (1 + 0.09 * z) ** 3,
    "both sides of zero": lambda x, male, z: -12 + 11 * x - 3 * male * (1 - x) + 5 * z + 0.4 * (z * z - 1),
    "heavy tails": lambda x, male, z: (45 + 6 * male) * np.exp(-0.5 * x + 0.15 * z * np.exp(0.06 * z * z)),
}


def people(truth: Truth, count: int, rng: np.random.Generator) -> Sample:
    ages, male = rng.uniform(20, 90, count), rng.permutation(count) % 2 == 0
    return Sample(truth((ages - 20) / 70, male, rng.standard_normal(count)), ages, np.where(male, "m", "f"))
