"""Logistic growth, ``dN/dt = r N (1 - N / K)``: its curve, and two ways to fit it."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from ..core import checks, tr
from ..core.checks import TimeSeries
from .series_fitting import best_fit


def curve(t: ArrayLike, r: float, K: float, midpoint: float) -> np.ndarray:
    """The S-shaped curve ``K / (1 + exp(-r (t - midpoint)))`` at the dates ``t``.

    The result of a fit can be passed whole: ``curve(t, **fit(counts))``.

    >>> curve([1900, 2000], r=0.03, K=200, midpoint=1900).round(1).tolist()
    [100.0, 190.5]
    """
    checks.positive(r=r, K=K)
    checks.finite(midpoint=midpoint)
    return K * expit(r * (checks.numbers(t, "t") - midpoint))


def from_start(t: ArrayLike, start: float, r: float, K: float) -> np.ndarray:
    """The population at the times ``t`` after it was ``start``, which may exceed ``K``.

    ``N(t) = K / (1 + (K / start - 1) exp(-r t))``.

    >>> float(from_start(4, start=5, r=2.309, K=375).round(2))
    372.31
    """
    checks.positive(r=r, K=K)
    checks.not_negative(start=start)
    times = checks.numbers(t, "t")
    if not (times >= 0).all():
        raise tr("t is the time since the start, so it must be zero or more.").error()
    if start == 0:
        return np.zeros_like(times)
    return K / (1 + (K / start - 1) * np.exp(-r * times))


def three_points(counts: TimeSeries) -> pd.Series:
    """The logistic curve through three rising counts at equally spaced dates.

    Returns ``r``, ``K`` and ``midpoint``, the date at which the population is ``K / 2``.

    >>> round(float(three_points({1790: 3.929, 1850: 23.192, 1910: 91.972})["K"]))
    197
    """
    series = checks.dated(counts, "counts", repeats=True)
    gaps = np.diff(series.index)
    if len(series) != 3 or gaps[0] == 0 or not math.isclose(gaps[0], gaps[1]):
        raise tr(
            "counts has the dates {dates}, but this method needs exactly three, equally spaced. "
            "For more dates, use fit."
        ).error(dates=series.index.tolist())
    first, middle, last = series
    if not first < middle < last:
        raise tr("The counts must rise from each date to the next to lie on an S curve.").error()
    if first / middle * last / middle > 1 - 1e-12:
        raise tr(
            "The growth rate is no lower in the second period than in the first, so these counts "
            "point to no ceiling. Choose dates between which growth has slowed."
        ).error()
    drop, next_drop = 1 / first - 1 / middle, 1 / middle - 1 / last
    r = math.log(drop / next_drop) / gaps[0]
    still_to_drop = drop * next_drop / (drop - next_drop)  # 1 / middle - 1 / K
    K = 1 / (1 / middle - still_to_drop)
    midpoint = series.index[1] + math.log(K * still_to_drop) / r
    return pd.Series({"r": r, "K": K, "midpoint": midpoint})


def fit(counts: TimeSeries) -> pd.Series:
    """The rising logistic curve with the least sum of squared differences from ``counts``.

    Parameters
    ----------
    counts : Series or dict
        The population by date, at three dates or more. A date may have several counts.

    Returns
    -------
    Series
        ``r``, ``K`` and ``midpoint``. If the counts do not fix them, as when growth has not
        yet slowed, a ``ValueError`` says so.

    Examples
    --------
    >>> fit({0: 10, 1: 25, 2: 50, 3: 75, 4: 90}).round(3).to_dict()
    {'r': 1.099, 'K': 100.0, 'midpoint': 2.0}
    """
    series = checks.dated(counts, "counts", repeats=True)
    if series.index.nunique() < 3:
        raise tr("A logistic curve has three parameters. Give three dates or more.").error()
    origin, span, largest = series.index[0], np.ptp(series.index), series.max()
    t, shares = (series.index.to_numpy(float) - origin) / span, series.to_numpy() / largest
    if np.ptp(shares) == 0 or np.polyfit(t, shares, 1)[0] <= 1e-12:
        raise tr("The counts do not rise, so no S curve fits them. Keep a rising period.").error()

    def errors(point: np.ndarray) -> np.ndarray:
        log_r, log_ceiling, midpoint = point
        return np.exp(log_ceiling) * expit(np.exp(log_r) * (t - midpoint)) - shares

    failure = tr(
        "The fit did not converge: these counts do not fix r, K and the midpoint. Give dates "
        "that show both the rise and its slowing down."
    )
    log_r, log_ceiling, midpoint = best_fit(errors, _guesses(t, shares), failure)
    r, K = np.exp(log_r) / span, np.exp(log_ceiling) * largest
    return pd.Series({"r": r, "K": K, "midpoint": origin + span * midpoint})


def _guesses(t: np.ndarray, shares: np.ndarray) -> Iterator[tuple[float, float, float]]:
    """For each trial ceiling, the straight line through the logits."""
    for ceiling in 1 + np.geomspace(1e-3, 30, 16):
        p = shares / ceiling
        slope, level = np.polyfit(t, logit(p), 1, w=p * (1 - p))
        if slope > 0:
            yield math.log(slope), math.log(ceiling), -level / slope
    yield math.log(5), 0, 0.5
