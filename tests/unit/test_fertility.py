"""Total fertility and mean age, against published values and closed forms."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import gamma

from demolib import datasets
from demolib.fertility import mean_age_at_childbearing, read_fertility, total_fertility

schedules = st.lists(st.floats(0.001, 0.5), min_size=7, max_size=7).map(
    lambda rates: pd.Series(rates, index=range(15, 50, 5))
)


def madagascar():
    return datasets.load("madagascar_fertility").pivot(index="age", columns="year", values="asfr")


def test_madagascars_totals_are_those_that_the_surveys_published():
    published = {1992: 6.1, 1997: 6.0, 2003: 5.2, 2008: 4.8, 2018: 4.6}
    assert total_fertility(madagascar()).to_dict() == approx(published, abs=0.05)
    assert datasets.load("madagascar_surveys").set_index("year").tfr.to_dict() == published


def test_madagascars_mean_ages_match_a_separate_calculation():
    expected = [29.006, 28.523, 28.365, 28.236, 28.148]
    assert mean_age_at_childbearing(madagascar()).tolist() == approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("sex", "children", "age", "last_digit"),
    [("female", 6.725, 27.6, 0.1), ("male", 11.710, 44.25, 0.01)],
)
def test_the_peul_bande_are_as_in_brouard(sex, children, age, last_digit):
    rates = datasets.load("peul_bande").query("sex == @sex").set_index("age").asfr.dropna()
    assert total_fertility(rates) == approx(children)
    # The book cuts its mean ages short, and does not round them.
    assert age <= mean_age_at_childbearing(rates) < age + last_digit


def test_a_gamma_schedule_has_its_area_and_its_mean():
    curve, ages = gamma(9, loc=12, scale=1.8), np.arange(12, 90)
    rates = pd.Series(3 * (curve.cdf(ages + 1) - curve.cdf(ages)), index=ages)
    assert total_fertility(rates) == approx(3)
    assert mean_age_at_childbearing(rates) == approx(12 + 9 * 1.8)


@pytest.mark.parametrize(
    ("labels", "widths"),
    [
        ([15, 20, 25], [5, 5, 5]),
        (["25+", "15-19", "20-24"], [5, 5, 5]),
        (["15-17", "18-19", "20-29"], [3, 2, 10]),
        ([20, 21], [1, 1]),
        (["15-49"], [35]),
    ],
)
def test_the_last_group_is_as_wide_as_the_one_before_unless_its_label_says(labels, widths):
    rates = dict.fromkeys(labels, 0.1)
    assert read_fertility(rates)[1].tolist() == widths
    assert total_fertility(rates) == approx(0.1 * sum(widths))


def test_childhood_may_be_present_with_rates_of_zero():
    assert total_fertility({0: 0, 1: 0, 5: 0, 10: 0, 15: 0.1, 20: 0.3}) == approx(2)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(schedules)
def test_splitting_groups_or_reversing_rows_changes_nothing(rates):
    for same in (rates.reindex(range(15, 50), method="ffill"), rates.iloc[::-1]):
        assert total_fertility(same) == approx(total_fertility(rates))
        assert mean_age_at_childbearing(same) == approx(mean_age_at_childbearing(rates))


@settings(derandomize=True, max_examples=25, deadline=None)
@given(schedules, st.floats(0.1, 2), st.integers(-3, 10))
def test_level_and_timing_are_separate(rates, factor, delay):
    changed = (factor * rates).rename(lambda age: age + delay)
    assert total_fertility(changed) == approx(factor * total_fertility(rates))
    assert mean_age_at_childbearing(changed) == approx(mean_age_at_childbearing(rates) + delay)


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ({15: 151, 20: 213}, "151 at age 15.*divide by 1000"),
        (
            pd.DataFrame({"a": [0.1, 0.2], "b": [0.1, 213]}, [15, 20]),
            r"asfr\['b'\] is 213 at age 20",
        ),
        (pd.Series([0.1, 0.2, 0.1]), "at age 0.*set_index"),
        ({1990: 0.1, 1991: 0.1}, "at age 1990.*years"),
        ({20: 0.1}, "only age 20"),
        ({"15-19": 0.1, "25-29": 0.1}, "gap"),
        ({15: 0.1, 20: np.nan}, "missing at age 20"),
        ([0.1, 0.2], "no ages"),
    ],
)
def test_bad_schedules_are_explained(rates, message):
    with pytest.raises(ValueError, match=message):
        total_fertility(rates)


def test_no_births_have_a_total_but_no_mean_age():
    assert total_fertility({15: 0, 20: 0}) == 0
    with pytest.raises(ValueError, match=r"asfr\[b\] is 0 in every row"):
        mean_age_at_childbearing(pd.DataFrame({"a": [0.1, 0.2], "b": [0, 0]}, [15, 20]))
