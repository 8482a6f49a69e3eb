"""A logistic stock that is fished: ``dN/dt = r N (1 - N / K) - quota - fishing_rate N``."""

import itertools
import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from ..core import checks, tr
from ..core.checks import TimeSeries
from .series_fitting import best_fit

_FLOOR = 1e-9


def equilibria(r: float, K: float, quota: float) -> tuple[float, ...]:
    """The stocks whose growth just replaces ``quota``: the unstable one, then the stable.

    They are ``K / 2 (1 ± sqrt(1 - quota / MSY))``, where ``MSY = r K / 4``. At the MSY the
    two are equal. Above it there are none, and the result is empty.

    >>> equilibria(r=0.5, K=800, quota=75), equilibria(r=0.5, K=800, quota=101)
    ((200.0, 600.0), ())
    """
    checks.positive(r=r, K=K)
    checks.not_negative(quota=quota)
    spare = 1 - quota / (r * K / 4)
    if spare < -1e-14:  # Not for a quota that is the MSY, but for rounding.
        return ()
    root = math.sqrt(max(spare, 0))
    return float(K / 2 * (1 - root)), float(K / 2 * (1 + root))


def simulate(
    t: ArrayLike, start: float, r: float, K: float, *, quota: float = 0, fishing_rate: float = 0
) -> pd.DataFrame:
    """Follow a fished stock that is ``start`` at the first of the dates ``t``.

    Parameters
    ----------
    t : array
        Dates in years, in rising order.
    start, r, K : float
        The first stock, and the growth rate and carrying capacity without fishing.
    quota : float
        A fixed catch a year, in the unit of the stock.
    fishing_rate : float
        A catch a year per unit of stock, as a constant effort gives.

    Returns
    -------
    DataFrame
        By date, the ``stock`` and the ``catch`` a year. Once the stock is exhausted, both
        stay at zero.

    Examples
    --------
    >>> simulate([0, 50], 800, r=0.5, K=800, quota=150).stock.tolist()
    [800.0, 0.0]
    """
    checks.positive(r=r, K=K)
    checks.not_negative(start=start, quota=quota, fishing_rate=fishing_rate)
    dates = checks.times(t, "t").astype(float)

    def slope(_t: float, share: np.ndarray) -> np.ndarray:
        return (r * (1 - share) - fishing_rate) * share - quota / K

    def exhausted(_t: float, share: np.ndarray) -> float:
        return share[0]

    exhausted.terminal = True  # type: ignore[attr-defined]
    stock = np.zeros_like(dates)
    if start > 0:
        path = solve_ivp(
            slope,
            dates[[0, -1]],
            [start / K],
            method="DOP853",
            t_eval=dates,
            events=exhausted,
            rtol=1e-11,
            atol=1e-14 * min(start / K, 1),
        )
        if not path.success:
            message = tr("The stock could not be followed: {cause} Check the units.")
            raise message.error(cause=path.message)
        stock[: len(path.t)] = K * np.maximum(path.y[0], 0)
    catch = np.where(stock > 0, quota + fishing_rate * stock, 0)
    return pd.DataFrame({"stock": stock, "catch": catch}, index=pd.Index(dates, name="t"))


def fit(catch: TimeSeries, cpue: TimeSeries) -> pd.Series:
    """Fit Schaefer's model to a fishery's catches and its catch per unit of effort.

    The stock is ``K`` at the start of the first year. Each year it gains ``r N (1 - N / K)``
    and loses the catch. The fit makes ``q N`` as close as it can to ``cpue``, by least
    squares on the logarithms.

    Parameters
    ----------
    catch : Series or dict
        The catch of every year, with no gap.
    cpue : Series or dict
        The catch per unit of effort, in at least four of those years.

    Returns
    -------
    Series
        ``r``, ``K``, the catchability ``q``, and ``MSY = r K / 4``. If the data do not fix
        them, a ``ValueError`` says so. The best fit may still be a poor one: plot it.
    """
    catches, index = (
        checks.dated(catch, "catch", zero=True),
        checks.dated(cpue, "cpue", repeats=True),
    )
    checks.every_year(catches.index, "catch")
    checks.covers(index.index, catches, "catch")
    rows = catches.index.get_indexer(index.index)
    if index.index.nunique() < 4:
        raise tr("The model has three parameters. Give cpue for four years or more.").error()
    largest = catches.max()
    checks.not_all_zero(catch=catches)
    taken, observed = catches.to_numpy() / largest, np.log(index.to_numpy())

    def shares(point: np.ndarray) -> np.ndarray:
        """N / K by year, with a floor so that a bad guess still has a logarithm."""
        r, ceiling = np.exp(point)
        path = [1.0]
        for removed in taken[:-1] / ceiling:
            path.append(max(_FLOOR, path[-1] + r * path[-1] * (1 - path[-1]) - removed))
        return np.array(path)

    def errors(point: np.ndarray) -> np.ndarray:
        gaps = observed - np.log(shares(point)[rows])
        return gaps - gaps.mean()  # The best q takes up the mean.

    failure = tr(
        "The fit did not converge: no one logistic stock explains these data. They should begin "
        "with the fishery, and show cpue falling under heavy catches and rising under light ones."
    )
    trials = itertools.product(np.geomspace(0.02, 1.9, 20), np.geomspace(1.2, 300, 40))
    point = best_fit(errors, np.log(list(trials)), failure)
    r, K = np.exp(point) * [1, largest]
    # From r = 2, yearly steps oscillate by themselves and no longer follow the logistic.
    if r >= 2 or shares(point).min() <= _FLOOR:
        raise failure.error()
    q = np.exp(np.mean(observed - np.log(K * shares(point)[rows])))
    return pd.Series({"r": r, "K": K, "q": q, "MSY": r * K / 4})
