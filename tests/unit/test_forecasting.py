"""Lee-Carter, against a published fit, known parts, closed forms and simulation."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from demolib import datasets, life_table
from demolib.mortality import forecasting

A = np.log([0.01, 0.002, 0.03, 0.2])
B = np.array([0.4, 0.3, 0.2, 0.1])
K = np.array([4.0, 3, 0, -2, -5])  # steps -1, -3, -2, -3: mean -9/4, variance 11/12


def surface(a=A, b=B, k=K):
    logs = np.asarray(a)[:, None] + np.outer(b, k)
    return pd.DataFrame(np.exp(logs), columns=range(2000, 2000 + len(k)))


@pytest.fixture
def fit():
    return forecasting.lee_carter(surface())


def test_known_parts_are_recovered(fit):
    assert_allclose(fit.a, A)
    assert_allclose(fit.b, B)
    assert_allclose(fit.k, K, atol=1e-12)
    assert_allclose([fit.drift, fit.sigma**2], [-9 / 4, 11 / 12])


def test_the_published_fit_for_the_united_states_in_1933_to_1987():
    # G. Rodríguez, https://grodri.github.io/demography/leecarter, which prints all of a and the
    # start of b and k. He uses the HMD's table for both sexes. We have each sex's, and pool
    # their life tables at 105 boys for 100 girls, so the two fits cannot agree to the digit.
    a = [-3.6419, -6.6958, -7.5135, -7.5655, -6.7576, -6.4478, -6.4054, -6.2271, -5.9071, -5.5139]
    a += [-5.0875, -4.6527, -4.2608, -3.8571, -3.4748, -3.0591, -2.6392, -2.2175, -1.6198]
    b = [0.09116, 0.11214, 0.09379, 0.08327, 0.04981]
    k = [11.3915, 11.8610, 11.3531, 11.6403, 10.8585]

    def both_sexes(rows):
        girls, boys = (
            life_table(mx=rows[rows.sex == sex].set_index("age").mx, sex=sex)[["dx", "Lx"]]
            for sex in ("female", "male")
        )
        pooled = (girls + 1.05 * boys).groupby(lambda x: min(x, 1) if x < 5 else min(x - x % 5, 85))
        return pooled.dx.sum() / pooled.Lx.sum()

    years = datasets.load("us_hmd").query("year <= 1987").groupby("year")
    fit = forecasting.lee_carter(pd.DataFrame({year: both_sexes(rows) for year, rows in years}))
    assert_allclose(fit.a, a, atol=0.02)
    assert_allclose(fit.b.iloc[:5], b, rtol=0.02)
    assert_allclose(fit.k.iloc[:5], k, rtol=0.015)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(seed=st.integers(0, 10_000), drift=st.floats(-0.3, 0.3), shift=st.floats(-2, 2))
def test_any_scaling_of_the_parts_gives_the_conventional_ones(seed, drift, shift):
    rng = np.random.default_rng(seed)
    b, k = rng.uniform(0.05, 0.5, 4), shift + rng.normal(drift, 0.2, 12).cumsum()
    fit = forecasting.lee_carter(surface(b=b, k=k))
    assert_allclose(fit.a, A + b * k.mean())
    assert_allclose(fit.b, b / b.sum())
    assert_allclose(fit.k, (k - k.mean()) * b.sum(), atol=1e-10)


def test_a_second_component_is_left_out_and_decides_the_jump_off():
    # Each factor is orthogonal to that of the first component, and the years' sums to 0.
    second = np.outer([0.03, -0.04, 0, 0], [1, -1, 0, -1, 1])
    mx = surface(k=[4, 2, 0, -2, -4]) * np.exp(second)
    fit = forecasting.lee_carter(mx)
    assert_allclose(fit.b, B)
    k = forecasting.forecast_index(fit, 2007).central
    assert_allclose(forecasting.rates(fit, k)[2007], mx[2004] * np.exp(-6 * B))


def test_labels_and_order_do_not_matter():
    mx = surface().set_axis(["0", "1-4", "5-9", "10+"]).rename(columns=str).iloc[::-1, ::-1]
    fit = forecasting.lee_carter(mx)
    assert fit.b.to_dict() == pytest.approx(dict(zip([0, 1, 5, 10], B, strict=True)))
    assert fit.k.loc[2004] == pytest.approx(-5)


def test_the_interval_against_the_printed_quantile_of_students_distribution(fit):
    row = forecasting.forecast_index(fit, 2012).loc[2012]
    margin = 3.182 * np.sqrt(11 / 12 * (8 + 64 / 4))
    assert_allclose(row, [-23, -23 - margin, -23 + margin], atol=0.003)


def test_intervals_cover_the_truth_as_often_as_they_claim():
    rng, trials = np.random.default_rng(0), 1000
    hits = np.zeros(2)
    for _ in range(trials):
        k = rng.normal(-0.2, 0.3, 41).cumsum()
        index = forecasting.forecast_index(forecasting.lee_carter(surface(k=k[:11])), 2040)
        truth = pd.Series(k[11:] - k[:11].mean(), index.index)
        hits += truth.between(index.lower, index.upper).loc[[2011, 2040]].to_numpy()
    # Three standard errors. Without the drift's error, 2040 would be covered 7 times in 10.
    assert_allclose(hits / trials, 0.95, atol=3 * np.sqrt(0.95 * 0.05 / trials))


def test_simulated_paths_spread_as_the_formula_says(fit):
    paths = forecasting.simulate_index(fit, 2030, paths=40_000, seed=0)
    index = forecasting.forecast_index(fit, 2030)
    assert_allclose(paths.lt(index.lower, axis=0).mean(axis=1), 0.025, atol=0.003)
    assert_allclose(paths.gt(index.upper, axis=0).mean(axis=1), 0.025, atol=0.003)
    assert paths.equals(forecasting.simulate_index(fit, 2030, paths=40_000, seed=0))


def test_life_expectancy_in_the_open_group_is_one_over_the_rate(fit):
    row = forecasting.forecast_expectancy(fit, 2012, age=3).loc[2012]
    margin = 3.182 * np.sqrt(22)
    k = np.array([-23, -23 + margin, -23 - margin])
    assert_allclose(row, 1 / (0.2 * np.exp(0.1 * k)), rtol=1e-3)


def test_bounds_stay_in_order_where_b_is_negative():
    fit = forecasting.lee_carter(surface(b=[0.5, 0.4, 0.2, -0.1]))
    row = forecasting.forecast_expectancy(fit, 2012, age=3).loc[2012]
    assert row.lower < row.central < row.upper


def test_no_interval_is_given_when_life_expectancy_peaks_inside_it():
    mx = surface(a=np.log([0.5, 0.1]), b=[1.5, -0.5], k=[0, 1, -1, 1, -1, 0])
    with pytest.raises(ValueError, match="rises and then falls"):
        forecasting.forecast_expectancy(forecasting.lee_carter(mx), 2006)


def test_a_cohort_follows_the_diagonal():
    fit = forecasting.lee_carter(surface(a=np.log([0.1, 0.5]), b=[0.5, 0.5]).set_axis([65, 66]))
    paths = pd.DataFrame({"flat": [0.0, 0], "falling": [-2.0, -4]}, [2010, 2011])

    def exact(m65, m66):
        q = m65 / (1 + m65 / 2)
        return 1 - q / 2 + (1 - q) / m66

    expected = [exact(0.1, 0.5), exact(0.1 / np.e, 0.5 / np.e**2)]
    assert_allclose(forecasting.cohort_expectancy(fit, paths, born=1945), expected, rtol=1e-4)
    one = forecasting.cohort_expectancy(fit, paths.falling, born=1945)
    assert one == pytest.approx(expected[1], rel=1e-4)


def test_with_no_change_the_cohort_has_the_published_period_expectancy():
    women = datasets.load("us_hmd").query("sex == 'female' and year <= 2019")
    fit = forecasting.lee_carter(women.pivot(index="age", columns="year", values="mx"))
    frozen = pd.Series(fit.k.loc[2019], range(2020, 2140))
    published = women.query("year == 2019 and age == 0").ex.item()
    result = forecasting.cohort_expectancy(fit, frozen, 2025, "female")
    assert result == pytest.approx(published, abs=0.02)


def with_cell(value):
    mx = surface()
    mx.loc[1, 2002] = value
    return mx


@pytest.mark.parametrize(
    ("mx", "message"),
    [
        (with_cell(0), r"mx\[2002\] is 0 at age 1, and 0 has no logarithm"),
        (with_cell(np.nan), r"mx\[2002\] is missing at age 1"),
        (with_cell(-1), r"mx\[2002\] is -1 at age 1"),
        (surface().drop(columns=2002), "mx goes from 2001 to 2003"),
        (surface().rename(columns={2001: 2000}), "mx has a column '2000'"),
        (surface().loc[:, :2001], "mx needs at least 3 years, and has 2"),
        (surface().T, "The rows of mx start at 2000, which is not an age"),
        (surface().assign(sex="female"), "mx has a column 'sex'"),
        (surface()[2000], "pivot"),
        (surface().iloc[:, :0], "mx needs at least 3 years, and has 0"),
        (surface() * 1000, "per thousand"),
        (surface(k=[0, 0, 0]), "same in every year"),
        (surface(b=[0.1, -0.1, 0.1, -0.1]), "cancel"),
    ],
)
def test_bad_surfaces_are_explained(mx, message):
    with pytest.raises(ValueError, match=message):
        forecasting.lee_carter(mx)


def test_bad_requests_are_explained(fit):
    index = forecasting.forecast_index(fit, 2010)
    abridged = forecasting.lee_carter(surface().set_axis([0, 1, 5, 10]))
    for call, message in [
        (lambda: forecasting.forecast_index(fit, 50), "ends in 2004.*calendar year"),
        (lambda: forecasting.forecast_index(surface(), 2010), "result of lee_carter"),
        (lambda: forecasting.simulate_index(fit, 2010, paths=0), "paths is 0"),
        (lambda: forecasting.rates(fit, index), "one path"),
        (lambda: forecasting.rates(fit, index.central.shift()), "missing or infinite in 2005"),
        (lambda: forecasting.cohort_expectancy(fit, index.central, 2008), "no value for 2011"),
        (lambda: forecasting.cohort_expectancy(fit, index.central, 2005.5), "born is 2005.5"),
        (lambda: forecasting.cohort_expectancy(fit, [1, 2], 2005), "k has no years"),
        (
            lambda: forecasting.cohort_expectancy(abridged, index.central, 2005),
            "In fit, the group that starts at age 1 has a width of 4, not 1",
        ),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
