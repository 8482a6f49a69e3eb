"""Indices of the structure of a population by age and sex. Ratios are per unit."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..core import Schedule, checks, tr

#: From this age on, an open group holds too few people for its mean age to matter much.
_OLD_ENOUGH = 85


def regroup(population: Schedule, starts: Iterable[float]) -> pd.Series:
    """Add age groups up into wider ones.

    ``starts`` are the first ages of the new groups, of which the last is open. Anyone
    younger than the first of them is left out.

    >>> regroup({"0-4": 10, "5-14": 18, "15-64": 60, "65+": 12}, [0, 15]).tolist()
    [28.0, 72.0]
    """
    people = checks.population(population, "population")
    listed = list(starts) if isinstance(starts, Iterable) else starts
    checks.numbers(listed, "starts")
    cuts = sorted(set(np.ravel(listed).tolist()))
    if not cuts:
        raise tr("starts is empty. Give the first age of each group, as in [0, 15, 65].").error()
    checks.group_starts(cuts, people, "population")
    sums = np.add.reduceat(people.to_numpy(), people.index.get_indexer(pd.Index(cuts)))
    return pd.Series(sums, pd.Index(cuts, name="age"), name="population")


def mean_age(population: Schedule, open_age: float | None = None) -> float:
    """The mean exact age, with each closed group placed at its middle, x + n/2.

    ``open_age`` is the mean age of the people in the open group. It must be given if that
    group starts below 85. Otherwise the default is 2.5 years after its start.

    >>> mean_age({"0-19": 50, "20-59": 40, "60+": 10}, open_age=70)
    28.0
    """
    people = checks.population(population, "population")
    starts = people.index.to_numpy(float)
    last = starts[-1]
    if open_age is None and last < _OLD_ENOUGH:
        raise tr(
            "The mean age depends on the ages within the open group, {last:g}+. Give their mean, "
            "as in open_age={age:g}."
        ).error(last=last, age=max(last + 5, (last + _OLD_ENOUGH) // 2))
    open_age = last + 2.5 if open_age is None else open_age
    checks.finite(open_age=open_age)
    if open_age < last:
        raise tr(
            "open_age is {open_age:g}. Give the mean age of the people aged {last:g} or over, "
            "which is at least {last:g}."
        ).error(open_age=open_age, last=last)
    middles = np.append((starts[:-1] + starts[1:]) / 2, open_age)
    return float(np.average(middles, weights=people))


def median_age(population: Schedule) -> float:
    """The exact age that half the people are under, if each group is spread evenly.

    >>> median_age({"0-19": 40, "20-59": 50, "60+": 10})
    28.0
    """
    people = checks.population(population, "population")
    younger = np.append(0, people.cumsum())
    half = younger[-1] / 2
    row = int(np.searchsorted(younger, half)) - 1
    if row == len(people) - 1:
        raise tr(
            "More than half the population is in the open group, {age:g}+, so the median age is "
            "somewhere inside it. Split that group."
        ).error(age=people.index[-1])
    return float(np.interp(half, younger[row : row + 2], people.index[row : row + 2]))


def indices(
    *,
    male: Schedule,
    female: Schedule,
    working: tuple[float, float] = (15, 65),
    open_age: float | None = None,
) -> pd.Series:
    """The usual summaries of a pyramid.

    Parameters
    ----------
    male, female : Series
        People by age group. Groups must start at 0, 5, 15 and 50, and at the working ages.
    working : pair of numbers
        The exact ages between which people count as of working age. (15, 65) is 15-64.
    open_age : number, optional
        As in :func:`mean_age`.

    Returns
    -------
    Series
        ``sex_ratio`` (males per female); ``mean_age`` and ``median_age``;
        ``young_dependency``, ``old_dependency`` and their sum, ``dependency`` (people below
        and above working age, per person of that age); ``child_woman_ratio`` (children aged
        0-4 per woman aged 15-49); ``billeter`` (people aged 0-14 less those aged 50 or over,
        per person aged 15-49).

    Examples
    --------
    >>> each = {"0-4": 10, "5-14": 20, "15-49": 50, "50-64": 10, "65+": 10}
    >>> found = indices(male=each, female=each, open_age=75)
    >>> found[["young_dependency", "child_woman_ratio", "billeter"]].tolist()
    [0.5, 0.4, 0.2]
    """
    men, women = _read_pair(male, female, "male", "female")
    if not (checks.numbers(working, "working").shape == (2,) and 0 < working[0] < working[1]):
        raise tr(
            "working is {working}. Give the exact ages at which working life starts and ends, in "
            "that order, as in (15, 65)."
        ).error(working=working)
    people = men + women
    young, workers, old = regroup(people, [0, *working])
    under_5, from_5, parents, from_50 = regroup(people, [0, 5, 15, 50])
    mothers = regroup(women, [15, 50]).iloc[0]
    if workers == 0 or mothers == 0:
        raise tr(
            "There are no people of working age, or no women aged 15-49, to divide by. Check the "
            "rows that you selected."
        ).error()
    return pd.Series(
        {
            "sex_ratio": men.sum() / women.sum(),
            "mean_age": mean_age(people, open_age),
            "median_age": median_age(people),
            "young_dependency": young / workers,
            "old_dependency": old / workers,
            "dependency": (young + old) / workers,
            "child_woman_ratio": under_5 / mothers,
            "billeter": (under_5 + from_5 - from_50) / parents,
        }
    )


def compare(population: Schedule, reference: Schedule) -> pd.Series:
    """How far apart two age structures are. Each index is 0 if they are the same.

    With c and c' the shares of the k age groups in ``population`` and ``reference``:

    - ``dissimilarity`` is half the sum of abs(c - c'), at most 1;
    - ``relative_difference`` is half the mean of abs(c / c' - 1). It is infinite if the
      reference has nobody in a group where the population has someone;
    - ``szalay`` is the root of the mean of ((c - c') / (c + c'))², at most 1.

    A group that is empty in both is left out.

    >>> compare({0: 60, 30: 40}, {0: 500, 30: 500}).round(3).tolist()
    [0.1, 0.1, 0.102]
    """
    people, others = _read_pair(population, reference, "population", "reference")
    peopled = people + others > 0
    share, base = people[peopled] / people.sum(), others[peopled] / others.sum()
    gap = (share - base).abs()
    return pd.Series(
        {
            "dissimilarity": gap.sum() / 2,
            "relative_difference": (gap / base).mean() / 2,
            "szalay": np.sqrt(((gap / (share + base)) ** 2).mean()),
        }
    )


def _read_pair(
    first: Schedule, second: Schedule, first_name: str, second_name: str
) -> tuple[pd.Series, pd.Series]:
    one, other = checks.population(first, first_name), checks.population(second, second_name)
    checks.same_groups(**{first_name: one, second_name: other})
    return one, other
