"""Fertility schedules, and their two summaries: how many children, and at what age."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..core import Schedule, checks, guards, later, refuse, tr
from ..core.ages import by_age, parse_age


def read_fertility(asfr: Schedule | pd.DataFrame) -> tuple[Any, pd.Series]:
    """The checked rates, by the lower bound of each group, and the width of each group.

    Childbearing ends, so the last group is closed even if it is labelled ``"45+"``. A first
    group such as ``"under 20"`` is taken to be as wide as the next, with a warning.

    >>> rates, n = read_fertility({"20-24": 0.2, "15-19": 0.1, "25+": 0.1})
    >>> rates.to_dict(), n.tolist()
    ({15: 0.1, 20: 0.2, 25: 0.1}, [5.0, 5.0, 5.0])
    """
    rates, edges = checks.groups(asfr, "asfr", closed=True)
    checks.at_most_one(rates, "asfr")
    if len(rates) > 1 and edges[0] == 0 and edges[2] - edges[1] < edges[1] >= 10:
        rates, edges = _with_first_group(asfr, rates, edges)
    n = pd.Series(np.diff(edges), rates.index, dtype=float, name="n")
    message = later(
        "{name} is {value:g} at age {age:g}, an age at which nobody has children. If the index "
        "holds row numbers or years, index the rates by age, as with set_index('age')."
    )
    cells, ends = rates.to_numpy().reshape(len(rates), -1), edges[1:, None]
    refuse(rates, (cells > 0) & ((ends <= 5) | (ends > 150)), "asfr", message)
    guards.fertility(rates, edges)
    return rates, n


def _with_first_group(given: Any, rates: Any, edges: np.ndarray) -> tuple[Any, np.ndarray]:
    """Publishers divide the births under 20 by the women aged 15-19, not by all the girls."""
    label = str(min(by_age(given).index, key=lambda label: parse_age(label).start))
    if not np.any(rates.iloc[0]) or re.match(r"\D*0\D+[1-9]", label):
        return rates, edges
    start, fields = 2 * edges[1] - edges[2], {"label": label, "last": edges[1] - 1}
    if parse_age(label).end is None:
        tr(
            "The first rate of asfr is applied to every age from 0 to {last:g}. If it is for women "
            "aged {start:g}-{last:g}, label it so."
        ).warn(start=start, **fields)
        return rates, edges
    tr(
        "In asfr, {label!r} is read as {start:g}-{last:g}. If the rate is for other women, label "
        "it with their ages."
    ).warn(start=start, **fields)
    return rates.rename(index={0: rates.index.dtype.type(start)}), np.append(start, edges[1:])


def total_fertility(asfr: Schedule | pd.DataFrame) -> Any:
    """Children born to a woman who lives through every age at these rates: ``Σ n F``.

    Parameters
    ----------
    asfr : Series, dict or DataFrame
        Births per person-year, by age group. The last group is as wide as the one before,
        unless a label such as ``"40-49"`` says where it ends.

    Returns
    -------
    float or Series
        For a DataFrame, a value for each column.

    Examples
    --------
    >>> total_fertility({15: 0.05, 20: 0.20, 25: 0.15})
    2.0
    """
    rates, n = read_fertility(asfr)
    total = n @ rates
    return total.rename("total_fertility") if rates.ndim == 2 else float(total)


def mean_age_at_childbearing(asfr: Schedule | pd.DataFrame) -> Any:
    """The mean age of a fertility schedule: ``Σ (x + n/2) n F / Σ n F``.

    Births are placed in the middle of each group. The weights are rates, not counts of
    births, so neither the age structure nor mortality has any effect.

    Parameters
    ----------
    asfr : Series, dict or DataFrame
        As for :func:`total_fertility`.

    Returns
    -------
    float or Series
        In years. For a DataFrame, a value for each column.

    Examples
    --------
    >>> mean_age_at_childbearing({15: 0.05, 20: 0.20, 25: 0.15})
    23.75
    """
    rates, n = read_fertility(asfr)
    total = n @ rates
    if np.any(total == 0):
        column = f"asfr[{total.idxmin()}]" if rates.ndim == 2 else "asfr"
        checks.not_all_zero(**{column: np.min(total)})
    mean = (n * (n.index + n / 2)) @ rates / total
    return mean.rename("mean_age") if rates.ndim == 2 else float(mean)
