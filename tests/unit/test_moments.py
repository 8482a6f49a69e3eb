import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from demolib import datasets, life_table
from demolib.mortality.moments import ages_at_death, cumulants, raw_moments, spread

quick = settings(max_examples=30, deadline=None, derandomize=True)
weights = st.lists(st.floats(0.01, 1), min_size=2, max_size=8)


@pytest.fixture(scope="module")
def france():
    qx = datasets.load("france_1982").set_index("age").qx
    qx.loc[101] = 1
    return life_table(qx=qx, ax={0: 0.5, 101: 0.5})


def test_the_mean_ages_at_death_are_those_printed_for_france(france):
    assert raw_moments(ages_at_death(france))[1] == pytest.approx(74.76, abs=0.005)
    assert raw_moments(ages_at_death(france, 65))[1] == pytest.approx(65 + 16.62, abs=0.005)


def test_the_spread_gives_the_mean_age_of_the_living(france):
    e0, living = france.ex.loc[0], np.average(france.index + 0.5, weights=france.Lx)
    assert e0 / 2 + spread(france) ** 2 / (2 * e0) == pytest.approx(living, abs=0.003)


def test_the_spread_of_evenly_spread_deaths():
    table = life_table(lx=pd.Series(np.arange(80, -1, -1)), ax=0.5)
    assert spread(table) == pytest.approx(stats.randint(0, 80).std())
    assert spread(table, age=30) == pytest.approx(stats.randint(30, 80).std())


def test_five_year_groups_lose_little_of_the_spread(france):
    abridged = life_table(lx=france.lx.loc[[0, 1, *range(5, 101, 5)]], ax={100: 1.3})
    assert 0 < spread(france) - spread(abridged) < 0.15


def test_the_binomial_agrees_with_scipy():
    law = stats.binom(12, 0.3)
    counts = pd.Series(law.pmf(range(13)))
    mean, variance, skewness, kurtosis = law.stats("mvsk")
    expected = [mean, variance, skewness * variance**1.5, kurtosis * variance**2]
    assert cumulants(counts).tolist() == pytest.approx(expected)
    assert raw_moments(counts).tolist() == pytest.approx([law.moment(n) for n in (1, 2, 3, 4)])


def test_every_cumulant_of_a_poisson_is_its_mean():
    counts = pd.Series(stats.poisson(2.5).pmf(range(60)))
    assert cumulants(counts).tolist() == pytest.approx([2.5] * 4)


@quick
@given(weights, weights)
def test_cumulants_add(first, second):
    total = cumulants(pd.Series(np.convolve(first, second)))
    parts = cumulants(pd.Series(first)) + cumulants(pd.Series(second))
    assert total.to_numpy() == pytest.approx(parts.to_numpy(), abs=1e-9)


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ({0: 0, 1: 0}, "counts is 0 in every row"),
        ({0: 1, 1: -1}, "-1 at age 1"),
        ({"0-4": 1, "5-9": 1}, "indexed by text, such as '0-4'"),
        (pd.DataFrame({"dx": [1, 2]}), "counts is a whole table"),
    ],
)
def test_a_bad_distribution_is_refused(counts, message):
    for function in (raw_moments, cumulants):
        with pytest.raises(ValueError, match=message):
            function(counts)


@pytest.mark.parametrize("order", [0, 2.5])
def test_a_bad_order_is_refused(order):
    with pytest.raises(ValueError, match=f"order is {order}"):
        raw_moments({0: 1, 1: 1}, order)


def test_a_bad_table_or_age_is_refused(france):
    with pytest.raises(ValueError, match="Build it with life_table"):
        spread(france.dx)
    with pytest.raises(ValueError, match="No age group starts at 10.5"):
        spread(france, 10.5)
    with pytest.raises(ValueError, match="Nobody reaches age 1"):
        spread(pd.DataFrame({"ax": [0.5, 0.5], "dx": [1, 0]}), 1)
