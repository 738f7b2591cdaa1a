"""B-splines on equal intervals, and the amount of smoothing that the data ask for."""

import numpy as np

from kinetics_core.arrays import FloatArray

SMOOTH_SIZE = 23  # 20 intervals, cubic
_SMOOTHING_LIMITS = (1e-4, 1e9)


def basis(position: FloatArray, size: int) -> FloatArray:
    """One row for each position from 0 to 1. Size 1 is a constant, 2 a straight line, and 4 or more a cubic spline."""
    if size <= 2:
        return np.column_stack([1 - position, position] if size == 2 else [np.ones_like(position)])
    scaled = position * (size - 3)
    first = np.clip(scaled.astype(np.intp), 0, size - 4)
    t = scaled - first
    pieces = np.column_stack([(1 - t) ** 3, 3 * t**3 - 6 * t**2 + 4, 3 * (t + t**2 - t**3) + 1, t**3]) / 6
    matrix = np.zeros((len(position), size))
    np.put_along_axis(matrix, first[:, None] + np.arange(4), pieces, axis=1)
    return matrix


def straight_line(size: int) -> FloatArray:
    """The coefficients whose curve equals the position."""
    return np.linspace(0, 1, size) if size <= 2 else (np.arange(size) - 1) / (size - 3)


def roughness(size: int, columns: int) -> FloatArray:
    """The penalty on second differences of the first `size` of `columns` coefficients."""
    differences = np.diff(np.eye(size, columns), 2, axis=0)
    return differences.T @ differences


def local_smoothing(
    gram: FloatArray, moment: FloatArray, total: float, count: int, penalty: FloatArray, start: float
) -> float:
    """λ by local maximum likelihood: the residual variance over the variance of the penalised differences.

    `gram`, `moment` and `total` are X'WX, X'Wz and z'Wz of the working response z of `count` people.
    """
    # In a basis that makes both matrices diagonal, each round costs only a few short sums.
    unit = np.trace(gram) / np.trace(penalty)
    whiten = np.linalg.inv(np.linalg.cholesky(gram + unit * penalty))
    rough, rotation = np.linalg.eigh(whiten @ (unit * penalty) @ whiten.T)
    rough = np.where(rough > 1e-11, np.minimum(rough, 1.0), 0.0)
    seen, squares = 1 - rough, (rotation.T @ whiten @ moment) ** 2
    smoothing = start
    for _ in range(50):
        shrink = 1 / (seen + smoothing / unit * rough)
        shares = seen * shrink
        residual = (total - squares @ (shrink * (2 - shares))) / (count - shares.sum())
        wiggle = squares @ (rough * shrink**2) / unit / max(shares[rough > 0].sum(), 1e-12)
        low, high = _SMOOTHING_LIMITS
        previous, smoothing = smoothing, min(max(residual / max(wiggle, 1e-300), low * unit), high * unit)
        if abs(smoothing / previous - 1) < 1e-4:
            break
    return float(smoothing)
