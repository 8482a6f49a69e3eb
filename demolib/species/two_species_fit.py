"""Fitting a :class:`~demolib.species.two_species.System` to counts, by least squares."""

from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from ..core import checks, tr
from .two_species import System, integrate

_MOST_TRIES = 60
_MOST_SLOPES = 50_000
_MOST_NEWTON_STEPS = 60


def read_counts(counts: pd.DataFrame, *, log: bool) -> tuple[np.ndarray, np.ndarray]:
    """The times and the sizes in a table that has a column for each species."""
    if not isinstance(counts, pd.DataFrame) or counts.shape[1] != 2:
        raise tr(
            "counts must be a DataFrame with two columns, one for each species, and the times as "
            "its index. Use set_index to move the times there."
        ).error()
    times = checks.times(counts.index, "counts.index")
    sizes = [checks.dated(values, str(name), zero=not log) for name, values in counts.items()]
    checks.positive(**{f"{values.name}[{times[0]:g}]": values.iloc[0] for values in sizes})
    return times, np.column_stack(sizes)


def fit_system(
    guess: System, times: np.ndarray, sizes: np.ndarray, *, free: list[int], log: bool
) -> np.ndarray:
    """The best values of the ``free`` ones among r1, r2, A11, A12, A21, A22, N1(0), N2(0).

    The search starts from ``guess`` and the first counts. It works on logarithms, so each
    parameter keeps its sign. It ends at a minimum that fixes them all, or raises.
    """
    first = np.concatenate([guess.rates, guess.effects.ravel(), sizes[0]])

    @lru_cache(maxsize=1)
    def compare(*log_factors: float) -> tuple[np.ndarray, np.ndarray]:
        parameters = first.copy()
        parameters[free] *= np.exp(log_factors)
        logs, slopes = _solve_with_slopes(parameters, times)
        misses = logs - np.log(sizes) if log else np.exp(logs) - sizes
        slopes = slopes if log else slopes * np.exp(logs)[..., None]
        return misses.ravel(), slopes.reshape(-1, 8)[:, free]

    try:
        found = least_squares(
            lambda x: compare(*x)[0],
            np.zeros(len(free)),
            jac=lambda x: compare(*x)[1],
            max_nfev=_MOST_TRIES,
        )
    except ValueError as error:
        raise _failure(tr("The search reached values that the solver cannot follow.")) from error
    if not found.success:
        raise _failure(tr("The search was still moving after {n} tries.").format(n=_MOST_TRIES))

    # A search on the sum of squares leaves the last digits to the processor. Gauss-Newton steps
    # settle them, and prove that this is a minimum and not a slow slide towards zero.
    x, size = found.x, np.sqrt(sizes.size) * (1 if log else sizes.mean())
    for _ in range(_MOST_NEWTON_STEPS):
        misses, slopes = compare(*x)
        step, _, _, strengths = np.linalg.lstsq(slopes, -misses, rcond=None)
        if strengths.min() < 1e-6 * size or np.abs(step).max() > 0.1:
            break
        x = x + step
        if np.abs(step).max() < 1e-10:
            return first[free] * np.exp(x)
    raise _failure(tr("The counts leave a parameter undecided, or push it to zero or infinity."))


def _failure(cause: str) -> ValueError:
    return tr(
        "The fit did not converge. {cause} Plot the counts to see whether the model suits them, "
        "check the order of the two columns, or fit another span of time."
    ).error(cause=cause)


def _solve_with_slopes(parameters: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The log sizes at each time, and their slopes against the log of each parameter."""
    rates, effects = parameters[:2], parameters[2:6].reshape(2, 2)
    rows = [0, 1, 0, 0, 1, 1]  # the species on whose growth rate each parameter acts

    def change(_: float, state: np.ndarray) -> np.ndarray:
        terms = effects * np.exp(state[:2])
        slopes = terms @ state[2:].reshape(2, 8)
        slopes[rows, range(6)] += np.concatenate([rates, terms.ravel()])
        return np.concatenate([rates + terms.sum(axis=1), slopes.ravel()])

    start = np.concatenate([np.log(parameters[6:]), np.eye(2, 8, 6).ravel()])
    states = integrate(change, (times[0], times[-1]), start, _MOST_SLOPES, t_eval=times).y.T
    return states[:, :2], states[:, 2:].reshape(-1, 2, 8)
