"""Indices of the quality of reported ages: Whipple, Myers, Bachi and the United Nations'.

Each reads only the ages that it needs. Outside them, groups may be wide or open.
"""

import math

import numpy as np
import pandas as pd

from ..core import checks, later, tr
from ..core.ages import Schedule, by_age, last_end, parse_age, read_schedule, refuse

_DIGITS = pd.RangeIndex(10, name="digit")
_UN_END = 75


def whipple(pop: Schedule, ages: tuple[int, int] = (23, 62)) -> float:
    """Whipple's index: 500 times the share of people whose age ends in 0 or 5.

    It is 100 without heaping, and 500 if every age ends in 0 or 5.

    Parameters
    ----------
    pop : Series
        People, or deaths, by single year of age.
    ages : (first, last)
        Both included. Each round age must have two ages on either side, as in 23-27, so
        the range starts with a 3 or an 8 and ends with a 2 or a 7.

    Examples
    --------
    >>> whipple({23: 10, 24: 10, 25: 40, 26: 10, 27: 10}, ages=(23, 27))
    250.0
    """
    first, last = _bounds(ages)
    if first % 5 != 3 or last % 5 != 2:
        start = max(5 * round((first - 3) / 5) + 3, 3)
        end = max(5 * round((last - 2) / 5) + 2, start + 4)
        raise tr(
            "Ages {first} to {last} would bias Whipple's index: each age ending in 0 or 5 needs "
            "two ages on either side. Use ages=({start}, {end}); both ends are included."
        ).error(first=first, last=last, start=start, end=end)
    counts = _single_years(pop, first, last, "Whipple", shortest=5, step=5)
    return float(500 * counts[2::5].sum() / _total(counts, first))


def myers(pop: Schedule, ages: tuple[int, int] = (10, 89)) -> float:
    """Myers's blended index: half the sum of the gaps between :func:`myers_shares` and 10.

    It runs from 0 to 90. Double it to compare with authors who give the whole sum.
    ``ages`` includes both ends, and spans two or more whole decades: use ``(10, 79)`` for a
    census that ends with 80+ or 85+.

    >>> myers({age: 100 * (age % 10 == 0) for age in range(100)})
    90.0
    """
    return _half_sum(myers_shares(pop, ages))


def myers_shares(pop: Schedule, ages: tuple[int, int] = (10, 89)) -> pd.Series:
    """Per cent of the blended population at each final digit; 10 without heaping.

    Ten ranges are added up: by default 10-79, 11-80, ..., 19-88. Both ends move, so a
    population that is flat or falls in a straight line gives exactly 10 at every digit.

    >>> myers_shares({age: 100 - age for age in range(100)}).unique().tolist()
    [10.0]
    """
    first, last = _bounds(ages)
    _check_span(first, last, "Myers", shortest=20)
    counts = _single_years(pop, first, last, "Myers", shortest=20, step=10)
    rank = np.arange(len(counts))
    blended = counts * np.minimum(np.minimum(rank + 1, rank[::-1]), 10)
    by_digit = np.bincount((first + rank) % 10, weights=blended)
    return pd.Series(100 * by_digit / _total(blended, first), _DIGITS, name="per cent")


def bachi(pop: Schedule, ages: tuple[int, int] = (23, 77)) -> float:
    """Bachi's index: half the sum of the gaps between :func:`bachi_shares` and 10.

    It runs from 0 to 90. ``ages`` includes both ends, and spans 15, 25, 35, ... years.

    >>> bachi({age: 100 * (age % 10 == 0) for age in range(100)})
    90.0
    """
    return _half_sum(bachi_shares(pop, ages))


def bachi_shares(pop: Schedule, ages: tuple[int, int] = (23, 77)) -> pd.Series:
    """Per cent of people at each final digit, each in a range centred on it; 10 without heaping.

    By default digits 3 and 8 take the mean of their shares of ages 23-72 and 24-73, digits
    4 and 9 of 24-73 and 25-74, and so on, as in the R package DemoTools. Some courses take
    one share, of 23-73 with half weight at both ends, which gives nearly the same. The ten
    shares need not add up to 100.

    >>> bachi_shares({age: 7 for age in range(100)}).unique().tolist()
    [10.0]
    """
    first, last = _bounds(ages)
    _check_span(first, last, "Bachi", shortest=15)
    counts = _single_years(pop, first, last, "Bachi", shortest=15, step=10)

    def share(digit: int, start: int) -> float:
        window = counts[start - first :][: len(counts) - 5]
        return 100 * window[(digit - start) % 10 :: 10].sum() / _total(window, start)

    starts = [first + (digit - first) % 5 for digit in _DIGITS]
    shares = [(share(digit, s) + share(digit, s + 1)) / 2 for digit, s in enumerate(starts)]
    return pd.Series(shares, _DIGITS, name="per cent")


def un_accuracy(male: Schedule, female: Schedule) -> float:
    """The United Nations' age-sex accuracy index, from the groups 0-4 to 70-74.

    It is three times the sex-ratio score plus the two age-ratio scores of :func:`un_scores`.
    Under 20 is called accurate, and 40 or more highly inaccurate.

    Narrower groups are added up, and ages from 75 on are ignored. A table in five-year
    groups whose last label is a bare 70 is taken to end with 70-74, with a warning if that
    count is large enough to be 70+.

    >>> line = {age: 100 - age for age in range(0, 80, 5)}
    >>> un_accuracy(line, line)
    0.0
    """
    scores = un_scores(male, female)
    return float(3 * scores["sex ratio"] + scores["male age ratio"] + scores["female age ratio"])


def un_scores(male: Schedule, female: Schedule) -> pd.Series:
    """The three parts of :func:`un_accuracy`, in points.

    The sex-ratio score is the mean absolute change in men per 100 women from one group to
    the next, in 14 steps from 0-4 to 70-74. An age ratio is 100 times a group over the mean
    of its two neighbours; its score is the mean distance from 100, over 5-9 to 65-69.
    """
    men, women = _five_year_groups(male, "male"), _five_year_groups(female, "female")
    scores = {"sex ratio": np.abs(np.diff(100 * men / women)).mean()}
    for sex, counts in (("male", men), ("female", women)):
        ratios = 200 * counts[1:-1] / (counts[:-2] + counts[2:])
        scores[f"{sex} age ratio"] = np.abs(ratios - 100).mean()
    return pd.Series(scores, name="score")


def _half_sum(shares: pd.Series) -> float:
    return float((shares - 10).abs().sum() / 2)


def _total(counts: np.ndarray, first: int) -> float:
    if not counts.any():
        raise tr(
            "pop has nobody in the range that starts at age {first}. Check the column that you "
            "selected, or choose other ages."
        ).error(first=first)
    return float(counts.sum())


def _bounds(ages: tuple[int, int]) -> tuple[int, int]:
    checks.pair(ages=ages)
    checks.whole(0, **{"ages[0]": ages[0], "ages[1]": ages[1]})
    return int(ages[0]), int(ages[1])


def _check_span(first: int, last: int, index: str, shortest: int) -> None:
    span = last - first + 1
    if span < shortest or (span - shortest) % 10:
        better = first, first + max(span - (span - shortest) % 10, shortest) - 1
        spans = ", ".join(map(str, range(shortest, shortest + 30, 10)))
        raise tr(
            "Ages {first} to {last} would bias {index}'s index: it needs a span of {spans}, ... "
            "years to treat every digit alike. Use ages={better}; both ends are included."
        ).error(first=first, last=last, index=index, spans=spans, better=better)


def _rows(data: Schedule, name: str, start: int, end: int) -> tuple[pd.Series, np.ndarray]:
    """The counts of the groups that reach into exact ages ``start`` to ``end``, and their ends.

    A bare lower bound runs up to the next one. The last is as wide as the one before, unless
    it is open: a round age after single years, or a count far above those before it.
    """
    data = by_age(checks.column(data, name))
    if not isinstance(data, pd.Series) or data.empty:
        read_schedule(data, name)  # raises, and says why
    labels = pd.Series(np.arange(len(data)), data.index)
    order = read_schedule(labels, name, partial=True)
    data, starts = data.iloc[order.to_numpy(int)], order.index.to_numpy(float)

    width = starts[-1] - starts[-2] if len(starts) > 1 else 1
    following = np.append(starts[1:], starts[-1] + width)
    if width == 1 and (starts[-1] % 5 == 0 or _holds_many_ages(data, starts)):
        following[-1] = math.inf
    stated = [parse_age(label).end for label in data.index]
    ends = np.array([own or bound for own, bound in zip(stated, following, strict=True)])

    used = (ends > start) & (starts < end)
    if not used.any():
        message = tr("{name} has no row between ages {start} and {last}. Is age its index?")
        raise message.error(name=name, start=start, last=end - 1)
    if (overlaps := starts[:-1][used[:-1] & (ends[:-1] > starts[1:])]).size:
        raise tr(
            "In {name}, the group that starts at age {age:g} overlaps the next. Remove subtotals, "
            "and write ranges in completed years: '5-9', not '5-10'."
        ).error(name=name, age=overlaps[0])
    return read_schedule(data[used], name, partial=True), ends[used]


def _holds_many_ages(data: pd.Series, starts: np.ndarray) -> bool:
    """Whether the last count is beyond what heaping or chance would make of those before it."""
    counts = pd.to_numeric(data, errors="coerce").to_numpy(float, na_value=np.nan)
    usual = counts[-5:-1][starts[-5:-1] % 5 > 0].mean() if len(starts) > 10 else math.inf
    return bool(counts[-1] > 2 * usual + 4 * math.sqrt(abs(usual)))


def _single_years(
    pop: Schedule, first: int, last: int, index: str, shortest: int, step: int
) -> np.ndarray:
    """The counts at ages ``first`` to ``last``. The range may be cut ``step`` years at a time."""
    counts, ends = _rows(pop, "pop", first, last + 1)
    end_of = dict(zip(counts.index, ends, strict=True))
    for age in range(first, last + 1):
        if end_of.get(age) == age + 1:
            continue
        cause = tr("The data have no row for age {age}.").format(age=age)
        for start, end in end_of.items():
            if start <= age and end == math.inf:
                cause = tr("The data end with the open group {start:g}+.").format(start=start)
            elif start <= age < end:
                cause = tr("The data go from age {a:g} straight to {b:g}.").format(a=start, b=end)
        usable = (age - first - shortest) // step * step + shortest
        fix = (
            tr("Supply the single years, or stop earlier with ages={ages}.")
            if usable >= shortest
            else tr("Supply the single years. For five-year groups by sex, use un_accuracy.")
        ).format(ages=(first, first + usable - 1))
        message = tr(
            "{index}'s index needs single years of age from {first} to {last}. {cause} {fix}"
        )
        raise message.error(index=index, first=first, last=last, cause=cause, fix=fix)
    return counts.to_numpy()


def _five_year_groups(data: Schedule, name: str) -> np.ndarray:
    counts, ends = _rows(data, name, 0, _UN_END)
    starts = counts.index.to_numpy(float)
    if gaps := [due for due, at in zip([0, *ends], [*starts, _UN_END], strict=True) if at > due]:
        raise tr(
            "The United Nations' index needs the groups 0-4 to 70-74, but {name} has no row for "
            "age {age:g}. Add it."
        ).error(name=name, age=gaps[0])
    message = later(
        "In {name}, the group at age {age:g} is open or too wide. The United Nations' index needs "
        "single years or five-year groups, from 0-4 to 70-74."
    )
    refuse(counts, ends > starts // 5 * 5 + 5, name, message)
    read_schedule(counts, name)  # finds a year missing from a run of single years
    groups = np.bincount((starts // 5).astype(int), weights=counts)
    if not groups.all():
        age = 5 * groups.argmin()
        raise tr(
            "{name} has nobody aged {age}-{last}, so its ratios cannot be computed. Use a larger "
            "population."
        ).error(name=name, age=age, last=age + 4)
    if last_end(data) is None and len(data) == len(groups) and groups[-1] > 1.5 * groups[-2]:
        tr(
            "The last group of {name} is read as 70-74, but is large enough to be 70 and over. If "
            "it is, this index cannot be computed. If not, label it '70-74'."
        ).warn(name=name)
    return groups
