"""Louis Henry's model of family building, simulated for many women at once."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..core import checks, tr

#: Months from a conception to a live birth.
PREGNANCY = 9
#: Months from a conception to a miscarriage or an abortion, then of dead time after it.
LOST_PREGNANCY, DEAD_TIME_AFTER_LOSS = 3, 1

_FIRST_AGE, _LAST_AGE = 10, 50
_OUTCOMES = ["birth", "miscarriage", "abortion"]
_BIRTH, _MISCARRIAGE, _ABORTION = range(3)
# What a woman does to avoid conceiving. Each stage has its own effectiveness.
_NO_CONTROL, _SPACING, _STOPPING, _AFTER_FAILURE = range(4)


def simulate(
    women: int,
    *,
    seed: int,
    fecundability: float | Mapping[float, float] | pd.Series = 0.2,
    marriage: ArrayLike = 15,
    sterility: ArrayLike = 50,
    dead_time: ArrayLike = 12,
    miscarriage: float = 0,
    progression: float = 1,
    effectiveness: float = 1,
    abortion: float = 0,
    spacing: float = 0,
    after_failure: float | None = None,
) -> pd.DataFrame:
    """Simulate the pregnancies of ``women`` women, none of whom dies or is widowed.

    From marriage until sterility, a woman who is free to conceive does so each month with
    probability ``fecundability * (1 - effectiveness of her contraception)``. A birth follows
    9 months later, then the dead time. A miscarriage or an abortion costs 4 months in all.

    Parameters
    ----------
    women : int
        How many lives to simulate.
    seed : int
        The same seed and arguments give the same lives.
    fecundability : float, dict or Series
        The monthly probability of conceiving without contraception. A dict gives it at
        exact ages, joined by straight lines and level beyond the first and the last.
    marriage, sterility : float or array
        The age in years, for all or for each woman, taken to the nearest month. A woman
        who never marries has ``np.inf``. Nobody conceives after 50.
    dead_time : int or list
        Whole months from a live birth to the next chance of conceiving. From a list or a
        range, one value is drawn at random after each birth.
    miscarriage : float
        The probability that a conception ends in a miscarriage, wanted or not.
    progression : float
        The probability of wanting another child, drawn after each wanted birth. A woman
        who wants no more never changes her mind.
    effectiveness : float
        Of the contraception used by those who want no more: 0 for none, 1 for perfect.
    abortion : float
        The probability that they end by an induced abortion a pregnancy that does not miscarry.
    spacing : float
        Effectiveness of the contraception used between births by those who want more.
    after_failure : float, optional
        Replaces ``effectiveness`` once a woman has had an unwanted birth.

    Returns
    -------
    DataFrame
        A row a pregnancy: the ``woman`` (0, 1, ...), her ``age`` in years when it ends, its
        ``outcome`` (birth, miscarriage or abortion), the months of ``dead_time`` after it,
        and whether she ``wanted`` another child. Each woman's rows are in order of age,
        but not next to each other. ``woman`` is categorical, so that ``value_counts``
        also lists those who were never pregnant.

    Notes
    -----
    The months that pass before a conception are geometric, so one draw replaces a run of
    monthly trials, and each turn of the loop takes every woman to her next conception.
    Where fecundability varies with age, the draw uses its highest value, and the conception
    is kept with probability ``fecundability at that age / highest value``. Both short cuts
    give exactly the distribution of the month-by-month model.

    Examples
    --------
    >>> simulate(1, seed=1, fecundability=1, marriage=45, dead_time=15).age.tolist()
    [45.75, 47.75, 49.75]
    """
    checks.whole(1, women=women)
    women = int(women)
    by_month = _monthly_fecundability(fecundability)
    month = _months(marriage, "marriage", women, youngest=_FIRST_AGE)
    end = _months(sterility, "sterility", women, youngest=0)
    dead_times = _dead_times(dead_time)
    after_failure = effectiveness if after_failure is None else after_failure
    checks.share(miscarriage=miscarriage, progression=progression, abortion=abortion)
    checks.share(spacing=spacing, effectiveness=effectiveness, after_failure=after_failure)
    protection = [0, spacing, effectiveness, after_failure]
    highest = by_month.max()
    with np.errstate(divide="ignore"):
        # An exponential of this mean, rounded down, is geometric. The cap stands for never.
        mean_wait = np.minimum(1 / np.abs(np.log1p(-highest * (1 - np.array(protection)))), 1e30)
    varies, controlled = by_month.min() < highest, progression < 1 or spacing > 0

    random = checks.generator(seed)
    woman: np.ndarray = np.arange(women, dtype=np.int32)
    stage: np.ndarray = np.full(women, _NO_CONTROL, np.int8)
    turns = []
    while woman.size:
        wait = random.standard_exponential(woman.size)
        wait *= mean_wait[stage] if controlled else mean_wait[_NO_CONTROL]
        month += np.minimum(wait, 12 * _LAST_AGE, out=wait).astype(np.int16)
        if not (fecund := month < end).all():
            woman, month, end, stage = (column[fecund] for column in (woman, month, end, stage))
        count = woman.size

        wanted = stage < _STOPPING
        outcome = np.full(count, _BIRTH, np.int8)
        length = np.full(count, PREGNANCY, np.int16)
        rest = random.choice(dead_times, count) if dead_times.size > 1 else dead_times.repeat(count)
        if abortion:
            outcome[~wanted & (random.random(count) < abortion)] = _ABORTION
        if miscarriage:
            outcome[random.random(count) < miscarriage] = _MISCARRIAGE
        born = outcome == _BIRTH
        length[~born], rest[~born] = LOST_PREGNANCY, DEAD_TIME_AFTER_LOSS
        turn = [woman, month + length, outcome, rest, wanted]

        if varies:
            conceived = random.random(count) * highest < by_month[month]
            turn = [column[conceived] for column in turn]
            month += np.where(conceived, length + rest, 1)
            born &= conceived
        else:
            month += length + rest
        turns.append(turn)
        if controlled:
            choice = np.where(random.random(count) < progression, _SPACING, _STOPPING)
            stage[born] = np.where(wanted, choice, _AFTER_FAILURE)[born]

    woman, month, outcome, rest, wanted = map(np.concatenate, zip(*turns, strict=True))
    columns = {
        "woman": pd.Categorical.from_codes(woman, pd.RangeIndex(women)),
        "age": month / 12,
        "outcome": pd.Categorical.from_codes(outcome, _OUTCOMES),
        "dead_time": rest,
        "wanted": wanted,
    }
    return pd.DataFrame(columns, copy=False)


def per_woman(lives: pd.DataFrame) -> pd.Series:
    """Mean ``births``, ``unwanted`` births among them, ``miscarriages`` and ``abortions``.

    ``lives`` comes from :func:`simulate`. Women who were never pregnant count too.

    >>> lives = simulate(2, seed=1, fecundability=1, marriage=[45, np.inf], dead_time=15)
    >>> per_woman(lives).to_dict()
    {'births': 1.5, 'unwanted': 0.0, 'miscarriages': 0.0, 'abortions': 0.0}
    """
    women = _count_women(lives)
    born = lives.outcome == "birth"
    events = {
        "births": born,
        "unwanted": born & ~lives.wanted,
        "miscarriages": lives.outcome == "miscarriage",
        "abortions": lives.outcome == "abortion",
    }
    return pd.Series({name: rows.sum() / women for name, rows in events.items()})


def fertility_rates(lives: pd.DataFrame) -> pd.Series:
    """Births per woman-year at completed ages 10 to 50, from the result of :func:`simulate`.

    Nobody dies, so each woman lives one year at each age, married or not.

    >>> lives = simulate(1, seed=1, fecundability=1, marriage=45, dead_time=15)
    >>> fertility_rates(lives).loc[44:47].tolist()
    [0.0, 1.0, 0.0, 1.0]
    """
    women = _count_women(lives)
    ages = lives.age[lives.outcome == "birth"].to_numpy().astype(int)
    births = np.bincount(ages, minlength=_LAST_AGE + 1)
    return pd.Series(births / women, name="asfr").rename_axis("age").loc[_FIRST_AGE:]


def _count_women(lives: pd.DataFrame) -> int:
    woman = lives.get("woman") if isinstance(lives, pd.DataFrame) else None
    if woman is None or not isinstance(woman.dtype, pd.CategoricalDtype):
        raise tr(
            "lives has no categorical column 'woman', so the women cannot be counted. Pass the "
            "table that simulate returns."
        ).error()
    return len(woman.cat.categories)


def _numbers(values: Any, name: str) -> np.ndarray:
    numbers = np.asarray(values)
    if numbers.dtype.kind not in "fiub" or numbers.ndim > 1 or not numbers.size:
        message = tr("Cannot read {name}. Give numbers, not text, a table or an empty list.")
        raise message.error(name=name)
    return numbers.astype(float)


def _monthly_fecundability(fecundability: Any) -> np.ndarray:
    """The probability of conceiving in each month of age, from birth to the last age."""
    ages = np.arange(12 * _LAST_AGE) / 12
    if not isinstance(fecundability, Mapping | pd.Series):
        checks.share(fecundability=fecundability)
        return np.full(ages.size, float(fecundability))
    points = pd.Series(fecundability)
    known = _numbers(points.index, "fecundability.index")
    if (wrong := ~((known >= 0) & (known <= 100)) | points.index.duplicated()).any():
        raise tr(
            "fecundability has a repeated or impossible age, {age:g}. Give each age once, in years."
        ).error(age=known[wrong][0])
    checks.share(**{f"fecundability[{age}]": value for age, value in points.items()})
    order = known.argsort()
    return np.interp(ages, known[order], points.to_numpy(float)[order])


def _months(ages: ArrayLike, name: str, women: int, youngest: int) -> np.ndarray:
    """An age for each woman, in whole months, and no later than the last age."""
    years = np.atleast_1d(_numbers(ages, name))
    if np.ndim(ages) and years.size != women:
        raise tr(
            "{name} has {count} ages for {women} women. Give one age, or one for each woman."
        ).error(name=name, count=years.size, women=women)
    if (wrong := ~(years >= youngest) | (np.isfinite(years) & (years > 120))).any():
        name = f"{name}[{wrong.argmax()}]" if np.ndim(ages) else name
        raise tr(
            "{name} is {value:g}. Give an age in years, not months, from {youngest} to 120, or "
            "np.inf for never."
        ).error(name=name, value=years[wrong][0], youngest=youngest)
    months = np.rint(12 * np.minimum(years, _LAST_AGE)).astype(np.int16)
    return np.broadcast_to(months, women).copy()


def _dead_times(dead_time: ArrayLike) -> np.ndarray:
    months = np.atleast_1d(_numbers(dead_time, "dead_time"))
    if (wrong := ~((months >= 0) & (months <= 600) & (months == months.round()))).any():
        raise tr(
            "dead_time is {value:g}. Give whole months, from 0 to 600, counted from the birth."
        ).error(value=months[wrong][0])
    return months.astype(np.int16)
