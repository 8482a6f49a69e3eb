"""Reproduction: the growth of a population per generation, and per year."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import logsumexp

from ..core import Schedule, checks, tr
from ..fertility.schedules import read_fertility


def net_maternity(
    asfr: Schedule, Lx: Schedule, radix: float = 100_000, fraction_female: float = 0.4886
) -> pd.Series:
    """Daughters that a newborn girl can expect in each age group.

    Each is ``fraction_female * asfr * Lx / radix``. The result is indexed by the **middle**
    of each group. The arguments are those of :func:`net_reproduction`.

    >>> net_maternity({20: 0.2, 25: 0.1}, {20: 4, 25: 3}, 1, 0.5).round(2).to_dict()
    {22.5: 0.4, 27.5: 0.15}
    """
    checks.positive(radix=radix, fraction_female=fraction_female)
    checks.share(fraction_female=fraction_female)
    rates, n = read_fertility(checks.column(asfr, "asfr"))
    bounds = np.append(n.index, n.index[-1] + n.iloc[-1])
    years = _years_lived(Lx, float(radix), bounds, rates.to_numpy() > 0)
    middles = pd.Index((bounds[:-1] + bounds[1:]) / 2, name="age")
    return pd.Series(float(fraction_female) * rates.to_numpy() * years, middles, name="daughters")


def net_reproduction(
    asfr: Schedule, Lx: Schedule, radix: float = 100_000, fraction_female: float = 0.4886
) -> float:
    """Daughters per newborn girl: ``NRR = fraction_female * sum(asfr * Lx) / radix``.

    Parameters
    ----------
    asfr : Series
        Births of both sexes per woman-year (not per thousand), by age group. Unless its
        label says otherwise, the last group is as wide as the one before.
    Lx : Series
        Person-years lived in each group, from the women's life table. It may cover more
        ages than ``asfr``, and have narrower groups, which are then added up.
    radix : number
        The births, ``l0``, with which the life table starts.
    fraction_female : number
        The share of girls among births. Give 1 if ``asfr`` counts daughters only. For sons
        per newborn boy, give the men's schedules and the share of boys.

    Examples
    --------
    >>> asfr = {"20-24": 0.2, "25-29": 0.3}
    >>> round(net_reproduction(asfr, {"20-24": 450_000, "25-29": 440_000}), 3)
    1.085
    """
    return float(net_maternity(asfr, Lx, radix, fraction_female).sum())


def intrinsic_rate(
    asfr: Schedule, Lx: Schedule, radix: float = 100_000, fraction_female: float = 0.4886
) -> float:
    """Lotka's rate, per year: the one real ``r`` for which ``sum(exp(-r a) φ) = 1``.

    Here ``φ`` is :func:`net_maternity` and ``a`` the middle of each age group. The
    arguments are those of :func:`net_reproduction`.

    >>> asfr = {"20-24": 0.2, "25-29": 0.3}
    >>> round(intrinsic_rate(asfr, {"20-24": 450_000, "25-29": 440_000}), 5)
    0.00319
    """
    daughters = net_maternity(asfr, Lx, radix, fraction_female)
    length = _solve_for_length(daughters)
    return float(np.log(daughters.sum()) / length)


def generation_length(
    asfr: Schedule, Lx: Schedule, radix: float = 100_000, fraction_female: float = 0.4886
) -> float:
    """Years in which growth at the intrinsic rate multiplies by NRR: ``T = ln NRR / r``.

    When NRR is 1 it is the limit of that ratio, the mean age of :func:`net_maternity`. The
    arguments are those of :func:`net_reproduction`.

    >>> round(generation_length({"25-29": 0.6}, {"25-29": 440_000}), 6)
    27.5
    """
    return _solve_for_length(net_maternity(asfr, Lx, radix, fraction_female))


def _solve_for_length(daughters: pd.Series) -> float:
    """Solve Lotka's equation for T, which lies among the ages at childbearing.

    Unlike a search for r, this keeps the sign of r exact however close NRR is to 1.
    """
    checks.not_all_zero(**{"asfr × Lx": daughters})
    log_nrr = np.log(daughters.sum())
    shares = daughters[daughters > 0] / daughters.sum()
    ages, weights = shares.index.to_numpy(), shares.to_numpy()
    if abs(log_nrr) < 1e-7:
        return float(weights @ ages)

    def excess(length: float) -> float:
        return float(logsumexp(np.log(weights) + log_nrr * (1 - ages / length)))

    return float(brentq(excess, ages[0] / 2, ages[-1] * 2, xtol=1e-13))


def _years_lived(Lx: Schedule, radix: float, bounds: np.ndarray, needed: np.ndarray) -> np.ndarray:
    """Years lived per birth between successive ``bounds``, where ``needed``, and else 0."""
    lived, edges = checks.groups(checks.column(Lx, "Lx"), "Lx")
    # The name alone proves nothing: person-years computed from lx inherit it.
    if getattr(Lx, "name", None) == "lx" and lived.iloc[0] == radix:
        raise tr("Lx was given the survivors, lx. Give the person-years, table.Lx.").error()
    years = lived.to_numpy() / radix
    alive = years / np.diff(edges)
    if len(alive) > 1 and alive[-1] > 1.001 * alive[-2]:
        # Survivors cannot rise, so this last group is wider than it looks: it is open.
        edges[-1], alive[-1] = np.inf, 0
    if alive.max() > 1.001 or 0 < alive.max() <= 0.1:
        raise tr(
            "Lx at age {age:g} would leave {percent:.3g} % of {radix:g} births alive. Set radix= "
            "to the births with which the life table starts."
        ).error(age=edges[alive.argmax()], percent=100 * alive.max(), radix=radix)
    if 0 < years.max() <= 1 and np.diff(edges)[:-1].max(initial=0) >= 4:
        tr(
            "Lx never exceeds the radix, as if it were the survivors, lx. Give the person-years, "
            "table.Lx: in a five-year group they are about five times as many."
        ).warn()
    found = np.zeros(len(needed))
    for row in np.flatnonzero(needed):
        start, end = bounds[row : row + 2]
        if start not in edges or end not in edges:
            raise tr(
                "The ages do not match: asfr has a group from exact age {start:g} to {end:g}, but "
                "no closed group of Lx starts or ends at {bound:g}. Give Lx for the same groups as "
                "asfr, or for narrower ones."
            ).error(start=start, end=end, bound=end if start in edges else start)
        found[row] = years[(edges[:-1] >= start) & (edges[:-1] < end)].sum()
    return found
