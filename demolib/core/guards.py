"""Warnings about input that is possible, but more likely to be a mistake.

A famine, an animal or a table of children only is honest data, so nothing here refuses.
"""

from typing import Any

import numpy as np
import pandas as pd

from .language import later, tr

_TOO_HIGH = later(
    "{name} is {value:.3g} at age {age:g}, far above any human death rate. Rates are per "
    "person-year: if these are per thousand or in per cent, divide them. If they come from "
    "counts, the exposure may be in thousands, or swapped with the deaths."
)
_TOO_LOW = later(
    "{name} is {value:.3g} in the last group, which is read as {age:g} and over, and leaves "
    "{years:.0f} years to live. If the table was cut short, add the older ages. If it comes from "
    "counts, the deaths may be in thousands, or incomplete."
)
_NAMED = later(
    "{name} was given a column called {other}. If that is the wrong column, pass {name}. If you "
    "computed {name} from it, say so with .rename({name!r})."
)
# By argument, the columns of a life table from which it is seldom computed.
_UNRELATED = {
    "mx": {"lx", "dx", "Lx", "Tx", "ex", "ax"},
    "qx": {"Lx", "Tx", "ex", "ax"},
    "lx": {"Lx", "Tx", "ex"},
    "ex": {"lx", "dx", "mx", "qx", "ax"},
    "Lx": {"dx", "mx", "ex"},
    "asfr": {"mx", "qx", "lx"},
}


def row_numbers(index: pd.Index, name: str) -> None:
    """An index with no name that counts up by ones, and has too few rows to be all the ages."""
    if index.name is not None or index.dtype.kind not in "iu" or len(index) < 3:
        return
    first, last = index.min(), index.max()
    left_by_a_filter = last > 130 or (first % 5 and 7 <= len(index) <= 30)
    if last - first == len(index) - 1 and (last <= 60 if first == 0 else left_by_a_filter):
        tr(
            "{name} is indexed from {first} to {last}. These look like row numbers, and are "
            "read as ages. Index it by age, as with set_index('age'). If they are the ages, say "
            "so with .rename_axis('age')."
        ).warn(name=name, first=first, last=last)


def column_name(given: Any, values: pd.Series, name: str) -> None:
    """Arithmetic hands a name on, so a rate and a probability are also told by their last value."""
    other, last = getattr(given, "name", None), values.iloc[-1]
    grouped = len(values) > 1 and np.diff(values.index).max() > 1
    suspect = other in _UNRELATED.get(name, ())
    suspect |= (name, other) == ("mx", "qx") and (last == 1 or (grouped and values.max() < 1))
    suspect |= (name, other) == ("qx", "mx") and grouped and last != 1
    if suspect:
        tr(_NAMED).warn(name=name, other=other)
    elif name == "mx" and last == 1 == values.max() and 15 <= values.index[-1] < 100:
        tr(
            "mx ends with exactly 1, as probabilities of dying do. If these are probabilities, "
            "use life_table(qx=...)."
        ).warn()


def high_rates(mx: Any, name: str) -> bool:
    """Rates that would leave nobody to reach the table's own later ages. Says if it warned."""
    ages, rates = mx.index.to_numpy(float), mx.to_numpy().reshape(len(mx), -1)
    highest = rates.max(axis=1)
    deaths = highest * np.diff(ages, append=ages[-1])
    absurd = (ages < 90) & ((deaths > 10) | ((highest > 2) & (ages >= 15)))
    absurd |= (ages[-1] >= 40) & (ages < 15) & (deaths.cumsum() > 7)
    if absurd.any():
        tr(_TOO_HIGH).warn(name=name, value=highest[absurd][0], age=ages[absurd][0])
    return bool(absurd.any())


def death_rates(mx: Any, name: str) -> None:
    """As well, rates that rise with age as human ones do, but end with too long a life."""
    ages, rates = mx.index.to_numpy(float), mx.to_numpy().reshape(len(mx), -1)
    if high_rates(mx, name) or ages[-1] < 40 or len(ages) < 3:
        return
    earlier, before, last = rates[-3:]
    low = (last * max(105 - ages[-1], 12) < 1) & (last > 2 * rates.min(axis=0))
    if ages[-1] <= 85 and ages[-1] - ages[-3] == 10:
        # The rate of a whole open group is well above the trend of the closed ones.
        margin = 1.15 if ages[-1] <= 70 else 1.03
        rising = (before > 1.2 * earlier) & (before < last) & (last < 0.15)
        low |= rising & (last * earlier < margin * before**2)
    if low.any():
        value = last[low][0]
        tr(_TOO_LOW).warn(name=name, value=value, age=ages[-1], years=1 / value)


def fertility(rates: Any, edges: np.ndarray) -> None:
    """A total that no human population has, or rates that stop in the middle of childbearing."""
    cells = rates.to_numpy().reshape(len(rates), -1)
    total = np.diff(edges) @ cells
    if edges[-1] - edges[0] >= 25 and (odd := (total > 18) | ((total > 0) & (total < 0.01))).any():
        tr(
            "asfr adds up to {total:.3g} children per woman. Rates are births per woman-year: "
            "count both in the same unit, and do not multiply by the width of the group."
        ).warn(total=total[odd][0])
    stops_early = edges[0] <= 15 and 35 <= edges[-1] <= 40 and np.diff(edges).max() <= 5
    if stops_early and (cells[-1] > cells.max(axis=0) / 4).any():
        tr(
            "asfr stops at age {age:g}, while rates are still high, so later births are left out. "
            "For a whole life, add the older ages."
        ).warn(age=edges[-1])


def population(people: pd.Series, name: str) -> None:
    """An open group that starts by age 60 holds more people than the few years before it."""
    ages = people.index
    narrow = len(ages) > 6 and ages[0] == 0 and ages[-1] - ages[-2] <= 5
    if narrow and 30 <= ages[-1] <= 60 and 0 < people.iloc[-1] < people.iloc[-2]:
        tr(
            "The last group of {name} is read as {age:g} and over, but it is smaller than the one "
            "before. If the table was cut short, add the older ages."
        ).warn(name=name, age=ages[-1])


def same_unit(ratio: float, name: str) -> None:
    """A ratio that is about 1 when two counts are in the same unit."""
    if ratio and not 0.02 < ratio < 50:
        tr(
            "{name} comes out as {value:.3g}, where about 1 is usual. One of the counts may be in "
            "thousands, or a rate may be per thousand."
        ).warn(name=name, value=ratio)
