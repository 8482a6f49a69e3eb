"""What happens inside an age group: the link between a rate and a probability.

The functions take arrays with a row an age group and a column a population. They are
written in terms of the cumulative hazard ``H = -ln(1 - qx)``, which may be any positive
number, so that no rate, however high, can give a probability above 1.
"""

import numpy as np
from scipy.special import hyperu

# Coale-Demeny West, in the form of Preston, Heuveline and Guillot (2001, table 3.3):
# intercept, slope on m0, and the value at high mortality; for age 0, then ages 1-4.
_COALE_DEMENY = {
    "female": np.array([[0.053, 2.800, 0.350], [1.522, -1.518, 1.361]]),
    "male": np.array([[0.045, 2.684, 0.330], [1.651, -2.816, 1.352]]),
}
_COALE_DEMENY["total"] = (_COALE_DEMENY["female"] + _COALE_DEMENY["male"]) / 2

_STEEPEST_RISE = 0.2  # per year of age; adult rates rise by about 0.1, so more is noise
_YEARS_TO_EXTRAPOLATE_FROM = 15


def default_hazard(ages: np.ndarray, mx: np.ndarray, sex: str | None) -> np.ndarray:
    """Cumulative hazard in each closed group. ``ages`` and ``mx`` include the open one."""
    n, m = np.diff(ages)[:, None], mx[:-1]
    ax = _fixed_ax(ages, mx[0], sex)
    greville = n * m * (1 + n**2 * m * _rise(ages, m) / 12)
    return np.where(np.isnan(ax), greville, _hazard_from_ax(n, m, ax))


def default_rates(ages: np.ndarray, hazard: np.ndarray, sex: str | None) -> np.ndarray:
    """Rates of the closed groups: the inverse of :func:`default_hazard`.

    The rules depend on the rates that they help to find, so we go round until these settle.
    """
    n = np.diff(ages)[:, None]
    m = hazard / n
    for _ in range(200 if len(m) else 0):
        ax = _fixed_ax(ages, m[0], sex)
        greville = 2 * hazard / n / (1 + np.sqrt(1 + n * _rise(ages, m) * hazard / 3))
        previous, m = m, np.where(np.isnan(ax), greville, _rate_from_ax(n, hazard, ax))
        if np.allclose(m, previous, rtol=1e-14, atol=0):
            break
    return m


def implied_ax(ages: np.ndarray, mx: np.ndarray, qx: np.ndarray, sex: str | None) -> np.ndarray:
    """The ``ax`` that ties the closed groups' ``mx`` to their ``qx``, under the defaults."""
    n = np.diff(ages)[:, None]
    if not len(n):
        return mx
    fixed = _fixed_ax(ages, mx[0], sex)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        exact = n + 1 / mx - n / qx
    # The exact form subtracts two huge numbers when deaths are rare: use its limit there.
    limit = n / 2 - n**2 * (mx - _rise(ages, mx)) / 12
    ax = np.where(n * mx < 1e-4, limit, exact)
    return np.where(fixed * mx <= 0.5, fixed, ax)


def extrapolated_expectancy(ages: np.ndarray, mx: np.ndarray) -> float:
    """Years left at ``ages[-1]``, if rates keep rising as they did in the groups before.

    Fits Gompertz's law, a straight line in ln(mx), to the last 15 years of age, leaving
    out infancy. NaN if there is no positive rate to go on.
    """
    middle = (ages[:-1] + ages[1:]) / 2 - ages[-1]
    known = np.flatnonzero(mx > 0)
    if not known.size:
        return np.nan
    recent = known[(middle[known] > -_YEARS_TO_EXTRAPOLATE_FROM) | (known >= len(mx) - 2)]
    recent = recent[ages[recent] > 0]
    if recent.size >= 2:
        slope, level = np.polyfit(middle[recent], np.log(mx[recent]), 1)
        if slope > 1e-6:
            # The integral of Gompertz's survival curve is exp(z) E1(z) / slope.
            return float(hyperu(1, 1, np.exp(level) / slope) / slope)
    return float(1 / mx[known[-1]])


def _fixed_ax(ages: np.ndarray, m0: np.ndarray, sex: str | None) -> np.ndarray:
    """The default ax where a rule gives it outright; NaN where Greville's formula applies."""
    start, n = ages[:-1], np.diff(ages)
    ax = np.where((n <= 1) | ((start >= 1) & (ages[1:] <= 15)), n / 2, np.nan)
    ax = np.repeat(ax[:, None], len(m0), axis=1)
    infant, child = (start == 0) & (n == 1), (start == 1) & (n == 4)
    m0 = m0 if infant.any() else np.zeros_like(m0)
    first_year, next_four = _COALE_DEMENY[sex or "total"]
    # Each line stops where it meets its high-mortality value, rather than jumping to it
    # at m0 = 0.107 exactly, so that one probability corresponds to one rate.
    ax[infant] = np.minimum(first_year[0] + first_year[1] * m0, first_year[2])
    ax[child] = np.maximum(next_four[0] + next_four[1] * m0, next_four[2])
    return ax


def _rise(ages: np.ndarray, m: np.ndarray) -> np.ndarray:
    """Greville's k: the slope of ln(mx) with age across each closed group's neighbours."""
    if len(m) < 2:
        return np.zeros_like(m)
    middle, rows = (ages[:-1] + ages[1:]) / 2, np.arange(len(m))
    before = np.clip(rows - 1, 0, max(len(m) - 3, 0))
    after = np.minimum(before + 2, len(m) - 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        rise = (np.log(m[after]) - np.log(m[before])) / (middle[after] - middle[before])[:, None]
    # In very wide groups the formula would push ax beyond the end of the group.
    ceiling = np.minimum(_STEEPEST_RISE, 2 / np.diff(ages))[:, None]
    return np.clip(np.where(np.isfinite(rise), rise, 0), 0, ceiling)


def _hazard_from_ax(n: np.ndarray, m: np.ndarray, ax: np.ndarray) -> np.ndarray:
    # qx = n m / (1 + (n - ax) m) reaches 1 at m = 1 / ax. We follow it half-way there,
    # and treat the rest of the rate as a constant hazard.
    moderate = np.minimum(m, 0.5 / ax)
    return -np.log1p(-n * moderate / (1 + (n - ax) * moderate)) + n * (m - moderate)


def _rate_from_ax(n: np.ndarray, hazard: np.ndarray, ax: np.ndarray) -> np.ndarray:
    moderate = np.minimum(hazard, np.log1p(n / ax))
    q = -np.expm1(-moderate)
    return q / (n - (n - ax) * q) + (hazard - moderate) / n
