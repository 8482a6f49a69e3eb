"""Growth at a constant rate, and the person-years lived between counts."""

import math

import numpy as np
import pandas as pd
from scipy.special import exprel

from . import checks
from .language import tr


def growth_rate(start: float, end: float, years: float) -> float:
    """The constant rate that takes a population from ``start`` to ``end``.

    ``r = ln(end / start) / years``: the continuous rate, per person-year.

    >>> round(growth_rate(100, 200, 35), 4)
    0.0198
    """
    checks.positive(start=start, end=end, years=years)
    return math.log(end / start) / years


def doubling_time(rate: float) -> float:
    """Years for a population growing at a constant ``rate`` to double: ln 2 / r.

    ``rate`` is continuous. For a yearly compound increase ``g``, pass ``ln(1 + g)``.

    >>> round(doubling_time(0.02), 1)
    34.7
    """
    checks.finite(rate=rate)
    if rate <= 0:
        raise tr(
            "rate is {rate}, and a population that is not growing never doubles. For the time to "
            "halve, pass the rate of decline as a positive number."
        ).error(rate=rate)
    if rate >= 0.5:
        tr(
            "rate is {rate:g}, which means {percent:g} % in each unit of time. If it is in per "
            "cent, divide by 100."
        ).warn(rate=rate, percent=100 * rate)
    return math.log(2) / rate


def person_years(counts: pd.Series, method: str = "linear") -> float:
    """Person-years lived between the first count and the last.

    Parameters
    ----------
    counts : Series
        The population, indexed by date in years (1 July 1980 is 1980.5), in any order.
    method : {"linear", "exponential"}
        The path assumed between one count and the next: a straight line, which gives
        ``T (N0 + N1) / 2``, or a constant rate, which gives ``T (N1 - N0) / ln(N1 / N0)``.

    Examples
    --------
    >>> person_years(pd.Series({2000: 100, 2010: 300}))
    2000.0
    """
    checks.choice(("linear", "exponential"), method=method)
    counts = checks.dated(counts, "counts", zero=method == "linear")
    size, spans = counts.to_numpy(), np.diff(checks.times(counts.index, "counts.index"))
    if method == "linear":
        return float(np.trapezoid(size, counts.index))
    # exprel(z) = (exp(z) - 1) / z, which stays exact when two counts are equal.
    return float(np.sum(spans * size[:-1] * exprel(np.diff(np.log(size)))))
