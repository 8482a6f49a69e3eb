"""Causes of death: multiple decrements, cause-deleted tables and Arriaga's decomposition.

``rates`` is always a DataFrame of deaths per person-year, with a row an age group and a
column a cause. The causes must not overlap, and must cover every death: their sum is
taken as the all-cause rate.
"""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ..core import checks, read_schedule, tr
from ..core.lifetable import life_table

# Columns that often lie beside the causes in a file, and would be added to them.
_NOT_CAUSES = {"age", "year", "period", "sex", "deaths", "exposure", "mx", "total", "all"}


def decrements(rates: pd.DataFrame, *, sex: str | None = None) -> pd.DataFrame:
    """The life table's deaths by age and cause, on a radix of 100 000.

    ``d(x, i) = d(x) m(x, i) / m(x)``. A column's sum, over the radix, is the probability
    of dying of that cause. ``sex`` is as in :func:`~demolib.life_table`.

    Examples
    --------
    >>> rates = pd.DataFrame({"illness": 0.015, "accident": 0.005}, index=[0, 1, 5])
    >>> decrements(rates).sum().round().to_dict()
    {'illness': 75000.0, 'accident': 25000.0}
    """
    rates = _read_rates(rates, "rates")
    return rates.mul(life_table(mx=rates.sum(axis=1), sex=sex).Lx, axis=0)


def deleted_table(
    rates: pd.DataFrame,
    cause: Hashable | list[Hashable],
    *,
    cut: float = 1,
    sex: str | None = None,
) -> pd.DataFrame:
    """The life table without a cause, if the rates of the others stayed as they are.

    Parameters
    ----------
    rates : DataFrame
        Death rates by age and cause.
    cause : str or list
        The column, or columns, to remove.
    cut : float
        The share of their rates to remove, from 0 to 1.
    sex : {"female", "male", "total"}, optional
        As in :func:`~demolib.life_table`.

    Returns
    -------
    DataFrame
        The life table of ``m(x) - cut m(x, i)``. Its open group keeps a constant rate,
        which overstates the gain if many people reach it.

    Examples
    --------
    >>> rates = pd.DataFrame({"illness": 0.02, "accident": 0.005}, index=[0, 1, 5])
    >>> deleted_table(rates, "accident").ex.round(1).tolist()
    [50.0, 50.0, 50.0]
    """
    rates = _read_rates(rates, "rates")
    removed = cause if isinstance(cause, list) else [cause]
    for name in removed:
        checks.choice(rates.columns.tolist(), cause=name)
    checks.share(cut=cut)
    left = (rates * (1 - cut * rates.columns.isin(removed))).sum(axis=1)
    if left.iloc[-1] == 0:
        raise tr(
            "Without {removed}, nobody would die at ages {age:g} and over. Keep a cause that acts "
            "there, or set cut below 1."
        ).error(removed=removed, age=left.index[-1])
    return life_table(mx=left, sex=sex)


def arriaga(first: pd.DataFrame, second: pd.DataFrame) -> pd.Series:
    """Each age group's contribution, in years, to a gap in life expectancy.

    This is the symmetric form of Arriaga's method, the mean of its two directions. With
    ``w(x) = (l1(x) + l2(x)) / 2 (e2(x) - e1(x))`` on a radix of 1, the group from ``x`` to
    ``x + n`` contributes ``w(x) - w(x + n)``, and the last group ``w(x)``.

    Parameters
    ----------
    first, second : DataFrame
        Life tables in the same age groups, with columns ``lx`` (on any radix) and ``ex``.

    Returns
    -------
    Series
        By age. It adds up to ``second``'s life expectancy at the first age, minus
        ``first``'s.

    Examples
    --------
    >>> first = pd.DataFrame({"lx": [100, 50], "ex": [50, 20]}, index=[0, 60])
    >>> second = pd.DataFrame({"lx": [100, 70], "ex": [65, 25]}, index=[0, 60])
    >>> arriaga(first, second).tolist()
    [12.0, 3.0]
    """
    a, b = _read_life_table(first, "first"), _read_life_table(second, "second")
    checks.same_groups(first=a, second=b)
    ahead = (a.lx + b.lx) / 2 * (b.ex - a.ex)
    return (ahead - ahead.shift(-1, fill_value=0)).rename("contribution")


def decompose(first: pd.DataFrame, second: pd.DataFrame, *, sex: str | None = None) -> pd.DataFrame:
    """The contribution of each age and cause, in years, to a gap in life expectancy.

    Parameters
    ----------
    first, second : DataFrame
        Death rates, with the same ages and the same causes.
    sex : {"female", "male", "total"}, optional
        As in :func:`~demolib.life_table`, for both tables. Leave it out to compare the sexes.

    Returns
    -------
    DataFrame
        By age and cause. Each row adds up to that age's contribution in :func:`arriaga`,
        and so the whole to ``second``'s life expectancy minus ``first``'s.

    Notes
    -----
    The usual rule gives cause ``i`` the share ``Δm(x, i) / Δm(x)`` of an age's contribution
    ``C(x)``, and fails where ``Δm(x)`` is zero. Here it gets ``v(x) Δm(x, i)``, where
    ``v(x)`` is ``C(x) / Δm(x)`` with the division done by algebra. That is the same thing
    when the two tables have the same ``ax``. Otherwise a small remainder is left, which is
    shared in proportion to the size of each cause's change or, at an age where none
    changes, to its rate.

    Examples
    --------
    The all-cause rate is the same, but one cause has replaced the other:

    >>> first = pd.DataFrame({"illness": [0.015], "accident": [0.005]})
    >>> second = pd.DataFrame({"illness": [0.010], "accident": [0.010]})
    >>> decompose(first, second).sum().round(1).to_dict()
    {'illness': 12.5, 'accident': -12.5}
    """
    before, after = _read_rates(first, "first"), _read_rates(second, "second")
    checks.same_groups(first=before, second=after)
    if odd := before.columns.symmetric_difference(after.columns, sort=False).tolist():
        message = tr("The cause {cause!r} is in only one of first and second. Group both alike.")
        raise message.error(cause=odd[0])
    after = after[before.columns]
    a, b = (life_table(mx=rates.sum(axis=1), sex=sex, radix=1) for rates in (before, after))

    fall = before - after
    parts = fall.mul((_value_of_a_fall(a, b) + _value_of_a_fall(b, a)) / 2, axis=0)
    remainder = arriaga(a, b) - parts.sum(axis=1)
    weights = fall.abs()
    weights.loc[weights.sum(axis=1) == 0] = before
    shares = weights.div(weights.sum(axis=1), axis=0).fillna(0)
    return parts + shares.mul(remainder, axis=0)


def _value_of_a_fall(a: pd.DataFrame, b: pd.DataFrame) -> pd.Series:
    """Years gained per unit fall in each rate, on the way from table ``a`` to table ``b``.

    With ``Y = Lx / lx`` and a common ``ax``, the probability of dying falls by
    ``Δm Ya Yb / n``, and each person saved lives ``n - ax`` years, then ``e(x + n)``.
    In the open group, ``1 / mb - 1 / ma = Δm ea eb``.
    """
    n = a.n.replace(np.inf, np.nan)
    lived_a, lived_b = (n - (n - table.ax) * table.qx for table in (a, b))
    years_saved = n - (a.ax + b.ax) / 2 + b.ex.shift(-1)
    return a.lx * (lived_a * lived_b / n * years_saved).fillna(a.ex * b.ex)


def _read_rates(rates: pd.DataFrame, name: str) -> pd.DataFrame:
    if not isinstance(rates, pd.DataFrame):
        message = tr("{name} must be a DataFrame, with a row an age and a column a cause.")
        raise message.error(name=name)
    for column in rates.columns:
        if str(column).lower() in _NOT_CAUSES:
            raise tr(
                "{name} has a column {column!r}, which would be counted as a cause. Put the ages "
                "in the index, and keep only the rates by cause."
            ).error(name=name, column=column)
    if rates.columns.has_duplicates:
        column = rates.columns[rates.columns.duplicated()][0]
        message = tr("{name} has two columns called {column!r}. Add them up, or drop one.")
        raise message.error(name=name, column=column)
    return read_schedule(rates, name)


def _read_life_table(table: pd.DataFrame, name: str) -> pd.DataFrame:
    table = checks.life_table(table, name, "lx ex", whole=False)
    checks.survivors(table.lx, f"{name}.lx")
    return table.assign(lx=table.lx / table.lx.iloc[0])
