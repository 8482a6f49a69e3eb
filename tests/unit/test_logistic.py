import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize
from scipy.integrate import solve_ivp

from demolib import datasets
from demolib.species import logistic

quick = settings(max_examples=40, derandomize=True, deadline=None)
US = datasets.load("us_census").set_index("year").population / 1e6
GAUSE = {"start": 5, "r": 2.309, "K": 375}


def test_gauses_curve_as_brouard_works_it():
    assert logistic.from_start(4, **GAUSE) == pytest.approx(372.31, abs=0.005)
    days = [1, 2, 3]
    found = logistic.three_points(pd.Series(logistic.from_start(days, **GAUSE), days))
    assert found.tolist() == pytest.approx([2.309, 375, 2 - 0.13596], abs=5e-6)


def test_three_censuses_give_the_textbook_curve_for_the_united_states():
    found = logistic.three_points({1910: 91.972, 1790: 3.929, 1850: 23.192})
    assert found["K"] == pytest.approx(197.273, abs=0.005)
    assert found["r"] == pytest.approx(0.03134, abs=5e-6)


def test_least_squares_matches_nls_in_r():
    """nls(population ~ SSlogis(year, ...), USPop) prints 440.83, 1976.63 and 46.28."""
    r, K, midpoint = logistic.fit(US)
    assert [K, midpoint, 1 / r] == pytest.approx([440.83, 1976.63, 46.28], abs=0.006)


def test_repeated_dates_are_fitted_as_curve_fit_does():
    counts = datasets.load("gause_caudatum").set_index("day").individuals
    peer, _ = optimize.curve_fit(
        lambda t, r, K, m: K / (1 + np.exp(r * (m - t))), counts.index, counts, [2, 375, 2]
    )
    assert logistic.fit(counts).tolist() == pytest.approx(peer, rel=1e-5)


@pytest.mark.parametrize("last", range(1870, 2001, 10))
def test_the_unit_does_not_change_the_fit(last):
    in_people = logistic.fit(US.loc[:last] * 1e6) / [1, 1e6, 1]
    assert in_people.tolist() == pytest.approx(logistic.fit(US.loc[:last]).tolist(), rel=1e-9)


@quick
@given(st.floats(0, 3), st.floats(0.05, 3), st.floats(1, 1e9))
def test_the_closed_form_solves_the_equation(share, r, K):
    share, t = round(share, 3), np.linspace(0, 6, 7)
    path = solve_ivp(lambda _, x: r * x * (1 - x), (0, 6), [share], t_eval=t, rtol=1e-9, atol=1e-12)
    assert logistic.from_start(t, share * K, r, K) == pytest.approx(K * path.y[0], rel=1e-6)


@quick
@given(st.floats(0.01, 3), st.floats(1, 1e9), st.floats(-2000, 2000), st.floats(-2, 2))
def test_both_fits_recover_an_exact_curve(r, K, midpoint, shift):
    t = midpoint + (np.linspace(-3, 3, 9) + shift) / r
    counts = pd.Series(K / (1 + np.exp(-r * (t - midpoint))), t)
    for found in (logistic.fit(counts), logistic.three_points(counts.iloc[::4])):
        assert found.tolist() == pytest.approx([r, K, midpoint], rel=1e-6, abs=1e-5)
        assert logistic.curve(t, **found) == pytest.approx(counts.to_numpy(), rel=1e-6)


@pytest.mark.parametrize(
    "counts",
    [
        US.loc[:1850],
        US.loc[:1860],
        {t: 2.0**t for t in range(8)},
        {t: 1 / (10 - t) for t in range(9)},
        {0: 1, 1: 1, 2: 1, 3: 100, 4: 100, 5: 100},
    ],
    ids=["US to 1850", "US to 1860", "exponential", "faster still", "one jump"],
)
def test_a_fit_that_cannot_settle_says_so(counts):
    with pytest.raises(ValueError, match="did not converge"):
        logistic.fit(counts)


def test_a_search_that_is_cut_short_does_not_return_its_guess(monkeypatch):
    search = optimize.least_squares
    monkeypatch.setattr(optimize, "least_squares", lambda *a, **k: search(*a, **k, max_nfev=1))
    with pytest.raises(ValueError, match="did not converge"):
        logistic.fit(US)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (logistic.fit, [[1, 2, 3]], "Series or a dict"),
        (logistic.fit, [{0: 1, 1: 2}], "three dates or more"),
        (logistic.fit, [{0: 1, 1: np.nan, 2: 3}], r"counts\[1\] is nan. Give one positive number"),
        (logistic.fit, [{0: 1, 1: "n/a", 2: 3}], r"counts\[1\] is 'n/a'. Give one positive number"),
        (logistic.fit, [{0: 3, 1: 2, 2: 1}], "do not rise"),
        (logistic.fit, [{0: 3, 1: 3, 2: 3}], "do not rise"),
        (logistic.three_points, [{0: 1, 1: 2, 3: 3}], "equally spaced"),
        (logistic.three_points, [US], "exactly three"),
        (logistic.three_points, [{0: 1, 1: 3, 2: 2}], "must rise"),
        (logistic.three_points, [{0: 1, 1: 2, 2: 4}], "no ceiling"),
        (logistic.curve, [0, 0.1, -5, 0], "K is -5"),
        (logistic.curve, [0, 0.1, 5, np.nan], "midpoint is nan"),
        (logistic.from_start, [-1, 5, 1, 10], "time since the start"),
        (logistic.from_start, [1, -5, 1, 10], "start is -5"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
