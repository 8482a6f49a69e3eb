"""Coale and Trussell's model."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import datasets
from demolib.fertility.marital_fertility import coale_trussell, fit_counts, fit_rates, standard
from support import published_cases

SAMPLE = datasets.load("brostrom_births").set_index("age")
BIRTHS, YEARS = SAMPLE.births, SAMPLE.exposure
RATES = BIRTHS / YEARS
quick = settings(max_examples=25, deadline=None, derandomize=True)


@pytest.mark.parametrize("case", published_cases("coale_trussell"))
def test_published_case(case):
    data = pd.DataFrame(case["inputs"]).set_index("age")
    assert standard().n.tolist() == data.natural.tolist()
    assert standard().v.tolist() == data.v.tolist()
    fits = {
        "ols": fit_rates(data.births / data.exposure),
        "poisson": fit_counts(data.births, data.exposure),
    }
    for method, fit in fits.items():
        for name, value in {f"log_M_{method}": np.log(fit.M), f"m_{method}": fit.m}.items():
            assert value == pytest.approx(case["expected"][name], abs=case["tolerance"][name])


def test_the_bundled_example_gives_the_estimate_and_error_published_by_rodriguez():
    fit = fit_counts(BIRTHS, YEARS)
    assert [fit.m, fit.m_se] == pytest.approx([0.3584115, 0.0827943], abs=1e-6)


@quick
@given(st.floats(0.2, 1.3), st.floats(-0.3, 3))
def test_both_fits_recover_an_exact_schedule(M, m):
    rates = coale_trussell(M, m)
    for fit in fit_rates(rates), fit_counts(rates * YEARS, YEARS):
        assert [fit.M, fit.m] == pytest.approx([M, m], abs=1e-9)


def test_two_groups_have_a_closed_form():
    M = 109 / 261.5 / 0.460
    m = np.log(250 / 643.9 / (M * 0.431)) / -0.279
    error = np.sqrt(1 / 109 + 1 / 250) / 0.279
    assert fit_rates(RATES.loc[:25]).tolist() == pytest.approx([M, m])
    assert fit_counts(BIRTHS.loc[:25], YEARS.loc[:25]).tolist() == pytest.approx([M, m, error])


@quick
@given(st.lists(st.integers(1, 200), min_size=5, max_size=5))
def test_expected_births_have_the_observed_total_even_with_an_empty_group(counts):
    births = pd.Series([*counts, 0], YEARS.index)
    fit = fit_counts(births, YEARS)
    assert (coale_trussell(fit.M, fit.m) * YEARS).sum() == pytest.approx(births.sum())


def test_groups_are_matched_by_age():
    labelled = BIRTHS.rename(lambda x: f"{x}-{x + 4}").iloc[::-1]
    pd.testing.assert_series_equal(fit_counts(labelled, YEARS), fit_counts(BIRTHS, YEARS))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_rates(1000 * RATES), "at age 20.*divide by 1000"),
        (lambda: fit_rates({20: 0.4, 25: 0}), "0 at age 25"),
        (lambda: fit_rates({15: 0.5, 20: 0.4, 25: 0.3}), "starts at age 15"),
        (lambda: fit_rates({"20-29": 0.4, "30-39": 0.3}), "starts at age 20"),
        (
            lambda: fit_rates({20: 0.4, 40: 0.1}),
            "In rates, the group that starts at age 20 has a width of 20, not 5",
        ),
        (lambda: fit_rates({20: 0.4}), "two or more"),
        (
            lambda: fit_counts(BIRTHS.loc[:40], YEARS),
            "A group starts at age 45 in only one of births and exposure",
        ),
        (lambda: fit_counts(YEARS, BIRTHS), "births first"),
        (lambda: fit_counts({20: 1, 25: 1}, {20: 9, 25: 0}), "exposure is 0 at age 25"),
        (lambda: fit_counts({20: 3, 25: 0}, {20: 9, 25: 9}), "No best fit"),
        (lambda: fit_counts({20: 0, 25: 3}, {20: 9, 25: 9}), "No best fit"),
        (lambda: coale_trussell(0, 1), "M is 0"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
