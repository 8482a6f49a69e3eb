"""Fertility by cohort, and the effect of a change in timing on the period rate."""

import pandas as pd

from ..core import checks, tr
from ..mortality.cohorts import by_cohort
from .schedules import mean_age_at_childbearing, read_fertility, total_fertility


def cohort_rates(asfr: pd.DataFrame) -> pd.DataFrame:
    """Rearrange yearly fertility rates by single age and cohort.

    Every age in a group is given the rate of the group, and the cohort ``c`` takes at age
    ``x`` the rate of the year ``c + x``. It is centred on the women born on 1 January of
    ``c``. With five-year groups it is blended with the four cohorts on either side.

    Parameters
    ----------
    asfr : DataFrame
        Births per woman-year, with a row for each age group and a column for each year.

    Returns
    -------
    DataFrame
        Single ages by cohorts, with NaN at the ages at which a cohort is not seen.

    Examples
    --------
    >>> asfr = pd.DataFrame({2000: [0.1], 2001: [0.3]}, index=["20-21"])
    >>> cohort_rates(asfr)[1980].to_dict()
    {20: 0.1, 21: 0.3}
    """
    rates, n = read_fertility(checks.surface(asfr, "asfr", yearly=2))
    if (split := (n % 1 != 0) | (n.index % 1 != 0)).any():
        raise tr(
            "In asfr, the group at age {age:g} does not run from one birthday to another. Use "
            "groups of whole years."
        ).error(age=split.idxmax())
    ages = pd.RangeIndex(rates.index[0], rates.index[0] + int(n.sum()), name="age")
    return by_cohort(rates.reindex(ages, method="ffill"))


def completed_fertility(asfr: pd.DataFrame) -> pd.Series:
    """Children per woman in each cohort that is seen at every age: ``Σ F(x, c + x)``.

    Parameters
    ----------
    asfr : DataFrame
        As for :func:`cohort_rates`. Ages 15-49 need 35 years of rates for one cohort.

    Returns
    -------
    Series
        Indexed by cohort. Unfinished cohorts are left out.

    Examples
    --------
    >>> asfr = pd.DataFrame({2000: [0.1], 2001: [0.3]}, index=["20-21"])
    >>> completed_fertility(asfr).to_dict()
    {1980: 0.4}
    """
    rates = cohort_rates(asfr)
    finished = rates.dropna(axis="columns")
    if finished.empty:
        raise tr(
            "asfr has {years} years, but a cohort needs {count} to pass through ages {first} to "
            "{last}. Add years, or use cohort_rates to follow unfinished cohorts."
        ).error(years=asfr.shape[1], count=len(rates), first=rates.index[0], last=rates.index[-1])
    return finished.sum().rename("completed_fertility")


def tempo_adjusted(asfr: pd.DataFrame) -> pd.Series:
    """Bongaarts and Feeney's adjusted total fertility: ``TFR / (1 - pace)``.

    The pace is the yearly rise in the mean age at childbearing, taken as half the change
    from the year before to the year after. The schedule is assumed to slide along the age
    axis without changing shape.

    The method is meant for one birth order at a time, the results being added up. On all
    births together it mistakes a change in family size for a change in timing.

    Parameters
    ----------
    asfr : DataFrame
        Births per woman-year, with a row for each age group and a column for each year. The
        years may be further apart, if evenly.

    Returns
    -------
    Series
        Indexed by year, without the first and the last.

    Examples
    --------
    >>> rates = {2000: [0.2, 0.1], 2001: [0.188, 0.112], 2002: [0.176, 0.124]}
    >>> tempo_adjusted(pd.DataFrame(rates, index=[25, 30])).round(3).to_dict()
    {2001: 1.875}
    """
    rates = checks.surface(asfr, "asfr", yearly=3, periods=True)
    mean_age = mean_age_at_childbearing(rates)
    span = rates.columns[2] - rates.columns[0]
    pace = ((mean_age.shift(-1) - mean_age.shift(1)) / span).dropna()
    if pace.max() >= 1:
        raise tr(
            "Around {year} the mean age rises by {pace:.2f} years a year, and the adjustment needs "
            "less than 1. Check the rates of the years on either side, or leave out that stretch."
        ).error(year=pace.idxmax(), pace=pace.max())
    return (total_fertility(rates).loc[pace.index] / (1 - pace)).rename("tempo_adjusted")
