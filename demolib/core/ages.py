"""Age labels, and schedules: series of numbers indexed by age group."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from . import guards
from .language import later, plain, tr

Schedule: TypeAlias = pd.Series | Mapping[Any, float]

_AGE = r"(\d+(?:\.\d+)?)"
_YEARS = r"(?: ?(?:ans?(?: révolus)?|(?:years?|yrs?)(?: old)?))?"
_SINGLE = re.compile(rf"{_AGE}{_YEARS}")
_RANGE = re.compile(rf"(?:de |from )?(\d+){_YEARS} ?(?:[-‐‑–—−]|à|a|to) ?(\d+){_YEARS}")
_UNDER = re.compile(rf"(?:<|under|less than|(?:moins|-) ?d[e'’]) ?{_AGE}{_YEARS}")
_MORE = r"(?:\+|(?:et|ou) ?&|(?:et|ou|and|or|&)? ?(?:\+|plus|over|more|above|older|au-delà))"
_OPEN = re.compile(rf"{_AGE}{_YEARS} ?{_MORE}{_YEARS}|(?:>=|≥) ?{_AGE}{_YEARS}")

_GAP = later(
    "{name} has a gap: age {start:g} is missing. Add its row or, if the group before it "
    "really is that wide, label it '{age:g}-{last:g}'."
)
_WIDE = later(
    "In {name}, age {age:g} is read as {age:g}-{last:g}, twice as wide as the other groups. If age "
    "{start:g} is missing, add its row. If not, label that group '{age:g}-{last:g}'."
)
_MISSING = later(
    "{name} is missing at age {age:g}. Fill in the value, or merge that age with a "
    "neighbouring group."
)
_TEXT = later(
    "{name} is the text {value!r} at age {age:g}. Convert it to a number, with a decimal point."
)
_NEGATIVE = later(
    "{name} is {value:g} at age {age:g}, but it must be finite and not negative. Look for a "
    "division by zero or a code for missing data."
)


class AgeGroup(NamedTuple):
    """Exact ages from ``start`` up to ``end``, which is None if the label does not say."""

    start: float
    end: float | None


def parse_age(label: object) -> AgeGroup:
    """Read an age label. Ranges are in completed years, so "1-4" ends at exact age 5.

    >>> parse_age("1-4"), parse_age("80 et +")
    (AgeGroup(start=1.0, end=5.0), AgeGroup(start=80.0, end=inf))
    """
    if isinstance(label, Real) and 0 <= float(label) < math.inf:
        return AgeGroup(float(label), None)
    text = " ".join(str(label).lower().split())
    text = re.sub(r"\b(?:un|one)(?= (?:an|year))", "1", text)
    if match := _SINGLE.fullmatch(text):
        return AgeGroup(float(match[1]), None)
    if match := _OPEN.fullmatch(text):
        return AgeGroup(float(match[1] or match[2]), math.inf)
    if match := _UNDER.fullmatch(text):
        return AgeGroup(0.0, float(match[1]))
    if (match := _RANGE.fullmatch(text)) and int(match[1]) <= int(match[2]):
        return AgeGroup(float(match[1]), float(match[2]) + 1)
    raise tr(
        "Cannot read {label!r} as an age. Index the data by age alone, with labels such as 0, "
        "'1-4' or '85+', and remove any row for a total or an unknown age."
    ).error(label=str(label))


def read_schedule(
    data: Schedule | pd.DataFrame, name: str, *, partial: bool = False, open_ended: bool = True
) -> Any:
    """Return ``data`` as floats, sorted and indexed by the lower bound of each group.

    The values must be finite and not negative. Unless ``partial``, the groups must follow
    one another without a gap and, if ``open_ended``, the last label must not be a closed range.
    """
    data = by_age(data)
    if not isinstance(data, pd.Series | pd.DataFrame):
        message = tr("{name} has no ages: it is a {kind}. Pass pd.Series(values, index=ages).")
        raise message.error(name=name, kind=type(data).__name__)
    if data.empty:
        message = tr("{name} is empty. Check the year, sex or country that you selected.")
        raise message.error(name=name)
    order, index, wide = _read_labels(tuple(data.index.tolist()), name, partial, open_ended)
    numbers = _as_numbers(data.iloc[order].set_axis(index.copy()), name)
    guards.row_numbers(data.index, name)
    if wide:
        tr(_WIDE).warn(name=name, **wide)
    return numbers


def by_age(data: Any) -> Any:
    """A dict as a Series, and a table that has a column of ages with that column as its index."""
    if isinstance(data, Mapping):
        return pd.Series(data).rename_axis("age")
    if isinstance(data, pd.DataFrame) and data.columns.dtype.kind == "O":
        for column in data.columns:
            if isinstance(column, str) and plain(column) == "age":
                return data.set_index(column)
    return data


@lru_cache(maxsize=256)
def _read_labels(
    labels: tuple[Any, ...], name: str, partial: bool, open_ended: bool
) -> tuple[list[int], pd.Index, dict[str, float]]:
    """The order of the rows, their ages, and a group whose width suggests that one is missing."""
    groups = [parse_age(label) for label in labels]
    order = sorted(range(len(groups)), key=lambda row: groups[row].start)
    groups = [groups[row] for row in order]
    starts, wide = np.array([group.start for group in groups]), {}
    if (repeated := starts[1:][np.diff(starts) == 0]).size:
        raise tr(
            "Age {age:g} appears more than once in {name}. Select one year and one sex, or add up "
            "the duplicate rows."
        ).error(age=repeated[0], name=name)
    if not partial:
        _check_labelled_ends(groups, name)
        for group, start, end in unlabelled_gaps(groups):
            raise tr(_GAP).error(name=name, start=start, age=group.start, last=end - 1)
        wide = _doubled_group(groups)
        if open_ended:
            _check_open_end(groups[-1], name)
        elif wide and len(groups) > 4 and groups[-1].end is None:
            raise tr(_GAP).error(name=name, **wide)  # The last group would be doubled too.
    whole = (starts == starts.round()).all()
    return order, pd.Index(starts.astype(int) if whole else starts, name="age"), wide


def _doubled_group(groups: list[AgeGroup]) -> dict[str, float]:
    """The only bare group that is twice as wide as the others, the first aside."""
    steps = np.diff([group.start for group in groups])
    usual = np.median(steps) if len(steps) > 3 else 0
    rows = [row for row, step in enumerate(steps) if row and step > usual > 0]
    if len(rows) != 1 or steps[rows[0]] != 2 * usual or groups[rows[0]].end is not None:
        return {}
    age = groups[rows[0]].start
    return {"age": age, "start": age + usual, "last": age + 2 * usual - 1}


def widths(ages: Iterable[float]) -> np.ndarray:
    """The width of each group, given the lower bounds. The last group is open.

    >>> widths([0, 1, 5]).tolist()
    [1.0, 4.0, inf]
    """
    return np.diff([*ages, np.inf])


def last_end(data: Schedule | pd.DataFrame) -> float | None:
    """The exact age at which the oldest group ends, or None if its label does not say.

    >>> last_end({"20-24": 1, "15-19": 2}), last_end({0: 1, "85+": 2}), last_end({15: 1})
    (25.0, inf, None)
    """
    return max(map(parse_age, by_age(data).index), key=lambda group: group.start).end


def group_edges(ages: Iterable[float], end: float | None) -> np.ndarray:
    """The lower bounds, then ``end``. Without one, the last group is as wide as the one before.

    >>> group_edges([15, 20], None).tolist()
    [15.0, 20.0, 25.0]
    """
    starts = np.array([*ages], dtype=float)
    return np.append(starts, 2 * starts[-1] - starts[-2] if end is None else end)


def unlabelled_gaps(groups: list[AgeGroup]) -> Iterator[tuple[AgeGroup, float, float]]:
    """Bare lower bounds cannot show a gap, but a break in a run of 1 or 5 years does.

    For sorted ``groups``, yields the group before each gap, and the gap's start and end.

    >>> list(unlabelled_gaps([parse_age(age) for age in (15, 20, 30, 35, 40)]))
    [(AgeGroup(start=20.0, end=None), 25.0, 30.0)]
    """
    starts = [group.start for group in groups]
    if starts[:2] == [0, 1] and not any(start % 5 for start in starts[2:]):
        # An abridged table: its ages 0 and 1-4 make one step of five years.
        groups, starts = groups[1:], [0, *starts[2:]]
    steps = np.diff(starts).tolist()
    if len(steps) < 3:
        return
    usual, count = Counter(steps).most_common(1)[0]
    if usual not in (1, 5) or count <= len(steps) / 2:
        return
    for row, (group, step) in enumerate(zip(groups, steps, strict=False)):
        broad_first_group = group.start == 0 and step > 2
        run_resumes = usual in steps[row + 1 :] or step == 2
        if group.end is None and step > usual and run_resumes and not broad_first_group:
            yield group, starts[row] + usual, starts[row + 1]


def _check_labelled_ends(groups: list[AgeGroup], name: str) -> None:
    for group, following in zip(groups, groups[1:], strict=False):
        if group.end is not None and group.end < following.start:
            raise tr(
                "{name} has a gap: no group covers ages {end:g} to {following:g}. Add the missing "
                "rows."
            ).error(name=name, end=group.end, following=following.start)
        if group.end is not None and group.end > following.start:
            raise tr(
                "In {name}, the group that starts at age {age:g} overlaps the one that starts at "
                "{following:g}. Remove subtotals, and write ranges in completed years: '1-4', "
                "'5-9', not '1-5', '5-10'."
            ).error(name=name, age=group.start, following=following.start)


def _check_open_end(last: AgeGroup, name: str) -> None:
    if last.end is not None and last.end < math.inf:
        raise tr(
            "{name} stops at age {age:g}, with no open group. Add the older ages, or label the "
            "last group '{start:g}+' if it holds everyone older."
        ).error(name=name, age=last.end, start=last.start)


def refuse(data: Any, bad: Any, name: str, message: str, **fields: Any) -> None:
    """Raise ``message``, with the name, value and age of the first ``bad`` cell of a schedule."""
    if np.any(bad):
        row, column = np.argwhere(np.reshape(np.asarray(bad), (len(data), -1)))[0]
        value = data.to_numpy().reshape(len(data), -1)[row, column]
        name = f"{name}[{data.columns.tolist()[column]!r}]" if data.ndim == 2 else name
        raise tr(message).error(name=name, value=value, age=data.index[row], **fields)


def _as_numbers(data: Any, name: str) -> Any:
    cells = data.to_numpy().reshape(len(data), -1)
    flat = cells.ravel()
    values = flat if flat.dtype.kind in "fiu" else pd.to_numeric(flat, errors="coerce")
    values = np.asarray(values, dtype=float).reshape(cells.shape)
    numbers = (
        pd.DataFrame(values, data.index, data.columns)
        if data.ndim == 2
        else pd.Series(values[:, 0], data.index, name=name)
    )
    if (bad := ~np.isfinite(values) | (values < 0)).any():
        refuse(data, pd.isna(cells), name, _MISSING)
        refuse(data, np.isnan(values), name, _TEXT)
        refuse(numbers, bad, name, _NEGATIVE)
    return numbers
