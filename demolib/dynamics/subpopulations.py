"""Groups within a population: their share of each cohort, and how fast they are renewed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..core import Schedule, checks, tr


def carry_forward(shares: Schedule, newcomers: Sequence[float]) -> pd.Series:
    r"""Shares by age at a later date, when every cohort keeps its own.

    .. math:: k(x + n,\, t + n) = k(x, t)

    Parameters
    ----------
    shares : Series
        The sub-population's share of each age group, per unit. The groups must be closed,
        and all of the same width :math:`n`.
    newcomers : list
        The share in each cohort that will enter the first group, the earliest first. Each
        moves the date on by :math:`n` years, and pushes the oldest cohort out.

    Examples
    --------
    >>> carry_forward({20: 0.3, 25: 0.2, 30: 0.1}, newcomers=[0.4, 0.5]).to_dict()
    {20: 0.5, 25: 0.4, 30: 0.3}
    """
    now, edges = checks.groups(checks.column(shares, "shares"), "shares")
    checks.equal_widths(edges, edges[1] - edges[0], "shares")
    checks.at_most_one(now, "shares")
    new = checks.numbers(newcomers, "newcomers")
    if new.ndim != 1 or not ((new >= 0) & (new <= 1)).all():
        message = tr("newcomers is {value}. Give a list of shares from 0 to 1, one for each step.")
        raise message.error(value=new.tolist())
    return pd.Series(np.append(new[::-1], now)[: len(now)], now.index, name="shares")


def renewal_time(members: Schedule, share: float = 0.5) -> float:
    """The years within which the newest ``share`` of the members have entered.

    This is a quantile of seniority. In a stable population it is also the time that
    newcomers will take to make up that share.

    Parameters
    ----------
    members : Series
        Members by completed years since entry, or by age if all enter at the first age
        given. They are spread evenly within each group. A last group without a labelled end
        is as wide as the one before.
    share : float
        Above 0, and at most 1.

    Examples
    --------
    A school with four classes of the same size:

    >>> renewal_time({11: 200, 12: 200, 13: 200, 14: 200}, share=0.75)
    3.0
    """
    counts, edges = checks.groups(checks.column(members, "members"), "members")
    checks.positive(share=share)
    checks.share(share=share)
    checks.not_all_zero(members=counts)
    below = np.append(0, counts.cumsum())
    below = below / below[-1]
    row = int(np.searchsorted(below, share)) - 1
    if edges[row + 1] == np.inf:
        raise tr(
            "A share of {share:g} is reached only in the open group, {age:g}+. Split that group, "
            "or ask for a smaller share."
        ).error(share=share, age=edges[row])
    return float(np.interp(share, below[row : row + 2], edges[row : row + 2]) - edges[0])
