"""Two straight lines that meet."""

from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray


@dataclass(frozen=True)
class Bend:
    x: float
    y: float
    slope_before: float
    slope_after: float
    strength: float  # F statistic against one line, discounted for correlated residuals
    on_bound: bool

    def line(self, x: FloatArray) -> FloatArray:
        return self.y + (x - self.x) * np.where(x < self.x, self.slope_before, self.slope_after)


def fit_bend(x: FloatArray, y: FloatArray, candidates: FloatArray) -> Bend:
    """The best of the candidate places for the bend. Each must lie inside the range of x; points are in time order."""
    straight = np.linalg.qr(np.column_stack([np.ones(len(x)), x - x.mean()]))[0]
    hinges = np.maximum(x - candidates[:, None], 0)
    hinges -= hinges @ straight @ straight.T
    gains = (hinges @ y) ** 2 / np.maximum(np.sum(hinges**2, axis=1), 1e-12)
    best = int(np.argmax(gains))
    offset = x - candidates[best]
    design = np.column_stack([np.ones(len(x)), np.minimum(offset, 0), np.maximum(offset, 0)])
    level, before, after = np.linalg.lstsq(design, y, rcond=None)[0]
    residuals = y - design @ np.array([level, before, after])
    squares = max(float(residuals @ residuals), 1e-12)
    correlation = float(np.clip(residuals[1:] @ residuals[:-1] / squares, 0, 0.9))
    strength = gains[best] / (squares / max(len(x) - 4, 1)) * (1 - correlation) / (1 + correlation)
    on_bound = len(candidates) > 1 and best in (0, len(candidates) - 1)
    return Bend(float(candidates[best]), float(level), float(before), float(after), float(strength), on_bound)


def best_columns(y: FloatArray, fixed: FloatArray, choices: FloatArray) -> tuple[int, FloatArray, float]:
    """Least squares on `fixed` (n × p) plus one of `choices` (count × n × q).

    Gives the best choice, its coefficients (the fixed ones first) and its residual sum of squares.
    """
    designs = np.concatenate([np.broadcast_to(fixed, (len(choices), *fixed.shape)), choices], axis=2)
    products = designs.transpose(0, 2, 1) @ designs
    ridge = 1e-10 * (np.einsum("cii->ci", products) + 1e-6)[:, :, None] * np.eye(designs.shape[2])
    moments = y @ designs
    coefficients = np.linalg.solve(products + ridge, moments[..., None])[..., 0]
    best = int(np.argmax(np.sum(coefficients * moments, axis=1)))
    return best, coefficients[best], float(np.sum((y - designs[best] @ coefficients[best]) ** 2))
