"""Two competitors, against closed forms, Brouard's exercise 10 and an independent fit."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from demolib import datasets
from demolib.figures import phase_plane
from demolib.species import competition, predation, two_species_fit
from demolib.species.two_species import equilibria, jacobian, separatrix, trajectory

R, K = (0.06, 0.04), (200, 300)
PAIR = competition.model(R, K, (0.5, 1.2))
FIERCE = competition.model(R, K, (5, 12))
GAUSE = {"r": (0.79, 0.66), "K": (542.9, 202.5)}
quick = settings(max_examples=25, deadline=None, derandomize=True)


def pairs(low, high):
    return st.tuples(st.floats(low, high), st.floats(low, high))


def mixed():
    data = datasets.load("gause_competition").query("culture == 'mixed'")
    return data.set_index("day")[["aurelia", "caudatum"]]


def test_brouards_coexistence():
    found = equilibria(PAIR)
    assert found.kind.tolist() == ["unstable node", "saddle", "saddle", "stable node"]
    assert found[["N1", "N2"]].to_numpy().ravel() == pytest.approx([0, 0, 200, 0, 0, 300, 125, 150])
    values = np.sort(np.linalg.eigvals(jacobian(PAIR, (125, 150))).real)
    assert values == pytest.approx([-0.0517, -0.0058], abs=5e-5)


def test_brouards_unstable_crossings():
    assert equilibria(FIERCE).round(2).loc["both"].tolist() == [22.03, 35.59, "saddle"]
    swapped = competition.model((0.04, 0.06), (250, 400), (5 / 6, 2))
    assert swapped.growth(np.array([50, 300])) == pytest.approx([-0.008, 0])
    for pair, end in ((FIERCE, 300), (swapped, 400)):
        last = trajectory(pair, (50, 300), [0, 3000]).iloc[-1]
        assert last.tolist() == pytest.approx([0, end], abs=1e-6)


@pytest.mark.parametrize(("alpha", "rival"), [((0, 0), 40), ((2, 2), 0)])
def test_without_a_rivals_effect_growth_is_logistic(alpha, rival):
    t = np.arange(0, 200, 10)
    run = trajectory(competition.model(R, K, alpha), (5, rival), 1900 + t)
    assert run.N1.to_numpy() == pytest.approx(200 / (1 + 39 * np.exp(-0.06 * t)), rel=1e-9)
    assert (run.N2 > 0).all() if rival else (run.N2 == 0).all()


@quick
@given(pairs(0.2, 2), pairs(50, 500), st.floats(0.3, 3), pairs(1, 600))
def test_parallel_isoclines_have_a_closed_form(r, capacities, a, start):
    t = np.linspace(0, 20, 5)
    logs = np.log(trajectory(competition.model(r, capacities, (a, 1 / a)), start, t).div([*start]))
    k1, k2 = capacities[0], a * capacities[1]
    left = k1 / r[0] * logs.N1 - k2 / r[1] * logs.N2
    assert left.to_numpy() == pytest.approx((k1 - k2) * t, abs=1e-5)


@quick
@given(pairs(0.5, 2), pairs(0.1, 3))
def test_the_outcome_is_where_trajectories_end(r, alpha):
    assume(abs(alpha[0] - 2 / 3) > 0.05 and abs(alpha[1] - 1.5) > 0.1)
    pair = competition.model(r, K, alpha)
    ends = [trajectory(pair, s, [0, 1000]).iloc[-1] for s in ((200, 1e-6), (1e-6, 300))]
    alive = tuple("".join(np.array(["1", "2"])[end > 0.01]) for end in ends)
    names = {
        ("1", "1"): "species 1 wins",
        ("2", "2"): "species 2 wins",
        ("12", "12"): "coexistence",
        ("1", "2"): "the start decides",
    }
    assert competition.outcome(pair) == names[alive]
    stable = equilibria(pair).query("kind == 'stable node'")[["N1", "N2"]].to_numpy()
    assert all(np.abs(stable - end.to_numpy()).max(axis=1).min() < 0.01 for end in ends)


@pytest.mark.parametrize(
    ("alpha", "outcome"),
    [((2 / 3, 1.5), "neutral"), ((2 / 3, 1), "species 2 wins"), ((2 / 3, 2), "species 1 wins")],
)
def test_isoclines_that_meet_on_an_axis(alpha, outcome):
    pair = competition.model(R, K, alpha)
    assert competition.outcome(pair) == outcome
    assert equilibria(pair).kind["N2 alone"] == "undecided"
    assert "both" not in equilibria(pair).index


def test_the_jacobian_away_from_equilibrium():
    # By hand: J11 = r1 (1 - (2 N1 + alpha12 N2) / K1), and J12 = -r1 alpha12 N1 / K1.
    expected = [[0.06 * (1 - 90 / 200), -0.003], [-0.016, 0.04 * (1 - 224 / 300)]]
    assert jacobian(PAIR, (20, 100)) == pytest.approx(np.array(expected))


def test_the_separatrix_divides_the_winners():
    line = separatrix(FIERCE, (400, 400))
    for point in line[[5, 30, 60, 95]]:
        for shift, winner in ((1.001, "N1"), (0.999, "N2")):
            assert trajectory(FIERCE, point * (shift, 1), [0, 2000]).iloc[-1].idxmax() == winner
    assert separatrix(PAIR, (400, 400)).size == separatrix(FIERCE, (10, 10)).size == 0


@pytest.mark.parametrize("log", [False, True])
def test_the_fit_recovers_known_coefficients(log):
    counts = trajectory(PAIR, (10, 20), range(0, 300, 20))
    assert competition.fit(counts, R, K, log=log) == pytest.approx([0.5, 1.2], rel=1e-8)


def test_the_fit_to_gause_is_the_minimum_that_another_search_finds():
    counts, r, capacities = mixed(), np.array(GAUSE["r"]), np.array(GAUSE["K"])

    def squares(alpha):
        def slopes(_, n):
            return r * n * (1 - (n + alpha * n[::-1]) / capacities)

        run = solve_ivp(slopes, (0, 25), [2, 2], "LSODA", counts.index, rtol=1e-9, atol=1e-9)
        return (np.log(run.y.T / counts.to_numpy()) ** 2).sum()

    other = minimize(squares, [2, 0.5], method="Nelder-Mead").x
    assert competition.fit(counts, **GAUSE, log=True) == pytest.approx(other, rel=1e-3)


def test_species_that_help_each_other_cannot_be_fitted():
    helped = PAIR._replace(effects=PAIR.effects * [[1, -0.3], [-0.3, 1]])
    with pytest.raises(ValueError, match="did not converge"):
        competition.fit(trajectory(helped, (10, 20), range(0, 300, 20)), R, K)


def test_a_search_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(two_species_fit, "_MOST_TRIES", 1)
    with pytest.raises(ValueError, match="did not converge"):
        competition.fit(mixed(), **GAUSE)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: competition.model(0.06, K, (1, 1)), "r is 0.06. Give two numbers"),
        (
            lambda: competition.model(R, (200, 0), (1, 1)),
            r"K\[1\] is 0.0. Give one positive number",
        ),
        (lambda: competition.model(R, K, (-1, 1)), r"alpha\[0\] is -1.0. Give one number"),
        (lambda: competition.outcome(predation.model(1, 1, 1, 1)), "not competitors"),
        (lambda: trajectory(PAIR, (np.nan, 1), [0, 1]), r"start\[0\] is nan. Give one number"),
        (lambda: trajectory(PAIR, (1, 1), 100), "two or more finite numbers"),
        (lambda: trajectory(PAIR, (1, 1), [0, 5, 3]), "3 comes after 5"),
        (lambda: competition.fit(mixed().reset_index(), R, K), "two columns"),
        (lambda: competition.fit(mixed().iloc[:2], R, K), "more rows"),
        (
            lambda: competition.fit(mixed().replace(21, 0), R, K, log=True),
            r"aurelia\[3\] is 0. Give one positive number",
        ),
        (lambda: competition.fit(pd.concat([mixed()] * 2), R, K), "0 comes after 25"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_phase_plane_shows_the_isoclines_the_flow_and_the_stable_point():
    ax = Figure().subplots(subplot_kw={"xlim": (0, 400), "ylim": (0, 450)})
    phase_plane.draw(ax, PAIR)
    first, second, *dots = ax.lines
    assert first.get_xydata() @ (1, 0.5) == pytest.approx([200, 200])
    assert second.get_xydata() @ (1.2, 1) == pytest.approx([300, 300])
    (filled,) = [dot for dot in dots if dot.get_markerfacecolor() == "black"]
    assert filled.get_xydata()[0] == pytest.approx([125, 150])
    (flow,) = ax.collections
    assert ((flow.U > 0) == (flow.X + 0.5 * flow.Y < 200)).all()
    assert ((flow.V > 0) == (flow.Y + 1.2 * flow.X < 300)).all()
    assert ax.get_ylim() == (0, 450)
