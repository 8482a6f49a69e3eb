import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demolib import doubling_time, growth_rate, person_years

INSURED = pd.Series({10: 74_082, 0: 100_000, 5: 86_071})


@pytest.mark.parametrize(("percent", "years"), [(0.1, 693.5), (2.5, 28.1), (4, 17.7)])
def test_doubling_times_printed_by_razafimiarantsoa(percent, years):
    assert doubling_time(math.log1p(percent / 100)) == pytest.approx(years, abs=0.05)


def test_growth_rate_printed_by_brouard():
    assert growth_rate(9900, 9950, 10.25) == pytest.approx(0.00049, abs=5e-6)


def test_person_years_of_avdeevs_insured_group():
    assert person_years(INSURED) == 865_560
    assert person_years(INSURED.drop(5)) == 870_410
    exact = 100_000 * -math.expm1(-0.3) / 0.03
    assert person_years(INSURED, "exponential") == pytest.approx(exact, abs=2)


@given(st.floats(1, 1e9), st.floats(-0.1, 0.1), st.floats(0.1, 100))
def test_the_growth_rate_is_the_gain_per_person_year(start, rate, years):
    end = start * math.exp(rate * years)
    counts = pd.Series({0: start, years: end})
    lived = person_years(counts, "exponential")
    assert growth_rate(start, end, years) == pytest.approx(rate, abs=1e-12)
    assert (end - start) / lived == pytest.approx(rate, abs=1e-12)
    assert lived <= person_years(counts) * (1 + 1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: doubling_time(0), "never doubles"),
        (lambda: growth_rate(0, 5, 1), "start is 0"),
        (lambda: growth_rate(1, 5, math.nan), "years is nan"),
        (lambda: person_years([1, 2]), "indexed by date"),
        (
            lambda: person_years(pd.Series({2000: 1})),
            r"counts.index must be two or more finite numbers, such as range\(26\)",
        ),
        (
            lambda: person_years(pd.Series({2000: 1, 2010: None})),
            r"counts\[2010\] is nan. Give one number",
        ),
        (
            lambda: person_years(pd.Series({2000: 0, 2010: 5}), "exponential"),
            r"counts\[2000\] is 0. Give one positive number",
        ),
        (lambda: person_years(INSURED, "cubic"), "method is 'cubic'. Choose one of"),
    ],
)
def test_error(call, message):
    with pytest.raises(ValueError, match=message):
        call()
