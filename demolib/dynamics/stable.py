"""Stable populations: a fixed life table, and births that grow at a constant rate."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import linregress

from ..core import Schedule, checks, guards, tr


class Balance(NamedTuple):
    """What :func:`growth_balance` finds."""

    #: The intercept, which is the growth rate, per year.
    r: float
    #: One over the slope, which is the share of deaths recorded, relative to the census.
    completeness: float
    #: The points that were fitted, as ``entry_rate`` and ``death_rate``, by age.
    points: pd.DataFrame


def structure(table: pd.DataFrame, r: float) -> pd.Series:
    """The share of a stable population in each age group.

    A closed group holds ``b exp(-r (x + n/2)) Lx / l0``, where the birth rate ``b`` makes
    the shares add up to 1. In the open group the death rate ``m`` is taken as constant,
    which gives ``b exp(-r x) (lx / l0) / (m + r)``.

    Parameters
    ----------
    table : DataFrame
        From :func:`life_table`, starting at birth, on any radix. Groups should be no wider
        than five years, since their people are placed in the middle. At that width and 3 %
        growth, the crude rates are good to about 0.1 per thousand.
    r : number
        The instantaneous growth rate, per year (not in per cent). It may be negative.

    Examples
    --------
    With a death rate of 0.02 at every age, a share ``exp(-0.03 x)`` is over ``x``:

    >>> from demolib import life_table
    >>> table = life_table(mx=dict.fromkeys(range(101), 0.02))
    >>> print(structure(table, r=0.01).loc[50:].sum().round(3), np.exp(-1.5).round(3))
    0.223 0.223
    """
    people = _per_birth(table, r).people
    return (people / people.sum()).rename("share")


def summary(table: pd.DataFrame, r: float) -> pd.Series:
    """The crude rates and mean ages of a stable population.

    The arguments are those of :func:`structure`.

    Returns
    -------
    Series
        ``birth_rate``, which is ``l0 / sum(exp(-r (x + n/2)) Lx)``; ``death_rate``, which
        is the birth rate less ``r``; ``mean_age``, of the living; and ``mean_age_at_death``,
        in which the deaths at age ``x + ax`` have the weight ``exp(-r (x + ax)) dx``.

    Examples
    --------
    >>> from demolib import life_table
    >>> table = life_table(mx=dict.fromkeys(range(101), 0.02))
    >>> found = summary(table, r=0.01)
    >>> print(found.birth_rate.round(3), found.death_rate.round(3), found.mean_age.round(1))
    0.03 0.02 33.3
    """
    groups = _per_birth(table, r)
    birth_rate = 1 / groups.people.sum()
    return pd.Series(
        {
            "birth_rate": birth_rate,
            "death_rate": birth_rate - r,
            "mean_age": np.average(groups.age, weights=groups.people),
            "mean_age_at_death": np.average(groups.age_at_death, weights=groups.deaths),
        }
    )


def growth_balance(
    population: Schedule, deaths: Schedule, ages: tuple[float, float] = (5, 65)
) -> Balance:
    """Estimate a stable population's growth rate, and how many of its deaths are recorded.

    Above any age ``x``, ``N(x) / N(x+) = r + D(x+) / N(x+) / completeness``. The line is
    fitted by least squares. ``N(x)``, the people who reach ``x`` in a year, is the mean of
    the numbers per year of age in the groups on either side. The method fails, without any
    warning, if the population is not stable or not closed: always plot the points.

    Parameters
    ----------
    population : Series
        People by age group, in the middle of the period. The last group is open.
    deaths : Series
        Deaths recorded **in one year**, in the same groups.
    ages : pair of numbers
        The lowest and highest ``x`` to fit. Only an age between two closed groups of the
        same width gives a point, so with groups 0, 1-4, 5-9 the first is 10.

    Examples
    --------
    Everyone lives to 60, births grow by 1 % a year, and half the deaths are recorded:

    >>> people = pd.Series(1000 * np.exp(-0.01 * (np.arange(60) + 0.5)))
    >>> recorded = pd.Series([0] * 59 + [500 * np.exp(-0.6)])
    >>> fit = growth_balance(people, recorded, ages=(5, 50))
    >>> round(fit.r, 3), round(fit.completeness, 2)
    (0.01, 0.5)
    """
    points = _balance_points(population, deaths)
    checks.pair(ages=ages)
    points = points[(points.index >= ages[0]) & (points.index <= ages[1])]
    if len(points) < 3:
        raise tr(
            "Ages {first:g} to {last:g} give {count} points, and the line needs at least 3. Widen "
            "ages=, or use narrower groups, of equal width."
        ).error(first=ages[0], last=ages[1], count=len(points))
    if np.ptp(points.death_rate) <= 1e-9 * points.death_rate.max():
        raise tr(
            "The death rate is the same above every age, so no line can be fitted. Check that "
            "deaths holds the deaths by age, and is not 0 throughout."
        ).error()
    line = linregress(points.death_rate, points.entry_rate)
    if line.slope <= 0:
        raise tr(
            "The entry rate does not rise with the death rate, as it does in a stable population. "
            "Check the counts, or choose other ages=."
        ).error()
    guards.same_unit(1 / line.slope, "completeness")
    return Balance(float(line.intercept), float(1 / line.slope), points)


def _balance_points(population: Schedule, deaths: Schedule) -> pd.DataFrame:
    people, died = checks.schedule(population, "population"), checks.schedule(deaths, "deaths")
    checks.same_groups(population=people, deaths=died)
    if died.sum() >= people.sum():
        raise tr(
            "There are {deaths:g} deaths for {people:g} people. Give the population first, then "
            "one year's deaths, in the same unit."
        ).error(deaths=died.sum(), people=people.sum())
    n = pd.Series(np.diff(people.index, append=np.nan), people.index)
    above = people.iloc[::-1].cumsum().iloc[::-1]
    points = pd.DataFrame(
        {
            "entry_rate": (people.shift(1) + people) / (2 * n) / above,
            "death_rate": died.iloc[::-1].cumsum().iloc[::-1] / above,
        }
    )
    return points[(n == n.shift(1)) & (above > 0)]


def _per_birth(table: pd.DataFrame, r: float) -> pd.DataFrame:
    """People and yearly deaths in each group, for one birth a year now, and their ages."""
    rows = checks.life_table(table, "table", "n ax lx dx Lx")
    checks.finite(r=r)
    if abs(r) > 0.3:
        raise tr(
            "r is {r:g}, far beyond any human population's growth in a year. If it is in per cent, "
            "divide by 100."
        ).error(r=r)
    x, n = rows.index.to_numpy(float), rows.n.to_numpy()
    if x[0] != 0:
        raise tr("table starts at age {age:g}. Give one that starts at birth.").error(age=x[0])
    age, age_at_death = x + n / 2, x + rows.ax.to_numpy()
    living, dying = np.exp(-r * np.where(np.isinf(n), x, age)), np.exp(-r * age_at_death)
    if np.isinf(n[-1]):
        stay = rows.ax.iloc[-1]
        if r * stay <= -1:
            raise tr(
                "r is {r:g}, but no stable population shrinks faster than the death rate of its "
                "open group, {rate:.3g} at age {age:g}+. Use a table that runs to older ages, or a "
                "higher r."
            ).error(r=r, rate=1 / stay, age=x[-1])
        living[-1] = dying[-1] = living[-1] / (1 + r * stay)
        age[-1] = age_at_death[-1] = x[-1] + stay / (1 + r * stay)
    people, deaths = living * rows.Lx / rows.lx.iloc[0], dying * rows.dx / rows.lx.iloc[0]
    return pd.DataFrame(dict(people=people, deaths=deaths, age=age, age_at_death=age_at_death))
