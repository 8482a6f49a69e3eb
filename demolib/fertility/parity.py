"""Women by number of children: parity progression and family size."""

import math
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..core import checks, tr

ByParity: TypeAlias = pd.Series | Mapping[Any, float]

_LABEL = re.compile(r"(\d{1,2})(?:\.0)? ?(\+|et \+|et plus|ou plus|or more)?")


def parity_table(women: ByParity) -> pd.DataFrame:
    """Parity progression ratios, from women counted by the children they have had.

    With ``W[i]`` the women who have had at least ``i`` children, the ratio from parity ``i``
    to the next is ``W[i + 1] / W[i]``.

    Parameters
    ----------
    women : Series or dict
        Counts or shares of women past childbearing, indexed by parity from 0. The last
        label may be open, as in ``"8+"``. A parity that is left out has no women.

    Returns
    -------
    DataFrame
        By parity: ``women``, their ``share``, the share who had ``at_least`` that many
        children, and the ``progression`` ratio. The last ratio is NaN, since the last row
        may hold larger families; so is the ratio at a parity that nobody reached.

    Examples
    --------
    >>> parity_table({0: 2, 1: 2, 2: 3, "3+": 3}).progression.tolist()
    [0.8, 0.75, 0.5, nan]
    """
    counts = _read_women(women)
    reached = counts.iloc[::-1].cumsum().iloc[::-1]
    return pd.DataFrame(
        {
            "women": counts,
            "share": counts / reached.loc[0],
            "at_least": reached / reached.loc[0],
            "progression": reached.shift(-1) / reached,
        }
    )


def family_sizes(progression: ByParity) -> pd.Series:
    """The share of women who end at each parity, given the progression ratios ``k``.

    The share at parity ``i`` is ``k[0] k[1] ... k[i-1] (1 - k[i])``. The result has one
    row more than there are ratios: its last row holds everyone who gets that far. NaNs at
    the end, as :func:`parity_table` leaves, are ignored.

    >>> family_sizes({0: 0.75, 1: 0.5}).tolist()
    [0.25, 0.375, 0.375]
    """
    ratios = _read(progression, "progression")
    ratios = ratios.loc[: ratios.last_valid_index()]
    ratios = ratios.reindex(range(ratios.index[-1] + 1))
    checks.share(**{f"progression[{parity}]": ratio for parity, ratio in ratios.items()})
    at_least = np.cumprod([1, *ratios])
    shares = at_least * (1 - np.append(ratios, 0))
    return pd.Series(shares, name="share").rename_axis("parity")


def mean_family_size(women: ByParity) -> pd.Series:
    """The mean number of children in a family, as women, mothers and children see it.

    For ``women`` it is the mean parity ``m``; ``mothers`` leaves out the childless; for
    ``children``, each counting itself, it is ``m + variance / m``. The last two are NaN if
    no child was born. An open last group counts as its lower bound, so the means are then
    a little low, the children's most of all.

    >>> mean_family_size({0: 2, 1: 1, 3: 1}).to_dict()
    {'women': 1.0, 'mothers': 2.0, 'children': 2.5}
    """
    counts = _read_women(women)
    parities = counts.index.to_numpy()
    children = counts * parities
    totals = pd.Series(
        {"women": children.sum(), "mothers": children.sum(), "children": children @ parities}
    )
    return totals / [counts.sum(), counts.iloc[1:].sum(), children.sum()]


def _read_women(women: ByParity) -> pd.Series:
    counts = _read(women, "women")
    checks.not_negative(**{f"women[{parity}]": count for parity, count in counts.items()})
    checks.not_all_zero(women=counts)
    return counts.reindex(pd.RangeIndex(counts.index[-1] + 1, name="parity"), fill_value=0)


def _read(data: ByParity, name: str) -> pd.Series:
    """``data`` as floats, sorted and indexed by whole parities, of which the first is 0."""
    if not isinstance(data, pd.Series | Mapping):
        raise tr(
            "{name} has no parities: it is a {kind}. Pass a Series indexed by number of children, "
            "or a dict."
        ).error(name=name, kind=type(data).__name__)
    values: dict[int, float] = {}
    open_groups = []
    for label, value in data.items():
        if not (match := _LABEL.fullmatch(str(label).strip().lower())):
            raise tr(
                "Cannot read {label!r} as a parity in {name}. Use labels such as 0, 1 or '8+', and "
                "remove any row for a total or an unknown number."
            ).error(label=str(label), name=name)
        parity = int(match[1])
        if parity in values:
            raise tr(
                "Parity {parity} appears more than once in {name}. Select one cohort, or add up "
                "the duplicate rows."
            ).error(parity=parity, name=name)
        try:
            values[parity] = math.nan if pd.isna(value) else float(value)
        except (TypeError, ValueError):
            message = tr("{name} is {value!r} at parity {parity}. Convert it to a number.")
            raise message.error(name=name, value=value, parity=parity) from None
        if match[2]:
            open_groups.append(parity)
    if not values:
        raise tr("{name} is empty. Check the rows that you selected.").error(name=name)
    if 0 not in values:
        message = tr("{name} has no row for parity 0, the childless. Add it, even if 0.")
        raise message.error(name=name)
    if open_groups and min(open_groups) < max(values):
        raise tr(
            "In {name}, the open group {group}+ overlaps parity {parity}. Remove the subtotal."
        ).error(name=name, group=min(open_groups), parity=max(values))
    return pd.Series(values).sort_index()
