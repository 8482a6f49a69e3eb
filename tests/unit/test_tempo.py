"""Cohort fertility and tempo adjustment, in populations where the truth is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

from demolib.fertility import mean_age_at_childbearing, total_fertility
from demolib.fertility.tempo import cohort_rates, completed_fertility, tempo_adjusted

quick = settings(derandomize=True, max_examples=15, deadline=None)


def surface(rate, ages=range(10, 60), years=range(1970, 2031)):
    """A table of ``rate(age, year)``."""
    return pd.DataFrame(rate(*np.meshgrid(ages, years, indexing="ij")), ages, years)


def bell(age):
    return norm.pdf(age, 33, 2.5)


def test_constant_rates_give_every_cohort_the_period_total():
    rates = pd.DataFrame(dict.fromkeys(range(2000, 2017), [0.1, 0.2, 0.1]), [15, 20, 25])
    assert completed_fertility(rates).to_dict() == approx({1985: 2, 1986: 2, 1987: 2})
    assert tempo_adjusted(rates).to_dict() == approx(dict.fromkeys(range(2001, 2016), 2))


def test_unfinished_cohorts_are_blank_where_they_are_not_seen():
    rates = cohort_rates(surface(lambda x, t: 0.1 + 0 * x, [15, 20], range(2000, 2003)))
    assert rates[1982].dropna().index.tolist() == [18, 19, 20]


@quick
@given(st.floats(-0.2, 0.2))
def test_ryders_translation_when_each_cohort_is_later_than_the_last(s):
    rates = surface(lambda x, t: 2 * bell(x - s * (t - x - 1967)))
    assert completed_fertility(rates).to_numpy() == approx(2)
    assert total_fertility(rates[2000]) == approx(2 / (1 + s))
    assert tempo_adjusted(rates)[2000] == approx(2)


@quick
@given(st.floats(-0.2, 0.2))
def test_the_adjustment_recovers_the_cohorts_when_the_period_schedule_slides(pace):
    rates = surface(lambda x, t: 2 * (1 - pace) * bell(x - pace * (t - 2000)))
    assert completed_fertility(rates).to_numpy() == approx(2)
    assert tempo_adjusted(rates).to_numpy() == approx(2)


def test_with_a_linear_trend_a_year_matches_the_cohort_at_its_mean_age():
    rates = surface(lambda x, t: (2 - 0.01 * (t - x - 1967)) * bell(x))
    assert mean_age_at_childbearing(cohort_rates(rates)[1962]) == approx(33.5)
    assert completed_fertility(rates)[1962] == approx(2.05)
    assert total_fertility(rates[1962 + 33]) == approx(2.05)


def test_five_year_groups_blend_nine_cohorts_with_triangular_weights():
    single = surface(lambda x, t: 0.1 * (t - x == 1970), range(15, 50), range(1960, 2031))
    grouped = single.groupby(single.index // 5 * 5).mean()
    weights = np.array([0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0]) / 25
    assert completed_fertility(grouped).loc[1965:1975].to_numpy() == approx(3.5 * weights)


def test_labels_and_years_may_be_text_in_any_order():
    rates = pd.DataFrame({"2001": [0.4, 0.3], "2000": [0.2, 0.1]}, index=["21", "20"])
    assert completed_fertility(rates).to_dict() == approx({1980: 0.1 + 0.4})


def flat(years, ages=(20, 25), rate=0.1):
    return pd.DataFrame(rate, index=ages, columns=years)


@pytest.mark.parametrize("method", [cohort_rates, completed_fertility, tempo_adjusted])
@pytest.mark.parametrize(
    ("rates", "message"),
    [
        (pd.Series({20: 0.1, 25: 0.1}), "Series, not ages by years"),
        (flat([2020, 2021, 2025]), "asfr goes from 2021 to 2025"),
        (flat([2020, 2021, "total"]), "column 'total'"),
        (flat([2020, 2021, 2021]), "column '2021'"),
        (flat([2020]), "at least"),
        (flat([2019, 2020, 2021], rate=120), "divide by 1000"),
        (
            flat([20, 21, 22], ages=[2019, 2020]),
            "The rows of asfr start at 2019, which is not an age",
        ),
    ],
)
def test_bad_tables_are_explained(method, rates, message):
    with pytest.raises(ValueError, match=message):
        method(rates)


def test_too_few_years_for_a_whole_cohort():
    with pytest.raises(ValueError, match="3 years, but a cohort needs 10.*20 to 29"):
        completed_fertility(flat([2000, 2001, 2002]))


def test_cohorts_need_whole_years_of_age():
    with pytest.raises(ValueError, match="age 17.5.*whole years"):
        cohort_rates(flat([2000, 2001], ages=[17.5, 22.5]))


def test_a_mean_age_that_rises_as_fast_as_time_is_refused():
    rates = pd.DataFrame({2000: [0.2, 0], 2001: [0.1, 0.1], 2002: [0, 0.2]}, [20, 25])
    with pytest.raises(ValueError, match="Around 2001 the mean age rises by 2.50"):
        tempo_adjusted(rates)
