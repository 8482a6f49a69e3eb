"""Present values of annuities and life insurance, with yearly payments."""

import math

import numpy as np

from ..core import Schedule, checks, tr
from ..core.lifetable_inputs import checked_qx

# A rate of this size or more, up or down, is taken for one written in per cent.
_MOST_INTEREST = 0.5

# The share of the buyers whom a table may leave alive at its end, in a contract for life.
_NEGLIGIBLE_SURVIVORS = 0.001


def annuity_certain(term: float, interest: float) -> float:
    """Present value of 1 paid at the end of each of ``term`` years: ``(1 - v^n) / i``.

    Parameters
    ----------
    term : int
        The number of payments, ``n``. ``np.inf`` gives a perpetuity, worth ``1 / i``.
    interest : float
        The yearly rate ``i``, per unit, with ``v = 1 / (1 + i)``. It may be zero or
        negative. A rate of 0.5 or more, up or down, is refused as being in per cent.

    Examples
    --------
    >>> round(1000 / annuity_certain(10, 0.05), 2)
    129.5
    >>> annuity_certain(np.inf, 0.04)
    25.0
    """
    _check_interest(interest)
    checks.whole(0, term=0 if np.array_equal(term, math.inf) else term)
    if term == math.inf and interest <= 0:
        raise tr(
            "At interest of {interest:g}, payments for ever have no finite value. Give a positive "
            "rate, or a finite term."
        ).error(interest=interest)
    if interest == 0:
        return float(term)
    return float(-np.expm1(-term * np.log1p(interest)) / interest)


def life_annuity(
    qx: Schedule,
    age: int,
    interest: float,
    *,
    due: bool = False,
    term: float = math.inf,
    deferred: int = 0,
) -> float:
    """Expected present value of 1 a year, paid while a person now aged ``age`` lives.

    This is the sum of ``v^k l(x + k) / l(x)`` over the dates ``k`` of the payments.

    Parameters
    ----------
    qx : Series
        Probabilities of dying by single year of age, from a period or a cohort.
    age : int
        The buyer's exact age, ``x``.
    interest : float
        As in :func:`annuity_certain`.
    due : bool
        Whether each year is paid at its start (an annuity-due) rather than at its end.
    term : int, optional
        The most years that are paid. By default there is no limit.
    deferred : int
        The years to wait before the first of those years begins.

    Notes
    -----
    Whoever outlives the last year of ``qx`` dies in the next. If the contract runs that
    far and this concerns more than one buyer in a thousand, the table is refused as too
    short. A last ``qx`` of 1 is taken at its word, so an open group must be old enough
    for its later years not to matter.

    Examples
    --------
    >>> qx = {90: 0.2, 91: 0.5, 92: 1.0}
    >>> round(life_annuity(qx, 90, 0.1), 4)  # 0.8 / 1.1 + 0.4 / 1.21
    1.0579
    """
    _check_interest(interest)
    checks.whole(0, term=0 if np.array_equal(term, math.inf) else term)
    checks.whole(0, deferred=deferred)
    first = deferred + (0 if due else 1)
    alive = _survival(qx, age, years=first + term - 1)
    k = np.arange(len(alive))
    return float((alive / (1.0 + interest) ** k)[k >= first].sum())


def life_insurance(qx: Schedule, age: int, interest: float) -> float:
    """Expected present value of 1, paid at the end of the year of death.

    This is the sum of ``v^(k + 1) d(x + k) / l(x)`` from ``k = 0``. The arguments are
    those of :func:`life_annuity`.

    Examples
    --------
    >>> qx = {90: 0.2, 91: 0.5, 92: 1.0}
    >>> round(life_insurance(qx, 90, 0.1), 4)  # 0.2 / 1.1 + 0.4 / 1.21 + 0.4 / 1.331
    0.8129
    """
    _check_interest(interest)
    dying = -np.diff(_survival(qx, age, years=math.inf))
    return float((dying / (1.0 + interest) ** np.arange(1, len(dying) + 1)).sum())


def premium(qx: Schedule, age: int, interest: float) -> float:
    """The level yearly premium that buys an insurance of 1: insurance over annuity-due.

    It is paid at the start of each year of life, and holds no expenses or profit. The
    arguments are those of :func:`life_insurance`.

    Examples
    --------
    >>> round(premium({90: 0.2, 91: 0.5, 92: 1.0}, 90, 0.1), 4)
    0.395
    """
    return life_insurance(qx, age, interest) / life_annuity(qx, age, interest, due=True)


def _survival(qx: Schedule, age: int, years: float) -> np.ndarray:
    """The probability of being alive after 0, 1, ... ``years``, or until nobody is."""
    q, _ = checked_qx(checks.schedule(qx, "qx"))
    checks.equal_widths(q.index, 1, "qx")
    checks.finite(age=age)
    checks.group_starts(age, q, "qx")
    alive = np.cumprod([1.0, *(1 - q.loc[age:])])
    if years < len(alive):
        return alive[: int(years) + 1]
    if alive[-1] > _NEGLIGIBLE_SURVIVORS:
        raise tr(
            "qx stops at age {end:g}, and {percent:.1f} % of those aged {age:g} outlive it. Add "
            "the older ages or, for an annuity, give a shorter term."
        ).error(end=q.index[-1], percent=100 * alive[-1], age=age)
    if len(alive) > 2 and q.index[-1] >= 50 and alive[-2] > 0.05 and q.iloc[-2] < 0.25:
        tr(
            "qx jumps to 1 at age {end:g}, so the {percent:.0f} % who reach it are paid no "
            "further. If that is an open group, extend the table to older ages."
        ).warn(end=q.index[-1], percent=100 * alive[-2])
    return np.append(alive, 0)


def _check_interest(interest: float) -> None:
    checks.finite(interest=interest)
    if abs(interest) >= _MOST_INTEREST:
        raise tr(
            "interest is {interest:g}, which means {percent:g} % a year. If it is in per cent, "
            "divide by 100: write {rate:g}. Rates must lie strictly between -{most} and {most}."
        ).error(interest=interest, percent=100 * interest, rate=interest / 100, most=_MOST_INTEREST)
