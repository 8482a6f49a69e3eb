"""life_table against published tables, closed forms and its own identities."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy.integrate import quad

from demolib import datasets, life_expectancy, life_table
from support import published_cases

ABRIDGED = [0, 1, *range(5, 90, 5)]
GRIDS = [
    ABRIDGED,
    list(range(30)),
    list(range(60, 105, 5)),
    [0, 6, 16, 26, 46],
    [0, 1],
    [85],
]
sexes = st.sampled_from([None, "female", "male", "total"])


@st.composite
def schedules(draw, highest):
    ages = draw(st.sampled_from(GRIDS))
    rate = st.just(0.0) | st.floats(1e-5, highest)
    closed = draw(st.lists(rate, min_size=len(ages) - 1, max_size=len(ages) - 1))
    return pd.Series([*closed, draw(st.floats(0.01, highest))], ages)


@pytest.fixture
def france():
    return datasets.load("france_1982").set_index("age")


@pytest.fixture
def us():
    return datasets.load("us_1977").set_index("age")


@pytest.mark.parametrize("case", published_cases("life_table"))
def test_published_case(case):
    inputs = dict(case["inputs"])
    ages, sex = inputs.pop("age"), inputs.pop("sex")
    table = life_table(**{name: pd.Series(v, ages) for name, v in inputs.items()}, sex=sex)
    for name, expected in case["expected"].items():
        found = table.loc[int(name[1:]), name[0] + "x"]
        assert found == pytest.approx(expected, abs=case["tolerance"][name])


def test_france_1982_to_its_rounding(france):
    table = life_table(qx={**france.qx, 101: 1}, ax=dict.fromkeys(range(102), 0.5)).loc[:100]
    assert_allclose(table.ex, france.ex, atol=0.0065)
    assert_allclose(table.lx, france.lx, atol=3.5)
    assert_allclose(table.dx, france.dx, atol=1.5)


@pytest.mark.parametrize("column", ["qx", "lx"])
def test_france_1982_with_every_default(france, column):
    assert life_table(**{column: france[column]}).ex.loc[0] == pytest.approx(74.76, abs=0.01)


def test_us_1977_to_its_rounding(us):
    lived_by_survivors = (-us.index.diff(-1) * us.lx.shift(-1)).fillna(0)
    table = life_table(lx=us.lx, ax=(us.Lx - lived_by_survivors) / us.dx)
    assert_allclose(table[["dx", "Lx", "Tx"]], us[["dx", "Lx", "Tx"]])
    assert_allclose(table.qx, us.qx, atol=0.00005)
    assert_allclose(table.ex, us.ex, atol=0.05)


def test_us_1977_with_default_ax(us):
    for table in (
        life_table(mx=us.dx / us.Lx, sex="female"),
        life_table(qx=us.qx, ax={85: 6.9}, sex="female"),
    ):
        assert table.ex.loc[0] == pytest.approx(77.1, abs=0.05)
        assert_allclose(table.ex, us.ex, atol=0.1)


@pytest.mark.parametrize("sex", ["female", "male"])
@pytest.mark.parametrize("age", [0, 65])
def test_ninety_years_of_the_human_mortality_database(sex, age):
    data = datasets.load("us_hmd").query("sex == @sex").pivot(index="age", columns="year")
    assert_allclose(life_expectancy(data.mx, age, sex), data.ex.loc[age], atol=0.015)


@pytest.mark.parametrize(
    ("sex", "m0", "a0", "a1"),
    [
        ("male", 419 / 47925, 0.068, 1.626),  # Austria 1992, in Preston and others, box 3.1
        ("male", 0.2, 0.330, 1.352),
        ("female", 0.2, 0.350, 1.361),
        (None, 0.2, 0.340, 1.3565),
    ],
)
def test_coale_demeny_rule(sex, m0, a0, a1):
    table = life_table({0: m0, 1: 0.001, 5: 0.02}, sex=sex)
    assert_allclose(table.ax.loc[:1], [a0, a1], atol=0.0005)


@pytest.mark.parametrize("ages", GRIDS)
@pytest.mark.parametrize("rate", [0.01, 0.7, 8])
def test_a_constant_rate_leaves_one_over_the_rate_at_every_age(ages, rate):
    assert_allclose(life_table(pd.Series(rate, ages)).ex, 1 / rate)


def test_gompertz_survivors_are_closed_by_gompertz():
    def survival(age):
        return np.exp(-5e-5 / 0.09 * np.expm1(0.09 * age))

    table = life_table(lx={age: survival(age) for age in range(40, 86)})
    for age in (40, 85):
        exact = quad(survival, age, 140)[0] / survival(age)
        assert table.ex.loc[age] == pytest.approx(exact, abs=0.01)


@given(schedules(highest=40), sexes)
def test_columns_agree_however_high_the_rates(mx, sex):
    table = life_table(mx, sex=sex)
    closed = table.iloc[:-1]
    assert list(table) == ["n", "mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex"]
    assert np.isfinite(table.drop(columns="n")).all(axis=None)
    assert table.qx.between(0, 1).all()
    assert closed.ax.between(0, closed.n).all()
    assert table.lx.is_monotonic_decreasing
    assert table.dx.sum() == pytest.approx(100_000)
    assert_allclose(table.mx * table.Lx, table.dx, rtol=1e-7, atol=1e-9)
    assert_allclose(table.ex * table.lx, table.Tx, rtol=1e-9, atol=1e-9)
    mean_age_at_death = np.average(table.index + table.ax, weights=table.dx)
    assert mean_age_at_death == pytest.approx(table.index[0] + table.ex.iloc[0])


@given(schedules(highest=0.4), sexes)
def test_mx_to_qx_to_lx_to_mx(mx, sex):
    first = life_table(mx, sex=sex)
    options = {"sex": sex, "ax": first.ax.iloc[-1:]}
    second = life_table(qx=first.qx, **options)
    third = life_table(lx=second.lx, **options)
    assert_frame_equal(third, first, rtol=1e-6, atol=1e-9)


def test_round_trip_at_high_rates():
    first = life_table({0: 2.5, 1: 0.9, 5: 1.5, 10: 0.8, 15: 1.2, 20: 2, 25: 3})
    assert_allclose(life_table(qx=first.qx).mx.iloc[:-1], first.mx.iloc[:-1])
    assert_frame_equal(life_table(lx=first.lx, ax=first.ax), first)


@given(schedules(highest=2), sexes, st.data())
def test_life_expectancy_is_the_tables(mx, sex, data):
    age = data.draw(st.sampled_from(list(mx.index)))
    both = life_expectancy(pd.DataFrame({"a": mx, "b": 2 * mx}), age, sex)
    assert both["a"] == pytest.approx(life_table(mx, sex=sex).ex.loc[age])
    assert both["b"] == pytest.approx(life_expectancy(2 * mx, age, sex))


def test_an_ax_too_long_for_the_rate_is_replaced_with_a_warning():
    with pytest.warns(UserWarning, match="At age 95, ax exceeds"):
        table = life_table({90: 0.3, 95: 0.5, 100: 0.7}, ax=2.5)
    assert table.qx.loc[90] == pytest.approx(1.5 / 1.75)
    assert table.qx.loc[95] < 1


def test_open_group():
    last = life_table({"80-84": 0.1, "85+": 0.2}, radix=1).iloc[-1]
    assert (last.n, last.qx, last.ax, last.ex) == (np.inf, 1, 5, 5)
    assert last.Lx == pytest.approx(last.lx / 0.2)


def test_a_table_that_starts_late_is_the_end_of_the_whole_table(france):
    late = life_table(france.mx.loc[60:], sex="male")
    assert late.lx.iloc[0] == 100_000
    assert late.ax.iloc[0] == 0.5
    assert_allclose(late.ex, life_table(france.mx).ex.loc[60:])


def test_zero_and_fractional_deaths():
    table = life_table(deaths={30: 0, 31: 0.5, 32: 2.25}, exposure={30: 10, 31: 10, 32: 9})
    assert_allclose(table.qx, [0, 0.5 / 10.25, 1])
    assert table.Lx.loc[30] == 100_000


def test_labels_in_any_order_are_matched_by_age():
    deaths = pd.Series({"80 et +": 30, "10–79": 50, "<1": 9, "5 à 9 ans": 1, "1-4": 4})
    exposure = pd.Series({5: 500, 0: 100, 80: 200, 1: 400, 10: 5000})
    expected = life_table({0: 0.09, 1: 0.01, 5: 0.002, 10: 0.01, 80: 0.15})
    assert_frame_equal(life_table(deaths=deaths, exposure=exposure), expected)
    assert deaths.index[0] == "80 et +"


def test_survivors_who_die_out_end_the_table():
    table = life_table(lx={0: 100, 10: 50, 20: 0, 30: 0}, ax=5)
    assert table.n.tolist() == [10, 10]
    assert table.ex.loc[0] == (50 * 5 + 50 * 15) / 100


def test_every_bundled_un_schedule_gives_a_table():
    rates = datasets.load("wpp_mortality")
    wide = rates.pivot(index="age", columns=["country", "year", "sex"], values="mx")
    assert life_expectancy(wide).between(10, 100).all()
