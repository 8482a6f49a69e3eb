"""Survival estimated from individual lives, with censoring and late entry."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..core import checks, tr
from ..core.language import Message
from ..core.lifetimes import blur

_Z = 1.959963984540054  # 95 % of a normal distribution lies within this many standard errors.
_BLOCK = 16_384  # Rows worked on at once: few enough to stay in the processor's cache.
_SLOTS = (2048, 65_536)  # Enough for every month, then for every day, of the longest life.

Tally = tuple[np.ndarray, np.ndarray, np.ndarray]


def kaplan_meier(time: ArrayLike, event: ArrayLike, entry: ArrayLike | None = None) -> pd.DataFrame:
    """The Kaplan-Meier estimate of survival, with 95 % confidence intervals.

    ``S(t)`` is the product of ``1 - events / at_risk`` over the times up to and including ``t``.

    Parameters
    ----------
    time : Series, array or list
        The age or duration at which each person died or was last seen, in any unit.
    event : Series, array or list
        1 or True for a death at ``time``; 0 or False for a censored life.
    entry : Series, array or list, optional
        When each person came under observation, on the same scale as ``time``. By default
        everyone is at risk from the start, time 0 included. With late entry, survival is
        that of people alive at the earliest entry.

    Returns
    -------
    DataFrame
        One row for each distinct time of death or censoring: ``at_risk`` just before it,
        ``events`` at it, and ``survival`` just after it, between ``lower`` and ``upper``.
        Survival is 1 before the first row; after the last it is unknown, unless it is 0.

    Warns
    -----
    UserWarning
        If the risk set empties before the last person enters. When all its members die,
        survival is 0 from then on, whatever happens to later entrants. Otherwise the curve
        crosses the gap as if nobody could die in it. In both cases, start later.

    Notes
    -----
    **Ties.** A person is at risk at ``t`` when ``entry < t <= time``: deaths come first, then
    censorings, then entries. Someone censored on entering is never at risk and is left out;
    a death on entering is refused. Times that differ only by a computer's rounding, such as
    ``64.3 - 60.1`` and ``4.2``, are tied.

    **Intervals.** They are pointwise, from Greenwood's variance on the log(-log) scale, which
    keeps them between 0 and 1. With ``G`` the running sum of
    ``events / (at_risk * (at_risk - events))``, the standard error of ``S`` is ``S sqrt(G)``
    and the limits are ``S ** exp(±1.96 sqrt(G) / ln S)``. Both are 1 before the first death,
    and NaN once survival is 0, where the variance is undefined.

    Examples
    --------
    >>> curve = kaplan_meier([2, 3, 3, 5], [1, 1, 0, 0], entry=[0, 0, 1, 2])
    >>> curve.round(2)  # doctest: +NORMALIZE_WHITESPACE
          at_risk  events  survival  lower  upper
    time
    2.0         3       1      0.67   0.05   0.95
    3.0         3       1      0.44   0.04   0.82
    5.0         1       0      0.44   0.04   0.82
    """
    exits, died, entries = checks.lives(time, event, entry)
    times, gone, events = _tally(exits, died)
    near = blur(times[-1])
    if (np.diff(times) <= near).any():
        return kaplan_meier(_tied(exits, times, near), died, entries)
    if entries is None:
        at_risk = len(exits) - gone[:-1]
    else:
        arrivals, arrived, _ = _tally(entries)
        next_arrival = _count_below(arrivals, times)
        if ((times - arrivals[next_arrival - 1] <= near) & (next_arrival > 0)).any():
            return kaplan_meier(exits, died, _tied(entries, np.union1d(arrivals, times), near))
        at_risk = arrived[next_arrival] - gone[:-1]
        emptied = np.flatnonzero(at_risk[:-1] == np.diff(gone[:-1]))
        all_died = events[emptied] == at_risk[emptied]
        _warn_if_emptied(times[emptied], all_died, arrivals[next_arrival[emptied]], near)
    survival, lower, upper = _product_limit(at_risk, events)
    return pd.DataFrame(
        dict(at_risk=at_risk, events=events, survival=survival, lower=lower, upper=upper),
        index=pd.Index(times, dtype=float, name="time", copy=False),
        copy=False,
    )


def _tied(values: np.ndarray, distinct: np.ndarray, near: float) -> np.ndarray:
    """Each value as the last of the run of ``distinct`` values that are ``near`` one another."""
    lasts = distinct[np.diff(distinct, append=np.inf) > near]
    return lasts[lasts.searchsorted(values)]


def _tally(values: np.ndarray, died: np.ndarray | None = None) -> Tally:
    """The distinct values in order, how many values precede each, and the deaths at each.

    The second array has one more element, the total. Without ``died``, the third is all zeros.
    """
    largest = max(float(values.max()), 1e-300)
    for size in _SLOTS:
        if (tally := _tally_in_slots(values, died, size, largest)) is not None:
            return tally
    ordered = np.sort(values)
    before = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1], True])
    distinct = ordered if len(before) > len(ordered) else ordered[before[:-1]]
    if died is None:
        return distinct, before, np.zeros(len(distinct), np.int64)
    deaths = np.sort(values.compress(died))
    return distinct, before, np.diff(_count_below(deaths, distinct), append=len(deaths))


def _tally_in_slots(
    values: np.ndarray, died: np.ndarray | None, size: int, largest: float
) -> Tally | None:
    """Tally rounded times without sorting them, in ``size`` equal slots from 0 to ``largest``.

    Returns None as soon as two different values share a slot, so the result is always exact.
    """
    # Whole numbers can each be their own slot. The first few tell whether that is worth trying.
    whole = largest < size and not (values[:256] % 1).any()
    held = np.arange(size) if whole else np.full(size, -1.0)
    counts = np.zeros(2 * size, np.int64)  # The censored, then the dead.
    for start in range(0, len(values), _BLOCK):
        rows = slice(start, start + _BLOCK)
        block = values[rows]
        slots = (block if whole else block * ((size - 1) / largest)).astype(np.intp)
        if whole and (slots != block).any():
            return None
        # No slot is out of range, and "wrap" is quicker than checking that.
        if not whole and len(unseen := (held.take(slots, mode="wrap") != block).nonzero()[0]):
            new, places = block[unseen], slots[unseen]
            taken = held[places] >= 0
            held[places] = new
            if taken.any() or (held[places] != new).any():
                return None
        if died is not None:
            slots += died[rows] * size
        np.add.at(counts, slots, 1)
    total = counts[:size] + counts[size:]
    used = np.flatnonzero(total)
    return held[used], np.r_[0, np.cumsum(total[used])], counts[size + used]


def _count_below(values: np.ndarray, times: np.ndarray) -> np.ndarray:
    """How many ``values`` lie strictly below each of ``times``. Both are sorted."""
    counts = np.empty(len(times), np.int64)
    for start in range(0, len(times), _BLOCK):
        rows = slice(start, start + _BLOCK)
        first, last = values.searchsorted(times[rows][[0, -1]])
        counts[rows] = first + values[first:last].searchsorted(times[rows])
    return counts


def _product_limit(at_risk: np.ndarray, events: np.ndarray) -> np.ndarray:
    """Survival and its two limits, as three rows."""
    result = np.empty((3, len(events)))
    survival, greenwood = np.ones(1), np.zeros(1)
    for start in range(0, len(events), _BLOCK):
        rows = slice(start, start + _BLOCK)
        n, d = at_risk[rows].astype(float), events[rows]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            survival = survival[-1] * np.cumprod((n - d) / n)
            greenwood = greenwood[-1] + np.cumsum(d / (n * (n - d)))
            log = np.log(survival)
            power = np.exp(_Z * np.sqrt(greenwood) / log)
            power[survival == 1] = 1
            result[:, rows] = survival, np.exp(log / power), np.exp(log * power)
    return result


def _warn_if_emptied(
    times: np.ndarray, all_died: np.ndarray, next_entry: np.ndarray, near: float
) -> None:
    """Each argument has a value for each time at which the whole risk set leaves."""
    gap = next_entry > times + near
    if all_died.any():
        problem = tr(
            "Everyone at risk at time {time:g} dies, so survival is 0 from then on, although "
            "others enter later."
        ).format(time=times[all_died][0])
    elif gap.any():
        problem = tr(
            "Nobody is at risk between times {start:g} and {end:g}, so the curve assumes that "
            "nobody dies there."
        ).format(start=times[gap][0], end=next_entry[gap][0])
    else:
        return
    fix = tr(
        "Choose a start later than {time:g}: keep the lives that end after it, and raise earlier "
        "entries to it."
    ).format(time=next_entry[all_died | gap][-1])
    Message("{problem} {fix}").warn(problem=problem, fix=fix)
