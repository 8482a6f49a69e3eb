import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import datasets, life_table
from demolib.dynamics.reproduction import intrinsic_rate
from demolib.dynamics.stable import growth_balance, structure, summary

quick = settings(max_examples=30, deadline=None, derandomize=True)
rates = st.lists(st.floats(0.05, 0.6), min_size=3, max_size=40).map(pd.Series)
growth = st.floats(-0.04, 0.04)

FRANCE = life_table(lx=datasets.load("france_1820").set_index("age").lx, ax=0.5)
STRAIGHT = life_table(lx=pd.Series(np.linspace(1, 0, 71)), ax=0.5)


def census_and_deaths(table, r, width=1):
    people = 1e6 * structure(table, r)
    groups = people.index // width * width
    return people.groupby(groups).sum(), (people * table.mx).groupby(groups).sum()


def test_the_cohort_of_1820_growing_by_one_per_cent_has_its_printed_counts():
    """Table 35 of the chapter attributed to Pressat, which rounds each line."""
    counts = 3_044_220 * structure(FRANCE, np.log(1.01))
    printed = {0: 92_365, 10: 62_462, 30: 43_231, 60: 21_370, 80: 4336, 99: 10}
    assert counts[list(printed)].tolist() == pytest.approx(list(printed.values()), abs=1.5)


@pytest.mark.parametrize("row", list(datasets.load("france_1820_stable").itertuples()))
def test_the_six_printed_stable_populations(row):
    r = np.log(1 + row.growth)
    shares, found = structure(FRANCE, r), summary(FRANCE, r)
    groups = [shares.loc[:19].sum(), shares.loc[20:59].sum(), shares.loc[60:].sum()]
    assert groups == pytest.approx([row.under_20, row.from_20_to_59, row.from_60], abs=0.001)
    assert found.birth_rate == pytest.approx(row.birth_rate, abs=0.0001)
    # The print subtracts the yearly growth from the birth rate, and we subtract r.
    assert found.death_rate + r - row.growth == pytest.approx(row.death_rate, abs=0.0001)


def test_survivors_on_a_straight_line_match_the_integrals():
    r, last = 0.01, 70
    deaths_per_birth = (1 - np.exp(-r * last)) / (r * last)
    people_per_birth = (1 - deaths_per_birth) / r
    found = summary(STRAIGHT, r)
    assert found.birth_rate == pytest.approx(1 / people_per_birth, rel=1e-4)
    assert found.death_rate == pytest.approx(deaths_per_birth / people_per_birth, rel=1e-4)
    assert found.mean_age_at_death == pytest.approx(1 / r - last / np.expm1(r * last), abs=0.002)
    assert summary(STRAIGHT, 0).mean_age == pytest.approx(2 * 35 / 3, abs=0.005)


@pytest.mark.parametrize("r", [-0.015, 0, 0.03])
def test_a_constant_death_rate_gives_an_exponential_pyramid(r):
    """Most of these people are in the open group, so this tests its formula."""
    table = life_table(mx=pd.Series(0.02, range(6)), ax=0.5)
    found = summary(table, r)
    assert structure(table, r).loc[5] == pytest.approx(np.exp(-5 * (0.02 + r)), rel=1e-4)
    assert found.death_rate == pytest.approx(0.02, rel=1e-3)
    assert [found.mean_age, found.mean_age_at_death] == pytest.approx([1 / (0.02 + r)] * 2, 1e-3)


@quick
@given(rates)
def test_no_growth_gives_the_stationary_population(mx):
    table = life_table(mx=mx)
    e0, found = table.ex.loc[0], summary(table, 0)
    assert structure(table, 0).tolist() == pytest.approx((table.Lx / table.Lx.sum()).tolist())
    assert [found.birth_rate, found.death_rate] == pytest.approx([1 / e0] * 2)
    assert found.mean_age_at_death == pytest.approx(e0)


@quick
@given(rates, growth)
def test_births_less_the_deaths_counted_by_age_are_the_growth(mx, r):
    table = life_table(mx=mx, ax=0.5)
    deaths = (structure(table, r) * table.mx).sum()
    assert summary(table, r).birth_rate - deaths == pytest.approx(r, abs=1e-4)


@quick
@given(growth)
def test_growth_lowers_the_log_of_each_share_by_its_distance_from_the_mean_age(r):
    step = 1e-6
    slope = np.log(structure(FRANCE, r + step) / structure(FRANCE, r - step)) / (2 * step)
    expected = summary(FRANCE, r).mean_age - (np.arange(100) + 0.5)
    assert slope.loc[:99].to_numpy() == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("country", "year"), [("Madagascar", 1980), ("Japan", 2020)])
def test_at_lotkas_rate_the_women_of_an_abridged_table_bear_the_births(country, year):
    chosen = f"country == '{country}' and year == {year}"
    mx = datasets.load("wpp_mortality").query(f"{chosen} and sex == 'female'").set_index("age").mx
    asfr = datasets.load("wpp_fertility").query(chosen).set_index("age").asfr
    table = life_table(mx=mx, sex="female")
    r = intrinsic_rate(asfr, table.Lx)
    shares, found = structure(table, r), summary(table, r)
    assert 0.4886 * (shares * asfr).sum() == pytest.approx(found.birth_rate)
    # Placing five years of age at their middle costs about 0.1 per thousand at 3 % growth.
    assert (shares * table.mx).sum() == pytest.approx(found.death_rate, abs=2e-4)


def test_the_radix_and_the_order_of_rows_do_not_matter():
    other = life_table(lx=FRANCE.lx, ax=0.5, radix=1).iloc[::-1]
    pd.testing.assert_series_equal(summary(other, 0.02), summary(FRANCE, 0.02))


@pytest.mark.parametrize(
    ("table", "r", "message"),
    [
        (FRANCE, 2, "divide by 100"),
        (FRANCE, np.nan, "r is .* one finite number"),
        (FRANCE, "0.01", "r is .* one finite number"),
        (FRANCE.Lx, 0.01, "life_table"),
        (FRANCE.loc[15:], 0.01, "starts at age 15"),
        (FRANCE.loc[:60], 0.01, "ends at age 60"),
        (life_table(mx={0: 0.02, 1: 0.02}), -0.03, r"0.02 at age 1\+"),
    ],
)
def test_a_bad_table_or_rate_is_explained(table, r, message):
    with pytest.raises(ValueError, match=message):
        structure(table, r)


def test_the_balance_of_straight_survivors_gives_their_growth():
    fit = growth_balance(*census_and_deaths(STRAIGHT, 0.01), ages=(5, 50))
    assert fit.r == pytest.approx(0.01, abs=1e-5)
    assert fit.completeness == pytest.approx(1, abs=1e-3)
    assert fit.points.index.tolist() == list(range(5, 51))


@quick
@given(growth, st.floats(0.2, 1.2), st.sampled_from([1, 5]))
def test_the_balance_recovers_growth_and_completeness(r, recorded, width):
    people, deaths = census_and_deaths(FRANCE, r, width)
    fit = growth_balance(people, recorded * deaths, ages=(10, 65))
    assert fit.r == pytest.approx(r, abs=6e-4)
    assert fit.completeness == pytest.approx(recorded, rel=0.025)


def test_the_balance_matches_by_age_and_skips_unequal_neighbours():
    people, deaths = census_and_deaths(FRANCE, 0.02)
    groups = np.where(people.index.isin([1, 2, 3, 4]), 1, people.index // 5 * 5)
    fit = growth_balance(people.groupby(groups).sum(), deaths.groupby(groups).sum().iloc[::-1])
    plain = growth_balance(*census_and_deaths(FRANCE, 0.02, 5), ages=(10, 65))
    pd.testing.assert_frame_equal(fit.points, plain.points)


PEOPLE, DEATHS = census_and_deaths(FRANCE, 0.02, 5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((DEATHS, PEOPLE), "population first"),
        ((PEOPLE, DEATHS.loc[:80]), "age 85 in only one"),
        ((PEOPLE, 0 * DEATHS), "no line can be fitted"),
        ((PEOPLE, DEATHS, (20, 25)), "give 2 points"),
        ((PEOPLE, DEATHS, 65), "ages is 65. Give two numbers"),
        ((PEOPLE.to_frame(), DEATHS), "one column"),
        ((PEOPLE, DEATHS.where(DEATHS.index < 40, 0)), "does not rise"),
    ],
)
def test_bad_counts_are_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        growth_balance(*arguments)
