import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import datasets, life_table
from demolib.mortality.stationary import age_groups, years_left

quick = settings(max_examples=30, deadline=None, derandomize=True)
rates = st.lists(st.floats(0.001, 1), min_size=3, max_size=25).map(pd.Series)


def test_the_cohort_of_1820_has_its_printed_structure():
    table = life_table(lx=datasets.load("france_1820").set_index("age").lx, ax=0.5)
    cuts = table.loc[[0, 20, 60]]
    groups = age_groups(cuts.lx, cuts.ex, births=100_000)
    assert groups.sum() == pytest.approx(4_100_833, abs=100)
    assert (100 * groups / groups.sum()).round(1).tolist() == [34.7, 51.4, 13.9]


def test_the_american_cohort_of_1960_has_its_printed_structure():
    men = age_groups({0: 100_000, 20: 96_142, 60: 86_548}, {0: 75.7, 20: 58.6, 60: 21.5}, 0.512)
    women = age_groups({0: 100_000, 20: 97_287, 60: 92_209}, {60: 23.5, 20: 62.3, 0: 80.1}, 0.488)
    both = men + women
    assert both.sum() == pytest.approx(77.85, abs=0.005)
    assert (100 * both / both.sum()).round(1).tolist() == [25.0, 49.2, 25.8]


@pytest.mark.parametrize(
    ("lx", "ex", "births", "message"),
    [
        ({0: 1, 20: 0.5}, {0: 30, 60: 10}, 1, "A group starts at age 20 in only one of lx and ex"),
        ({0: 1, 20: 0.5}, {0: 30, 20: 35}, 0, "births is 0"),
        ({0: 0, 20: 0}, {0: 30, 20: 35}, 1, "lx is 0 at age 0"),
        ({0: 30, 20: 35}, {0: 1, 20: 0.5}, 1, "lx rises at age 20"),
        ({0: 1, 20: 0.99}, {0: 80, 20: 81}, 1, "rises after age 0"),
    ],
)
def test_age_groups_refuses(lx, ex, births, message):
    with pytest.raises(ValueError, match=message):
        age_groups(lx, ex, births)


@quick
@given(rates)
def test_years_left_equal_years_lived_in_a_stationary_population(mx):
    table = life_table(mx=mx)
    assert years_left(table.Lx, table).to_numpy() == pytest.approx(table.Lx.to_numpy(), abs=1e-6)


@quick
@given(rates, st.integers(0, 1000))
def test_everyone_is_counted_once(mx, seed):
    people = pd.Series(np.random.default_rng(seed).integers(0, 1000, len(mx)))
    left = years_left(people, life_table(mx=mx))
    assert left.sum() == pytest.approx(people.sum())
    assert (left >= -1e-9).all()


def test_under_a_constant_force_age_does_not_matter():
    mu, ages = 0.05, np.arange(0, 50, 5)
    ax = 1 / mu - 5 / np.expm1(5 * mu)
    table = life_table(mx=pd.Series(mu, ages), ax=ax)
    left = years_left(pd.Series([9, 0, 4, 1, 30, 2, 2, 7, 5, 40], ages), table)
    assert left.iloc[::-1].cumsum().iloc[::-1].to_numpy() == pytest.approx(100 * np.exp(-mu * ages))


def test_when_all_die_at_the_same_age_the_pyramid_is_turned_over():
    table = life_table(lx={0: 1, 1: 1, 2: 1, 3: 0}, ax=1)
    assert years_left({0: 5, 1: 7, 2: 11}, table).tolist() == pytest.approx([11, 7, 5])


def test_five_year_groups_can_use_an_abridged_table():
    us = datasets.load("us_1977").set_index("age")
    table = life_table(mx=us.dx / us.Lx, sex="female")
    people = table.Lx.groupby(table.index // 5 * 5).sum()
    left = years_left(people, table)
    assert left.index.tolist() == list(range(0, 90, 5))
    assert left.to_numpy() == pytest.approx(people.to_numpy())


def test_years_left_refuses():
    table = life_table(mx={0: 0.02, 5: 0.01, 10: 0.02, 15: 0.1})
    with pytest.raises(
        ValueError, match="In population, the group that starts at age 0 has a width of 1, not 5"
    ):
        years_left({0: 1, 1: 1, 5: 1, 10: 1}, table)
    with pytest.raises(ValueError, match="No age group starts at 1.0 in table"):
        years_left({0: 1, 1: 1, 2: 1}, table)
    with pytest.raises(ValueError, match="one age group"):
        years_left({0: 1}, table)
    with pytest.raises(ValueError, match="Build it with life_table"):
        years_left({0: 1, 5: 1}, table.mx)
    with pytest.raises(ValueError, match="people aged 2, an age that nobody reaches"):
        years_left({0: 1, 1: 1, 2: 1}, life_table(lx={0: 2, 1: 1, 2: 0}))
