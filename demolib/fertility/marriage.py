"""First marriage, from the proportions single: the mean age, and Coale and McNeil's model."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from ..core import Schedule, checks, tr

# The standard's density is proportional to exp(-A (s - S) - exp(-B (s - S))).
_A, _B, _S = 0.174, 0.2881, 6.06
_STANDARD_MEAN = _S - float(special.digamma(_A / _B)) / _B
_LAST_AGE = 50


def singulate_mean_age(single: Schedule) -> float:
    r"""Hajnal's mean age at first marriage, among those who marry before 50.

    .. math:: \mathrm{SMAM} = \frac{\sum_{x<50} n\,{}_nU_x - 50\,U(50)}{1 - U(50)}

    Parameters
    ----------
    single : Series
        The proportion never married in each age group, per unit. Everyone below the first
        group, which must start by age 20, is taken to be single. :math:`U(50)` is
        interpolated between the middles of the groups on either side of 50, or is that of
        the last group if the data stop at 50. A last group without a labelled end is as
        wide as the one before.

    Examples
    --------
    Nine in ten marry, all on their 25th birthday:

    >>> single = {age: 1 if age < 25 else 0.1 for age in range(15, 55, 5)}
    >>> round(singulate_mean_age(single), 1)
    25.0
    """
    shares, edges = _read_single(single)
    if edges[0] > 20:
        raise tr(
            "single starts at age {age:g}, too late to suppose that nobody younger has married. "
            "Add the younger groups."
        ).error(age=edges[0])
    if _LAST_AGE not in edges:
        raise tr(
            "single has no closed group that ends at exact age {last_age}. Give the proportions up "
            "to 45-49 at least."
        ).error(last_age=_LAST_AGE)
    at_50 = np.interp(_LAST_AGE, (edges[:-1] + edges[1:]) / 2, shares)
    if at_50 == 1:
        raise tr("Everyone is single at age 50, so there is no mean age. Check the column.").error()
    _check_falls(shares[0], at_50, edges[0])
    years_single = edges[0] + np.diff(np.minimum(edges, _LAST_AGE)) @ shares
    return float((years_single - _LAST_AGE * at_50) / (1 - at_50))


def ever_married(age: ArrayLike, a0: float, k: float, C: float) -> np.ndarray:
    r"""The proportion ever married at each exact ``age``, in Coale and McNeil's model.

    .. math:: G(x) = C \int_{-\infty}^{(x - a_0)/k} g_s(s)\,ds, \qquad
              g_s(s) \propto e^{-0.174\,(s - 6.06) - e^{-0.2881\,(s - 6.06)}}

    The standard :math:`g_s` has an area of exactly 1. Its integral is an incomplete gamma
    function.

    Parameters
    ----------
    age : number or array
        Exact ages.
    a0 : float
        The age at which marriages begin in earnest.
    k : float
        The years that one year of the standard takes.
    C : float
        The proportion who ever marry, per unit.

    Examples
    --------
    >>> ever_married([15, 20, 50], a0=15, k=0.7, C=0.9).round(2).tolist()
    [0.0, 0.25, 0.9]
    """
    ages = checks.numbers(age, "age")
    checks.finite(a0=a0)
    if not np.isfinite(ages).all():
        raise tr("age must be finite numbers of years. Look for a missing value.").error()
    checks.positive(k=k)
    checks.share(C=C)
    # The cap avoids an overflow at ages where nobody has married anyway.
    exponent = np.minimum(-_B * ((ages - a0) / k - _S), 50)
    return np.asarray(C * special.gammaincc(_A / _B, np.exp(exponent)))


def fit_coale_mcneil(single: Schedule) -> pd.Series:
    """Fit :func:`ever_married` to the proportions single below age 50, by least squares.

    Each group is compared with the model's mean over the group, not its value at the middle.

    Parameters
    ----------
    single : Series
        The proportion never married, per unit, in at least four age groups below 50.

    Returns
    -------
    Series
        ``a0``, ``k``, ``C``, and the ``mean`` age at marriage, ``a0 + 11.36 k``.

    Examples
    --------
    >>> france = {15: 0.942, 20: 0.473, 25: 0.185, 30: 0.118, 35: 0.099, 40: 0.09, 45: 0.086}
    >>> float(fit_coale_mcneil(france)["C"].round(2))
    0.91
    """
    shares, edges = _read_single(single)
    used = edges[1:] <= _LAST_AGE
    if used.sum() < 4:
        raise tr(
            "single has {count} closed groups below age 50, too few to test a model with three "
            "parameters. Give at least four."
        ).error(count=used.sum())
    married, starts, widths = 1 - shares[used], edges[:-1][used], np.diff(edges)[used]
    _check_falls(shares[0], 1 - married[-1], edges[0])
    nodes, weights = np.polynomial.legendre.leggauss(20)
    ages = starts[:, None] + widths[:, None] * (nodes + 1) / 2

    def errors(guess: np.ndarray) -> np.ndarray:
        return np.asarray(ever_married(ages, *guess) @ weights / 2 - married)

    half_way = ages.mean(axis=1)[np.argmax(married >= married.max() / 2)]
    best = optimize.least_squares(
        errors,
        [half_way - 7, 0.7, married.max()],
        jac="3-point",
        bounds=([-np.inf, 1e-3, 0], [np.inf, np.inf, 1]),
        xtol=1e-14,
        ftol=1e-14,
        gtol=1e-14,
    )
    # It takes two groups on the rising part of the curve to tell a0 from k.
    progress = (best.fun + married) / best.x[2]
    rising = ((progress > 0.001) & (progress < 0.999)).sum()
    if not best.success or rising < 2 or np.linalg.cond(best.jac) > 1e4:
        raise tr(
            "The fit did not converge: these proportions do not fix a0, k and C. Include the ages "
            "at which most people marry, in narrower groups if you can."
        ).error()
    a0, k, C = best.x
    return pd.Series({"a0": a0, "k": k, "C": C, "mean": a0 + k * _STANDARD_MEAN})


def _read_single(single: Schedule) -> tuple[np.ndarray, np.ndarray]:
    """The proportions in the closed groups, and the exact ages that bound those groups."""
    shares, bounds = checks.groups(checks.column(single, "single"), "single")
    checks.at_most_one(shares, "single")
    if bounds[0] == 0 and bounds[1] > 15 and shares.iloc[0] < 1:
        tr(
            "The first share of single is applied to every age from 0 to {last:g}. If it leaves "
            "out children, label it with its own ages, such as '15-19'."
        ).warn(last=bounds[1] - 1)
    if bounds[-1] == np.inf:
        return shares.to_numpy()[:-1], bounds[:-1]
    return shares.to_numpy(), bounds


def _check_falls(first: float, last: float, first_age: float) -> None:
    if first <= last:
        raise tr(
            "single does not fall with age: it is {first:g} at age {first_age:g}, and later "
            "{last:g}. If these are proportions ever married, subtract them from 1."
        ).error(first=first, first_age=first_age, last=last)
