"""One country's population, mortality and fertility, from the United Nations' data."""

import warnings
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ..core import checks, later, shown, tr
from ..core.ax_rules import default_hazard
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
    "in {year}, but their age pattern and later trend are borrowed."
)
_CHILDREN = later(
    "Infant mortality is set to {q0:.1f} per thousand, a published figure for about {year}."
)
_MODEL_ERROR = later(
    "Against the UN's own rates, such models typically miss infant mortality by {infant} %, and "
    "the risk of dying from 15 to 60 by {adult} %. Some miss by a factor of {worst}."
)
_OFF = later(
    "FERTILITY IS OFF: our total fertility for {year} is {gap:+.1f} children per woman from the "
    "UN's own figure. Births, reproduction and projections share this error."
)
_SMALL = later(
    "SMALL POPULATION: with under 100 000 people, chance and a few migrants can move the "
    "counts a long way."
)

# The next two tables are measured against World Population Prospects 2024, by the tests.
#: The stand-ins' median errors, in per cent, and their worst ratio; with an infant figure or not.
MODEL_ERRORS = {
    True: {"infant": 22, "adult": 5, "worst": 2.3},
    False: {"infant": 46, "adult": 15, "worst": 3.1},
}
#: Where our total fertility of 2020 is more than 0.2 from the UN's. In 2050 it is nowhere so.
FERTILITY_GAPS = {
    "AFG": -0.3, "BLM": 0.3, "FRO": 0.4, "GLP": -0.3, "GUF": -0.4, "MAF": -0.4, "MHL": -0.2,
    "MNP": -0.3, "MSR": -0.4, "PLW": 0.5, "SPM": 0.2, "WLF": 0.4,
}  # fmt: skip
# An infant figure from before this year is not used for so few people: it may be chance.
_RECENT, _FEW = 2015, 10_000


class Data(NamedTuple):
    """What :func:`read` returns."""

    country: countries.Country
    #: People by ``(year, age)``, in columns ``female`` and ``male``; every fifth year.
    population: pd.DataFrame
    #: Death rates, laid out the same way; every tenth year, from 2020 if a stand-in.
    mortality: pd.DataFrame
    #: Births per woman-year by age, with a column a year: the UN's age pattern of 2022, scaled to
    #: its births of 2024.
    fertility: pd.DataFrame
    #: Which of ``"mortality"`` and ``"fertility"`` are not the country's own.
    stand_ins: tuple[str, ...]
    #: What a reader must be told before using these data.
    notes: tuple[str, ...]


def read(country: str | int) -> Data:
    """The UN's figures, to 2100, for any country that :func:`demolib.data.countries.find` knows.

    Fifty places have no death rates in ``wpp_mortality``. They get model rates, as from
    :func:`stand_in`, fitted to their published life expectancy and, where we have it, infant
    mortality. The Holy See, which has no rates at all, gets Italy's. ``stand_ins`` says so.
    ``notes`` also give the size of the error, there and where fertility is far from the UN's.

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
    population = people.loc[found.key].copy()
    size = np.sum(population.loc[YEAR].to_numpy())
    if source in mortality.index:
        mx = mortality.loc[source].copy()
    else:
        year, q0 = _infant_figure(source, size)
        mx, stand_ins = _model_rates(source, q0), ("mortality",)
        told = [tr(_MODELLED).format(country=shown(found.english), year=YEAR)]
        told += [tr(_CHILDREN).format(q0=1000 * q0, year=year)] if q0 else []
        notes.append(" ".join([*told, tr(_MODEL_ERROR).format(**MODEL_ERRORS[bool(q0)])]))
    if gap := FERTILITY_GAPS.get(found.code):
        notes.append(tr(_OFF).format(year=YEAR, gap=gap))
    if size < 100_000:
        notes.append(tr(_SMALL))
    return Data(found, population, mx, fertility.loc[source].copy(), stand_ins, tuple(notes))


def stand_in(others: pd.DataFrame, e0: float, sex: str, q0: float | None = None) -> pd.Series:
    """Model death rates for a population of which only the life expectancy ``e0`` is known.

    ``others`` holds death rates by ``(year, age)``, with a column a country. We take the ten
    whose life expectancy in the first year is nearest to ``e0``, and the geometric mean of
    their rates. One factor, the same at all ages and dates, makes the first year give ``e0``.
    With ``q0``, the probability of dying before 1, the ages under 5 get a factor of their own.

    >>> others = pd.DataFrame({"A": {(2020, 0): 0.01}, "B": {(2020, 0): 0.04}})
    >>> stand_in(others, 80, "female").round(4).tolist()
    [0.0125]
    """
    if not 20 <= e0 <= 100:
        raise tr("e0 is {e0:g}. Give a life expectancy at birth from 20 to 100 years.").error(e0=e0)
    gaps = pd.Series(life_expectancy(_first_year(others), sex=sex)) - e0
    model = np.exp(np.log(others[_nearest(gaps.abs())]).mean(axis="columns"))
    return _fitted(model, e0, sex, None if q0 is None else _child_factor({sex: model}, q0))


def _model_rates(key: str, q0: float | None) -> pd.DataFrame:
    """The sexes share their ten countries and their children's factor.

    They differ by the median of those countries' ratios, as one small country can upset a mean.
    """
    e0 = _published("wpp_life_expectancy").loc[key].set_index("sex").e0
    others, theirs = _by_country()
    nearest = _nearest((theirs - e0).abs().sum(axis="columns"))
    women, men = (np.log(others[sex][nearest]) for sex in ("female", "male"))
    centre, excess = (women + men).mean(axis="columns"), (men - women).median(axis="columns")
    # Far ahead, some of the UN's projections have girls dying a little more than boys.
    excess = excess.mask((excess.index.get_level_values("age") == 0) & (excess < 0), 0)
    models = {"female": np.exp((centre - excess) / 2), "male": np.exp((centre + excess) / 2)}
    if q0:
        children = _child_factor(models, q0)
    else:
        children = np.mean([(_fitted(m, e0[sex], sex) / m).iloc[0] for sex, m in models.items()])
    by_sex = {sex: _fitted(model, e0[sex], sex, children) for sex, model in models.items()}
    return pd.DataFrame(by_sex).rename_axis(columns="sex")


def _infant_figure(key: str, people: float) -> tuple[int, float | None]:
    figures = _published("infant_mortality_estimates")
    if key not in figures.index or (figures.year[key] < _RECENT and people < _FEW):
        return YEAR, None
    return figures.year[key], figures.q0[key]


def _first_year(rates: Any) -> Any:
    return rates.loc[rates.index.get_level_values(0).min()]


def _nearest(gaps: pd.Series) -> pd.Index:
    return gaps.sort_values(kind="stable").index[:10]


def _child_factor(models: dict[str, pd.Series], q0: float) -> float:
    """What the rates of infants are multiplied by, for the sexes to have ``q0`` on average."""
    checks.positive(q0=q0)
    checks.share(q0=q0)
    infants = {sex: _first_year(model).to_numpy()[:2, None] for sex, model in models.items()}

    def ours(k: float) -> float:
        hazards = [default_hazard(np.arange(2.0), k * mx, sex) for sex, mx in infants.items()]
        return float(np.mean(-np.expm1(-np.array(hazards))))

    return brentq(lambda k: ours(k) - q0, 1e-6, 1e6, xtol=1e-13)


def _fitted(model: pd.Series, e0: float, sex: str, children: float | None = None) -> pd.Series:
    def scaled(rates: pd.Series, k: float) -> pd.Series:
        return rates * np.where(rates.index.get_level_values(-1) < 5, children or k, k)

    start = _first_year(model)

    def excess(k: float) -> float:
        with warnings.catch_warnings(action="ignore"):  # The search tries absurd rates.
            return float(life_expectancy(scaled(start, k), sex=sex) - e0)

    if not excess(8) <= 0 <= excess(0.05):
        message = tr("No multiple of these countries' rates gives e0 = {e0:g}. Check e0 and q0.")
        raise message.error(e0=e0)
    k = brentq(excess, 0.05, 8, xtol=1e-13)
    return scaled(model, k)


@cache
def _published(name: str) -> pd.DataFrame:
    return datasets.load(name).set_index("country")


@cache
def _by_country() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Death rates from 2020 by sex and country, and the life expectancies of that year."""
    rates = _tables()[1].unstack("country").loc[YEAR:]
    e0 = {sex: life_expectancy(rates[sex].loc[YEAR], sex=sex) for sex in ("female", "male")}
    return rates, pd.DataFrame(e0)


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
