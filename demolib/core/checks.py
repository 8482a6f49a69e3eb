"""The input checks that every method shares. Each error names the value, the cause and the fix."""

import math
from collections.abc import Collection, Hashable, Mapping
from datetime import date
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .ages import Schedule, group_edges, last_end, read_schedule, refuse
from .language import later, tr

TimeSeries: TypeAlias = pd.Series | Mapping[float, float]

# In the open group, this rate would leave a week to live.
_IMPLAUSIBLE_RATE = 50
_PIVOT = "data.pivot(index='age', columns='year', values=...)"


def _each(values: dict[str, Any], holds: Any, message: str, **fields: Any) -> None:
    for name, value in values.items():
        if np.ndim(value):
            many = tr("{name} is a column or a list. Give one number: select it, or use sum().")
            raise many.error(name=name)
        try:
            number = math.nan if isinstance(value, str) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not (math.isfinite(number) and holds(number)):
            written = repr(value) if isinstance(value, str) else value
            raise tr(message).error(name=name, value=written, **fields)


def finite(**values: Any) -> None:
    _each(values, math.isfinite, later("{name} is {value}. Give one finite number."))


def positive(**values: Any) -> None:
    _each(values, lambda x: x > 0, later("{name} is {value}. Give one positive number."))


def not_negative(**values: Any) -> None:
    _each(values, lambda x: x >= 0, later("{name} is {value}. Give one number, zero or more."))


def whole(least: int, **values: Any) -> None:
    message = later("{name} is {value}. Give a whole number, {least} or more.")
    _each(values, lambda x: x.is_integer() and x >= least, message, least=least)


def share(**values: Any) -> None:
    message = later(
        "{name} is {value}. Give one number from 0 to 1. If it is in per cent or per thousand, "
        "divide by 100 or 1000."
    )
    _each(values, lambda x: 0 <= x <= 1, message)


def choice(options: Collection[Any], **values: Any) -> None:
    for name, value in values.items():
        if not isinstance(value, Hashable) or value not in list(options):
            message = tr("{name} is {value!r}. Choose one of: {options}.")
            raise message.error(name=name, value=value, options=", ".join(map(repr, options)))


def sex(value: str | None) -> None:
    choice(("female", "male", "total", None), sex=value)


def pair(**values: Any) -> None:
    """Each is a first and a last number, in order."""
    for name, value in values.items():
        if (
            np.shape(value) != (2,)
            or np.asarray(value).dtype.kind not in "fiu"
            or value[0] > value[1]
        ):
            message = tr("{name} is {value!r}. Give two numbers, in order: {name}=(first, last).")
            raise message.error(name=name, value=value)


def column(data: Any, name: str) -> Any:
    if isinstance(data, pd.DataFrame):
        raise tr("{name} is a whole table. Index it by age, and pass one column.").error(name=name)
    return data


def schedule(data: Schedule, name: str, **options: bool) -> pd.Series:
    """One column by age. The options are those of ``read_schedule``."""
    return read_schedule(column(data, name), name, **options)


def groups(data: Any, name: str, *, closed: bool = False) -> tuple[Any, np.ndarray]:
    """A schedule that may stop at any age, and the exact ages that bound its groups.

    Unless its label ends it, the last group is as wide as the one before. If ``closed``, so is
    one that is labelled as open.
    """
    values, end = read_schedule(data, name, open_ended=False), last_end(data)
    end = None if closed and end == math.inf else end
    if end is None and len(values) == 1:
        raise tr(
            "{name} has only age {age:g}, so the width of its group is unknown. Add the other "
            "ages, or label it with a range such as '20-24'."
        ).error(name=name, age=values.index[0])
    return values, group_edges(values.index, end)


def same_groups(**schedules: Any) -> None:
    (first, ours), *others = schedules.items()
    for second, theirs in others:
        if len(unmatched := ours.index.symmetric_difference(theirs.index)):
            raise tr(
                "A group starts at age {age:g} in only one of {first} and {second}. Give both in "
                "the same age groups."
            ).error(age=unmatched[0], first=first, second=second)


def group_starts(ages: Any, data: Any, name: str) -> None:
    """A group of ``data`` starts at each of ``ages``."""
    if missing := [age for age in np.ravel(ages).tolist() if age not in data.index]:
        raise tr(
            "No age group starts at {age!r} in {name}. Use narrower groups, or one of their lower "
            "bounds, which run from {first:g} to {last:g}."
        ).error(name=name, age=missing[0], first=data.index[0], last=data.index[-1])


def covers(years: pd.Index, data: Any, name: str) -> None:
    if len(missing := years.difference(data.index)):
        raise tr(
            "{name} has no value for {year:g}, and is needed from {first:g} to {last:g}. Add that "
            "year, or start or end the other data accordingly."
        ).error(name=name, year=missing[0], first=years.min(), last=years.max())


def equal_widths(edges: ArrayLike, width: float, name: str) -> None:
    widths = pd.Series(np.diff(edges), np.asarray(edges)[:-1])
    message = later(
        "In {name}, the group that starts at age {age:g} has a width of {value:g}, not {width:g}. "
        "Regroup the ages, or add those that are missing."
    )
    refuse(widths, ~np.isclose(widths, width), name, message, width=width)


def not_all_zero(**schedules: Any) -> None:
    for name, values in schedules.items():
        if not values.any():
            raise tr("{name} is 0 in every row. Check the rows that you selected.").error(name=name)


def at_most_one(values: Any, name: str) -> None:
    message = later(
        "{name} is {value:g} at age {age:g}, but it cannot exceed 1. If it is in per cent, "
        "divide by 100; if per thousand, divide by 1000; if a count, by the number at risk."
    )
    refuse(values, values.to_numpy() > 1, name, message)


def death_rates(mx: Any) -> Any:
    message = later(
        "{name} is {value:g} at age {age:g}, which leaves less than a week to live. Rates are "
        "per person-year: if they are per thousand, divide by 1000."
    )
    if (too_high := mx.to_numpy()[-1:] > _IMPLAUSIBLE_RATE).any():
        refuse(mx.iloc[-1:], too_high, "mx", message)
    return mx


def exposed(exposure: Any) -> None:
    message = later(
        "{name} is 0 at age {age:g}, so there is no rate there. Merge that age with a "
        "neighbouring group, or leave it out."
    )
    refuse(exposure, exposure.to_numpy() == 0, "exposure", message)


def has_logarithm(rates: Any, name: str) -> None:
    message = later(
        "{name} is 0 at age {age:g}, and 0 has no logarithm. Add up the events and person-years "
        "in wider age groups, or leave that age out."
    )
    refuse(rates, rates.to_numpy() == 0, name, message)


def survivors(lx: pd.Series, name: str) -> None:
    message = later(
        "{name} rises at age {age:g}, to {value:g}, but survivors can only fall. Look for a "
        "misprint, and check that it is not a population by age, nor a probability of dying."
    )
    refuse(lx, np.diff(lx, prepend=np.inf) > 0, name, message)
    if lx.iloc[0] == 0:
        message = tr("{name} is 0 at age {age:g}. Start with survivors.")
        raise message.error(name=name, age=lx.index[0])


def life_table(table: Any, name: str, columns: str) -> None:
    if not (isinstance(table, pd.DataFrame) and set(columns.split()) <= set(table.columns)):
        raise tr(
            "{name} must be a life table, with the columns {columns}. Build it with life_table()."
        ).error(name=name, columns=", ".join(columns.split()))


def surface(data: Any, name: str, *, yearly: int = 0) -> pd.DataFrame:
    """A table of ages by years, with its years in order. Its ages are left for the caller to read.

    ``yearly`` asks for at least that many years, with none missing.
    """
    if not isinstance(data, pd.DataFrame):
        message = tr("{name} is a {kind}, not ages by years. Use {code}, for one population.")
        raise message.error(name=name, kind=type(data).__name__, code=_PIVOT)
    years = np.asarray(pd.to_numeric(list(map(str, data.columns)), errors="coerce"), float)
    partial = (years % 1 != 0) if yearly else False
    if (bad := ~np.isfinite(years) | pd.Index(years).duplicated() | partial).any():
        raise tr(
            "{name} has a column {column!r}, but each column must be a different year. "
            "Use {code}, for one population."
        ).error(name=name, column=str(data.columns[bad][0]), code=_PIVOT)
    if data.index.dtype.kind in "fiu" and data.index.min() > 150:
        raise tr(
            "The rows of {name} start at {first:g}, which is not an age. If they are years, "
            "transpose the table with .T."
        ).error(name=name, first=data.index.min())
    dated = pd.Index(years if (years % 1).any() else years.astype(int), name=data.columns.name)
    table = data.set_axis(dated, axis="columns").sort_index(axis="columns")
    if len(years) < yearly:
        message = tr("{name} needs at least {least} years, and has {count}. Select more years.")
        raise message.error(name=name, least=yearly, count=len(years))
    if yearly:
        every_year(table.columns, name)
    return table.rename_axis(columns="year") if yearly else table


def every_year(years: pd.Index, name: str) -> None:
    if (gaps := np.flatnonzero(np.diff(years) != 1)).size:
        raise tr(
            "{name} goes from {before:g} to {after:g}, but each year is needed, once. Add the "
            "missing years, or stop at {before:g}."
        ).error(name=name, before=years[gaps[0]], after=years[gaps[0] + 1])


def dated(data: TimeSeries, name: str, *, zero: bool = False, repeats: bool = False) -> pd.Series:
    """Positive numbers by date, in order. ``zero``, and ``repeats`` of a date, may be let in."""
    series = pd.Series(data) if isinstance(data, Mapping) else data
    numbered = isinstance(series, pd.Series) and len(series) and series.index.dtype.kind in "fiu"
    if not numbered or not np.isfinite(series.index).all():
        raise tr(
            "{name} must be a Series or a dict indexed by date in years, such as "
            "{{2000: 95, 2010.5: 90}}. From a table, use table.set_index('year')[column]."
        ).error(name=name)
    if series.index.has_duplicates and not repeats:
        message = tr("{date:g} appears more than once in {name}. Add up its rows, or select one.")
        raise message.error(date=series.index[series.index.duplicated()][0], name=name)
    series = series.sort_index(kind="stable")
    values = pd.to_numeric(series, errors="coerce").astype(float)
    if (bad := ~np.isfinite(values) | (values < 0 if zero else values <= 0)).any():
        (not_negative if zero else positive)(**{f"{name}[{bad.idxmax():g}]": series[bad].iloc[0]})
    return values


def times(values: Any, name: str = "times") -> np.ndarray:
    """Two or more finite times, in increasing order."""
    t = np.asarray(values)
    if t.ndim != 1 or len(t) < 2 or t.dtype.kind not in "fiu" or not np.isfinite(t).all():
        raise tr("{name} must be two or more finite numbers, such as range(26).").error(name=name)
    if (back := t[1:] <= t[:-1]).any():
        raise tr(
            "In {name}, {time:g} comes after {before:g}. Give each time once, in increasing order."
        ).error(name=name, time=t[1:][back][0], before=t[:-1][back][0])
    return t


def lives(
    time: ArrayLike, event: ArrayLike, entry: ArrayLike | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Exits, deaths and entries as arrays, without those who are never at risk."""
    given = {"time": time, "event": event} | ({} if entry is None else {"entry": entry})
    columns = {name: _by_person(values, name) for name, values in given.items()}
    exits, flags, entries = columns["time"], columns["event"], columns.get("entry")
    for name, values in columns.items():
        if len(values) != len(exits):
            message = tr(
                "time has {people} values and {name} has {count}. Give one for each person."
            )
            raise message.error(people=len(exits), name=name, count=len(values))
    labels = [values.index for values in given.values() if isinstance(values, pd.Series)]
    if not all(index.equals(labels[0]) for index in labels[1:]):
        raise tr(
            "The Series have different row labels, so they may not describe the same people "
            "in the same order. Take them all from one DataFrame."
        ).error()

    def require(valid: np.ndarray, name: str, message: str) -> None:
        if not valid.all():
            at = int(valid.argmin())
            row, value = labels[0][at] if labels else at, np.asarray(given[name], object)[at]
            raise tr(message).error(name=name, value=value, row=row)

    died = flags == 1
    flag = later(
        "{name} is {value} in row {row}, but it must be 1 (died) or 0 (censored). Recode it."
    )
    require(died | (flags == 0), "event", flag)
    earliest = exits if entries is None else entries
    in_order = entries is None or (entries < exits).all()
    if in_order and earliest.min() >= 0 and exits.max() < np.inf:
        return exits, died, entries

    number = later(
        "{name} is {value} in row {row}, but it must be a finite number, 0 or more. Correct it, "
        "or drop that row."
    )
    late = later(
        "{name} is {value} in row {row}, but that is after the exit. Give time as an age or "
        "duration on the same scale as entry, not as the length of stay; or drop that row."
    )
    instant = later(
        "{name} is {value} in row {row}, but that is also the time of death, so this person was "
        "never at risk. Drop that row, or give more exact times."
    )
    seen = earliest < exits
    require(np.isfinite(exits) & (exits >= 0), "time", number)
    require(np.isfinite(earliest) & (earliest >= 0), "entry", number)
    require(earliest <= exits, "entry", late)
    require(seen | ~died, "entry", instant)
    if not seen.any():
        raise tr("entry equals time in every row, so nobody is at risk. Check both.").error()
    return exits[seen], died[seen], earliest[seen]


def _by_person(values: ArrayLike, name: str) -> np.ndarray:
    """One column as an array, with NaN for whatever is not a number."""
    found = np.asarray(values)
    if found.ndim != 1 or not len(found):
        message = tr("{name} must be one column or list, with a value for each person.")
        raise message.error(name=name)
    if found.dtype.kind in "mM" or isinstance(found[0], date):
        message = tr("{name} holds dates or spans. Convert them to numbers, such as years.")
        raise message.error(name=name)
    if found.dtype.kind not in "bfiu":
        return pd.to_numeric(pd.Series(found, dtype=object), errors="coerce").to_numpy(float)
    return found.astype(float) if found.dtype.kind == "f" and found.itemsize != 8 else found
