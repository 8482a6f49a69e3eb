import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from demolib import datasets
from demolib.species import harvesting

quick = settings(max_examples=30, derandomize=True, deadline=None)
rates, ceilings = st.floats(0.05, 1.5), st.floats(1, 1e9)
HAKE = datasets.load("namibia_hake").set_index("year")


def yearly_stock(catch, r, K):
    stock = [K]
    for taken in catch.iloc[:-1]:
        stock.append(stock[-1] * (1 + r - r * stock[-1] / K) - taken)
    return pd.Series(stock, catch.index)


@quick
@given(rates, ceilings, st.floats(0, 0.99))
def test_the_equilibria_are_the_roots_of_brouards_quadratic(r, K, share):
    quota = share * r * K / 4
    roots = sorted(np.roots([r / K, -r, quota]))
    assert harvesting.equilibria(r, K, quota) == pytest.approx(roots, abs=1e-9 * K)


@quick
@given(rates, ceilings)
def test_they_meet_at_the_msy_and_vanish_above_it(r, K):
    assert harvesting.equilibria(r, K, K / 4 * r) == pytest.approx([K / 2, K / 2])
    assert harvesting.equilibria(r, K, 1.000001 * r * K / 4) == ()


@quick
@given(rates, ceilings, st.floats(0, 0.95), st.floats(0.01, 2))
def test_constant_effort_gives_a_lower_logistic(r, K, effort, share):
    t, ceiling, net = np.linspace(0, 40, 9), K * (1 - effort), r * (1 - effort)
    exact = ceiling / (1 + (ceiling / (share * K) - 1) * np.exp(-net * t))
    path = harvesting.simulate(t, share * K, r, K, fishing_rate=effort * r)
    assert path.stock.to_numpy() == pytest.approx(exact, rel=1e-8)
    assert path.catch.to_numpy() == pytest.approx(effort * r * exact, rel=1e-8)


def test_a_sustainable_quota_follows_its_closed_form():
    """With equilibria at 200 and 600, N - 200 is logistic, with ceiling 400 and rate 0.25."""
    t = np.arange(40)
    path = harvesting.simulate(t, 210, 0.5, 800, quota=75)
    assert path.stock.to_numpy() == pytest.approx(200 + 400 / (1 + 39 * np.exp(-t / 4)), rel=1e-9)


def test_just_below_the_lower_equilibrium_the_same_quota_is_fatal():
    end = 4 * np.log(401 / 3)  # When 200 + 400 / (1 - 401 exp(-t / 4)) is zero.
    path = harvesting.simulate([0, end - 1e-4, end + 1e-4], 199, 0.5, 800, quota=75)
    assert path.catch.tolist() == [75, 75, 0]


@quick
@given(rates, ceilings, st.floats(1.01, 5))
def test_above_the_msy_the_stock_stops_at_zero_on_the_exact_date(r, K, excess):
    root = np.sqrt(excess - 1)
    end = 4 / (r * root) * np.arctan(1 / root)
    t = end * np.array([0, 0.5, 0.99999, 1.00001, 10])
    path = harvesting.simulate(t, K, r, K, quota=excess * r * K / 4)
    assert path.stock.iloc[1] == pytest.approx(K / 2)
    assert path.stock.iloc[2] > 0
    assert (path.iloc[3:] == 0).all(axis=None)


def test_too_much_effort_never_makes_the_stock_negative():
    stock = harvesting.simulate(range(500), 800, 0.5, 800, fishing_rate=3).stock
    assert stock.min() >= 0 and stock.iloc[-1] < 1e-9


def test_an_empty_sea_stays_empty():
    assert (harvesting.simulate([0, 1], 0, 0.5, 800, quota=10) == 0).all(axis=None)


@quick
@given(st.floats(0.1, 1.2), ceilings)
def test_the_fit_recovers_a_simulated_stock(r, K):
    catch = pd.Series(K * np.repeat([0.06 + r / 8, r / 20], [7, 10]), range(2000, 2017))
    cpue = 3 / K * yearly_stock(catch, r, K)
    found = harvesting.fit(catch, cpue.drop([2003, 2010]).iloc[::-1])
    assert found.tolist() == pytest.approx([r, K, 3 / K, r * K / 4], rel=1e-6)


def test_the_hake_fit_is_the_minimum_that_a_simplex_search_finds():
    def misfit(p):
        stock = yearly_stock(HAKE.catch, *p[:2]).clip(lower=1e-6)
        return np.sum(np.log(HAKE.cpue / (p[2] * stock)) ** 2)

    peer = optimize.minimize(misfit, [0.45, 3000, 4e-4], method="Nelder-Mead", tol=1e-9).x
    found = harvesting.fit(HAKE.catch, HAKE.cpue)
    assert found[["r", "K", "q"]].tolist() == pytest.approx(peer, rel=1e-5)


def test_the_tuna_fit_is_near_the_values_in_the_manual_of_mqmf():
    """It gives r = 0.24 and K = 2 100 000 as near the optimum, with a free first stock."""
    tuna = datasets.load("yellowfin_tuna").set_index("year")
    found = harvesting.fit(tuna.catch, tuna.catch / tuna.effort)
    assert found[["r", "K"]].tolist() == pytest.approx([0.24, 2_100_000], rel=0.04)


@pytest.mark.parametrize("cpue", [np.ones(23), 1 / HAKE.cpue], ids=["flat", "raised by fishing"])
def test_a_fit_that_cannot_settle_says_so(cpue):
    with pytest.raises(ValueError, match="did not converge"):
        harvesting.fit(HAKE.catch, pd.Series(cpue, HAKE.index))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: harvesting.fit(HAKE.catch.drop(1970), HAKE.cpue), "from 1969 to 1971"),
        (lambda: harvesting.fit(HAKE.catch.loc[:1980], HAKE.cpue), "no value for 1981"),
        (lambda: harvesting.fit(HAKE.catch, HAKE.cpue.loc[:1967]), "four years or more"),
        (lambda: harvesting.fit(0 * HAKE.catch, HAKE.cpue), "catch is 0 in every row"),
        (
            lambda: harvesting.fit(HAKE.catch, 0 * HAKE.cpue),
            r"cpue\[1965\] is 0.0. Give one positive number",
        ),
        (lambda: harvesting.equilibria(0.5, 800, -1), "quota is -1"),
        (lambda: harvesting.equilibria(..., 800, 1), "r is Ellipsis"),
        (
            lambda: harvesting.simulate(50, 1, 0.5, 800),
            r"t must be two or more finite numbers, such as range\(26\)",
        ),
        (lambda: harvesting.simulate([1, 0], 1, 0.5, 800), "In t, 0 comes after 1"),
        (lambda: harvesting.simulate([0, 1], 1, 0.5, 800, fishing_rate=np.nan), "rate is nan"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
