"""One country's population, mortality and fertility, from the United Nations' data."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ..core import later, shown, tr
from ..core.lifetable import life_expectancy
from . import countries, datasets

#: The last year for which all three datasets hold estimates, not projections.
YEAR = 2020

_HOLY_SEE = later(
    "STAND-IN: our data hold no death or fertility rates for the Holy See, whose people are "
    "renewed by appointment, not by births. Italy's rates are used. Only the counts to 2020, and "
    "the UN's projection, describe the Holy See."
)
_MODELLED = later(
    "STAND-IN: our data hold no death rates for {country}. The rates used are a model, built from "
    "ten countries with a similar life expectancy. They match the UN's life expectancy at birth "
    "in {year}, but their age pattern and later trend are borrowed. Population and fertility are "
    "the UN's own."
)
_SMALL = later(
    "SMALL POPULATION: with under 100 000 people, chance and a few migrants can move the "
    "counts a long way."
)


class Data(NamedTuple):
    """What :func:`read` returns."""

    country: countries.Country
    #: People by ``(year, age)``, in columns ``female`` and ``male``; every fifth year.
    population: pd.DataFrame
    #: Death rates, laid out the same way; every tenth year, from 2020 if a stand-in.
    mortality: pd.DataFrame
    #: Births per woman-year by age, with a column a year.
    fertility: pd.DataFrame
    #: Which of ``"mortality"`` and ``"fertility"`` are not the country's own.
    stand_ins: tuple[str, ...]
    #: What a reader must be told before using these data.
    notes: tuple[str, ...]


def read(country: str | int) -> Data:
    """The UN's figures, to 2100, for any country that :func:`demolib.data.countries.find` knows.

    Fifty places have no death rates in ``wpp_mortality``. They get the model rates of
    :func:`stand_in`, fitted to their published life expectancy. The
    Holy See, which has no rates at all, gets Italy's. ``stand_ins`` and ``notes`` say so.

    >>> data = read("Sénégal")
    >>> data.country.code, data.mortality.loc[2020].shape, data.stand_ins
    ('SEN', (22, 2), ())
    >>> read("Réunion").stand_ins
    ('mortality',)
    """
    found = countries.find(country)
    people, mortality, fertility = _tables()
    source, notes = found.key, []
    stand_ins: tuple[str, ...] = ()
    if others := countries.lookalikes(found):
        notes.append(
            tr("Not to be confused with {countries}.").format(countries=", ".join(map(str, others)))
        )
    if found.code == "VAT":
        source, stand_ins = "Italy", ("mortality", "fertility")
        notes.append(tr(_HOLY_SEE))
    if source in mortality.index:
        mx = mortality.loc[source].copy()
    else:
        mx, stand_ins = _model_rates(source), ("mortality",)
        notes.append(tr(_MODELLED).format(country=shown(found.english), year=YEAR))
    population = people.loc[found.key].copy()
    if np.sum(population.loc[YEAR].to_numpy()) < 100_000:
        notes.append(tr(_SMALL))
    return Data(found, population, mx, fertility.loc[source].copy(), stand_ins, tuple(notes))


def stand_in(others: pd.DataFrame, e0: float, sex: str) -> pd.Series:
    """Model death rates for a population of which only the life expectancy ``e0`` is known.

    ``others`` holds death rates by ``(year, age)``, with a column a country. We take the ten
    whose life expectancy in the first year is nearest to ``e0``, and the geometric mean of
    their rates. One factor, the same at all ages and dates, makes the first year give ``e0``.

    >>> others = pd.DataFrame({"A": {(2020, 0): 0.01}, "B": {(2020, 0): 0.04}})
    >>> stand_in(others, 80, "female").round(4).tolist()
    [0.0125]
    """
    if not 20 <= e0 <= 100:
        raise tr("e0 is {e0:g}. Give a life expectancy at birth from 20 to 100 years.").error(e0=e0)
    first = others.index.get_level_values(0).min()
    gaps = pd.Series(life_expectancy(others.loc[first], sex=sex)) - e0
    nearest = gaps.abs().sort_values(kind="stable").index[:10]
    model = np.exp(np.log(others[nearest]).mean(axis="columns"))
    start = model.loc[first]
    factor = brentq(lambda k: life_expectancy(k * start, sex=sex) - e0, 0.05, 8, xtol=1e-13)
    return factor * model


def _model_rates(key: str) -> pd.DataFrame:
    published = datasets.load("wpp_life_expectancy").set_index(["country", "year", "sex"]).e0
    by_sex = {
        sex: stand_in(rates.unstack("country").loc[YEAR:], published[key, YEAR, sex], sex)
        for sex, rates in _tables()[1].items()
    }
    return pd.DataFrame(by_sex).rename_axis(columns="sex")


@cache
def _tables() -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    by_age = ["country", "year", "age"]
    return (
        datasets.load("wpp_population").pivot(index=by_age, columns="sex", values="population"),
        datasets.load("wpp_mortality").pivot(index=by_age, columns="sex", values="mx"),
        datasets.load("wpp_fertility").pivot(
            index=["country", "age"], columns="year", values="asfr"
        ),
    )
