r"""Laws of mortality, fitted by maximum likelihood to counts or to lifetimes.

=============== ========================= ==========
Law             Force of mortality        Parameters
=============== ========================= ==========
``exponential`` :math:`c`                 c
``gompertz``    :math:`a e^{bx}`          a, b
``makeham``     :math:`c + a e^{bx}`      a, b, c
``weibull``     :math:`(k/s) (x/s)^{k-1}` k, s
=============== ========================= ==========

The age :math:`x` is counted from birth, whatever range of ages is fitted.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar
from scipy.special import exprel

from ..core import checks, guards, tr
from ..core.ages import Schedule, last_end, read_schedule, widths
from ..core.lifetimes import blur

_PARAMETERS = {"exponential": "c", "gompertz": "ab", "makeham": "abc", "weibull": "ks"}
_WIDEST_GROUP = 5
_MOST_STEPS = 200


class Fit(NamedTuple):
    """A law with its parameters, as :func:`fit_counts` and :func:`fit_lifetimes` return it.

    ``log_likelihood`` leaves out the terms that are the same for every law. ``slope_se`` is
    the standard error of ``b`` or ``k``, if chance alone scatters the deaths about the law.
    """

    law: str
    parameters: dict[str, float]
    log_likelihood: float = math.nan
    slope_se: float = math.nan


def hazard(fit: Fit, age: ArrayLike) -> Any:
    r"""The force of mortality :math:`\mu(x)` of a law, at one exact age or several.

    >>> round(float(hazard(Fit("gompertz", {"a": 0.001, "b": math.log(2) / 8}), 24)), 6)
    0.008
    """
    checks.made_by("fit_counts or fit_lifetimes", Fit, fit=fit)
    x, p = _exact_ages(age), fit.parameters
    if fit.law == "weibull":
        with np.errstate(divide="ignore"):
            return p["k"] / p["s"] * (x / p["s"]) ** (p["k"] - 1)
    return p.get("c", 0) + p.get("a", 0) * np.exp(p.get("b", 0) * x)


def cumulative_hazard(fit: Fit, age: ArrayLike) -> Any:
    r"""The integral :math:`H(x)` of the force of mortality from birth to an exact age.

    It is :math:`cx + (a/b)(e^{bx} - 1)`, or :math:`(x/s)^k` for Weibull's law. The chance of
    surviving from :math:`x` to :math:`y` is :math:`e^{H(x) - H(y)}`.

    >>> float(cumulative_hazard(Fit("weibull", {"k": 2, "s": 10}), 30))
    9.0
    """
    checks.made_by("fit_counts or fit_lifetimes", Fit, fit=fit)
    x, p = _exact_ages(age), fit.parameters
    if fit.law == "weibull":
        return (x / p["s"]) ** p["k"]
    return x * (p.get("c", 0) + p.get("a", 0) * exprel(p.get("b", 0) * x))


def fit_counts(law: str, deaths: Schedule, exposure: Schedule, ages: tuple[int, int]) -> Fit:
    r"""Fit a law to deaths and person-years by age, by Poisson likelihood.

    Maximises :math:`\sum D_x \ln m_x - m_x PY_x`, where :math:`m_x` is the force of mortality
    in the middle of the age group. That is an approximation: on human adults it lowers ``b``
    by about 1 % with five-year groups, and by under 0.1 % with single years.

    Parameters
    ----------
    law : {"exponential", "gompertz", "makeham", "weibull"}
        Makeham's ``c`` is kept from being negative. Where it comes out as 0, the fit is
        Gompertz's.
    deaths, exposure : schedule
        Groups with no deaths count like any other. The last row is an open group, unless its
        label is a range such as ``"85-89"``.
    ages : (int, int)
        The first and last completed ages to fit. They must cover whole groups, none of them
        open or wider than five years.

    Raises
    ------
    ValueError
        If the input is bad, the likelihood has no finite maximum or the search fails.

    Examples
    --------
    >>> deaths = {"60-64": 10, "65-69": 20, "70-74": 40}
    >>> fit = fit_counts("gompertz", deaths, dict.fromkeys(deaths, 1000), ages=(60, 74))
    >>> round(math.log(2) / fit.parameters["b"], 3)
    5.0
    """
    checks.choice(_PARAMETERS, law=law)
    rows = _read_counts(deaths, exposure, ages)
    if len(rows) < (needed := len(_PARAMETERS[law])):
        raise tr(
            "The {law} law has {needed} parameters, but ages {first} to {last} hold only {count} "
            "group(s) with person-years. Fit a wider range."
        ).error(law=law, needed=needed, first=ages[0], last=ages[1], count=len(rows))
    x, died, lived = (rows[column].to_numpy() for column in ("middle", "deaths", "exposure"))

    def log_exposure(slope: float) -> float:
        return float(np.logaddexp.reduce(_log_shape(law, slope, x) + np.log(lived)))

    return _fit(law, x[died > 0], died[died > 0], lived.sum(), log_exposure, np.ptp(x))


def fit_lifetimes(
    law: str, time: ArrayLike, event: ArrayLike | None = None, entry: ArrayLike | None = None
) -> Fit:
    r"""Fit a law to individual lifetimes, which may be censored or start late.

    Maximises the sum of :math:`\ln \mu(t)` over the deaths, minus the sum of
    :math:`H(t) - H(\text{entry})` over everybody.

    Parameters
    ----------
    law : {"exponential", "gompertz", "weibull"}
        Makeham's law is refused: its likelihood is infinite when the oldest person dies.
    time : array
        The exact age at death or censoring. The parameters come out in its unit.
    event : array, optional
        1 for a death and 0 for a censored life. By default everybody dies.
    entry : array, optional
        The exact age from which each person is observed, by default 0.

    Raises
    ------
    ValueError
        If the input is bad, the likelihood has no finite maximum or the search fails.

    Examples
    --------
    >>> fit_lifetimes("exponential", [2, 3, 5], event=[1, 1, 0]).parameters
    {'c': 0.2}
    """
    checks.choice(_PARAMETERS, law=law)
    if law == "makeham":
        raise tr(
            "Makeham's likelihood for individual lifetimes can grow without limit, by a spike at "
            "the last death. Count deaths and person-years by age, and use fit_counts."
        ).error()
    nobody = np.zeros(np.size(time))
    lives = checks.lives(
        time, nobody + 1 if event is None else event, nobody if entry is None else entry
    )
    end, died, start = np.asarray(lives[0], float), lives[1], np.asarray(lives[2], float)
    stay = end - start
    if (instant := stay <= blur(end.max())).any():
        return fit_lifetimes(law, end, died, np.where(instant, end, start))

    def log_exposure(slope: float) -> float:
        # The integral of the shape over each stay, in forms that cannot overflow.
        if law == "weibull":
            with np.errstate(divide="ignore"):
                part = -np.expm1(slope * np.log(start / end)) / slope
            return float(np.logaddexp.reduce(slope * np.log(end) + np.log(part)))
        part = stay * exprel(-abs(slope) * stay)
        return float(np.logaddexp.reduce(np.maximum(slope * start, slope * end) + np.log(part)))

    span = end.max() - start.min()
    return _fit(law, end[died], np.ones(died.sum()), stay.sum(), log_exposure, span)


def residuals(
    fit: Fit, deaths: Schedule, exposure: Schedule, ages: tuple[int, int]
) -> pd.DataFrame:
    r"""Observed and expected deaths by age, and Pearson's residual :math:`(D - E)/\sqrt{E}`.

    The data are read as in :func:`fit_counts`, but ``ages`` need not be the fitted range.

    >>> constant = Fit("exponential", {"c": 0.1})
    >>> residuals(constant, {"60-64": 120}, {"60-64": 1000}, (60, 64)).loc[60].to_dict()
    {'deaths': 120.0, 'expected': 100.0, 'residual': 2.0}
    """
    rows = _read_counts(deaths, exposure, ages)
    expected = rows.exposure * hazard(fit, rows.middle)
    residual = (rows.deaths - expected) / np.sqrt(expected)
    return rows[["deaths"]].assign(expected=expected, residual=residual)


def _log_shape(law: str, slope: float, x: np.ndarray) -> np.ndarray:
    """The logarithm of the part of the hazard that varies with age, up to a constant."""
    return (slope - 1) * np.log(x) if law == "weibull" else slope * x


def _fit(
    law: str,
    x: np.ndarray,
    deaths: np.ndarray,
    person_years: float,
    log_exposure: Callable[[float], float],
    span: float,
) -> Fit:
    """Fit ``deaths`` at ages ``x``. ``log_exposure`` is ln of the shape summed over all time.

    At the maximum, expected deaths equal observed deaths. That fixes the level for any slope,
    so only the slope is searched for, and no starting values are needed.
    """
    total = float(deaths.sum())
    if total == 0:
        raise tr(
            "There are no deaths to fit, so the likelihood has no finite maximum. Use more ages, "
            "more years or more people."
        ).error()
    shares, rate = deaths / total, total / float(person_years)
    constant = total * (math.log(rate) - 1)
    if law == "exponential":
        return Fit(law, {"c": rate}, constant)

    def profile(slope: float) -> tuple[float, float]:
        """The gain in log-likelihood per death over a constant rate, and ``c / rate``."""
        log_ratio = _log_shape(law, slope, x) - log_exposure(slope) + math.log(person_years)
        flat = _background_share(np.exp(log_ratio), shares) if law == "makeham" else 0.0
        if flat:
            log_ratio = np.log(flat + (1 - flat) * np.exp(log_ratio))
        return float(shares @ log_ratio), flat

    if law == "weibull":
        slopes = np.geomspace(1e-4, 1e4, 41)
    else:
        # Makeham's likelihood can have several peaks, so it needs the finer grid.
        slopes = np.sinh(np.linspace(-9, 9, 181 if law == "makeham" else 41)) / span
    slope, gain, curvature = _summit(law, lambda value: profile(value)[0], slopes)
    flat = profile(slope)[1]
    log_level = math.log(total * (1 - flat)) - log_exposure(slope)
    log_size = (math.log(slope) - log_level) / slope if law == "weibull" else log_level
    if abs(log_size) > 600:
        raise tr(
            "The best {law} law is too extreme to be written as numbers: the deaths are packed at "
            "one end of the ages. Use more deaths or a wider range of ages."
        ).error(law=law)
    size = math.exp(log_size)
    values = {"a": size, "b": slope, "c": flat * rate, "k": slope, "s": size}
    parameters = {name: values[name] for name in _PARAMETERS[law]}
    return Fit(law, parameters, constant + total * gain, 1 / math.sqrt(total * curvature))


def _background_share(ratio: np.ndarray, shares: np.ndarray) -> float:
    """The share of deaths, from 0 to 1, that is best given to Makeham's constant."""

    def derivative(flat: float) -> float:
        return float(shares @ ((1 - ratio) / (flat + (1 - flat) * ratio)))

    least = 1e-12
    if derivative(least) <= 0:
        return 0.0
    return 1.0 if derivative(1) >= 0 else float(brentq(derivative, least, 1, xtol=1e-15))


def _summit(
    law: str, height: Callable[[float], float], slopes: np.ndarray
) -> tuple[float, float, float]:
    """The best slope, with the height and the downward curvature there."""
    heights = np.array([height(slope) for slope in slopes])
    best = int(np.clip(heights.argmax(), 1, len(slopes) - 2))
    low, high = slopes[best - 1], slopes[best + 1]
    options = {"xatol": 1e-10 * (high - low), "maxiter": _MOST_STEPS}
    found = minimize_scalar(lambda s: -height(s), bounds=(low, high), options=options)
    if not found.success:
        raise tr(
            "The {law} fit did not converge in {most_steps} steps. Try another range of ages, or a "
            "simpler law."
        ).error(law=law, most_steps=_MOST_STEPS)
    slope, top, step = float(found.x), -float(found.fun), 1e-3 * (high - low)
    curvature = (2 * top - height(slope - step) - height(slope + step)) / step**2
    if not (top > max(heights[0], heights[-1]) + 1e-10 and curvature > 0):
        raise tr(
            "The {law} likelihood has no finite maximum that fixes its parameters. The deaths may "
            "all be at one end of the ages, or the rates may not rise or fall as this law does. "
            "Use more deaths, another range of ages or a simpler law."
        ).error(law=law)
    # A search on heights finds a peak to only eight digits, and machines differ in the rest.
    # One step of Newton's method, with a five-point slope, settles them.
    near, far = (height(slope + h) - height(slope - h) for h in (step, 2 * step))
    return float(slope + (8 * near - far) / (12 * step * curvature)), top, curvature


def _exact_ages(age: ArrayLike) -> np.ndarray:
    x = checks.numbers(age, "age")
    if (bad := ~np.isfinite(x) | (x < 0)).any():
        checks.not_negative(age=x[bad][0])
    return x


def _with_widths(data: Schedule, name: str) -> tuple[pd.Series, np.ndarray]:
    """A schedule and the width of each group. Unlike a life table's, the last may be closed."""
    values = checks.schedule(data, name, partial=True)
    series = pd.Series(data).rename_axis("age")
    end = last_end(series)
    if end is not None and end < math.inf:
        series = pd.concat([series, pd.Series({f"{end:g}+": 0})])
    return values, widths(read_schedule(series, name).index)[: len(values)]


def _read_counts(deaths: Schedule, exposure: Schedule, ages: tuple[int, int]) -> pd.DataFrame:
    """The groups within ``ages`` in which somebody lived: deaths, exposure and middle age."""
    (died, n), (lived, other_n) = _with_widths(deaths, "deaths"), _with_widths(exposure, "exposure")
    checks.same_groups(deaths=died, exposure=lived)
    if n[-1] != other_n[-1]:
        message = tr("The last groups of deaths and exposure differ in width. Label them alike.")
        raise message.error()
    rates = (died / lived)[lived > 0]
    if len(rates):
        (guards.death_rates if n[-1] == math.inf else guards.high_rates)(rates, "deaths / exposure")
    checks.pair(ages=ages)
    first, last = ages
    rows = pd.DataFrame({"deaths": died, "exposure": lived, "n": n, "middle": died.index + n / 2})
    if n[-1] == math.inf and last >= (opening := rows.index[-1]):
        raise tr(
            "The last row, age {opening:g}, is read as an open group, which has no middle age. End "
            "ages at {last:g}. If you cut the table short, pass all of it."
        ).error(opening=opening, last=opening - 1)
    checks.group_starts(first, rows, "deaths")
    if last + 1 not in rows.index + n:
        message = tr("No age group ends with age {last:g}. Choose ages that cover whole groups.")
        raise message.error(last=last)
    rows = rows[(rows.index >= first) & (rows.index < last + 1)]
    if len(wide := rows[rows.n > _WIDEST_GROUP]):
        raise tr(
            "The group at age {age:g} is {value:g} years wide, so its middle cannot stand for it. "
            "Use groups of {widest_group} years or fewer."
        ).error(age=wide.index[0], value=wide.n.iloc[0], widest_group=_WIDEST_GROUP)
    if len(unexposed := rows[(rows.exposure == 0) & (rows.deaths > 0)]):
        raise tr(
            "There are deaths but no person-years at age {age:g}. Correct the exposure, or leave "
            "that age out of the range."
        ).error(age=unexposed.index[0])
    return rows[rows.exposure > 0]
