"""Life tables and life expectancy."""

import numpy as np
import pandas as pd

from . import ax_rules, checks, guards
from .ages import Schedule, refuse, widths
from .language import later, tr
from .lifetable_inputs import checked_qx, given_ax, qx_from_lx, rates_from_counts

Columns = tuple[np.ndarray, np.ndarray, np.ndarray]  # mx, ax, qx

# Populations computed at once. Larger arrays spill out of the processor's cache, and are slower.
_BLOCK = 1000


def life_table(
    mx: Schedule | None = None,
    *,
    qx: Schedule | None = None,
    lx: Schedule | None = None,
    deaths: Schedule | None = None,
    exposure: Schedule | None = None,
    ax: Schedule | float | None = None,
    sex: str | None = None,
    radix: float = 100_000,
) -> pd.DataFrame:
    """Build a life table from rates, probabilities, survivors or counts.

    Give one of ``mx``, ``qx``, ``lx``, or ``deaths`` with ``exposure``. Each is a Series
    indexed by age: lower bounds, or labels such as ``"1-4"`` and ``"85+"``, in any order.
    Groups may have any width, and the table may start at any age.

    Parameters
    ----------
    mx : Series
        Deaths per person-year (not per thousand).
    qx : Series
        Probability of dying in each group, for someone alive at its start.
    lx : Series
        Survivors at each exact age, on any radix.
    deaths, exposure : Series
        Deaths, which may be zero or fractional, and person-years.
    ax : number, Series or dict, optional
        Mean years lived in a group by those who die in it. A number applies to every
        closed group. A Series or dict may cover just some ages.
    sex : {"female", "male", "total"}, optional
        Chooses the rule for ``ax`` under age 5. Without it, the two sexes' mean is used.
    radix : number
        Survivors at the first age.

    Returns
    -------
    DataFrame
        Indexed by age, with columns ``n mx ax qx lx dx Lx Tx ex``. In each closed group,
        ``qx = n mx / (1 + (n - ax) mx)``.

    Notes
    -----
    **Default ax.** Age 0 and ages 1-4 follow Coale and Demeny's West rule, as adapted to
    ``m0`` by Preston, Heuveline and Guillot (2001, table 3.3). Other single years, and
    groups within ages 1-14, have ``n / 2``. Wider groups follow Greville, as the United
    Nations' tables do: to first order ``n / 2 - n² (mx - k) / 12``, where ``k`` is the
    slope of ``ln mx`` between the neighbouring groups, kept within 0 and 0.2. No rule
    covers a first group 0-4: give its ``ax``, which is well under 2.5.

    **High rates.** The default ``ax`` shrinks as ``mx`` grows large, so ``qx`` never passes
    1. An ``ax`` of yours that exceeds ``1 / mx`` is replaced by the default, with a warning.

    **The last group** is open: ``n`` is infinite, ``qx`` is 1 and ``ax = ex = 1 / mx``.
    ``qx`` and ``lx`` do not hold its rate, so with them give the life expectancy at that
    age, as in ``ax={85: 6.9}``. If you do not, the rates of the last 15 years of age are
    extended by Gompertz's law, a guess that matters when many people reach the open group.
    A last ``qx`` below 1 is replaced by 1. If ``lx`` falls to zero, the table ends with the
    closed group in which the last survivors die.

    **Likely mistakes** give a warning: row numbers for ages, rates in the wrong unit, the
    wrong column of another table, and a table cut short.

    Examples
    --------
    >>> rates = pd.Series({"0": 0.04, "1-4": 0.005, "5-49": 0.003, "50+": 0.04})
    >>> life_table(mx=rates, sex="female").ex.round(1).tolist()
    [65.0, 66.6, 63.9, 25.0]
    """
    given = {"mx": mx, "qx": qx, "lx": lx, "deaths": deaths, "exposure": exposure}
    inputs = {name: data for name, data in given.items() if data is not None}
    if list(inputs) not in (["mx"], ["qx"], ["lx"], ["deaths", "exposure"]):
        raise tr(
            "Give exactly one of mx=, qx=, lx=, or deaths= with exposure=. You gave: {given}."
        ).error(given=list(inputs))
    checks.positive(radix=radix)
    checks.sex(sex)
    read = {name: checks.schedule(data, name) for name, data in inputs.items()}

    if "qx" in read or "lx" in read:
        q, n = checked_qx(read["qx"]) if "qx" in read else qx_from_lx(read["lx"])
        index = q.index
        m, a, prob = _from_probabilities(q, n, given_ax(ax, index, n), sex)
        guards.high_rates(pd.Series(np.where(prob < 1, m, 0), index), "mx")
    else:
        rates = checks.death_rates(read["mx"]) if "mx" in read else rates_from_counts(**read)
        index, n = rates.index, widths(rates.index)
        columns = _from_rates(rates.to_frame(), given_ax(ax, index, n), sex)
        m, a, prob = (column[:, 0] for column in columns)

    survivors = float(radix) * np.cumprod([1, *(1 - prob[:-1])])
    years = survivors * _years_per_entrant(n, a, prob)
    table = {"n": n, "mx": m, "ax": a, "qx": prob, "lx": survivors, "dx": survivors * prob}
    table |= {"Lx": years, "Tx": years[::-1].cumsum()[::-1], "ex": _expectancy(n, a, prob)}
    return pd.DataFrame(table, index)


def life_expectancy(
    mx: Schedule | pd.DataFrame, age: float = 0, sex: str | None = None
) -> float | pd.Series:
    """Years left to live at an exact ``age``, by the rules of :func:`life_table`.

    Parameters
    ----------
    mx : Series or DataFrame
        Death rates by age. A DataFrame holds one population a column.
    age : number
        The start of one of the age groups.
    sex : {"female", "male", "total"}, optional
        As in :func:`life_table`.

    Returns
    -------
    float or Series
        A float for a Series; for a DataFrame, one value a column.

    Examples
    --------
    >>> round(life_expectancy(pd.Series({0: 0.02, 1: 0.02, 5: 0.02})), 1)
    50.0
    """
    checks.sex(sex)
    rates = checks.death_rates(checks.schedules(mx, "mx"))
    checks.finite(age=age)
    checks.group_starts(age, rates, "mx")
    n = widths(rates.index)[:, None]
    table, parts = pd.DataFrame(rates), []
    for first in range(0, table.shape[1], _BLOCK):
        block = table.iloc[:, first : first + _BLOCK]
        _, ax, qx = _from_rates(block, np.full(len(n), np.nan), sex)
        parts.append(_expectancy(n, ax, qx)[rates.index.get_loc(age)])
    ex = np.concatenate(parts)
    return pd.Series(ex, rates.columns, name="ex") if rates.ndim == 2 else float(ex[0])


def _years_per_entrant(n: np.ndarray, ax: np.ndarray, qx: np.ndarray) -> np.ndarray:
    return np.where(np.isinf(n), 0, n) * (1 - qx) + ax * qx


def _expectancy(n: np.ndarray, ax: np.ndarray, qx: np.ndarray) -> np.ndarray:
    # Equal to Tx / lx, but still defined at ages that nobody reaches.
    ex = _years_per_entrant(n, ax, qx)
    for row in range(len(ex) - 2, -1, -1):
        ex[row] += (1 - qx[row]) * ex[row + 1]
    return ex


def _from_rates(rates: pd.DataFrame, given: np.ndarray, sex: str | None) -> Columns:
    ages, mx = rates.index.to_numpy(float), rates.to_numpy()
    message = later(
        "{name} is 0 in the open group, {age:g}+, so its members would live for ever. Start the "
        "open group at a younger age."
    )
    if (immortal := mx[-1:] == 0).any():
        refuse(rates.iloc[-1:] if mx.shape[1] > 1 else rates.iloc[-1:, 0], immortal, "mx", message)
    n, m, own = np.diff(ages)[:, None], mx[:-1], given[:-1, None]
    qx = -np.expm1(-ax_rules.default_hazard(ages, mx, sex))
    ax = ax_rules.implied_ax(ages, m, qx, sex)
    if (too_high := (own * m > 1 + 1e-9).any(axis=1)).any():
        tr(
            "At age {age:g}, ax exceeds 1 / mx, which would give a probability above 1. The "
            "default ax is used wherever that is so."
        ).warn(age=ages[:-1][too_high][0])
    usable = own * m <= 1 + 1e-9
    qx = np.where(usable, np.minimum(n * m / (1 + (n - own) * m), 1), qx)
    ax = np.where(usable, own, ax)
    return mx, np.vstack([ax, 1 / mx[-1:]]), np.vstack([qx, np.ones_like(mx[-1:])])


def _from_probabilities(q: pd.Series, n: np.ndarray, given: np.ndarray, sex: str | None) -> Columns:
    closed = np.isfinite(n)
    start = q.index.to_numpy(float)
    bounds = np.append(start[0], (start + n)[closed])
    prob, width = q.to_numpy()[closed], n[closed]
    # Where everyone dies the hazard is infinite and says nothing about when.
    certain = prob == 1
    hazard = -np.log1p(-np.where(certain, 0, prob))[:, None]
    rates = ax_rules.default_rates(bounds, hazard, sex)
    ax = ax_rules.implied_ax(bounds, rates, prob[:, None], sex)[:, 0]
    ax = np.where(np.isnan(given[closed]), np.where(certain, width / 2, ax), given[closed])
    if (instant := certain & (ax == 0)).any():
        raise tr(
            "qx is 1 and ax is 0 at age {age:g}, which makes the death rate infinite. Give a "
            "positive ax."
        ).error(age=start[closed][instant][0])
    mx = prob / _years_per_entrant(width, ax, prob)
    if closed.all():
        return mx, ax, prob
    left = given[-1]
    if np.isnan(left):
        left = ax_rules.extrapolated_expectancy(bounds, mx)
    if not left > 0:
        raise tr(
            "Nothing tells how long people live in the open group, {age:g}+. Give their life "
            "expectancy, a positive number, as ax={{{age:g}: years}}."
        ).error(age=start[-1])
    return np.append(mx, 1 / left), np.append(ax, left), np.append(prob, 1)
