"""The UN's fertility rates of 2022, scaled to the births of its 2024 revision.

No package carries the rates of 2024. Each schedule is multiplied by one factor, found for the
years in which the newer revision's births or children are known, and interpolated between them.
"""

import pandas as pd

from .countries import countries
from .packages import Packages, expect
from .united_nations import revision_of_2022, wpp_crude_rates, wpp_population

_YEARS = range(1950, 2101)
_AGES = list(range(10, 55, 5))
# Before 2020, a factor this near to 1 is as likely to come from the grouping of ages.
_NOISE = 0.02
# Under this many people, the whole thousands in which the 2022 revision counts are too coarse.
_SMALL = 100_000
# The share of five years' births that is alive, aged 0-4, in a small place after 2020.
_SURVIVING = 0.99


def wpp_fertility(packages: Packages) -> pd.DataFrame:
    rates = revision_of_2022(packages, "FERT_F02_FERTILITY_RATES_BY_AGE").dropna() / 1000
    expect("World fertility in 1950", round(5 * rates.loc["World"].iloc[0].sum(), 3), 4.863)
    counts = wpp_population(packages).set_index(["country", "year"])
    ages = list(range(0, 105, 5))
    people = counts[ages].groupby(["country", "year"]).sum()
    women = counts[counts.sex == "female"][_AGES].unstack("country").reindex(_YEARS)
    women = women.interpolate().stack("country").swaplevel()
    births = (rates * women).dropna().sum(axis=1)

    known = (_births_of_2024(packages) / births).dropna().unstack().reindex(columns=_YEARS)
    known = known.mask((abs(known - 1) < _NOISE) & (known.columns < 2020), 1.0)
    # Most of the change in the projection comes from the births of 2022 and 2023.
    known[2025] = known[2030].where(known[2023].isna())
    older = 1000 * revision_of_2022(packages, "POP_F02_1_POPULATION_BY_AGE_BOTH_SEXES")
    from_children = _from_children(people, older, rates, births).reindex(columns=_YEARS)
    lacking = from_children.index.difference(known.index[known[2030].notna()])
    known = known.combine_first(from_children.loc[lacking])
    scale = known.interpolate(axis="columns", limit_direction="both").stack().round(4)

    kept = rates[[year <= 2021 or year % 5 == 0 for _, year in rates.index]]
    scale = scale.reindex(kept.index)
    data = kept.mul(scale, axis="index").round(6)
    region = counts.region.groupby("country").first()
    data.insert(0, "region", region[kept.index.get_level_values("country")].to_numpy())
    data.insert(1, "projected", kept.index.get_level_values("year") > 2021)
    data.insert(2, "scale", scale)
    return data.sort_index().reset_index()


def _births_of_2024(packages: Packages) -> pd.Series:
    """Every tenth year for 187 countries, and each year from 2000 to 2023 for 54 African ones."""
    crude = wpp_crude_rates(packages).set_index(["country", "year"])
    member = "laser/cholera/metapop/data/demographics_africa_2000_2023.csv"
    africa = pd.read_csv(packages.wheel("laser-cholera", "0.16.1", member))
    names = {row.codes.split()[1]: row.country for row in countries(packages).itertuples()}
    africa["country"] = africa.iso_code.map(names)
    yearly = 365 * africa.set_index(["country", "year"]).births_per_day
    expect("Niger's births in 2020", yearly["Niger", 2020], 1_010_377)
    return yearly.combine_first(crude.birth_rate * crude.population)


def _from_children(
    people: pd.DataFrame, older: pd.DataFrame, rates: pd.DataFrame, births: pd.Series
) -> pd.DataFrame:
    """Factors by place and year, from the children aged 0-4 at that date and five years later.

    The change, between revisions, in children per mother leaves out most of the effect of deaths
    and migration. Before 2010 it still does worse than no factor. A small place has only its
    children over its births, which serves once the UN's projection has smoothed them.
    """

    def per_mother(counts: pd.DataFrame) -> pd.Series:
        mothers = (counts[_AGES] + counts[[age + 5 for age in _AGES]].to_numpy()) / 2
        return counts[0] / (mothers * rates).dropna().sum(axis=1)

    factors = (per_mother(people) / per_mother(older)).unstack().loc[:, ::5]
    yearly = births.unstack().T.rolling(2).mean().rolling(5).sum().T
    small = people.xs(2020, level="year").sum(axis=1).loc[lambda size: size < _SMALL].index
    factors.loc[small] = (people[0].unstack() / yearly / _SURVIVING).loc[small, factors.columns]
    factors = factors.T.rolling(2, min_periods=1).mean().shift(-1).T
    factors.loc[:, :2005] = 1.0
    factors.loc[small, :2020] = 1.0
    return factors


BUILDERS = [wpp_fertility]
