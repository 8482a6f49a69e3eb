"""The singulate mean age, and Coale and McNeil's model."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from demolib import datasets
from demolib.fertility.marriage import ever_married, fit_coale_mcneil, singulate_mean_age

FRANCE = datasets.load("france_1962_marital").set_index("age").single / 100
quick = settings(max_examples=25, deadline=None, derandomize=True)


def printed_density(s):
    return 0.1946 * np.exp(-0.174 * (s - 6.06) - np.exp(-0.2881 * (s - 6.06)))


def test_turkish_men_as_published_by_rodriguez():
    turkey = datasets.load("turkey_1990_single").set_index("age")
    assert singulate_mean_age(turkey.single / turkey.men) == pytest.approx(25.003883, abs=1e-6)


@quick
@given(st.integers(11, 44), st.floats(0, 0.9))
def test_when_all_marry_at_one_age_that_is_the_mean(age, never):
    single = {x: 1 if x < age else never for x in range(10, 55)}
    assert singulate_mean_age(single) == pytest.approx(age)


def test_labels_order_childhood_and_old_age_change_nothing():
    labelled = FRANCE.loc[15:50].rename(lambda x: f"{x}-{x + 4}").iloc[::-1]
    assert singulate_mean_age(labelled) == pytest.approx(singulate_mean_age(FRANCE))
    assert np.allclose(fit_coale_mcneil(labelled), fit_coale_mcneil(FRANCE), atol=1e-3)


@pytest.mark.parametrize("older", [{}, {"50+": 0.3}])
def test_without_a_closed_group_after_50_the_last_before_it_serves(older):
    single = {"15-19": 1, "20-29": 0.6, "30-49": 0.2} | older
    assert singulate_mean_age(single) == pytest.approx((20 + 6 + 4 - 10) / 0.8)


@pytest.mark.parametrize("age", [14, 18, 25, 40])
def test_the_curve_is_the_integral_of_the_printed_density(age):
    area = integrate.quad(printed_density, -15, (age - 15) / 0.7)[0]
    assert ever_married(age, 15, 0.7, 0.9) == pytest.approx(0.9 * area, rel=5e-4)


def test_the_curve_agrees_with_the_form_of_rodriguez_and_trussell():
    ages, mean, sd, ever = np.arange(10, 50), 20.436, 5.377, 0.885
    theirs = ever * stats.gamma.sf(np.exp(-1.896 * ((ages - mean) / sd + 0.805)), 0.604)
    k = sd / 6.58
    assert ever_married(ages, mean - 11.36 * k, k, ever) == pytest.approx(theirs, abs=5e-4)


def test_a_steep_curve_does_not_overflow():
    with np.errstate(over="raise"):
        assert ever_married([0, 60], 20, 0.001, 0.9).tolist() == [0, 0.9]


@quick
@given(st.floats(12, 20), st.floats(0.4, 1.2), st.floats(0.6, 1), st.sampled_from([1, 5]))
def test_the_fit_recovers_the_parameters(a0, k, C, width):
    single = {
        x: 1 - integrate.quad(ever_married, x, x + width, args=(a0, k, C))[0] / width
        for x in range(10, 50, width)
    }
    fit = fit_coale_mcneil(single)
    assert fit[["a0", "k", "C"]].tolist() == pytest.approx([a0, k, C], abs=1e-3)
    assert fit["mean"] == pytest.approx(a0 + 11.36 * k, abs=0.01)


def test_data_that_miss_the_marrying_ages_do_not_converge():
    with pytest.raises(ValueError, match="did not converge"):
        fit_coale_mcneil({15: 1, 20: 0.1, 25: 0.1, 30: 0.1, 35: 0.1})


@pytest.mark.parametrize("method", [singulate_mean_age, fit_coale_mcneil])
@pytest.mark.parametrize(
    ("single", "message"),
    [
        (100 * FRANCE, "single is 100 at age 0"),
        (1 - FRANCE, "subtract them from 1"),
        (FRANCE.drop(25), "age 25 is missing"),
        (FRANCE.to_frame(), "one column"),
    ],
)
def test_bad_proportions(method, single, message):
    with pytest.raises(ValueError, match=message):
        method(single)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: singulate_mean_age(FRANCE.loc[25:]), "starts at age 25"),
        (lambda: singulate_mean_age(FRANCE.loc[:40]), "ends at exact age 50"),
        (lambda: singulate_mean_age(pd.Series(1, FRANCE.index)), "Everyone is single"),
        (lambda: fit_coale_mcneil(FRANCE.loc[15:25]), "at least four"),
        (lambda: ever_married(20, 15, 0, 0.9), "k is 0"),
        (lambda: ever_married(20, 15, 1, 90), "divide by 100"),
        (lambda: ever_married([20, np.nan], 15, 1, 0.9), "finite"),
    ],
)
def test_other_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
