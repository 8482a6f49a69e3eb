"""The same mistake gets the same verdict, whichever method meets it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demolib import growth_rate, kaplan_meier, life_table, net_reproduction, person_years
from demolib.core import language
from demolib.fertility import marital_fertility, marriage
from demolib.mortality import infants, laws, model_tables, stationary
from demolib.species import harvesting, logistic, predation

RATES, ALIVE = {0: 0.1, 1: 0.2}, {1: 0.9, 5: 0.8}
NEEDS_A_POSITIVE_NUMBER = [
    lambda x: growth_rate(x, 2, 3),
    lambda x: life_table(RATES, radix=x),
    lambda x: net_reproduction({"20-24": 0.1}, {"20-24": 9}, radix=x),
    lambda x: stationary.age_groups(ALIVE, {1: 50, 5: 48}, births=x),
    lambda x: model_tables.brass(ALIVE, 0, x),
    lambda x: marriage.ever_married(20, 15, x, 0.9),
    lambda x: marital_fertility.coale_trussell(x, 0),
    lambda x: logistic.curve([0], x, 10, 0),
    lambda x: harvesting.equilibria(x, 10, 0),
    lambda x: predation.model(x, 1, 1, 1),
]


@pytest.mark.parametrize("method", NEEDS_A_POSITIVE_NUMBER)
def test_a_positive_number(method):
    for good in (2, 2.0, np.int64(2), np.float32(2), np.array(2.0)):
        method(good)
    for bad in (0, -1, np.nan, np.inf, "2", None, ..., [2, 3], pd.Series([2, 3])):
        with pytest.raises(ValueError, match=r"Give one (positive )?number"):
            method(bad)


def test_a_life_censored_on_entering_is_left_out_by_both_estimators():
    lives = [2, 3, 5, 4], [1, 1, 0, 0], [0, 0, 0, 4]
    assert laws.fit_lifetimes("exponential", *lives).parameters == {"c": 2 / 10}
    assert kaplan_meier(*lives).at_risk.tolist() == [3, 2, 1]


@pytest.mark.parametrize("method", [kaplan_meier, lambda *a: laws.fit_lifetimes("weibull", *a)])
def test_spans_of_time_are_not_taken_for_numbers(method):
    with pytest.raises(ValueError, match="holds dates or spans"):
        method(pd.Series(pd.to_timedelta([2, 3, 9], unit="D")), [1, 1, 0])


def test_dates_may_come_in_a_dict_and_before_year_zero():
    assert person_years({-10: 100, 0: 300}) == 2000
    assert infants.from_weighted_births({-1: 1400, 0: 1000}, {0: 110}, separation=0.25)[0] == 0.1


@given(st.text())
def test_a_label_with_no_known_name_is_left_as_it_is(text):
    assert language.rename(text, {}.get) == text


@pytest.mark.parametrize(
    ("label", "french"),
    [
        ("female", "femmes"),
        ("South Africa, female, 1950", "Afrique du Sud, femmes, 1950"),
        ("Population : South Africa en tout", "Population : Afrique du Sud en tout"),
        ("avec son pays", "avec son pays"),
        ("$female$", "$female$"),
    ],
)
def test_a_name_is_found_in_a_label_but_a_french_word_is_not_taken_for_one(label, french):
    words = {"female": "femmes", "South Africa": "Afrique du Sud", "son": "fils"}
    assert language.rename(label, words.get) == french
