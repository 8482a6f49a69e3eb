"""The input checks that every method shares. Each error names the value, the cause and the fix."""

import math
from collections.abc import Collection, Hashable, Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import guards
from .ages import Schedule, by_age, group_edges, last_end, parse_age, read_schedule, refuse
from .language import later, tr
from .lifetimes import lives as lives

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


def numbers(values: Any, name: str) -> np.ndarray:
    """One number or many, as an array. NaN may be among them."""
    if values is not None:
        with suppress(TypeError, ValueError):
            return np.asarray(values, dtype=float)
    raise tr("{name} must be a number, or several. Convert any text.").error(name=name)


def made_by(maker: str, kind: type, **values: Any) -> None:
    for name, value in values.items():
        if not isinstance(value, kind):
            message = tr("{name} is a {kind}. Pass the result of {maker}.")
            raise message.error(name=name, kind=type(value).__name__, maker=maker)


def generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise tr("seed is {seed!r}. Give a whole number, 0 or more.").error(seed=seed) from None


def column(data: Any, name: str) -> Any:
    if isinstance(data, pd.DataFrame):
        raise tr("{name} is a whole table. Index it by age, and pass one column.").error(name=name)
    return data


def schedule(data: Schedule, name: str, **options: bool) -> pd.Series:
    """One column by age. The options are those of ``read_schedule``."""
    return schedules(column(data, name), name, **options)


def schedules(data: Any, name: str, **options: bool) -> Any:
    """One column by age, or a table with a column for each population."""
    values = read_schedule(data, name, **options)
    if values.ndim == 1:
        guards.column_name(data, values, name)
    return values


def population(data: Schedule, name: str) -> pd.Series:
    """People by age, up to an open group."""
    people = schedule(data, name)
    not_all_zero(**{name: people})
    if last_end(data) is None:
        guards.population(people, name)
    return people


def groups(data: Any, name: str, *, closed: bool = False) -> tuple[Any, np.ndarray]:
    """A schedule that may stop at any age, and the exact ages that bound its groups.

    Unless its label ends it, the last group is as wide as the one before. If ``closed``, so is
    one that is labelled as open.
    """
    values, end = schedules(data, name, open_ended=False), last_end(data)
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


def same_end(**given: Any) -> None:
    """Schedules whose labels end their last group all end it at the same age."""
    ends = {end: name for name, data in given.items() if (end := last_end(data)) is not None}
    if len(ends) > 1:
        first, second, *_ = ends.values()
        message = tr("The last groups of {first} and {second} differ in width. Label them alike.")
        raise message.error(first=first, second=second)


def labels_fit(data: Any, edges: ArrayLike, name: str) -> None:
    """A label that gives a range names one of the groups that these exact ages bound."""
    bounds = np.asarray(edges, float).tolist()
    ends = dict(zip(bounds, bounds[1:], strict=False))
    for label in by_age(data).index:
        start, end = parse_age(label)
        if end is not None and end != ends.get(start, end):
            raise tr(
                "{name} has a group {label!r}, but the group that starts at age {start:g} must end "
                "at exact age {end:g}. Give a value for each group, in the same groups."
            ).error(name=name, label=label, start=start, end=ends[start])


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
    guards.death_rates(mx, "mx")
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


def life_table(table: Any, name: str, columns: str, *, whole: bool = True) -> pd.DataFrame:
    """These columns of a life table, by age, and ``n``.

    If ``whole``, its rows must follow one another to the last death, as far as it shows.
    """
    if not (isinstance(table, pd.DataFrame) and set(columns.split()) <= set(table.columns)):
        raise tr(
            "{name} must be a life table, with the columns {columns}. Build it with life_table()."
        ).error(name=name, columns=", ".join(columns.split()))
    table = by_age(table)
    rows = read_schedule(table[[c for c in columns.split() if c != "n"]], name, partial=True)
    order = np.argsort([parse_age(label).start for label in table.index])
    more = table.iloc[order].filter(["n", "qx", "lx", "dx"]).apply(pd.to_numeric, errors="coerce")
    steps = np.diff(rows.index.to_numpy(float), append=np.inf)
    rows["n"] = n = np.where(pd.isna(n := np.asarray(more.get("n", steps), float)), steps, n)
    message = later(
        "In {name}, n is {value:g} at age {age:g}, which does not lead to the next row. Keep every "
        "row of the life table, and its ages as the index."
    )
    # Some rows of lx, Tx and ex still mean the same. Deaths and person-years do not.
    wrong = n > steps + 1e-9 if not {"dx", "Lx"} & set(rows) else ~np.isclose(n, steps)
    refuse(rows.n, np.append(wrong[:-1], False), name, message)
    end = more.iloc[-1]
    left = 1 - end.get("qx", end.get("dx", 1) / (end.get("lx", 0) or math.nan))
    # A printed table may stop when only a handful are left.
    left *= end.lx / more.lx.iloc[0] if "lx" in more and more.lx.iloc[0] else 1
    if whole and (left > 1e-3 or (math.isnan(left) and n[-1] < math.inf)):
        message = tr("{name} ends at age {age:g} with deaths unaccounted for. Give all its rows.")
        raise message.error(name=name, age=rows.index[-1])
    return rows


def surface(data: Any, name: str, *, yearly: int = 0, periods: bool = False) -> pd.DataFrame:
    """A table of ages by years, with its years in order. Its ages are left for the caller to read.

    ``yearly`` asks for at least that many years, with none missing. With ``periods``, they
    may be any one number of years apart.
    """
    if not isinstance(data, pd.DataFrame):
        message = tr("{name} is a {kind}, not ages by years. Use {code}, for one population.")
        raise message.error(name=name, kind=type(data).__name__, code=_PIVOT)
    data = by_age(data)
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
    if yearly and not (periods and len(set(np.diff(table.columns))) == 1):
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
    if not numbered or not np.isfinite(series.index.to_numpy(float, na_value=np.nan)).all():
        raise tr(
            "{name} must be a Series or a dict indexed by date in years, such as "
            "{{2000: 95, 2010.5: 90}}. From a table, use table.set_index('year')[column]."
        ).error(name=name)
    if series.index.has_duplicates and not repeats:
        message = tr("{date:g} appears more than once in {name}. Add up its rows, or select one.")
        raise message.error(date=series.index[series.index.duplicated()][0], name=name)
    series = series.set_axis(pd.Index(series.index.tolist(), name=series.index.name))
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
