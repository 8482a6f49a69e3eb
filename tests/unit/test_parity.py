import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from demolib import datasets
from demolib.fertility.parity import family_sizes, mean_family_size, parity_table

counts = st.lists(st.integers(0, 500), min_size=2, max_size=12).filter(lambda c: any(c[1:]))
quick = settings(max_examples=40, derandomize=True, deadline=None)


def test_the_survey_has_its_documented_size_and_mean():
    survey = datasets.load("us_parity")
    women = survey.query("age == 40").groupby("children").women.sum()
    assert (survey.women.sum(), women.sum()) == (9120, 5150)
    assert mean_family_size(women).women == pytest.approx(2.586, abs=5e-4)


def test_poisson_families():
    """A child of a Poisson family has as many siblings as a woman has children."""
    parities = np.arange(40)
    women = pd.Series(stats.poisson.pmf(parities, 3))
    at_least = stats.poisson.sf(parities - 1, 3)
    result = parity_table(women)
    np.testing.assert_allclose(result.at_least[:15], at_least[:15])
    np.testing.assert_allclose(result.progression[:15], at_least[1:16] / at_least[:15])
    np.testing.assert_allclose(mean_family_size(women), [3, 3 / (1 - np.exp(-3)), 4])


def test_a_constant_ratio_gives_geometric_families():
    sizes = family_sizes(pd.Series([1] + [0.6] * 80))
    np.testing.assert_allclose(sizes[:30], stats.geom.pmf(range(30), 0.4))
    np.testing.assert_allclose(mean_family_size(sizes), [2.5, 2.5, 4])


@quick
@given(counts)
def test_ratios_give_back_the_shares_and_the_mean(women):
    result = parity_table(pd.Series(women))
    sizes = family_sizes(result.progression).reindex(result.index, fill_value=0)
    np.testing.assert_allclose(sizes, np.divide(women, sum(women)), atol=1e-12)
    mean = np.average(range(len(women)), weights=women)
    assert result.progression.cumprod().sum() == pytest.approx(mean)


@quick
@given(counts)
def test_the_means_are_those_of_asking_everyone(women):
    each_woman = np.repeat(range(len(women)), women)
    each_child = np.repeat(each_woman, each_woman)
    asked = [each_woman.mean(), each_woman[each_woman > 0].mean(), each_child.mean()]
    np.testing.assert_allclose(mean_family_size(pd.Series(women)), asked)


def test_labels_in_any_order_and_parities_left_out():
    result = parity_table({"3 et +": 1, "0": 2, 1.0: 1})
    assert result.women.tolist() == [2, 1, 0, 1]
    np.testing.assert_array_equal(result.progression, [0.5, 0.5, 1, np.nan])


def test_with_no_births_only_women_have_a_mean():
    np.testing.assert_array_equal(mean_family_size({0: 5}), [0, np.nan, np.nan])


@pytest.mark.parametrize(
    ("women", "message"),
    [
        ([3, 2, 1], "has no parities"),
        ({}, "is empty"),
        ({1: 4, 2: 3}, "no row for parity 0"),
        ({0: 1, "Total": 1}, "Cannot read 'Total'"),
        ({0: 1, 1.5: 1}, "Cannot read '1.5'"),
        (pd.Series([1, 2, 3], [0, 1, 1]), "Parity 1 appears more than once"),
        ({0: 1, "1+": 5, 2: 3}, "overlaps parity 2"),
        ({0: 1, 1: -2}, r"women\[1\] is -2.0. Give one number"),
        ({0: 1, 1: None}, r"women\[1\] is nan. Give one number"),
        ({0: 1, 1: "many"}, "'many' at parity 1"),
        ({0: 0, 1: 0}, "women is 0 in every row"),
    ],
)
@pytest.mark.parametrize("function", [parity_table, mean_family_size])
def test_bad_counts(function, women, message):
    with pytest.raises(ValueError, match=message):
        function(women)


@pytest.mark.parametrize(
    ("ratios", "message"),
    [
        ({0: 0.9, 1: 80}, r"progression\[1\] is 80.0"),
        ({0: 0.9, 2: 0.5}, r"progression\[1\] is nan. Give one number from 0 to 1"),
        ({0: np.nan}, r"progression\[0\] is nan. Give one number from 0 to 1"),
    ],
)
def test_bad_ratios(ratios, message):
    with pytest.raises(ValueError, match=message):
        family_sizes(ratios)
