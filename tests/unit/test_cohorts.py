import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demolib import datasets, life_table
from demolib.mortality import cohorts

# Bladder cancer in Italian men, from Clayton and Schifflers (1987), Statistics in Medicine 6,
# 449-467, as given in the R package apc: cases, then rates per 100 000 person-years.
BLADDER = np.array(
    [
        [3, 3, 1, 4, 12, 0.03, 0.03, 0.01, 0.04, 0.12],
        [16, 17, 11, 8, 8, 0.17, 0.18, 0.12, 0.08, 0.09],
        [24, 29, 33, 39, 30, 0.32, 0.31, 0.35, 0.42, 0.32],
        [79, 76, 82, 95, 115, 1.04, 1.05, 0.91, 1.04, 1.27],
        [234, 185, 183, 267, 285, 2.86, 2.52, 2.61, 3.04, 3.16],
        [458, 552, 450, 431, 723, 6.64, 7.03, 6.43, 6.46, 8.47],
        [720, 867, 1069, 974, 1004, 12.71, 13.39, 14.59, 14.64, 16.38],
        [890, 1230, 1550, 1840, 1811, 20.11, 23.98, 26.69, 27.55, 28.53],
        [891, 1266, 1829, 2395, 3028, 24.40, 33.16, 42.12, 47.77, 50.37],
        [920, 1243, 1584, 2292, 3176, 32.81, 42.31, 52.87, 66.01, 74.64],
        [831, 937, 1285, 1787, 2659, 45.54, 47.94, 62.05, 84.65, 104.21],
    ]
)
CASES = pd.DataFrame(BLADDER[:, :5], range(25, 80, 5), range(1955, 1980, 5))
YEARS = 1e5 * CASES / BLADDER[:, 5:]


@pytest.fixture(scope="module")
def american_qx():
    women = datasets.load("us_ssa").query("sex == 'female'")
    return women.pivot(index="age", columns="year", values="qx")


def test_the_cohort_of_1920_printed_by_bell_and_miller(american_qx):
    """Actuarial Study 120, table 7. Its oldest ages were a forecast, since revised."""
    qx = cohorts.diagonal(american_qx, 1920)
    printed = [0.06773, 0.01418, 0.00650, 0.00521, 0.00350]
    assert qx.loc[:4].tolist() == pytest.approx(printed, abs=6e-6)
    table = life_table(qx=qx, sex="female")
    assert table.lx.loc[[5, 10, 15]].tolist() == pytest.approx([90_514, 89_649, 89_097], abs=1)
    assert table.ex.loc[0] == pytest.approx(69.22, abs=0.2)


@pytest.mark.parametrize(
    ("model", "deviance", "freedom"),
    [("APC", 33.179, 27), ("AP", 512.514, 40), ("AC", 39.390, 30), ("A", 2223.800, 44)],
)
def test_deviances_printed_in_the_manual_of_the_r_package_apc(model, deviance, freedom):
    fit = cohorts.fit_apc(CASES, YEARS, model)
    assert fit.deviance == pytest.approx(deviance, abs=5e-4)
    assert fit.degrees_of_freedom == freedom


@given(st.integers(2, 8), st.integers(2, 8), st.sampled_from([1, 5]))
def test_a_value_that_depends_on_birth_alone_is_constant_along_a_diagonal(rows, more, width):
    ages, years = width * np.arange(rows), 1900 + width * np.arange(rows + more)
    births = pd.DataFrame(years - ages[:, None], ages, years).iloc[::-1, ::-1]
    assert cohorts.diagonal(births, 1900 + width).tolist() == [1900 + width] * rows
    sheared = cohorts.by_cohort(births)
    assert sheared.count().sum() == births.size
    assert sheared.min().tolist() == sheared.max().tolist() == sheared.columns.tolist()


@given(st.integers(2, 7), st.integers(2, 7), st.integers(0, 1000))
def test_known_effects_are_recovered_given_their_true_trend(rows, columns, seed):
    random = np.random.default_rng(seed)
    ages, periods = 40 + 5 * np.arange(rows), 1950 + 5 * np.arange(columns)
    age, period, cohort = (random.uniform(0.5, 2, n) for n in (rows, columns, rows + columns - 1))
    period, cohort = period / period[columns // 2], cohort / cohort[len(cohort) // 2]
    rates = np.outer(age, period) * cohort[np.arange(columns) + np.arange(rows)[::-1, None]]
    years = pd.DataFrame(random.uniform(500, 1000, rates.shape), ages, periods)
    trend = np.log(period[-1] / period[0]) / (5 * (columns - 1))
    fit = cohorts.fit_apc(years * rates, years, period_trend=trend)
    for found, true in zip(fit[:4], (age, period, cohort, rates), strict=True):
        assert found.to_numpy() == pytest.approx(true, rel=1e-6)
    assert fit.degrees_of_freedom == (rows - 2) * (columns - 2)


@given(st.floats(-0.2, 0.2))
def test_the_trend_moves_the_slopes_and_neither_the_bends_nor_the_rates(trend):
    level, tilted = (cohorts.fit_apc(CASES, YEARS, period_trend=k) for k in (0, trend))
    assert tilted.rates.to_numpy() == pytest.approx(level.rates.to_numpy())
    for before, after, sign in zip(level[:3], tilted[:3], (-1, 1, -1), strict=True):
        assert np.diff(np.log(after / before)) == pytest.approx(5 * sign * trend, abs=1e-9)


def test_age_alone_gives_the_pooled_rates_even_with_an_empty_cell():
    cases = CASES.replace(1, 0)
    fit = cohorts.fit_apc(cases, YEARS, "A")
    assert fit.age.tolist() == pytest.approx((cases.sum(axis=1) / YEARS.sum(axis=1)).tolist())
    assert (fit.period == 1).all() and (fit.cohort == 1).all() and np.isfinite(fit.deviance)


def test_tables_are_matched_by_label():
    labelled = CASES.rename(index=lambda x: f"{x}-{x + 4}", columns=str).iloc[::-1, ::-1]
    assert cohorts.fit_apc(labelled, YEARS).deviance == pytest.approx(33.179, abs=5e-4)


def test_a_fit_with_no_finite_solution_says_so():
    cases = pd.DataFrame({1950: [0, 5], 1955: [5, 5]}, index=[60, 65])
    with pytest.raises(ValueError, match="did not converge"):
        cohorts.fit_apc(cases, cases + 100)


@pytest.mark.parametrize(
    ("values", "born", "message"),
    [
        (CASES, 1930, "aged 50 in 1980"),
        (CASES, "1930", "one finite number"),
        (CASES[1955], 1930, "is a Series"),
        (CASES.T, 1930, "transpose"),
        (CASES.rename(columns={1960: "qx"}), 1930, "column 'qx'"),
        (CASES.rename(columns={1960: 1955}), 1930, "different year"),
        (pd.concat({"male": CASES}, axis=1), 1930, "for one population"),
        (CASES.replace(76, np.nan), 1930, r"\[1960\] is missing at age 40"),
    ],
)
def test_a_diagonal_that_cannot_be_read(values, born, message):
    with pytest.raises(ValueError, match=message):
        cohorts.diagonal(values, born)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": "PC"}, "Choose one of"),
        ({"period_trend": 2}, "0.02 for 2 %"),
        ({"period_trend": np.nan}, "period_trend is nan"),
        ({"model": "AC", "period_trend": 0.01}, "Remove period_trend"),
        ({"events": CASES.drop(75)}, "age 75 in only one"),
        ({"events": CASES.replace(12, 0)}, "no events for cohort 1950"),
        ({"exposure": YEARS.where(CASES != 76, 0)}, r"\[1960\] is 0 at age 40"),
        ({"events": CASES[[1955]], "exposure": YEARS[[1955]]}, "two periods"),
        ({"events": CASES.drop(40), "exposure": YEARS.drop(40)}, "age 35 has a width of 10"),
        ({"events": CASES.iloc[:, ::2], "exposure": YEARS.iloc[:, ::2]}, "Period 1955 is followed"),
    ],
)
def test_a_model_that_cannot_be_fitted(change, message):
    with pytest.raises(ValueError, match=message):
        cohorts.fit_apc(**{"events": CASES, "exposure": YEARS} | change)
