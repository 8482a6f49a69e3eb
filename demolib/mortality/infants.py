"""Mortality in the first year of life. Every result is per unit, not per thousand."""

import numpy as np
import pandas as pd

from ..core import Schedule, checks, tr

_NEONATAL_DAYS = 28
_YEAR_DAYS = 365


def from_triangles(births: pd.Series, lower: pd.Series, upper: pd.Series) -> pd.Series:
    """The probability of dying before age 1 in each calendar year, from Lexis triangles.

    ``q0 = q' + (1 - q') q''``, where ``q'`` is the lower triangle over the year's births,
    and ``q''`` the upper triangle over last year's babies still alive on 1 January.
    Migration is ignored.

    Parameters
    ----------
    births : Series
        Live births, by year.
    lower, upper : Series
        Infant deaths by **year of death**, of babies born that year and the year before.

    Returns
    -------
    Series
        ``q0`` for each year of ``upper``. ``births`` and ``lower`` must cover that year
        and the one before.

    Examples
    --------
    >>> births, lower = pd.Series({2000: 1000, 2001: 1000}), pd.Series({2000: 60, 2001: 60})
    >>> from_triangles(births, lower, upper=pd.Series({2001: 40})).round(4).tolist()
    [0.1]
    """
    upper = _by_year(upper, "upper")
    born, born_before = _this_year_and_last(births, "births", upper.index)
    died, died_before = _this_year_and_last(lower, "lower", upper.index)
    first = _probability(died, born, "lower")
    second = _probability(upper, born_before - died_before, "upper")
    return (first + (1 - first) * second).rename("q0")


def from_weighted_births(births: pd.Series, deaths: pd.Series, *, separation: float) -> pd.Series:
    """The probability of dying before age 1, when deaths are not sorted by year of birth.

    ``q0 = D(t) / ((1 - k'') B(t) + k'' B(t - 1))``.

    Parameters
    ----------
    births : Series
        Live births, for each year of ``deaths`` and the year before.
    deaths : Series
        Deaths under age 1, by year of death.
    separation : float
        ``k''``, the weight of **last** year's births. It is close to the life table's
        ``a0``: about 0.1 at low mortality, and 0.3 or more at high mortality.

    Examples
    --------
    >>> births, deaths = pd.Series({2000: 1400, 2001: 1000}), pd.Series({2001: 110})
    >>> from_weighted_births(births, deaths, separation=0.25).tolist()
    [0.1]
    """
    checks.finite(separation=separation)
    if not 0 <= separation <= 0.5:
        raise tr(
            "separation is {separation!r}, but it must lie between 0 and 0.5. Give k'', the weight "
            "of last year's births, which is the smaller of the two."
        ).error(separation=separation)
    deaths = _by_year(deaths, "deaths")
    born, born_before = _this_year_and_last(births, "births", deaths.index)
    at_risk = (1 - separation) * born + separation * born_before
    return _probability(deaths, at_risk, "deaths").rename("q0")


def components(
    *, births: float, stillbirths: float, under_7_days: float, under_28_days: float, under_1: float
) -> pd.Series:
    """Stillbirth, perinatal, neonatal, post-neonatal and infant mortality.

    ``births`` are live births. The three counts of deaths are cumulative: each includes
    the one before.

    Returns
    -------
    Series
        Stillbirth and perinatal mortality (stillbirths and deaths under 7 days) are per
        birth, live or still. The others are per live birth, so that neonatal and
        post-neonatal add up to infant mortality.

    Examples
    --------
    >>> counts = dict(under_7_days=10, under_28_days=15, under_1=40)
    >>> components(births=980, stillbirths=20, **counts)["perinatal"].item()
    0.03
    """
    nested = {
        "under_7_days": under_7_days,
        "under_28_days": under_28_days,
        "under_1": under_1,
        "births": births,
    }
    checks.not_negative(**nested, stillbirths=stillbirths)
    checks.positive(births=births)
    names = list(nested)
    for part, whole in zip(names, names[1:], strict=False):
        if nested[part] > nested[whole]:
            raise tr(
                "{part} is {value:g}, more than {whole}, {total:g}, of which it is a part. Count "
                "deaths from birth up to each age."
            ).error(part=part, value=nested[part], whole=whole, total=nested[whole])
    return pd.Series(
        {
            "stillbirth": stillbirths / (births + stillbirths),
            "perinatal": (stillbirths + under_7_days) / (births + stillbirths),
            "early neonatal": under_7_days / births,
            "late neonatal": (under_28_days - under_7_days) / births,
            "neonatal": under_28_days / births,
            "post-neonatal": (under_1 - under_28_days) / births,
            "infant": under_1 / births,
        }
    )


def biometric(dead_by: Schedule) -> pd.Series:
    """Split infant mortality in two, by Bourgeois-Pichat's biometric method.

    Fits ``Q(d) = endogenous + slope [ln(d + 1)]³`` by least squares to the ages from 28
    to 365 days. Exogenous mortality is the rest of ``Q(365)``.

    Parameters
    ----------
    dead_by : Series
        ``Q(d)``, the share of live births dead before each exact age ``d``, in **days**.
        It needs day 365, and at least one other from day 28 on.

    Returns
    -------
    Series
        ``endogenous`` and ``exogenous``. A line that starts below zero, or above ``Q`` at
        its first age, is refused: the model does not describe those data.

    Examples
    --------
    >>> biometric(pd.Series({28: 0.03, 365: 0.08})).round(4).to_dict()
    {'endogenous': 0.0186, 'exogenous': 0.0614}
    """
    dead = checks.schedule(dead_by, "dead_by", partial=True)
    if dead.max() > 1:
        raise tr(
            "dead_by is {value:g} at day {day:g}, but a share cannot exceed 1. Divide the deaths "
            "by the live births."
        ).error(value=dead.max(), day=dead.idxmax())
    if (falls := dead.diff() < 0).any():
        raise tr(
            "dead_by falls at day {day:g}. Give all the deaths from birth up to each age, as "
            "cumsum() does."
        ).error(day=falls.idxmax())
    late = dead.loc[_NEONATAL_DAYS:_YEAR_DAYS]
    if len(late) < 2 or _YEAR_DAYS not in late.index:
        raise tr(
            "dead_by needs day 365 and at least one earlier age from day 28 on. Index it by exact "
            "age in days, not in months."
        ).error()
    _, start = np.polyfit(np.log1p(late.index) ** 3, late, 1)
    if not -1e-12 <= start <= late.iloc[0] + 1e-12:
        raise tr(
            "The line starts at {start:.4f}, but endogenous mortality must lie between 0 and "
            "{most:.4f}, the share dead by day {day:g}. Plot the points: they may bend, or early "
            "deaths may be missing."
        ).error(start=start, most=late.iloc[0], day=late.index[0])
    return pd.Series({"endogenous": start, "exogenous": late.iloc[-1] - start})


def _by_year(counts: pd.Series, name: str) -> pd.Series:
    values = checks.dated(counts, name, zero=True)
    if (values.index % 1).any():
        raise tr("{name} must be indexed by whole years. Add up each year's rows.").error(name=name)
    return values


def _this_year_and_last(
    counts: pd.Series, name: str, years: pd.Index
) -> tuple[pd.Series, pd.Series]:
    counts = _by_year(counts, name)
    checks.covers(years.union(years - 1), counts, name)
    return counts.loc[years], counts.loc[years - 1].set_axis(years)


def _probability(deaths: pd.Series, at_risk: pd.Series, name: str) -> pd.Series:
    if (bad := (at_risk <= 0) | (deaths > at_risk)).any():
        year = bad.idxmax()
        raise tr(
            "{name} is {value:g} in {year}, out of {at_risk:g} at risk. Check the order of the "
            "arguments, and that all are counts in the same unit."
        ).error(name=name, value=deaths.loc[year], year=year, at_risk=at_risk.loc[year])
    return deaths / at_risk
