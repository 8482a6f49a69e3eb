"""Stationary populations, and any population counted by the years that it has left."""

import numpy as np
import pandas as pd

from ..core import Schedule, checks, tr


def age_groups(lx: Schedule, ex: Schedule, births: float = 1) -> pd.Series:
    """People in each age group of a stationary population.

    Those aged ``x`` or over number ``births * lx / l0 * ex``, and a group is the difference
    between two such counts.

    Parameters
    ----------
    lx, ex : Series
        Survivors, on any radix, and life expectancy, at the ages where the groups start.
    births : number
        People who reach the first of those ages each year.

    Returns
    -------
    Series
        People by group. The last group is open.

    Examples
    --------
    Duvillard's table:

    >>> lx, ex = {0: 1000, 20: 502, 60: 214}, {0: 28.8, 20: 34.3, 60: 12.0}
    >>> age_groups(lx, ex, births=1000).round().tolist()
    [11581.0, 14651.0, 2568.0]
    """
    alive, left = checks.schedule(lx, "lx", partial=True), checks.schedule(ex, "ex", partial=True)
    checks.same_groups(lx=alive, ex=left)
    checks.positive(births=births)
    checks.survivors(alive, "lx")
    above = births * alive / alive.iloc[0] * left
    groups = above - above.shift(-1, fill_value=0)
    if (negative := groups < 0).any():
        raise tr(
            "lx times ex rises after age {age:g}, which leaves that group fewer than no people. ex "
            "must be the years left, not the age at death."
        ).error(age=negative.idxmax())
    return groups.rename("population")


def years_left(population: Schedule, table: pd.DataFrame) -> pd.Series:
    """Count a population by the years that its members have left to live.

    Of the people in the group that starts at age ``x``, a share ``L(x + k) / L(x)`` is
    still alive ``k`` years later. The result adds up, over all ages, those who die in each
    step of time. It assumes that the table's death rates never change.

    Parameters
    ----------
    population : Series
        People on one date, in age groups of equal width, the last one open.
    table : DataFrame
        From :func:`life_table`. Its groups may be narrower than the population's. Within
        its open group the death rate is taken as constant.

    Returns
    -------
    Series
        People by completed years left, from 0, in groups as wide as the population's.
        The last group is open, so the total is that of ``population``.

    Examples
    --------
    A stationary population comes back unchanged:

    >>> from demolib import life_table
    >>> table = life_table(mx={0: 0.2, 1: 0.5, 2: 1.0}, ax=0.5, radix=110)
    >>> table.Lx.round().tolist(), years_left(table.Lx, table).round().tolist()
    ([100.0, 72.0, 54.0], [100.0, 72.0, 54.0])
    """
    people = checks.population(population, "population")
    ages = people.index.to_numpy(float)
    if len(ages) < 2:
        raise tr("population has one age group. Give at least two, of equal width.").error()
    width = ages[-1] - ages[-2]
    checks.equal_widths(ages, width, "population")
    delays = np.arange(0, ages[-1] + width / 2, width)
    above = _years_above(table, ages[:, None] + delays)
    lived = -np.diff(above, axis=0, append=0)
    if (unreached := (lived[:, 0] <= 0) & (people > 0)).any():
        raise tr(
            "population has people aged {age:g}, an age that nobody reaches in the table. Start "
            "the open group of both at a younger age."
        ).error(age=unreached.idxmax())
    surviving = np.divide(lived, lived[:, :1], out=np.zeros_like(lived), where=lived[:, :1] > 0)
    dying = -np.diff(people.to_numpy() @ surviving, append=0)
    index = pd.Index(delays.astype(people.index.dtype), name="years left")
    return pd.Series(dying, index, name="population")


def _years_above(table: pd.DataFrame, ages: np.ndarray) -> np.ndarray:
    """The table's Tx at any of its ages, and at any age in its open group."""
    table = checks.life_table(table, "table", "n Tx ex")
    total = table.Tx
    last = total.index[-1]
    within = total.reindex(np.minimum(ages, last).ravel())
    checks.group_starts(within.index.unique(), total, "table")
    beyond = np.maximum(ages - last, 0)
    is_open = np.isinf(table.n.loc[last])
    remaining = np.exp(-beyond / table.ex.loc[last]) if is_open else beyond == 0
    return within.to_numpy().reshape(ages.shape) * remaining
