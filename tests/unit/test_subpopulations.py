"""Shares of cohorts and times of renewal, against the chapter attributed to Pressat."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import datasets
from demolib.dynamics.subpopulations import carry_forward, renewal_time

quick = settings(max_examples=25, deadline=None, derandomize=True)
SHARES = {20: 0.3, 25: 0.2, 30: 0.1}


def staff(growth):
    return pd.Series((1 + growth) ** -np.arange(45.0), range(20, 65))


@pytest.mark.parametrize(
    ("growth", "printed", "recomputed"), [(0.03, 16, 16.06), (0, 30, 30.21), (-0.02, 44, 44.20)]
)
def test_half_of_a_stable_population(growth, printed, recomputed):
    lx = datasets.load("france_1820").set_index("age").lx
    lived = ((lx + lx.shift(-1)) / 2).dropna()
    years = renewal_time(lived / (1 + growth) ** lived.index.to_numpy())
    assert round(years) == printed
    assert years == pytest.approx(recomputed, abs=0.005)


@pytest.mark.parametrize(
    ("growth", "share", "years"),
    [(0, 0.5, 22.5), (0, 0.75, 33.75), (0.1, 0.5, 7.14), (0.1, 0.75, 14.13)],
)
def test_a_workforce_aged_20_to_65(growth, share, years):
    assert renewal_time(staff(growth), share) == pytest.approx(years, abs=0.015)


def test_the_tables_of_1962_give_the_printed_marital_status_of_all_women():
    status = datasets.load("france_1962_marital").set_index("age").loc[15:]
    women = datasets.load("france_1962_ages").set_index("age").women.loc[15:]
    assert (women @ status / women.sum()).round(1).tolist() == [20.9, 60.2, 16.4, 2.5]


@quick
@given(st.floats(0.001, 0.15), st.floats(0.05, 0.95))
def test_renewal_has_a_closed_form_under_exponential_growth(r, share):
    exact = -np.log(1 - share * (1 - np.exp(-45 * r))) / r
    assert renewal_time(staff(np.expm1(r)), share) == pytest.approx(exact, abs=0.02)


def test_unequal_groups_empty_groups_and_complete_renewal():
    members = {"10-29": 2, "0-1": 2, "2-9": 0}
    assert [renewal_time(members, share) for share in (0.25, 0.5, 0.75, 1)] == [1, 2, 20, 30]
    assert renewal_time({"0-9": 3, "10+": 1}) == pytest.approx(20 / 3)


def test_cohorts_move_down_and_the_latest_newcomers_are_youngest():
    assert carry_forward(SHARES, []).to_dict() == SHARES
    assert carry_forward(SHARES, [0.4]).to_dict() == {20: 0.4, 25: 0.3, 30: 0.2}
    assert carry_forward(SHARES, [0.4, 0.5, 0.6, 0.7]).tolist() == [0.7, 0.6, 0.5]


@quick
@given(st.lists(st.floats(0, 1), max_size=4), st.lists(st.floats(0, 1), max_size=4))
def test_two_projections_make_one(first, second):
    in_two = carry_forward(carry_forward(SHARES, first), second)
    pd.testing.assert_series_equal(in_two, carry_forward(SHARES, first + second))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: carry_forward({20: 10, 25: 7}, [0.1]), "at age 20.*divide by 100"),
        (
            lambda: carry_forward({"20-24": 0.2, "25-34": 0.1}, [0.1]),
            "age 25 has a width of .*, not 5",
        ),
        (
            lambda: carry_forward({"20-24": 0.2, "25+": 0.1}, [0.1]),
            "age 25 has a width of .*, not 5",
        ),
        (lambda: carry_forward(SHARES, [12]), "newcomers"),
        (lambda: carry_forward(SHARES, [np.nan]), "newcomers"),
        (lambda: carry_forward(SHARES, 0.4), "Give a list"),
        (lambda: renewal_time(SHARES, 50), "share is 50"),
        (lambda: renewal_time({0: 0, 1: 0}), "members is 0 in every row"),
        (lambda: renewal_time({"0-9": 1, "10+": 3}), r"open group, 10\+"),
        (
            lambda: renewal_time({0: 1}),
            "members has only age 0, so the width of its group is unknown",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
