"""The check on individual lives: when each is first seen, and when and how it ends."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .language import later, tr


def blur(largest: float) -> float:
    """Times this close are the same: 64.3 - 60.1 and 70.6 - 66.4 differ in their last digits."""
    return max(min(1e-12, 1e-9 * largest), 4e-15 * largest)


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
    require(np.isfinite(exits) & (exits >= 0), "time", number)
    require(np.isfinite(earliest) & (earliest >= 0), "entry", number)
    earliest = np.where(abs(earliest - exits) <= blur(exits.max()), exits, earliest)
    seen = earliest < exits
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
    if found.dtype.kind in "mM" or isinstance(found[0], date | timedelta):
        message = tr("{name} holds dates or spans. Convert them to numbers, such as years.")
        raise message.error(name=name)
    if found.dtype.kind not in "bfiu":
        return pd.to_numeric(pd.Series(found, dtype=object), errors="coerce").to_numpy(float)
    return found.astype(float) if found.dtype.kind == "f" and found.itemsize != 8 else found
