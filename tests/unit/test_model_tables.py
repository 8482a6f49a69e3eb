import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from demolib import datasets, life_table
from demolib.mortality import model_tables
from demolib.mortality.model_tables import AGES
from support import published_cases

quick = settings(max_examples=30, derandomize=True, deadline=None)

WOMEN = datasets.load("wpp_mortality").query("year == 1970 and sex == 'female'")
RATES = WOMEN.pivot(index="age", columns="country", values="mx")
TABLES = model_tables.probabilities(RATES, "female")
STANDARD = model_tables.survivors(TABLES.Chile)
FLAT = pd.DataFrame({"a": 1.0, "b": 0.0, "c": 0.0}, AGES)


@pytest.mark.parametrize("case", published_cases("brass_logit"))
def test_brass_matches_the_published_fit(case):
    data = pd.DataFrame(case["inputs"]).set_index("age")
    found = model_tables.fit_brass(data.lx, data.standard_lx)
    for name, value in case["expected"].items():
        assert found[name] == pytest.approx(value, abs=case["tolerance"][name])


def test_brass_matches_rodriguez_for_the_seychelles():
    qx = model_tables.brass({1: 0.8499, 5: 0.7691}, alpha=-0.6851507, beta=1.193756)
    assert (1 - qx).cumprod().tolist() == pytest.approx([0.9689398, 0.9430202], abs=3e-5)


@quick
@given(st.floats(-1.5, 1.5), st.floats(0.4, 2))
def test_brass_is_a_power_of_the_odds_and_can_be_undone(alpha, beta):
    lx = model_tables.survivors(model_tables.brass(STANDARD, alpha, beta))
    np.testing.assert_allclose(1 / lx - 1, np.exp(2 * alpha) * (1 / STANDARD - 1) ** beta)
    found = model_tables.fit_brass(lx.loc[[50, 5, 20]], STANDARD)
    assert found.tolist() == pytest.approx([alpha, beta], abs=1e-8)


@pytest.mark.parametrize("country", ["Mali", "Sweden"])
def test_the_columns_are_those_of_the_life_table(country):
    full = life_table(mx=RATES[country], sex="female", radix=1)
    lx = full.lx
    pd.testing.assert_series_equal(
        model_tables.probabilities(RATES[country], "female"), full.qx.loc[:80]
    )
    np.testing.assert_allclose(model_tables.survivors(TABLES)[country], lx.loc[1:85])
    expected = [1 - lx.loc[15], 1 - lx.loc[50] / lx.loc[20]]
    np.testing.assert_allclose(model_tables.entries(TABLES).loc[country], expected)
    np.testing.assert_allclose(model_tables.entries(TABLES[country]), expected)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_expectancy_is_near_the_human_mortality_databases(sex):
    us = datasets.load("us_hmd").query("year == 1933 and sex == @sex").set_index("age")
    lx = life_table(mx=us.mx, sex=sex).lx.loc[[*AGES, 85]]
    qx = (1 - lx.shift(-1) / lx).dropna()
    assert model_tables.expectancy(qx, sex) == pytest.approx(us.ex.loc[0], abs=0.1)


def test_ledermann_agrees_with_simple_regressions():
    """A multiple regression's slope is the simple one on what the other entry leaves."""
    logs, y = np.log(model_tables.entries(TABLES)), np.log(TABLES.loc[60])
    row = model_tables.fit_ledermann(TABLES).loc[60]
    for slope, own, other in [(row.b, logs.child, logs.adult), (row.c, logs.adult, logs.child)]:
        left = own - stats.linregress(other, own).slope * other
        assert slope == pytest.approx(stats.linregress(left, y).slope)


def test_ledermann_passes_through_the_geometric_means():
    centre = stats.gmean(model_tables.entries(TABLES))
    found = model_tables.ledermann(model_tables.fit_ledermann(TABLES), *centre)
    np.testing.assert_allclose(found, stats.gmean(TABLES, axis=1))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("fit_brass", ({5: 900, 50: 700}, STANDARD), "900 at age 5.*radix"),
        ("fit_brass", ({0: 1, 5: 0.9, 50: 0.7}, STANDARD), "1 at age 0.*Leave out l0"),
        ("fit_brass", ({5: 0.9}, STANDARD), "two points"),
        ("fit_brass", ({5: 0.1, 50: 0.3}, STANDARD), "rises at age 50"),
        ("fit_brass", ({2: 0.9, 50: 0.7}, STANDARD), "No age group starts at 2 in standard"),
        ("fit_brass", (TABLES, STANDARD), "whole table"),
        ("brass", (STANDARD, 0, -1), "beta is -1. Give one positive number"),
        ("survivors", (TABLES.drop(60),), "The groups of qx differ from a model table's at age 60"),
        ("entries", (TABLES.assign(Mali=0),), r"qx\['Mali'\] is 0 at age 0"),
        ("probabilities", (RATES.loc[:80],), "at age 85"),
        ("fit_ledermann", (TABLES[["Mali", "Peru"]],), "at least three"),
        ("ledermann", (FLAT, 81, 0.1), "child is 81.*per thousand"),
        ("ledermann", (FLAT, 0.1, 0.1), "probability of 2.72 at age 0"),
    ],
)
def test_bad_input_is_explained(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(model_tables, function)(*arguments)
