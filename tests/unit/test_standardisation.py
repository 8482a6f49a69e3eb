import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import datasets
from demolib.structure.standardisation import direct, kitagawa, smr
from support import published_cases


def schedules(low, high):
    values = st.lists(st.floats(low, high), min_size=6, max_size=6)
    return values.map(lambda numbers: pd.Series(numbers, range(0, 90, 15)))


rates, people = schedules(1e-5, 1), schedules(1, 1e7)
quick = settings(max_examples=40, derandomize=True, deadline=None)


def two_countries(case):
    data = pd.DataFrame(case["inputs"]).set_index("age")
    return data.assign(a=data.deaths_a / data.population_a, b=data.deaths_b / data.population_b)


def assert_as_published(found, case):
    for name, value in case["expected"].items():
        assert found[name] == pytest.approx(value, abs=case["tolerance"][name]), name


@pytest.mark.parametrize("case", published_cases("standardise"))
def test_published_standardised_rates(case):
    d = two_countries(case)
    mean = d.population_a / d.population_a.sum() + d.population_b / d.population_b.sum()
    found = {
        "crude_a": 1000 * direct(d.a, d.population_a),
        "crude_b": 1000 * direct(d.b, d.population_b),
        "direct_a": 1000 * direct(d.a, mean),
        "direct_b": 1000 * direct(d.b, mean),
        "smr_a": smr(d.deaths_a.sum(), d.population_a, d.b),
    }
    assert_as_published(found, case)


@pytest.mark.parametrize("case", published_cases("kitagawa"))
def test_a_published_decomposition(case):
    d = two_countries(case)
    parts = 1000 * kitagawa(d.b, d.population_b, d.a, d.population_a).sum()
    found = {
        "difference": parts.sum(),
        "rate_effect": parts.rates,
        "composition_effect": parts.structure,
    }
    assert_as_published(found, case)


def test_geometric_rates_in_a_geometric_standard_have_a_closed_form():
    x = np.arange(80)
    expected = 1e-4 * ((1.078**80 - 1) / 0.078) / ((1 - 0.98**80) / 0.02)
    assert direct(pd.Series(1e-4 * 1.1**x), pd.Series(0.98**x)) == pytest.approx(expected)


def test_groups_are_matched_by_age_and_may_cover_only_some_ages():
    assert direct({"45-64": 0.01, "25-44": 0.002}, {25: 3, 45: 1}) == pytest.approx(0.004)


def test_the_standards_are_the_published_ones():
    standards = datasets.load("standard_populations").set_index("age")
    assert standards.sum().tolist() == pytest.approx([100_000] * 4)
    assert standards.loc[0, ["segi", "who"]].tolist() == pytest.approx([12_000, 8857], abs=0.5)


@quick
@given(rates, people, people, st.floats(0.1, 5))
def test_proportional_rates_give_the_same_ratio_by_both_methods(m, exposure, standard, k):
    assert direct(k * m, standard) / direct(m, standard) == pytest.approx(k)
    assert smr((k * m * exposure).sum(), exposure, m) == pytest.approx(k)


@quick
@given(rates, people, rates, people)
def test_the_parts_add_up_to_the_gap_and_change_sign_with_the_order(m_a, n_a, m_b, n_b):
    parts = kitagawa(m_a, n_a, m_b, n_b)
    gap = np.average(m_a, weights=n_a) - np.average(m_b, weights=n_b)
    assert parts.sum().sum() == pytest.approx(gap, abs=1e-12)
    np.testing.assert_allclose(kitagawa(m_b, n_b, m_a, n_a), -parts)
    assert kitagawa(m_a, n_a, m_a, n_b).rates.eq(0).all()
    np.testing.assert_allclose(kitagawa(m_a, n_a, m_b, 3 * n_a).structure, 0, atol=1e-12)


M, N = {0: 0.002, 60: 0.04}, {0: 900, 60: 100}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: direct(M, {0: 900, 65: 100}), "age 60 in only one of rates and standard"),
        (lambda: direct({0: 2, 60: 40}, N), "40 at age 60.*divide by 1000"),
        (lambda: direct(N, M), "order of the arguments"),
        (lambda: direct(M, {0: 0, 60: 0}), "standard is 0 in every row"),
        (lambda: direct(M, pd.DataFrame({"a": N, "b": N})), "standard is a whole table"),
        (lambda: direct({0: 0.002, 60: np.nan}, N), "missing at age 60"),
        (lambda: smr(pd.Series(N), N, M), "deaths is a column or a list"),
        (lambda: smr(-1, N, M), "deaths is -1. Give one number"),
        (lambda: smr(5, N, {0: 0, 60: 0}), "No deaths are expected"),
        (lambda: kitagawa(M, M, N, N), "rates_b is 900"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
