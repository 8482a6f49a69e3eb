"""Moments and cumulants of a distribution, such as a life table's ages at death."""

import numpy as np
import pandas as pd

from ..core import Schedule, checks, tr


def ages_at_death(table: pd.DataFrame, age: float = 0) -> pd.Series:
    """The shares of a life table's deaths, indexed by their mean ages, ``x + ax``.

    Only the deaths from exact ``age`` on are kept, and their shares add up to 1.

    >>> from demolib import life_table
    >>> table = life_table(qx={0: 0.25, 40: 1}, ax={0: 10, 40: 30})
    >>> ages_at_death(table).to_dict()
    {10.0: 0.25, 70.0: 0.75}
    """
    rows = checks.life_table(table, "table", "ax dx")
    checks.finite(age=age)
    checks.group_starts(age, rows, "table")
    rows = rows.loc[age:]
    deaths = rows.dx.to_numpy()
    if deaths.sum() == 0:
        raise tr("Nobody reaches age {age:g} in this table. Choose a younger age.").error(age=age)
    ages = pd.Index(rows.index.to_numpy() + rows.ax.to_numpy(), name="age")
    return pd.Series(deaths / deaths.sum(), ages, name="share")


def spread(table: pd.DataFrame, age: float = 0) -> float:
    """The standard deviation of the age at death, among those who reach exact ``age``.

    It is the square root of the mean of ``(x + ax - mean)²``, weighted by ``dx``. The
    spread within each group is left out. That costs about 0.1 years with five-year groups,
    and more if many people reach the open group.

    >>> from demolib import life_table
    >>> spread(life_table(qx={0: 0.5, 40: 1}, ax={0: 10, 40: 30}))
    30.0
    """
    deaths = ages_at_death(table, age)
    ages, shares = deaths.index.to_numpy(), deaths.to_numpy()
    return float(np.sqrt(shares @ (ages - shares @ ages) ** 2))


def raw_moments(counts: Schedule, order: int = 4) -> pd.Series:
    """The means of ``x``, ``x²`` and so on, indexed by order, from 1.

    Parameters
    ----------
    counts : Series
        Counts or shares, indexed by the value of ``x`` that each stands for. For an age
        group that is its middle or its mean age, not its lower bound.
    order : int
        The highest power.

    Examples
    --------
    >>> raw_moments({1: 50, 3: 50}).tolist()
    [2.0, 5.0, 14.0, 41.0]
    """
    checks.whole(1, order=order)
    values, shares = _distribution(counts)
    powers = np.arange(1, int(order) + 1)
    return pd.Series(shares @ values[:, None] ** powers, pd.Index(powers, name="order"))


def cumulants(counts: Schedule) -> pd.Series:
    """The first four cumulants of a distribution, indexed by order, from 1.

    They are the mean, the variance ``C2``, the third central moment ``C3``, and
    ``C4 - 3 C2²``. ``counts`` is as in :func:`raw_moments`.

    >>> cumulants({1: 50, 3: 50}).tolist()
    [2.0, 1.0, 0.0, -2.0]
    """
    values, shares = _distribution(counts)
    mean = shares @ values
    c2, c3, c4 = shares @ (values[:, None] - mean) ** np.arange(2, 5)
    return pd.Series([mean, c2, c3, c4 - 3 * c2**2], pd.Index([1, 2, 3, 4], name="order"))


def _distribution(counts: Schedule) -> tuple[np.ndarray, np.ndarray]:
    weights = checks.schedule(counts, "counts", partial=True)
    if labels := [value for value in dict(counts) if isinstance(value, str)]:
        raise tr(
            "counts is indexed by text, such as {label!r}. Index it by numbers: the middle or the "
            "mean age of each group."
        ).error(label=labels[0])
    checks.not_all_zero(counts=weights)
    return weights.index.to_numpy(float), (weights / weights.sum()).to_numpy()
