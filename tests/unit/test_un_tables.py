import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import datasets
from demolib.mortality import model_tables, un_tables
from demolib.mortality.model_tables import inverse_logit, logit

quick = settings(max_examples=30, derandomize=True, deadline=None)

VECTORS = datasets.load("un_model_components").set_index(["sex", "age"])
PATTERNS = datasets.load("un_model_patterns").pivot(
    index=["sex", "age"], columns="pattern", values="logit"
)
MALE, ASIAN = VECTORS.loc["male"], PATTERNS.loc["male"]["South Asian"]
FEMALE, GENERAL = VECTORS.loc["female"], PATTERNS.loc["female"].General
EXAMPLE = datasets.load("example_un_fit").set_index("age")
OBSERVED = inverse_logit(EXAMPLE.logit)


@pytest.mark.parametrize("vectors", [MALE, FEMALE])
def test_the_published_components_are_orthonormal(vectors):
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(3), atol=0.0015)


def test_brouards_weight_gives_his_printed_table():
    found = un_tables.model_table(ASIAN, MALE, -2.425)
    # The pattern, the component and the printed fit are each rounded to three decimals.
    np.testing.assert_allclose(found, EXAMPLE.printed_fit, atol=0.001)


def test_one_component_is_brouards_sum_over_the_square_of_his_divisor():
    weights = un_tables.fit(OBSERVED, ASIAN, MALE)
    assert weights.u1 == pytest.approx(-2.404 / 0.991**2, abs=0.002)
    assert un_tables.model_table(ASIAN, MALE, weights).loc[60] == pytest.approx(0.088, abs=5e-4)


@pytest.mark.parametrize(
    ("count", "expected"),
    [(1, [-2.4464]), (2, [-2.4606, -1.0625]), (3, [-2.4775, -1.0737, 1.1136])],
)
def test_the_weights_solve_brouards_equations(count, expected):
    """His equations 7.128 to 7.131, worked out separately for table 7.3."""
    found = un_tables.fit(OBSERVED, ASIAN, MALE, count)
    assert found.tolist() == pytest.approx(expected, abs=1e-4)


@quick
@given(st.lists(st.floats(-2, 2), min_size=3, max_size=3))
def test_three_ages_in_any_order_give_back_three_weights(weights):
    qx = un_tables.model_table(GENERAL, FEMALE.iloc[::-1], weights)
    known = {"60-64": qx.loc[60], "0": qx.loc[0], "20-24": qx.loc[20]}
    assert un_tables.fit(known, GENERAL, FEMALE, 3).tolist() == pytest.approx(weights, abs=1e-8)


@quick
@given(st.floats(-3, 3), st.floats(-1, 1))
def test_two_entries_give_back_two_weights(first, second):
    entries = model_tables.entries(un_tables.model_table(GENERAL, FEMALE, [first, second]))
    found = un_tables.match(GENERAL, FEMALE, *entries)
    assert found.tolist() == pytest.approx([first, second], abs=1e-5)


def test_the_components_are_the_eigenvectors_of_the_covariances():
    women = datasets.load("wpp_mortality").query("year == 1970 and sex == 'female'")
    tables = model_tables.probabilities(women.pivot(index="age", columns="country", values="mx"))
    found = un_tables.analyse(tables)
    values, vectors = np.linalg.eigh(np.cov(logit(tables)))
    np.testing.assert_allclose(found.shares, values[:-4:-1] / values.sum())
    np.testing.assert_allclose(abs(found.vectors.T @ vectors[:, :-4:-1]), np.eye(3), atol=1e-9)
    assert (found.vectors.sum() > 0).all()

    # Four tables vary in only three directions, so three components rebuild each exactly.
    four = un_tables.analyse(tables[["Peru", "Japan", "Mali", "France"]])
    weights = un_tables.fit(tables.Peru, four.pattern, four.vectors, 3)
    np.testing.assert_allclose(un_tables.model_table(*four[:2], weights), tables.Peru)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("match", (GENERAL, FEMALE, 0.05, 0.6), "found no table"),
        ("match", (GENERAL, FEMALE, 0.05, 140), "adult is 140"),
        ("match", (GENERAL.loc[1:], FEMALE, 0.1, 0.1), "must have the ages"),
        ("fit", ({0: 0.1}, GENERAL, FEMALE, 2), "only 1 of the 2"),
        ("fit", ({0: 0.1, 85: 0.6}, GENERAL, FEMALE), "No age group starts at 85 in pattern"),
        ("fit", ({0: 100}, GENERAL, FEMALE), "100 at age 0.*per thousand"),
        ("fit", (OBSERVED, ASIAN, MALE, 4), "choose from 1 to 3"),
        ("fit", (EXAMPLE, ASIAN, MALE), "whole table"),
        ("model_table", (GENERAL, VECTORS.droplevel("sex"), 1), "Select one sex"),
        ("model_table", (GENERAL, FEMALE.drop(40), 1), "no value at age 40"),
        ("model_table", (GENERAL, FEMALE.assign(u1="female"), 1), "holds text"),
        ("model_table", (GENERAL, FEMALE, np.nan), "finite"),
        ("analyse", (pd.DataFrame({"a": [0.1, 0.2], "b": [0.1, 0.2]}),), "do not vary"),
    ],
)
def test_bad_input_is_explained(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(un_tables, function)(*arguments)
