"""Model life tables: Brass's logit system and Ledermann's regressions."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..core import Schedule, ax_rules, checks, later, read_schedule, refuse, tr
from ..core.ages import by_age
from ..core.lifetable import life_table

#: The starts of the 18 age groups of a model table. The last group ends at ``END``.
AGES = pd.Index([0, 1, *range(5, 85, 5)], name="age")
END = 85

# The groups that make up each of Ledermann's two entries.
_ENTRY_GROUPS = {"child": AGES < 15, "adult": (AGES >= 20) & (AGES < 50)}


def logit(p: Any) -> Any:
    """The demographers' logit, ``0.5 ln(p / (1 - p))``: half that of statisticians.

    >>> round(float(logit(0.2)), 4)
    -0.6931
    """
    if (outside := ((values := checks.numbers(p, "p")) < 0) | (values > 1)).any():
        checks.share(p=values[outside][0])
    return special.logit(p if isinstance(p, pd.Series | pd.DataFrame) else values) / 2


def inverse_logit(y: Any) -> Any:
    """The probability whose :func:`logit` is ``y``: ``1 / (1 + exp(-2 y))``.

    >>> float(inverse_logit(0))
    0.5
    """
    values = checks.numbers(y, "y")
    return special.expit(2 * (y if isinstance(y, pd.Series | pd.DataFrame) else values))


def read_probabilities(data: Any, name: str, *, complete: bool = True) -> Any:
    """Read probabilities that have a logit, in all 18 groups if ``complete``.

    >>> read_probabilities({"1-4": 0.02, "0": 0.05}, "qx", complete=False).to_dict()
    {0: 0.05, 1: 0.02}
    """
    values = checks.schedules(data, name, partial=True)
    message = later(
        "{name} is {value:g} at age {age:g}, but it must lie strictly between 0 and 1. Divide by "
        "the radix, or by 1000 if it is per thousand. Leave out l0, the open group and any group "
        "without deaths."
    )
    refuse(values, (values.to_numpy() == 0) | (values.to_numpy() >= 1), name, message)
    if complete:
        _check_groups(values.index, AGES, name)
        checks.labels_fit(data, [*AGES, END], name)
    return values


def probabilities(mx: Schedule | pd.DataFrame, sex: str | None = None) -> Any:
    """The column ``qx`` of :func:`~demolib.life_table` below age 85, for many tables at once.

    Parameters
    ----------
    mx : Series or DataFrame
        Death rates at ages 0, 1, 5, ..., 85 or beyond. A DataFrame holds one table a column.
    sex : {"female", "male", "total"}, optional
        As in :func:`~demolib.life_table`.

    Examples
    --------
    >>> probabilities(pd.Series(0.01, [*AGES, 85])).round(4).loc[[0, 40]].tolist()
    [0.0099, 0.0488]
    """
    checks.sex(sex)
    rates = checks.death_rates(checks.schedules(mx, "mx"))
    ages = rates.index
    _check_groups(ages[ages <= END], [*AGES, END], "mx")
    hazard = ax_rules.default_hazard(ages.to_numpy(float), pd.DataFrame(rates).to_numpy(), sex)
    qx = -np.expm1(-hazard[: len(AGES)])
    if rates.ndim == 2:
        return pd.DataFrame(qx, AGES, rates.columns)
    return pd.Series(qx[:, 0], AGES, name="qx")


def survivors(qx: Schedule | pd.DataFrame) -> Any:
    """The share alive at exact ages 1, 5, ..., 85, from the 18 probabilities of dying.

    >>> survivors(pd.Series(0.1, AGES)).round(2).loc[:5].to_dict()
    {1: 0.9, 5: 0.81}
    """
    alive = (1 - read_probabilities(qx, "qx")).cumprod()
    return alive.set_axis(pd.Index([*AGES[1:], END], name="age"))


def expectancy(qx: Schedule, sex: str | None = None) -> float:
    """Life expectancy at birth from the 18 probabilities of dying.

    They say nothing of ages over 85, so :func:`~demolib.life_table` extends the rates of
    ages 70-84 by Gompertz's law.

    >>> round(expectancy(probabilities(pd.Series(0.05, [*AGES, 85]))))
    20
    """
    closed = read_probabilities(checks.column(qx, "qx"), "qx")
    whole = pd.Series([*closed, 1], [*AGES, END])
    return float(life_table(qx=whole, sex=sex).ex.iloc[0])


def fit_brass(lx: Schedule, standard: Schedule) -> pd.Series:
    """Fit ``logit(1 - lx) = alpha + beta logit(1 - standard)`` by least squares.

    Parameters
    ----------
    lx : Series
        The share of births alive at two or more exact ages above 0.
    standard : Series
        The same in the standard table, at those ages at least.

    Returns
    -------
    Series
        ``alpha`` and ``beta``.

    Examples
    --------
    >>> fit_brass({5: 0.8, 50: 0.5}, standard={5: 0.5, 50: 0.2}).round(3).to_dict()
    {'alpha': -0.693, 'beta': 1.0}
    """
    known, reference = _read_survivors(lx, "lx"), _read_survivors(standard, "standard")
    checks.group_starts(known.index, reference, "standard")
    reference = reference.loc[known.index]
    if min(known.nunique(), reference.nunique()) < 2:
        raise tr(
            "A line needs two points: give lx at two ages or more, with deaths between them both "
            "in lx and in the standard."
        ).error()
    beta, alpha = np.polyfit(logit(1 - reference.to_numpy()), logit(1 - known.to_numpy()), 1)
    return pd.Series({"alpha": alpha, "beta": beta})


def brass(standard: Schedule, alpha: float, beta: float) -> pd.Series:
    """The probabilities of dying in Brass's model table.

    Its survivors are ``1 - inverse_logit(alpha + beta logit(1 - standard))``.

    Parameters
    ----------
    standard : Series
        The share of births alive at exact ages above 0. These ages end the groups.
    alpha, beta : float
        The level, and the positive slope. With 0 and 1 the standard is unchanged.

    Examples
    --------
    >>> brass({1: 0.9, 5: 0.72}, alpha=0, beta=1).round(2).to_dict()
    {0: 0.1, 1: 0.2}
    """
    checks.finite(alpha=alpha)
    checks.positive(beta=beta)
    reference = _read_survivors(standard, "standard")
    alive = inverse_logit(-alpha - beta * logit(1 - reference.to_numpy()))
    starts = pd.Index([0, *reference.index[:-1]], name="age")
    return pd.Series(1 - alive / np.append(1, alive[:-1]), starts, name="qx")


def entries(qx: Schedule | pd.DataFrame) -> Any:
    """The probabilities of dying from birth to 15 (``child``) and from 20 to 50 (``adult``).

    A DataFrame, with one table a column, gives a DataFrame with one table a row.

    >>> entries(pd.Series(0.1, AGES)).round(4).to_dict()
    {'child': 0.3439, 'adult': 0.4686}
    """
    values = read_probabilities(qx, "qx")
    found = dict(zip(_ENTRY_GROUPS, entry_values(values.to_numpy()), strict=True))
    return pd.DataFrame(found, values.columns) if values.ndim == 2 else pd.Series(found)


def entry_values(qx: np.ndarray) -> np.ndarray:
    """:func:`entries` for a bare array with 18 rows, which is not checked.

    >>> entry_values(np.full(18, 0.5)).tolist()
    [0.9375, 0.984375]
    """
    return np.array([1 - np.prod(1 - qx[groups], axis=0) for groups in _ENTRY_GROUPS.values()])


def check_entries(child: float, adult: float) -> None:
    """Raise a ValueError unless both entries are probabilities with a logarithm."""
    checks.finite(child=child, adult=adult)
    for name, value in {"child": child, "adult": adult}.items():
        if not 0 < value < 1:
            raise tr(
                "{name} is {value:g}, but it must lie strictly between 0 and 1. If it is per "
                "thousand, divide by 1000."
            ).error(name=name, value=value)
    if child > 8 * adult:
        tr(
            "child is {child:g} and adult only {adult:g}, a pattern that no population has. Check "
            "that both are per unit."
        ).warn(child=child, adult=adult)


def fit_ledermann(tables: pd.DataFrame) -> pd.DataFrame:
    """Fit ``ln qx = a + b ln child + c ln adult`` by least squares, at each age.

    Parameters
    ----------
    tables : DataFrame
        The 18 probabilities of dying, with one table a column. See :func:`entries`.

    Returns
    -------
    DataFrame
        ``a``, ``b`` and ``c`` by age, for natural logarithms of probabilities per unit.

    Examples
    --------
    Three tables that differ at other ages, but share their probability at 80-84:

    >>> tables = pd.DataFrame({1: 0.1, 2: 0.2, 3: np.linspace(0.1, 0.5, 18)}, AGES)
    >>> tables.loc[80] = 0.5
    >>> float(np.exp(fit_ledermann(tables).a.loc[80]).round(3))
    0.5
    """
    qx = pd.DataFrame(read_probabilities(tables, "tables")).to_numpy()
    design = np.column_stack([np.ones(qx.shape[1]), np.log(entry_values(qx)).T])
    found, _, rank, _ = np.linalg.lstsq(design, np.log(qx).T, rcond=1e-10)
    if rank < 3:
        raise tr(
            "tables cannot tell the effects of child and adult mortality apart. Give at least "
            "three different tables, one a column, and preferably dozens."
        ).error()
    return pd.DataFrame(found.T, AGES, ["a", "b", "c"])


def ledermann(coefficients: pd.DataFrame, child: float, adult: float) -> pd.Series:
    """The probabilities ``exp(a + b ln child + c ln adult)`` of a Ledermann-type table.

    The table does not give back its two entries exactly.

    Parameters
    ----------
    coefficients : DataFrame
        From :func:`fit_ledermann`.
    child, adult : float
        The probabilities of dying from birth to 15, and from 20 to 50.

    Examples
    --------
    >>> row = pd.DataFrame({"a": 0, "b": 1, "c": 2}, index=[40])
    >>> ledermann(row, child=0.2, adult=0.5).round(3).to_dict()
    {40: 0.05}
    """
    check_entries(child, adult)
    if not (isinstance(coefficients, pd.DataFrame) and {*"abc"} <= {*coefficients}):
        raise tr("coefficients must be the table that fit_ledermann returns.").error()
    coefficients = by_age(coefficients)[["a", "b", "c"]]
    # They may be negative, so a schedule is made of their sizes, to check the ages and the cells.
    read_schedule(
        coefficients.apply(pd.to_numeric, errors="coerce").abs(), "coefficients", partial=True
    )
    logs = coefficients.to_numpy(float) @ np.log([np.e, child, adult])
    if (logs >= 0).any():
        raise tr(
            "The regression gives a probability of {value:.2f} at age {age}. These entries are too "
            "far from the tables that it was fitted to: fit it to tables with a similar mortality."
        ).error(value=np.exp(logs.max()), age=coefficients.index[logs.argmax()])
    return pd.Series(np.exp(logs), coefficients.index, name="qx")


def _read_survivors(data: Schedule, name: str) -> pd.Series:
    lx = read_probabilities(checks.column(data, name), name, complete=False)
    checks.survivors(lx, name)
    return lx


def _check_groups(ages: pd.Index, wanted: Any, name: str) -> None:
    if len(odd := ages.symmetric_difference(wanted)):
        raise tr(
            "The groups of {name} differ from a model table's at age {age:g}. Give 0, 1-4, 5-9, "
            "..., 80-84 and, for rates, at least one group from 85."
        ).error(name=name, age=odd[0])
