"""Reproduction rates and Lotka's rate, against published figures and identities."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from demolib import datasets, life_table
from demolib.dynamics.reproduction import (
    generation_length,
    intrinsic_rate,
    net_maternity,
    net_reproduction,
)
from support import published_cases

AGES = np.arange(15, 50, 5)
ASFR = pd.Series([0.05, 0.2, 0.2, 0.15, 0.1, 0.04, 0.01], AGES)
LX = pd.Series(np.linspace(460_000, 400_000, 7), AGES)

quick = settings(max_examples=40, deadline=None, derandomize=True)


@st.composite
def schedules(draw):
    n = draw(st.sampled_from([1, 5]))
    rates = draw(st.lists(st.just(0.0) | st.floats(0.001, 0.4), min_size=2, max_size=9).filter(any))
    ages = 15 + n * np.arange(len(rates))
    survival = np.exp(-draw(st.floats(0, 0.04)) * (ages + n / 2))
    return pd.Series(rates, ages), pd.Series(100_000 * n * survival, ages)


def peul_bande(sex):
    rows = datasets.load("peul_bande").query("sex == @sex").set_index("age")
    lived = 2.5 * (rows.lx + rows.lx.shift(-1))
    share = (100 if sex == "female" else 105) / 205
    return rows.asfr.dropna(), lived.loc[5:].dropna(), 1000, share


@pytest.mark.parametrize("case", published_cases("lotka"))
def test_published_case(case):
    given, expected, within = case["inputs"], case["expected"], case["tolerance"]
    asfr, lived = (pd.Series(given[name], given["age"]) for name in ("asfr", "Lx"))
    data = asfr, lived, given["radix"], given["fraction_female"]
    r, phi = intrinsic_rate(*data), net_maternity(*data)
    assert net_reproduction(*data) == approx(expected["nrr"], abs=within["nrr"])
    assert r == approx(expected["r"], abs=within["r"])
    mean = np.average(phi.index, weights=phi * np.exp(-r * phi.index))
    assert mean == approx(expected["mean_age_stable"], abs=within["mean_age_stable"])


@pytest.mark.parametrize(
    ("sex", "children", "mean", "sd"), [("female", 3.069, 27.0, 8.28), ("male", 3.510, 40.1, 11.2)]
)
def test_net_fertility_of_the_peul_bande_is_brouards(sex, children, mean, sd):
    phi = net_maternity(*peul_bande(sex)[:3], fraction_female=1)
    found = np.average(phi.index, weights=phi)
    assert phi.sum() == approx(children, abs=0.0005)
    assert found == approx(mean, abs=0.05)
    assert np.average((phi.index - found) ** 2, weights=phi) ** 0.5 == approx(sd, abs=0.005)


@pytest.mark.parametrize(
    ("sex", "nrr", "r"), [("female", 1.4969, 0.015253), ("male", 1.7978, 0.014962)]
)
def test_peul_bande_rates_match_a_separate_calculation_from_brouards_table(sex, nrr, r):
    assert net_reproduction(*peul_bande(sex)) == approx(nrr, abs=5e-5)
    assert intrinsic_rate(*peul_bande(sex)) == approx(r, abs=5e-7)


def test_france_1820_from_a_complete_life_table():
    """The source's table 44 adds up to 394.76 births per thousand and per year of a group."""
    life = life_table(lx=datasets.load("france_1820").set_index("age").lx)
    asfr = datasets.load("france_1820_fertility").set_index("age").asfr
    nrr = net_reproduction(asfr, life.Lx, fraction_female=0.488)
    assert nrr == approx(0.39476 * 5 * 0.488, abs=2e-4)


def test_two_ages_at_childbearing_give_the_golden_ratio():
    """One daughter at 20 and one at 40 make Fibonacci's sequence, in steps of 20 years."""
    ages = ["10-29", "30-49"]
    data = pd.Series(0.05, ages), pd.Series(20, ages), 1, 1
    r = np.log((1 + 5**0.5) / 2) / 20
    assert intrinsic_rate(*data) == approx(r, rel=1e-12)
    assert generation_length(*data) == approx(np.log(2) / r, rel=1e-12)


def test_exact_replacement_has_no_growth_and_the_mean_age_as_its_generation():
    data = {20: 0.125, 24: 0.125}, {20: 4, 24: 4}, 1, 1
    assert intrinsic_rate(*data) == 0
    assert generation_length(*data) == 24


def test_linear_survival_makes_the_shortcut_exact():
    def survival(age):
        return 0.9 - 0.008 * age

    lived = pd.Series(500_000 * survival(AGES + 2.5), AGES)
    mean = np.average(AGES + 2.5, weights=ASFR)
    assert net_reproduction(ASFR, lived) == approx(0.4886 * 5 * ASFR.sum() * survival(mean))


def test_an_abridged_table_is_matched_by_age_whatever_the_labels_and_order():
    life = life_table(mx=pd.Series(0.01, [0, 1, *range(5, 90, 5)]))
    labelled = ASFR.rename(lambda age: f"{age}-{age + 4}").iloc[::-1]
    padded = ASFR.reindex(range(0, 90, 5), fill_value=0)
    years = (np.exp(-0.01 * AGES) - np.exp(-0.01 * (AGES + 5))) / 0.01
    # The table's rule for ax under age 5 departs a little from a constant risk.
    for asfr in (labelled, padded):
        assert net_reproduction(asfr, life.Lx) == approx(0.4886 * ASFR @ years, rel=3e-4)


@quick
@given(schedules())
def test_the_root_solves_the_equation_and_has_the_sign_of_log_nrr(data):
    r, phi = intrinsic_rate(*data), net_maternity(*data)
    log_nrr = np.log(net_reproduction(*data))
    assert (phi * np.exp(-r * phi.index)).sum() == approx(1, abs=1e-11)
    assert np.sign(r) == np.sign(log_nrr)
    assert r >= log_nrr / np.average(phi.index, weights=phi) - 1e-12


@quick
@given(schedules(), st.sampled_from([-1e-3, -1e-6, -1e-12, 0, 1e-12, 1e-6, 1e-3]))
def test_the_rate_is_zero_at_replacement_and_only_there(data, excess):
    asfr, lived = data
    asfr = asfr.clip(lower=0.3).reindex(range(15, 50, np.diff(asfr.index)[0]), fill_value=0.3)
    lived = lived.reindex(asfr.index, method="ffill")
    r = intrinsic_rate(asfr * (1 + excess) / net_reproduction(asfr, lived), lived)
    if excess:
        assert np.sign(r) == np.sign(excess)
    else:
        assert r == approx(0, abs=1e-15)


@quick
@given(schedules())
def test_later_births_bring_the_rate_closer_to_zero(data):
    later = [schedule.set_axis(schedule.index + 5) for schedule in data]
    assert 0 < intrinsic_rate(*later) / intrinsic_rate(*data) < 1


@pytest.mark.parametrize("scale", [0.3, 1, 2])
def test_a_leslie_matrix_gives_the_root_apart_from_the_effect_of_its_steps(scale):
    ages = np.arange(0, 50, 5)
    lived = pd.Series(5 * np.exp(-0.005 * (ages + 2.5)), ages)
    rates = 0.4886 * scale * ASFR.reindex(ages, fill_value=0).to_numpy()
    survival = lived.to_numpy()[1:] / lived.to_numpy()[:-1]
    matrix = np.diag(survival, -1)
    matrix[0] = lived[0] / 2 * (rates + np.append(survival * rates[1:], 0))
    r = np.log(np.abs(np.linalg.eigvals(matrix)).max()) / 5
    # Half of each group's births come 2.5 years early and half 2.5 years late.
    assert intrinsic_rate(scale * ASFR * np.cosh(2.5 * r), lived, 1) == approx(r, abs=1e-12)


@pytest.mark.parametrize("function", [net_reproduction, intrinsic_rate, generation_length])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"asfr": 1000 * ASFR}, "at age 15.*divide by 1000"),
        ({"asfr": ASFR.drop(30)}, "age 30 is missing"),
        ({"asfr": ASFR.to_frame()}, "asfr is a whole table. Index it by age"),
        ({"asfr": pd.Series(0.1, range(15, 50))}, "do not match.*at 16"),
        ({"Lx": LX.loc[:40]}, "do not match.*at 50"),
        ({"Lx": LX.loc[20:]}, "do not match.*at 15"),
        ({"Lx": LX.rename({45: "45+"})}, "no closed group"),
        ({"Lx": LX.where(AGES < 45, 2_000_000)}, "no closed group"),
        ({"Lx": LX / 100_000}, "Set radix="),
        ({"radix": 1000}, "Set radix="),
        ({"Lx": life_table(mx={0: 0.01, 1: 0.01, 5: 0.01}).lx}, "person-years"),
        ({"Lx": LX.to_frame()}, "Lx is a whole table. Index it by age"),
        ({"Lx": LX.loc[:15]}, "only age 15"),
        ({"radix": 0}, "radix is 0"),
        ({"fraction_female": 48.86}, "fraction_female is 48.86"),
    ],
)
def test_bad_input_is_explained(function, changes, message):
    with pytest.raises(ValueError, match=message):
        function(**{"asfr": ASFR, "Lx": LX} | changes)


def test_without_births_there_is_no_rate():
    assert net_reproduction(0 * ASFR, LX) == 0
    with pytest.raises(ValueError, match="asfr × Lx is 0"):
        intrinsic_rate(0 * ASFR, LX)
