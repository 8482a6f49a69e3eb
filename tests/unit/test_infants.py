import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demolib import datasets
from demolib.mortality import infants

BIRTHS = pd.Series({2000: 1000, 2001: 1000})
DEATHS = pd.Series({2001: 40})
REGION = {
    "births": 51_749,
    "stillbirths": 346,
    "under_7_days": 234,
    "under_28_days": 286,
    "under_1": 445,
}


def test_razafimiarantsoas_region_in_2013():
    expected = {
        "stillbirth": 6.642,
        "perinatal": 11.134,
        "early neonatal": 4.522,
        "late neonatal": 5.527 - 4.522,
        "neonatal": 5.527,
        "post-neonatal": 3.073,
        "infant": 8.599,
    }
    assert (1000 * infants.components(**REGION)).to_dict() == pytest.approx(expected, abs=5e-4)


def test_triangles_chain_two_different_risks():
    births, lower = pd.Series({2001: 500, 2000: 1000}), pd.Series({2000: 200, 2001: 50})
    result = infants.from_triangles(births, lower, pd.Series({2001: 40}))
    assert result.to_dict() == pytest.approx({2001: 1 - 0.9 * 0.95})


@given(
    st.lists(st.floats(10, 1e7), min_size=2, max_size=8),
    st.floats(0.001, 0.5),
    st.floats(0, 0.5),
)
def test_a_constant_risk_is_recovered_however_births_move(counts, q0, separation):
    births = pd.Series(counts, range(1990, 1990 + len(counts)))
    lower = q0 * (1 - separation) * births
    upper = (q0 * separation * births).shift(1).dropna()
    deaths = (lower + upper).dropna()
    expected = dict.fromkeys(upper.index, q0)
    weighted = infants.from_weighted_births(births, deaths, separation=separation)
    assert weighted.to_dict() == pytest.approx(expected)
    assert infants.from_triangles(births, lower, upper).to_dict() == pytest.approx(expected)


def test_the_separation_factors_add_up_to_one():
    factors = datasets.load("separation_factors")
    assert (factors.this_year + factors.last_year).tolist() == pytest.approx([1] * 6)


def test_bourgeois_pichats_rule_of_25_per_cent():
    split = infants.biometric({365 / 12: 0.05, 365: 0.09})
    assert split.exogenous / 0.04 == pytest.approx(1.25, abs=0.005)


@given(st.floats(0, 0.1), st.floats(0, 0.3))
def test_the_biometric_line_ignores_the_first_four_weeks(endogenous, exogenous):
    days = (28, 91, 183, 365)
    dead = {d: endogenous + exogenous * math.log(d + 1, 366) ** 3 for d in days}
    split = infants.biometric({7: 0, **dead, 730: 0.5})
    assert split.tolist() == pytest.approx([endogenous, exogenous], abs=1e-10)


def weighted(births=BIRTHS, deaths=DEATHS, separation=0.2):
    return infants.from_weighted_births(births, deaths, separation=separation)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: weighted(separation=0.75), "weight of last year's births"),
        (lambda: weighted(births=BIRTHS.loc[2001:]), "births has no value for 2000"),
        (lambda: weighted(births=[1000, 1000]), "births must be .* indexed by date"),
        (lambda: weighted(births=pd.concat([BIRTHS, BIRTHS])), "2000 appears more than once"),
        (
            lambda: weighted(deaths=pd.Series({2001: None})),
            r"deaths\[2001\] is None. Give one number",
        ),
        (lambda: weighted(births=BIRTHS / 1000), "deaths is 40 in 2001, out of 1 at risk"),
        (
            lambda: infants.from_triangles(BIRTHS, -BIRTHS, DEATHS),
            r"lower\[2000\] is -1000. Give one number",
        ),
        (
            lambda: infants.from_triangles(BIRTHS, BIRTHS, DEATHS),
            "upper is 40 in 2001, out of 0 at risk",
        ),
        (lambda: infants.components(**REGION | {"under_28_days": 52}), "more than under_28_days"),
        (
            lambda: infants.components(**REGION | {"births": 0}),
            "births is 0. Give one positive number",
        ),
        (lambda: infants.components(**REGION | {"stillbirths": math.nan}), "stillbirths is nan"),
        (lambda: infants.biometric({28: 30, 365: 80}), "Divide the deaths by the live births"),
        (lambda: infants.biometric({28: 0.03, 365: 0.02}), "falls at day 365"),
        (lambda: infants.biometric({1: 0.03, 12: 0.08}), "not in months"),
        (lambda: infants.biometric({28: 0.001, 365: 0.08}), "early deaths may be missing"),
        (lambda: infants.biometric({28: 0.01, 61: 0.079, 365: 0.08}), "they may bend"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
