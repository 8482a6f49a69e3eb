"""Lee and Carter's forecast of death rates, with its uncertainty."""

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from ..core import checks, read_schedule, tr
from ..core.lifetable import life_expectancy

# Two yearly steps are the fewest that have a standard deviation.
_FEWEST_YEARS = 3


class LeeCarter(NamedTuple):
    """A fitted model, ``ln m(x, t) = a(x) + b(x) k(t)``."""

    #: The mean logarithm of the rate, by age.
    a: pd.Series
    #: The response of each age to the index. It adds up to 1.
    b: pd.Series
    #: The index of mortality, by year. It adds up to 0.
    k: pd.Series
    #: The mean step of ``k`` in one year.
    drift: float
    #: The standard deviation of such a step.
    sigma: float
    #: The observed rates of the last year, by age.
    last_rates: pd.Series


def lee_carter(mx: pd.DataFrame) -> LeeCarter:
    """Fit ``ln m(x, t) = a(x) + b(x) k(t)`` by singular value decomposition.

    Parameters
    ----------
    mx : DataFrame
        Positive deaths per person-year: a row an age group, a column a calendar year,
        with none missing, or years evenly spaced, such as every fifth. The last age group is open.

    Returns
    -------
    LeeCarter
        The least-squares fit. ``k`` is not adjusted afterwards to match total deaths or
        life expectancy, as it is in some versions of the method.

    Examples
    --------
    >>> mx = pd.DataFrame({2000: [0.04, 0.2], 2001: [0.02, 0.1], 2002: [0.01, 0.05]})
    >>> fit = lee_carter(mx)
    >>> fit.b.round(2).tolist(), round(fit.drift, 3)
    ([0.5, 0.5], -1.386)
    """
    observed = _checked_surface(mx)
    logs = np.log(observed.to_numpy())
    a = logs.mean(axis=1)
    u, s, vt = np.linalg.svd(logs - a[:, None], full_matrices=False)
    if s[0] < 1e-10:
        raise tr(
            "mx is the same in every year, so there is no trend to fit. Check that each column "
            "holds its own year."
        ).error()
    scale = u[:, 0].sum()
    if abs(scale) < 1e-8:
        raise tr(
            "The rises at some ages cancel the falls at others, so b cannot add up to 1. Fit a "
            "longer period, or fewer ages."
        ).error()
    k, width = s[0] * vt[0] * scale, observed.columns[1] - observed.columns[0]
    return LeeCarter(
        a=pd.Series(a, observed.index, name="a"),
        b=pd.Series(u[:, 0] / scale, observed.index, name="b"),
        k=pd.Series(k, observed.columns, name="k"),
        drift=float(np.diff(k).mean() / width),
        sigma=float(np.diff(k).std(ddof=1) / np.sqrt(width)),
        last_rates=observed.iloc[:, -1],
    )


def forecast_index(fit: LeeCarter, until: int) -> pd.DataFrame:
    """Forecast ``k`` as a random walk with drift.

    After ``n`` steps observed over ``T`` years, the forecast ``h`` years ahead is
    ``k(last) + h drift``. Its standard error, ``sigma sqrt(h + h² / T)``, covers the shocks to
    come and the error in the drift. The 95 % interval uses Student's distribution with ``n - 1``
    degrees of freedom.

    Parameters
    ----------
    fit : LeeCarter
        From :func:`lee_carter`.
    until : int
        The last year to forecast.

    Returns
    -------
    DataFrame
        By year, from the first after the fit: ``central lower upper``.

    Examples
    --------
    >>> mx = pd.DataFrame(np.exp([[-1, -2, -2, -4]]), columns=range(2000, 2004))
    >>> forecast_index(lee_carter(mx), 2004).round(2).loc[2004].tolist()
    [-2.75, -7.72, 2.22]
    """
    years = _future_years(fit, until)
    h, n = np.arange(1, len(years) + 1), len(fit.k) - 1
    central = fit.k.iloc[-1] + h * fit.drift
    margin = stats.t.ppf(0.975, n - 1) * fit.sigma * np.sqrt(h + h**2 / np.ptp(fit.k.index))
    columns = {"central": central, "lower": central - margin, "upper": central + margin}
    return pd.DataFrame(columns, years)


def simulate_index(
    fit: LeeCarter, until: int, paths: int = 1000, seed: int | None = None
) -> pd.DataFrame:
    """Draw possible futures of ``k``: a row a year, a column a path.

    Each path draws its own ``sigma`` and its own drift, as uncertain as the fit leaves
    them, and then its yearly shocks. In any year, the paths therefore spread as
    :func:`forecast_index` says. The same ``seed`` gives the same paths.

    Examples
    --------
    >>> mx = pd.DataFrame(np.exp([[-1, -2, -2, -4]]), columns=range(2000, 2004))
    >>> simulate_index(lee_carter(mx), 2010, paths=50, seed=1).shape
    (7, 50)
    """
    years = _future_years(fit, until)
    checks.whole(1, paths=paths)
    paths = int(paths)
    rng, n = checks.generator(seed), len(fit.k) - 1
    sigma = fit.sigma * np.sqrt((n - 1) / rng.chisquare(n - 1, paths))
    drift = rng.normal(fit.drift, sigma / np.sqrt(np.ptp(fit.k.index)))
    steps = rng.normal(drift, sigma, (len(years), paths))
    return pd.DataFrame(fit.k.iloc[-1] + steps.cumsum(axis=0), years)


def rates(fit: LeeCarter, k: pd.Series) -> pd.DataFrame:
    """Turn one path of ``k`` into death rates: a row an age, a column a year.

    They jump off from the last observed rates: ``m(x, last) exp(b(x) (k - k(last)))``.

    Parameters
    ----------
    fit : LeeCarter
        From :func:`lee_carter`.
    k : Series
        The index by year, such as ``forecast_index(fit, 2050).central``.

    Examples
    --------
    >>> mx = pd.DataFrame({2000: [0.04, 0.2], 2001: [0.02, 0.1], 2002: [0.01, 0.05]})
    >>> fit = lee_carter(mx)
    >>> rates(fit, forecast_index(fit, 2003).central)[2003].round(3).tolist()
    [0.005, 0.025]
    """
    checks.made_by("lee_carter(mx)", LeeCarter, fit=fit)
    if not isinstance(k, pd.Series):
        raise tr("k must be one path: a Series by year, such as forecast.central.").error()
    return _rates(fit, _finite(k)[None, :]).set_axis(k.index, axis="columns")


def forecast_expectancy(
    fit: LeeCarter, until: int, *, age: float = 0, sex: str | None = None
) -> pd.DataFrame:
    """Forecast period life expectancy at ``age``, starting from the last observed rates.

    The bounds are the life expectancies at the bounds of :func:`forecast_index`. They
    leave out the errors in ``a`` and ``b``, and whatever the model does not reproduce.

    Returns
    -------
    DataFrame
        By year: ``central lower upper``, in years of life.

    Examples
    --------
    >>> mx = pd.DataFrame({2000: [0.08], 2001: [0.04], 2002: [0.02]})
    >>> forecast_expectancy(lee_carter(mx), 2003).central.round().tolist()
    [100.0]
    """
    index = forecast_index(fit, until)
    central, *ends = (np.asarray(life_expectancy(rates(fit, index[c]), age, sex)) for c in index)
    lower, upper = np.sort(ends, axis=0)
    if (folded := (central < lower - 1e-9) | (central > upper + 1e-9)).any():
        raise tr(
            "In {year}, life expectancy rises and then falls as k moves, because b is negative at "
            "some ages. The bounds of k give no interval: fit a longer period, or forecast fewer "
            "years."
        ).error(year=index.index[folded][0])
    return pd.DataFrame({"central": central, "lower": lower, "upper": upper}, index.index)


def cohort_expectancy(
    fit: LeeCarter, k: pd.Series | pd.DataFrame, born: int, sex: str | None = None
) -> float | pd.Series:
    """Life expectancy of a cohort at the fit's first age, starting from observed rates.

    The cohort meets, at age ``x``, the rate of the year ``born + x``.

    Parameters
    ----------
    fit : LeeCarter
        Fitted to single years of age.
    k : Series or DataFrame
        The index by year, to the end of the cohort's life. A DataFrame holds one path a
        column, as from :func:`simulate_index`.
    born : int
        The year of birth.
    sex : {"female", "male", "total"}, optional
        As in :func:`~demolib.life_table`.

    Returns
    -------
    float or Series
        A float for a Series; for a DataFrame, one value a path.

    Examples
    --------
    >>> mx = pd.DataFrame({2000: [0.08], 2001: [0.04], 2002: [0.02]})
    >>> fit = lee_carter(mx)
    >>> round(cohort_expectancy(fit, forecast_index(fit, 2010).central, born=2004))
    200
    """
    checks.made_by("lee_carter(mx)", LeeCarter, fit=fit)
    ages = fit.b.index
    checks.equal_widths(ages, 1, "fit")
    checks.whole(0, born=born)
    if not isinstance(k, pd.Series | pd.DataFrame):
        raise tr("k has no years. Take it from forecast_index or simulate_index.").error()
    years = ages + int(born)
    checks.covers(years, k, "k")
    paths = pd.DataFrame(k).loc[years]
    mx = _rates(fit, _finite(paths)).set_axis(paths.columns, axis="columns")
    return life_expectancy(mx if k.ndim == 2 else mx.iloc[:, 0], ages[0], sex)


def _rates(fit: LeeCarter, k: np.ndarray) -> pd.DataFrame:
    """``k`` has one row, which serves every age, or a row for each age."""
    b = fit.b.to_numpy()
    a = np.log(fit.last_rates.to_numpy()) - b * fit.k.iloc[-1]
    return pd.DataFrame(np.exp(a[:, None] + b[:, None] * k), fit.b.index)


def _finite(k: Any) -> np.ndarray:
    values = checks.numbers(k, "k")
    if not len(k) or k.index.has_duplicates or pd.to_numeric(k.index, errors="coerce").hasnans:
        raise tr("k must have each year once. Take it from forecast_index.").error()
    if len(bad := np.argwhere(~np.isfinite(values))):
        message = tr("k is missing or infinite in {year}. Give it a value.")
        raise message.error(year=k.index[bad[0, 0]])
    return values


def _future_years(fit: LeeCarter, until: int) -> pd.Index:
    checks.made_by("lee_carter(mx)", LeeCarter, fit=fit)
    last = fit.k.index[-1]
    if not (isinstance(until, Integral) and until > last):
        raise tr(
            "until is {until!r}, but the fit ends in {last}. Give a later calendar year, not a "
            "number of years."
        ).error(until=until, last=last)
    return pd.RangeIndex(last + 1, until + 1, name="year")


def _checked_surface(mx: pd.DataFrame) -> pd.DataFrame:
    surface = read_schedule(checks.surface(mx, "mx", yearly=_FEWEST_YEARS, periods=True), "mx")
    # No age reaches 1000, so this catches columns that are ages or positions.
    checks.whole(1000, year=surface.columns[0])
    checks.has_logarithm(surface, "mx")
    return checks.death_rates(surface)
