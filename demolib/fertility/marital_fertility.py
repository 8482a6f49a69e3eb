"""Coale and Trussell's model of the fertility of married women."""

import numpy as np
import pandas as pd
from scipy import optimize, special

from ..core import checks, guards, tr
from ..core.ages import Schedule, parse_age

_AGES = (20, 25, 30, 35, 40, 45)
_NATURAL = (0.460, 0.431, 0.395, 0.322, 0.167, 0.024)
_DEPARTURE = (0.0, -0.279, -0.667, -1.042, -1.414, -1.671)


def standard() -> pd.DataFrame:
    """Natural fertility ``n`` and the pattern of control ``v``, at ages 20-24 to 45-49.

    These are the five-year values that Rodríguez's *Demographic Methods* gives with the
    example of Broström (1985). The single-year standards do not average to them.

    >>> standard().loc[30].tolist()
    [0.395, -0.667]
    """
    return pd.DataFrame({"n": _NATURAL, "v": _DEPARTURE}, index=pd.Index(_AGES, name="age"))


def coale_trussell(M: float, m: float) -> pd.Series:
    r"""Births per married woman-year, :math:`M\,n(x)\,e^{m\,v(x)}`, at ages 20-24 to 45-49.

    >>> coale_trussell(M=1, m=1).round(3).tolist()
    [0.46, 0.326, 0.203, 0.114, 0.041, 0.005]
    """
    checks.positive(M=M)
    checks.finite(m=m)
    model = standard()
    return pd.Series(M * model.n * np.exp(m * model.v), name="rate")


def fit_rates(rates: Schedule) -> pd.Series:
    r"""``M`` and ``m`` by least squares: the line :math:`\ln(f^L/n) = \ln M + m\,v`.

    Parameters
    ----------
    rates : Series
        Births per married woman-year, in two or more consecutive groups from 20-24 to
        45-49. Every group given has the same weight, so it is wise to leave out 45-49.

    Examples
    --------
    >>> fit_rates(coale_trussell(M=0.8, m=0.5)).round(3).to_dict()
    {'M': 0.8, 'm': 0.5}
    """
    observed = _read_groups(rates, "rates")
    checks.at_most_one(observed, "rates")
    checks.has_logarithm(observed, "rates")
    model = standard().loc[observed.index]
    m, log_M = np.polyfit(model.v, np.log(observed / model.n), 1)
    guards.same_unit(observed.sum() / model.n.sum(), "M")
    return pd.Series({"M": np.exp(log_M), "m": m})


def fit_counts(births: Schedule, exposure: Schedule) -> pd.Series:
    r"""``M`` and ``m`` by Poisson likelihood, with the standard error ``m_se``.

    At the maximum, the expected births have the observed total and the observed mean of
    :math:`v`. The standard error is :math:`1/\sqrt{B\,\mathrm{Var}(v)}`, where :math:`B` is
    that total and the variance is taken over the expected births.

    Parameters
    ----------
    births, exposure : Series
        Births to married women, and woman-years lived in marriage, in the same two or more
        consecutive groups from 20-24 to 45-49. A group may have no births.

    Examples
    --------
    >>> fit_counts({20: 460, 25: 431}, {20: 2000, 25: 2000})["M"].round(3).item()
    0.5
    """
    counts, years = _read_groups(births, "births"), _read_groups(exposure, "exposure")
    checks.same_groups(births=counts, exposure=years)
    checks.exposed(years)
    if counts.sum() > years.sum():
        raise tr(
            "There are more births than woman-years. Pass the births first, and both in the same "
            "unit."
        ).error()
    if counts.iloc[1:].sum() == 0 or counts.iloc[:-1].sum() == 0:
        raise tr(
            "No best fit exists: any births are all in the youngest group, or all in the oldest. "
            "Pool more years or more places."
        ).error()
    model = standard().loc[counts.index]
    v, natural = model.v.to_numpy(), (years * model.n).to_numpy()
    mean_v = np.average(v, weights=counts)

    def shares(m: float) -> np.ndarray:
        return np.asarray(special.softmax(np.log(natural) + m * v))

    m = optimize.brentq(lambda m: shares(m) @ v - mean_v, -1000, 1000, xtol=1e-13)
    M = counts.sum() / (natural @ np.exp(m * v))
    guards.same_unit(counts.sum() / natural.sum(), "M")
    information = counts.sum() * shares(m) @ (v - mean_v) ** 2
    return pd.Series({"M": M, "m": m, "m_se": information**-0.5})


def _read_groups(data: Schedule, name: str) -> pd.Series:
    values = checks.schedule(data, name, open_ended=False)
    if len(values) < 2:
        message = tr("{name} has one age group, and a fit needs two or more. Add others.")
        raise message.error(name=name)
    for start, end in map(parse_age, data.keys()):
        if start not in _AGES or end not in (None, start + 5):
            raise tr(
                "In {name}, the group that starts at age {start:g} is not one of the standard's, "
                "20-24 to 45-49. Make five-year groups, and select .loc[20:45]."
            ).error(name=name, start=start)
    checks.equal_widths(values.index, 5, name)
    return values
