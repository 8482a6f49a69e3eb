r"""Lotka and Volterra's model of prey :math:`N` and predators :math:`P`.

.. math:: \frac{dN}{dt} = N (r - aP), \qquad \frac{dP}{dt} = P (bN - m)

:mod:`demolib.species.two_species` solves it.
"""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ..core import checks, tr
from .two_species import System, integrate, read_numbers, stop_at, trajectory
from .two_species_fit import fit_system, read_counts


def model(r: float, a: float, m: float, b: float, K: float = math.inf) -> System:
    """Prey and predators.

    Parameters
    ----------
    r : float
        The growth rate of the prey without predators.
    a : float
        What each predator takes off that rate.
    m : float
        The rate at which predators decline without prey, as a positive number.
    b : float
        What each prey adds to the predators' growth rate.
    K : float, optional
        A carrying capacity for the prey, which turns ``r`` into ``r * (1 - N / K)``.
    """
    checks.positive(r=r, a=a, m=m, b=b)
    crowding = 0 if math.inf == K else float(r) / read_numbers(K, "K", ())
    effects = np.array([[-crowding, -float(a)], [float(b), 0]])
    return System(np.array([float(r), -float(m)]), effects, ("prey", "predators"))


def invariant(pair: System, prey: ArrayLike, predators: ArrayLike) -> Any:
    r"""The quantity :math:`V = bN - m \ln N + aP - r \ln P`, which is constant on a cycle.

    >>> float(invariant(model(r=1, a=0.25, m=1, b=0.5), prey=1, predators=1))
    0.75
    """
    r, a, m, b = _undamped(pair)
    N, P = np.asarray(prey, dtype=float), np.asarray(predators, dtype=float)
    for name, sizes in (("prey", N), ("predators", P)):
        read_numbers(sizes, name, sizes.shape)
    return b * N - m * np.log(N) + a * P - r * np.log(P)


def cycle(pair: System, start: ArrayLike) -> pd.Series:
    r"""The cycle through the sizes ``start``, from the full equations.

    Returns its ``period``, the ``lag`` from the peak of the prey to that of the predators, and
    the two peaks, ``most_prey`` and ``most_predators``. For a small cycle the period is close
    to :math:`2\pi / \sqrt{rm}` and the lag to a quarter of it.

    >>> cycle(model(r=1, a=0.01, m=0.5, b=0.002), (300, 100)).round(3).to_dict()
    {'period': 8.905, 'lag': 2.077, 'most_prey': 300.0, 'most_predators': 113.892}
    """
    r, a, m, b = _undamped(pair)
    centre = np.array([m / b, r / a])
    logs = np.log(read_numbers(start, "start") / centre)
    if np.abs(logs).max() < 1e-9:
        raise tr(
            "The start is the equilibrium, ({prey:g}, {predators:g}), where nothing moves. Start "
            "away from it."
        ).error(prey=centre[0], predators=centre[1])
    height = (np.expm1(logs) - logs) @ (1, r / m)
    peak = brentq(lambda u: math.expm1(u) - u - height, 0, math.log1p(height) + 2, xtol=1e-15)

    def follow(state: ArrayLike, species: int, direction: int) -> tuple[float, np.ndarray]:
        """The time and the state when a species next passes its equilibrium size."""
        path = integrate(
            lambda _, x: (-r * np.expm1(x[1]), m * np.expm1(x[0])),
            (0, math.inf),
            state,
            events=stop_at(lambda _, x: x[species], direction),
            atol=1e-12 * min(peak, 1),
        )
        return path.t[-1], path.y[:, -1]

    lag, top = follow((peak, 0), species=0, direction=-1)
    rest, _ = follow(top, species=1, direction=1)
    most = centre * np.exp([peak, top[1]])
    return pd.Series([lag + rest, lag, *most], ["period", "lag", "most_prey", "most_predators"])


def fit(counts: pd.DataFrame) -> pd.Series:
    """Fit the model to counts, by least squares on their logarithms.

    ``counts`` is indexed by time, with the prey in its first column and the predators in its
    second. The result holds ``r a m b``, and the fitted ``prey`` and ``predators`` at the first
    time. The search starts from a regression of each species' growth on the other's numbers.
    It finds the nearest minimum, which over many irregular cycles may not be the lowest.

    Raises
    ------
    ValueError
        If the input is bad, the counts do not turn as prey and predators do, or the fit does
        not converge.
    """
    times, sizes = read_counts(counts, log=True)
    if len(times) < 5:
        message = tr("Six parameters need five times or more, not {count}. Add rows.")
        raise message.error(count=len(times))
    growth = np.diff(np.log(sizes), axis=0) / np.diff(times)[:, None]
    means = (sizes[1:] + sizes[:-1]) / 2
    others = (means - means.mean(axis=0))[:, ::-1]
    links = (others * growth).sum(axis=0)
    if not links[0] < 0 < links[1]:
        prey, predators = counts.columns
        raise tr(
            "The model cannot be fitted: it needs {prey} to grow less when {predators} is high, "
            "and {predators} to grow more when {prey} is high. Put the prey in the first column, "
            "and give at least one whole cycle."
        ).error(prey=prey, predators=predators)
    a, b = np.abs(links) / (others**2).sum(axis=0)
    guess = model(r=a * means[:, 1].mean(), a=a, m=b * means[:, 0].mean(), b=b)
    best = fit_system(
        _in_step(guess, times, sizes), times, sizes, free=[0, 3, 1, 4, 6, 7], log=True
    )
    return pd.Series(np.abs(best), ["r", "a", "m", "b", "prey", "predators"])


def _in_step(guess: System, times: np.ndarray, sizes: np.ndarray) -> System:
    """The guess, sped up or slowed to match the counts: noise makes the regression too slow."""
    elapsed, speeds = times - times[0], np.geomspace(0.5, 5, 400)
    grid = np.linspace(0, speeds[-1] * elapsed[-1], 50 * len(times))
    path = np.log(trajectory(guess, sizes[0], grid).to_numpy())
    misses = [
        np.interp(np.outer(speeds, elapsed), grid, path[:, i]) - np.log(sizes[:, i]) for i in (0, 1)
    ]
    speed = speeds[np.square(misses).sum(axis=(0, 2)).argmin()]
    return System(guess.rates * speed, guess.effects * speed, guess.names)


def _undamped(pair: System) -> tuple[float, float, float, float]:
    checks.made_by("predation.model", System, pair=pair)
    r, a, m, b = pair.rates[0], -pair.effects[0, 1], -pair.rates[1], pair.effects[1, 0]
    if np.diag(pair.effects).any() or min(r, a, m, b) <= 0:
        raise tr(
            "Only prey and predators with no carrying capacity have closed cycles and an "
            "invariant. Use predation.model, without K."
        ).error()
    return r, a, m, b
