"""Laws of mortality, against closed forms, known parameters and independent fits."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from demolib import datasets
from demolib.mortality import laws
from demolib.mortality.laws import Fit
from support import published_cases

TRUTH = {
    "exponential": {"c": 0.02},
    "gompertz": {"a": 2e-5, "b": 0.1},
    "makeham": {"a": 2e-5, "b": 0.1, "c": 5e-4},
    "weibull": {"k": 7.5, "s": 84.0},
}
FORMULA = {
    "exponential": lambda x, c: c + 0 * x,
    "gompertz": lambda x, a, b: a * np.exp(b * x),
    "makeham": lambda x, a, b, c: c + a * np.exp(b * x),
    "weibull": lambda x, k, s: k * x ** (k - 1) / s**k,
}
SLOPED = ["gompertz", "makeham", "weibull"]
AGES = np.arange(101)
EXPOSURE = pd.Series(40_000 * np.exp(-((AGES / 80) ** 6)), AGES)
NINE = [66, 49, 80, 22, 52, 56, 111, 28, 70]
quick = settings(max_examples=25, deadline=None, derandomize=True)


def exact_deaths(law, **parameters):
    return EXPOSURE * FORMULA[law](AGES + 0.5, **(parameters or TRUTH[law]))


def danes(year=2012, sex="male"):
    data = datasets.load("denmark_mortality")
    return data[(data.year == year) & (data.sex == sex)].set_index("age")


def residents():
    women = datasets.load("channing_house").query("sex == 'female'")
    return women.exit / 12, women.died, women.entry / 12


def fit_few(law, deaths, exposure=100):
    """Fit single ages from 60 on."""
    died = pd.Series([*deaths, 0], range(60, 61 + len(deaths)))
    return laws.fit_counts(law, died, pd.Series(exposure, died.index), (60, 59 + len(deaths)))


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        ("exponential", stats.expon(scale=50)),
        ("gompertz", stats.gompertz(2e-4, scale=10)),
        ("weibull", stats.weibull_min(7.5, scale=84)),
    ],
)
def test_the_formulas_are_scipys(law, peer):
    fit, x = Fit(law, TRUTH[law]), np.array([0, 0.5, 30, 95])
    assert laws.hazard(fit, x) == pytest.approx(peer.pdf(x) / peer.sf(x), rel=1e-9, abs=0)
    assert laws.cumulative_hazard(fit, x) == pytest.approx(-peer.logsf(x), rel=1e-9, abs=1e-15)


@pytest.mark.parametrize("case", published_cases("annuity"))
def test_makehams_survival_gives_the_published_annuities(case):
    given = case["inputs"]
    fit = Fit("makeham", {"a": given["B"], "b": math.log(given["c"]), "c": given["A"]})
    years = np.arange(120)
    for age, expected in zip(given["at"], case["expected"]["annuity_due"], strict=True):
        alive = np.exp(laws.cumulative_hazard(fit, age) - laws.cumulative_hazard(fit, age + years))
        value = alive @ (1 + given["interest"]) ** -years
        assert value == pytest.approx(expected, abs=case["tolerance"]["annuity_due"])


@quick
@given(st.sampled_from(list(TRUTH)), st.floats(1, 110))
def test_the_cumulative_hazard_is_the_integral_of_the_hazard(law, age):
    fit = Fit(law, TRUTH[law])
    area = integrate.quad(lambda x: laws.hazard(fit, x), 0, age)[0]
    assert laws.cumulative_hazard(fit, age) == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize("ages", [(0, 99), (20, 49), (40, 89), (60, 69), (80, 99)])
@pytest.mark.parametrize("law", TRUTH)
def test_exact_counts_give_back_the_parameters_on_real_age(law, ages):
    fit = laws.fit_counts(law, exact_deaths(law), EXPOSURE, ages)
    assert fit.parameters == pytest.approx(TRUTH[law], rel=1e-3 if law == "makeham" else 1e-5)


@quick
@given(st.floats(-12, -6), st.floats(0.02, 0.15), st.sampled_from([-1, 1]), st.integers(0, 70))
def test_any_rising_or_falling_gompertz_law_is_recovered(log_a, size, sign, first):
    truth = {"a": math.exp(log_a), "b": sign * size}
    deaths = exact_deaths("gompertz", **truth)
    fit = laws.fit_counts("gompertz", deaths, EXPOSURE, (first, first + 25))
    assert fit.parameters == pytest.approx(truth, rel=1e-4)


def test_two_groups_have_a_closed_form():
    fit = fit_few("gompertz", [10, 30])
    assert fit.parameters["b"] == pytest.approx(math.log(3))
    assert laws.hazard(fit, 60.5) == pytest.approx(0.1)
    assert fit.slope_se == pytest.approx(math.sqrt(1 / 10 + 1 / 30), rel=1e-4)


@pytest.mark.parametrize("ages", [(20, 94), (40, 89), (5, 60)])
@pytest.mark.parametrize("law", ["gompertz", "weibull"])
def test_real_counts_agree_with_a_poisson_regression(law, ages):
    """The textbook fit, by reweighted least squares. Two of these ages have no deaths."""
    women = danes(sex="female")
    rows = women.loc[ages[0] : ages[1]]
    x, deaths, exposure = rows.index + 0.5, rows.deaths.to_numpy(), rows.exposure.to_numpy()
    design = np.column_stack([np.ones(len(x)), x if law == "gompertz" else np.log(x)])
    beta = np.linalg.lstsq(design, np.log((deaths + 0.5) / exposure))[0]
    for _ in range(30):
        expected = exposure * np.exp(design @ beta)
        information = design.T @ (expected[:, None] * design)
        beta += np.linalg.solve(information, design.T @ (deaths - expected))
    fit = laws.fit_counts(law, women.deaths, women.exposure, ages)
    assert laws.hazard(fit, x) == pytest.approx(np.exp(design @ beta), rel=1e-5)
    assert fit.slope_se == pytest.approx(np.linalg.inv(information)[1, 1] ** 0.5, rel=1e-3)
    assert fit.log_likelihood == pytest.approx(deaths @ (design @ beta) - expected.sum())


@pytest.mark.parametrize(("year", "sex"), [(2012, "male"), (1974, "female")])
def test_makeham_agrees_with_a_general_optimiser(year, sex):
    data = danes(year, sex)
    rows = data.loc[20:94]

    def cost(logs):
        rates = FORMULA["makeham"](rows.index + 0.5, *np.exp(logs))
        return -stats.poisson.logpmf(rows.deaths, rates * rows.exposure).sum()

    options = {"xatol": 1e-7, "fatol": 1e-9}
    peer = optimize.minimize(cost, [-10, -2.5, -7], method="Nelder-Mead", options=options)
    fit = laws.fit_counts("makeham", data.deaths, data.exposure, (20, 94))
    assert list(fit.parameters.values()) == pytest.approx(np.exp(peer.x), rel=1e-4)


def test_makehams_constant_stops_at_zero():
    deaths = exact_deaths("makeham", a=2e-5, b=0.1, c=-5e-4).clip(lower=0)
    gompertz, makeham = (laws.fit_counts(law, deaths, EXPOSURE, (40, 89)) for law in SLOPED[:2])
    assert makeham.parameters == pytest.approx({**gompertz.parameters, "c": 0}, rel=1e-5)


@pytest.mark.parametrize("law", TRUTH)
def test_expected_deaths_add_up_to_the_observed(law):
    men = danes()
    fit = laws.fit_counts(law, men.deaths, men.exposure, (20, 94))
    found = laws.residuals(fit, men.deaths, men.exposure, (20, 94))
    assert found.expected.sum() == pytest.approx(men.deaths.loc[20:94].sum())
    peer = stats.chisquare(found.deaths, found.expected).statistic
    assert (found.residual**2).sum() == pytest.approx(peer)


@pytest.mark.parametrize(("width", "least", "most"), [(1, 0, 0.001), (5, 0.005, 0.015)])
def test_the_middle_of_a_group_costs_what_the_docstring_says(width, least, most):
    life, starts = stats.gompertz(2e-4, scale=10), range(40, 90, width)
    labels = [f"{x}-{x + width - 1}" for x in starts]
    deaths = pd.Series([life.sf(x) - life.sf(x + width) for x in starts], labels)
    exposure = pd.Series([integrate.quad(life.sf, x, x + width)[0] for x in starts], labels)
    fit = laws.fit_counts("gompertz", deaths, exposure, (40, 89))
    assert least < 1 - fit.parameters["b"] / 0.1 < most


def test_unequal_groups_are_matched_by_age_and_the_open_one_is_left_alone():
    middles = pd.Series({"0": 0.5, "1-4": 3, "5-9": 7.5, "10-14": 12.5, "15+": 99})
    exposure = pd.Series([1e3, 4e3, 5e3, 6e3, 1], middles.index)
    deaths = exposure * FORMULA["weibull"](middles, k=0.4, s=900)
    fit = laws.fit_counts("weibull", deaths.iloc[::-1], exposure, (0, 14))
    assert fit.parameters == pytest.approx({"k": 0.4, "s": 900}, rel=1e-5)


def test_an_age_with_no_deaths_counts_and_one_with_nobody_does_not():
    assert fit_few("exponential", [0, 3, 3]).parameters == {"c": 0.02}
    assert fit_few("exponential", [0, 3, 3], [0, 100, 100, 1]).parameters == {"c": 0.03}


def test_complete_lifetimes_agree_with_scipy():
    assert laws.fit_lifetimes("exponential", NINE).parameters["c"] == pytest.approx(9 / 534)
    k, _, s = stats.weibull_min.fit(NINE, floc=0)
    fit = laws.fit_lifetimes("weibull", NINE)
    assert fit.parameters == pytest.approx({"k": k, "s": s}, rel=1e-4)
    assert fit.log_likelihood == pytest.approx(stats.weibull_min.logpdf(NINE, k, 0, s).sum())


def test_censoring_and_late_entry_agree_with_lifelines():
    lifelines = pytest.importorskip("lifelines")
    time, event, entry = residents()
    peer = lifelines.WeibullFitter().fit(time, event, entry=entry)
    fit = laws.fit_lifetimes("weibull", time, event, entry)
    assert fit.parameters == pytest.approx({"k": peer.rho_, "s": peer.lambda_}, rel=1e-3)
    assert fit.log_likelihood == pytest.approx(peer.log_likelihood_)
    assert fit.slope_se == pytest.approx(peer.summary.loc["rho_", "se(coef)"], rel=1e-3)


def test_gompertz_on_lifetimes_agrees_with_scipys_distribution():
    time, event, entry = residents()

    def cost(logs):
        a, b = np.exp(logs)
        life = stats.gompertz(a / b, scale=1 / b)
        return -(np.where(event, life.logpdf(time), life.logsf(time)) - life.logsf(entry)).sum()

    peer = optimize.minimize(cost, [-10, -2.5], method="Nelder-Mead", options={"xatol": 1e-7})
    fit = laws.fit_lifetimes("gompertz", time, event, entry)
    assert list(fit.parameters.values()) == pytest.approx(np.exp(peer.x), rel=1e-4)
    assert fit.log_likelihood == pytest.approx(-peer.fun)


@quick
@given(st.floats(0.01, 400))
def test_the_unit_of_time_only_rescales_the_parameters(unit):
    plain, scaled = (laws.fit_lifetimes("gompertz", np.multiply(NINE, u)) for u in (1, unit))
    expected = {name: value / unit for name, value in plain.parameters.items()}
    assert scaled.parameters == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("deaths", [[0, 0, 0, 0], [0, 0, 0, 5], [5, 0, 0, 0]])
@pytest.mark.parametrize("law", SLOPED)
def test_counts_with_no_finite_maximum_are_refused(law, deaths):
    with pytest.raises(ValueError, match="no finite maximum"):
        fit_few(law, deaths)


@pytest.mark.parametrize(
    ("law", "deaths"),
    [("makeham", [5, 5, 5, 50]), ("makeham", [5, 5, 5, 5]), ("weibull", [40, 20, 10, 5])],
)
def test_rates_that_a_law_can_only_approach_are_refused(law, deaths):
    with pytest.raises(ValueError, match="no finite maximum"):
        fit_few(law, deaths)


@pytest.mark.parametrize(
    ("time", "event"), [([70], [1]), ([70, 70], [1, 1]), ([60, 70], [0, 1]), ([60, 70], [0, 0])]
)
@pytest.mark.parametrize("law", ["gompertz", "weibull"])
def test_lifetimes_with_no_finite_maximum_are_refused(law, time, event):
    with pytest.raises(ValueError, match="no finite maximum"):
        laws.fit_lifetimes(law, time, event)


def test_a_level_that_underflows_is_refused():
    with pytest.raises(ValueError, match="too extreme"):
        fit_few("gompertz", [1, 1e6])


@pytest.mark.parametrize("law", SLOPED)
def test_a_search_cut_short_raises(law, monkeypatch):
    monkeypatch.setattr(laws, "_MOST_STEPS", 2)
    with pytest.raises(ValueError, match="did not converge"):
        laws.fit_counts(law, exact_deaths(law), EXPOSURE, (40, 89))


GROUPS = {"60-64": 5, "65-69": 8, "70-79": 30, "80+": 40}
DEATHS = exact_deaths("gompertz")


@pytest.mark.parametrize(
    ("deaths", "exposure", "ages", "message"),
    [
        (DEATHS, EXPOSURE, (40, 100), "age 100, is read as an open group.*End ages at 99"),
        (GROUPS, GROUPS, (60, 84), "age 80, is read as an open group"),
        (GROUPS, GROUPS, (60, 79), "age 70 is 10 years wide"),
        (GROUPS, GROUPS, (62, 69), "No age group starts at 62 in deaths"),
        (GROUPS, GROUPS, (60, 65), "No age group ends with age 65"),
        (GROUPS, GROUPS, (60, 64), "2 parameters.*only 1 group"),
        (DEATHS, EXPOSURE, (89, 40), r"ages=\(first, last\)"),
        (DEATHS, EXPOSURE, range(40, 90), r"ages=\(first, last\)"),
        (
            DEATHS,
            EXPOSURE.loc[1:],
            (40, 89),
            "A group starts at age 0 in only one of deaths and exposure",
        ),
        (DEATHS.drop(50), EXPOSURE.drop(50), (40, 89), "age 50 is missing"),
        (DEATHS.mask(AGES == 50), EXPOSURE, (40, 89), "deaths is missing at age 50"),
        (DEATHS, EXPOSURE.mask(AGES == 50, 0), (40, 89), "no person-years at age 50"),
        (DEATHS.to_numpy(), EXPOSURE, (40, 89), "deaths has no ages"),
    ],
)
def test_bad_counts_are_explained(deaths, exposure, ages, message):
    with pytest.raises(ValueError, match=message):
        laws.fit_counts("gompertz", deaths, exposure, ages)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("Gomperz", NINE), "law is 'Gomperz'. Choose one of"),
        (("makeham", NINE), "use fit_counts"),
        (("weibull", []), "time must be one column or list, with a value for each person"),
        (("weibull", [5, np.nan]), "time is nan in row 1"),
        (("weibull", [5, 6], [1]), "time has 2 values and event has 1"),
        (("weibull", [5, 6], [1, 2]), "event is 2 in row 1"),
        (("weibull", [5, 6], None, [0, 6]), "entry is 6 in row 1"),
        (("weibull", pd.Series([5, 6]), pd.Series([1, 0], [1, 0])), "different row labels"),
    ],
)
def test_bad_lifetimes_are_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        laws.fit_lifetimes(*arguments)


def test_a_negative_age_is_refused():
    with pytest.raises(ValueError, match="age is -1"):
        laws.hazard(Fit("weibull", TRUTH["weibull"]), [3, -1])
