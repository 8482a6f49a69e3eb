"""Annuities and insurance, against published values, closed forms and identities."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import datasets
from demolib.mortality.annuities import annuity_certain, life_annuity, life_insurance, premium
from support import published_cases

QX = pd.Series({97: 0.4, 98: 2 / 3, 99: 1.0})  # survivors 1000, 600, 200, 0

quick = settings(max_examples=40, derandomize=True, deadline=None)
tables = st.lists(st.floats(0, 1), max_size=30).map(lambda q: pd.Series([*q, 1.0]))
interests = st.floats(-0.1, 0.2) | st.just(0)


@pytest.mark.parametrize("case", published_cases("annuity"))
def test_published_makeham_table(case):
    law, ages = case["inputs"], np.arange(20, 131)
    hazard = law["A"] + law["B"] * law["c"] ** ages * (law["c"] - 1) / np.log(law["c"])
    qx, i = pd.Series(-np.expm1(-hazard), ages), law["interest"]
    found = {
        "annuity_due": [life_annuity(qx, x, i, due=True) for x in law["at"]],
        "annuity_due_10": [life_annuity(qx, x, i, due=True, term=10) for x in law["at"]],
        "insurance": [life_insurance(qx, x, i) for x in law["at"]],
    }
    for name, expected in case["expected"].items():
        assert found[name] == pytest.approx(expected, abs=case["tolerance"][name])


def test_a_loan_and_a_perpetuity():
    assert 1000 / annuity_certain(10, 0.05) == pytest.approx(129.50, abs=0.005)
    assert annuity_certain(np.inf, 0.04) == pytest.approx(25)


@quick
@given(term=st.integers(0, 60), i=interests | st.just(1e-14))
def test_an_annuity_certain_is_the_sum_of_its_payments(term, i):
    assert annuity_certain(term, i) == pytest.approx(sum((1 + i) ** -(k + 1) for k in range(term)))


@pytest.mark.parametrize("i", [0.05, 0, -0.02])
def test_a_constant_risk_gives_geometric_series(i):
    q, qx = 0.1, pd.Series(0.1, range(400))
    assert life_annuity(qx, 20, i) == pytest.approx((1 - q) / (q + i))
    assert life_insurance(qx, 20, i) == pytest.approx(q / (q + i))
    assert premium(qx, 20, i) == pytest.approx(q / (1 + i))


def test_the_dates_of_the_payments():
    assert life_annuity(QX, 97, 0.1, term=0) == life_annuity(QX, 97, 0.1, term=0, due=True) == 0
    assert life_annuity(QX, 97, 0.1, term=1) == pytest.approx(0.6 / 1.1)
    assert life_annuity(QX, 97, 0.1, deferred=1) == pytest.approx(0.2 / 1.21)
    assert life_annuity(QX, 97, 0.1, deferred=1, due=True, term=1) == pytest.approx(0.6 / 1.1)
    assert life_annuity(QX, 97, 0.1, deferred=10) == 0


def test_without_interest_an_annuity_is_the_published_expectancy_less_a_half():
    table = datasets.load("us_ssa").query("year == 2015 and sex == 'female'").set_index("age")
    for age in (20, 65, 90):
        assert life_annuity(table.qx, age, 0) + 0.5 == pytest.approx(table.ex[age], abs=0.006)


@quick
@given(qx=tables, i=interests)
def test_insurance_is_one_minus_d_times_the_annuity_due(qx, i):
    due = life_annuity(qx, 0, i, due=True)
    assert due == pytest.approx(1 + life_annuity(qx, 0, i))
    assert life_insurance(qx, 0, i) == pytest.approx(1 - i / (1 + i) * due)
    assert premium(qx, 0, i) == pytest.approx(1 / due - i / (1 + i))


@quick
@given(qx=tables, i=interests, n=st.integers(0, 40), due=st.booleans())
def test_temporary_plus_deferred_is_for_life(qx, i, n, due):
    parts = life_annuity(qx, 0, i, due=due, term=n) + life_annuity(qx, 0, i, due=due, deferred=n)
    assert parts == pytest.approx(life_annuity(qx, 0, i, due=due))


def test_a_short_table_serves_only_for_the_years_that_it_covers():
    short = QX.loc[:98]
    assert life_annuity(short, 97, 0, term=2) == pytest.approx(0.8)
    assert life_annuity(short, 97, 0, term=3, due=True) == pytest.approx(1.8)
    for term in (3, np.inf):
        with pytest.raises(ValueError, match="stops at age 98, and 20.0 %"):
            life_annuity(short, 97, 0, term=term)


def test_the_last_few_survivors_die_in_the_next_year():
    assert life_insurance({118: 0.99, 119: 0.95}, 118, 0) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("i", [3, 1, 0.5, -1, -0.5])
def test_interest_in_per_cent_is_refused(i):
    with pytest.raises(ValueError, match=f"per cent, divide by 100: write {i / 100:g}"):
        annuity_certain(10, i)
    for function in (life_annuity, life_insurance, premium):
        with pytest.raises(ValueError, match="per cent"):
            function(QX, 97, i)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: annuity_certain(np.inf, 0), "no finite value"),
        (lambda: annuity_certain(np.inf, -0.01), "no finite value"),
        (lambda: annuity_certain(2.5, 0.03), "term is 2.5"),
        (lambda: annuity_certain(-1, 0.03), "term is -1"),
        (lambda: annuity_certain(10, "3 %"), "interest is '3 %'. Give one finite number"),
        (lambda: annuity_certain(10, np.nan), "interest is nan"),
        (lambda: life_annuity(QX, 97, 0.03, deferred=np.inf), "deferred is inf"),
        (lambda: life_annuity(QX, 65, 0.03), "No age group starts at 65 in qx"),
        (lambda: life_annuity(QX * 1000, 97, 0.03), "400 at age 97.*per thousand"),
        (
            lambda: life_annuity({60: 0.1, 65: 0.2, 70: 1}, 60, 0.03),
            "In qx, the group that starts at age 60 has a width of 5, not 1",
        ),
        (lambda: life_annuity(QX.to_frame(), 97, 0.03), "one column"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
