"""Least squares for the logistic and harvesting models."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy import optimize

# Beyond this condition number, very different parameters fit about equally well.
_WORST_CONDITION = 1e4
_NUDGE = 1e-5


def best_fit(
    errors: Callable[[np.ndarray], np.ndarray], guesses: Iterable[Iterable[float]], failure: str
) -> np.ndarray:
    """The parameters that make the sum of squared ``errors`` smallest, from the best guess.

    The parameters must be of order 1. Raises ``ValueError(failure)`` unless
    the search settles on a point that the data fix.
    """

    def slopes(point: np.ndarray) -> np.ndarray:
        nudges = _NUDGE * np.eye(len(point))
        changes = [errors(point + nudge) - errors(point - nudge) for nudge in nudges]
        return np.column_stack(changes) / (2 * _NUDGE)

    def gradient(point: np.ndarray) -> np.ndarray:
        return slopes(point).T @ errors(point)

    with np.errstate(all="ignore"):
        start = min(map(np.array, guesses), key=lambda point: np.sum(errors(point) ** 2))
        found = optimize.least_squares(errors, start, slopes, xtol=1e-14, ftol=1e-14, gtol=1e-14)
        sizes = np.linalg.svd(found.jac, compute_uv=False)
        if found.success and sizes[-1] > max(sizes[0] / _WORST_CONDITION, 1e-6):
            # A sum of squares is flat at its minimum, which hides the last digits. The zero
            # of its gradient gives them, the same on every processor.
            point = optimize.root(gradient, found.x, tol=1e-12).x
            if np.allclose(point, found.x, rtol=0, atol=1e-4):
                return point
    raise ValueError(failure)
