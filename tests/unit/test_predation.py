"""Prey and predators, against closed forms, Brouard's exercise 9 and a published fit."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import lambertw

from demolib import datasets
from demolib.species import predation, two_species, two_species_fit
from demolib.species.two_species import equilibria, jacobian, trajectory

HOSTS = predation.model(r=1, a=0.01, m=0.5, b=0.002)
quick = settings(max_examples=20, deadline=None, derandomize=True)


def pelts():
    return datasets.load("lynx_hare").set_index("year")


def test_brouards_host_and_parasite():
    found = equilibria(HOSTS)
    assert found.kind.tolist() == ["saddle", "centre"]
    assert found.loc["both"].tolist()[:2] == pytest.approx([250, 100])
    cycle = predation.cycle(HOSTS, (300, 100))
    assert cycle.tolist() == pytest.approx([8.9054, 2.0768, 300, 113.892], rel=3e-5)


def test_a_small_cycle_is_the_linearised_one():
    cycle = predation.cycle(HOSTS, (250.0001, 100))
    assert [cycle.period, cycle.lag] == pytest.approx([8.88577, 2.22144], rel=1e-5)


@pytest.mark.parametrize("peak", [300, 1000, 4000])
def test_the_period_is_the_integral_around_the_loop(peak):
    """With r = 1, dt = d ln N / (1 - P / P*), and Lambert's W gives P from the invariant."""
    level = peak / 250 - math.log(peak / 250)
    low, high = math.log(-lambertw(-math.exp(-level)).real), math.log(peak / 250)

    def time(angle):
        u = (high + low) / 2 + (high - low) / 2 * math.cos(angle)
        z = -math.exp(-1 - 0.5 * (level - math.exp(u) + u))
        both_ways = sum(1 / abs(1 + lambertw(z, branch).real) for branch in (0, -1))
        return both_ways * (high - low) / 2 * math.sin(angle)

    expected = quad(time, 0, math.pi)[0]
    assert predation.cycle(HOSTS, (peak, 100)).period == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("peak", [300, 2000])
def test_the_invariant_holds_for_a_hundred_cycles(peak):
    period = predation.cycle(HOSTS, (peak, 100)).period
    run = trajectory(HOSTS, (peak, 100), np.linspace(0, 100 * period, 5003))
    N, P = run.prey.to_numpy(), run.predators.to_numpy()
    V = 0.002 * N - 0.5 * np.log(N) + 0.01 * P - np.log(P)
    assert np.ptp(V) < 1e-6
    assert predation.invariant(HOSTS, N, P) == pytest.approx(V, rel=1e-12)
    assert run.iloc[-1].tolist() == pytest.approx([peak, 100], rel=1e-6)


@quick
@given(st.floats(0.3, 2), st.floats(0.3, 2), st.floats(1.1, 3), st.floats(0.2, 3))
def test_a_cycle_closes_and_averages_the_equilibrium(r, m, x, y):
    pair, centre = predation.model(r, 0.1, m, 0.01), np.array([m / 0.01, r / 0.1])
    cycle = predation.cycle(pair, centre * (x, y))
    run = trajectory(pair, centre * (x, y), np.linspace(0, cycle.period, 1001)).to_numpy()
    assert run[-1] == pytest.approx(run[0], rel=1e-7)
    assert run[:-1].mean(axis=0) == pytest.approx(centre, rel=1e-7)
    assert run.max(axis=0) == pytest.approx([cycle.most_prey, cycle.most_predators], rel=1e-3)
    assert cycle.period > 2 * math.pi / math.sqrt(r * m)


def test_a_carrying_capacity_damps_the_cycle():
    pair = predation.model(1, 0.01, 0.5, 0.002, K=1000)
    assert equilibria(pair).round(9).loc["both"].tolist() == [250, 75, "stable spiral"]
    assert np.linalg.eigvals(jacobian(pair, (250, 75))).real == pytest.approx([-0.125] * 2)
    assert trajectory(pair, (600, 10), [0, 200]).iloc[-1].tolist() == pytest.approx([250, 75])
    poor = equilibria(predation.model(1, 0.01, 0.5, 0.002, K=200))
    assert poor.kind.to_dict() == {"neither": "saddle", "prey alone": "stable node"}


def test_the_fit_recovers_known_parameters_at_uneven_times():
    counts = trajectory(HOSTS, (600, 40), [0, 1, 2, 4, 5, 6.5, 8, 9, 11, 12, 13])
    assert predation.fit(counts).tolist() == pytest.approx([1, 0.01, 0.5, 0.002, 600, 40], rel=1e-7)


def test_the_fit_to_the_pelts_is_close_to_carpenters():
    # Posterior means, to two digits, in "Predator-Prey Population Dynamics" (2018).
    best = predation.fit(pelts())
    assert best.iloc[:4].tolist() == pytest.approx([0.55, 0.028, 0.80, 0.024], rel=0.04)


@pytest.mark.parametrize("limit", ["_MOST_TRIES", "_MOST_SLOPES", "_MOST_NEWTON_STEPS"])
def test_a_fit_cut_short_says_so(monkeypatch, limit):
    monkeypatch.setattr(two_species_fit, limit, 1)
    with pytest.raises(ValueError, match="did not converge"):
        predation.fit(pelts().loc[:1910])


def test_a_span_too_long_for_the_solver_says_so():
    with pytest.raises(ValueError, match="too many steps"):
        two_species.integrate(lambda t, x: np.cos([t]), (0, 1e6), [0], most=1000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: predation.model(1, 0.01, -0.5, 0.002), "m is -0.5. Give one positive number"),
        (lambda: predation.model(1, 1, 1, 1, K=0), "K is 0.0. Give one positive number"),
        (lambda: predation.model("one", 1, 1, 1), "r is 'one'. Give one positive number"),
        (lambda: predation.cycle(HOSTS, (250, 100)), "nothing moves"),
        (lambda: predation.cycle(HOSTS, (250, 0)), r"start\[1\] is 0.0. Give one positive number"),
        (lambda: predation.cycle(predation.model(1, 1, 1, 1, K=9), (2, 2)), "without K"),
        (
            lambda: predation.invariant(HOSTS, [1, -2], [1, 1]),
            r"prey\[1\] is -2.0. Give one positive number",
        ),
        (lambda: trajectory(HOSTS, (1, 0), [0, 1000]), "too large"),
        (lambda: predation.fit(pelts()[["lynx", "hare"]]), "prey in the first column"),
        (lambda: predation.fit(pd.DataFrame(7.0, range(9), ["N", "P"])), "cannot be fitted"),
        (lambda: predation.fit(pelts().iloc[:4]), "five times or more"),
        (
            lambda: predation.fit(pelts().replace(9.8, np.nan)),
            r"lynx\[1902\] is nan. Give one positive number",
        ),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
