import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from demolib import datasets
from demolib.fertility.henry import fertility_rates, per_woman, simulate

WOMEN = 20_000


def each_woman(lives, rows="outcome == 'birth'"):
    return lives.query(rows).woman.value_counts(sort=False).to_numpy()


def assert_mean(values, expected):
    """Within four standard errors."""
    assert np.mean(values) == pytest.approx(expected, abs=4 * stats.sem(values))


def test_the_wait_for_a_first_birth_is_geometric():
    lives = simulate(WOMEN, seed=1, fecundability=0.3, marriage=20)
    first = lives.groupby("woman", observed=True).age.min()
    month = np.rint(12 * (first - 20) - 8).astype(int)
    observed = np.bincount(np.minimum(month, 13))[1:]
    expected = [*stats.geom.pmf(range(1, 13), 0.3), stats.geom.sf(12, 0.3)]
    assert stats.chisquare(observed, WOMEN * np.array(expected)).pvalue > 0.001


@pytest.mark.parametrize(("dead_time", "known"), [(12, 12.34), (13, 11.88)])
def test_a_marriage_at_25_against_the_negative_binomial(dead_time, known):
    order = np.arange(1, 16)
    exact = stats.nbinom.cdf(299 - (9 + dead_time) * (order - 1), order, 0.2).sum()
    assert exact == pytest.approx(known, abs=0.005)
    assert_mean(each_woman(simulate(WOMEN, seed=2, marriage=25, dead_time=dead_time)), exact)


@pytest.mark.parametrize(("miscarriage", "spacing"), [(0, 0), (0.25, 0), (0.25, 0.6)])
def test_the_mean_birth_interval(miscarriage, spacing):
    rules = {"miscarriage": miscarriage, "spacing": spacing, "dead_time": range(6, 19)}
    born = simulate(WOMEN, seed=3, **rules).query("outcome == 'birth'")
    second = born.groupby("woman", observed=True).age.diff().groupby(born.woman).first()
    wait = 1 / (0.2 * (1 - spacing)) - 1
    assert_mean(12 * second, (wait + 4 * miscarriage) / (1 - miscarriage) + 9 + 12)


def test_perfect_stopping_gives_geometric_families():
    assert_mean(each_woman(simulate(WOMEN, seed=4, progression=0.4)), 1 / 0.6)


def test_abortion_alone_repeats_every_wait_plus_four_months():
    lives = simulate(WOMEN, seed=5, progression=0, effectiveness=0, abortion=1)
    assert (each_woman(lives) == 1).all()
    assert_mean(each_woman(lives, "outcome == 'abortion' and 30 <= age < 40"), 120 / (4 + 4))


def test_a_sure_method_after_a_failure_allows_one_unwanted_birth():
    lives = simulate(500, seed=6, progression=0, effectiveness=0.2, after_failure=1)
    assert per_woman(lives).tolist() == [2, 1, 0, 0]


def test_every_rule_at_once_against_the_exact_monthly_recursion():
    by_age, dead_times = {15: 0.1, 20: 0.3, 35: 0.2, 50: 0}, np.array([3, 10, 20])
    loss, k, aborted, protection = 0.2, 0.55, 0.4, np.array([0, 0.5, 0.8, 0.95])
    # Births, unwanted births, miscarriages and abortions still to come, by month and stage.
    to_come = np.zeros((650, 4, 4))
    birth, unwanted, miscarriage, abortion = np.eye(4)
    for month in range(12 * 44 - 1, 12 * 18 - 1, -1):
        chance = np.interp(month / 12, list(by_age), list(by_age.values())) * (1 - protection)
        after_birth = birth + to_come[month + 9 + dead_times].mean(axis=0)
        for stage in range(4):
            after_loss = to_come[month + 4, stage]
            if stage < 2:
                kept = k * after_birth[1] + (1 - k) * after_birth[2]
            else:
                kept = aborted * (abortion + after_loss)
                kept += (1 - aborted) * (unwanted + after_birth[3])
            pregnant = loss * (miscarriage + after_loss) + (1 - loss) * kept
            waiting = to_come[month + 1, stage]
            to_come[month, stage] = chance[stage] * pregnant + (1 - chance[stage]) * waiting

    lives = simulate(
        100_000,
        seed=7,
        fecundability=by_age,
        marriage=18,
        sterility=44,
        dead_time=dead_times,
        miscarriage=loss,
        progression=k,
        spacing=0.5,
        effectiveness=0.8,
        after_failure=0.95,
        abortion=aborted,
    )
    np.testing.assert_allclose(per_woman(lives), to_come[12 * 18, 0], atol=0.015)


@pytest.fixture(scope="module")
def experiment():
    """The published experiments. Some inputs are lost, so they are rough targets only."""
    random = np.random.default_rng(8)
    reference = {
        "fecundability": {15: 0.1, 20: 0.2, 35: 0.2, 50: 0},
        "miscarriage": 0.25,
        "dead_time": range(6, 19),
        "sterility": (50 - random.exponential(1 / 0.14026, WOMEN)).clip(min=0),
        "marriage": 15 + 6 * np.exp(random.normal(0, 0.5, WOMEN)),
    }
    return lambda **changes: per_woman(simulate(WOMEN, seed=9, **reference | changes))


@pytest.mark.parametrize(
    ("changes", "quantity", "published"),
    [
        ({"marriage": 15, "dead_time": range(13)}, "births", 14.8),
        ({}, "births", 8.2),
        ({"progression": 0.6, "effectiveness": 0.985}, "unwanted", 0.35),
        ({"progression": 0.6, "effectiveness": 0.95}, "unwanted", 0.95),
        ({"progression": 0.6, "effectiveness": 0.985, "abortion": 1}, "abortions", 0.4),
        ({"progression": 0.6, "effectiveness": 0.95, "abortion": 1}, "abortions", 1.2),
        ({"progression": 0.55, "effectiveness": 0, "abortion": 1}, "births", 2.1),
        ({"progression": 0.55, "effectiveness": 0, "abortion": 1}, "abortions", 14.2),
    ],
)
def test_published_experiments(experiment, changes, quantity, published):
    assert experiment(**changes)[quantity] == pytest.approx(published, rel=0.1, abs=0.08)


def test_published_losses_from_a_longer_dead_time(experiment):
    births = {s: experiment(dead_time=range(s - 6, s + 7)).births for s in (6, 12, 24, 30)}
    assert births[6] - births[12] == pytest.approx(2.3, abs=0.2)
    assert births[24] - births[30] == pytest.approx(0.7, abs=0.1)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 1000), *[st.floats(0, 1)] * 5)
def test_lives_are_possible_and_rates_add_up(seed, phi, loss, k, effectiveness, abortion):
    marriage, sterility = np.arange(15, 55), np.arange(55, 15, -1)
    lives = simulate(
        40,
        seed=seed,
        fecundability={20: phi, 50: phi / 2},
        marriage=marriage,
        sterility=sterility,
        dead_time=range(20),
        miscarriage=loss,
        progression=k,
        effectiveness=effectiveness,
        abortion=abortion,
    )
    woman, ended = lives.woman.astype(int), np.rint(12 * lives.age)
    conceived = ended - np.where(lives.outcome == "birth", 9, 3)
    assert (conceived >= 12 * marriage[woman]).all()
    assert (conceived < 12 * np.minimum(sterility, 50)[woman]).all()
    assert not (conceived < (ended + lives.dead_time).groupby(woman).shift()).any()
    assert not lives.wanted[lives.outcome == "abortion"].any()
    assert fertility_rates(lives).sum() == pytest.approx(per_woman(lives).births)


@pytest.mark.parametrize("rules", [{"fecundability": 0}, {"marriage": np.inf}, {"sterility": 15}])
def test_women_who_never_conceive_are_counted(rules):
    lives = simulate(3, seed=1, **rules)
    assert each_woman(lives).tolist() == [0, 0, 0]
    assert not per_woman(lives).any() and not fertility_rates(lives).any()


def test_the_seed_fixes_the_lives():
    pd.testing.assert_frame_equal(simulate(50, seed=1), simulate(50, seed=1))
    assert not simulate(50, seed=1).equals(simulate(50, seed=2))


def test_100_000_of_the_fullest_lives_fit_in_500_mb():
    tracemalloc.start()
    simulate(100_000, seed=1, dead_time=0, miscarriage=0.25)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500e6


def test_the_waiting_times_have_their_documented_total():
    cycles = datasets.load("cycles_to_pregnancy")
    assert cycles.smokers.sum() + cycles.non_smokers.sum() == 586


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"women": 0}, "women is 0"),
        ({"women": 2.5}, "whole number"),
        ({"fecundability": 20}, "fecundability is 20.*per cent"),
        ({"fecundability": [0.1, 0.2]}, "fecundability is a column or a list"),
        ({"fecundability": {20: 0.2, 35: -1}}, r"fecundability\[35\] is -1.0"),
        ({"fecundability": {240: 0.2}}, "impossible age, 240"),
        ({"fecundability": {"20-24": 0.2}}, "Cannot read fecundability.index"),
        ({"effectiveness": 95}, "effectiveness is 95"),
        ({"miscarriage": np.nan}, "miscarriage is nan"),
        ({"marriage": 300}, "marriage is 300.*not months"),
        ({"marriage": [20, np.nan, 22]}, r"marriage\[1\] is nan. Give an age in years"),
        ({"sterility": [40, 45]}, "2 ages for 3 women"),
        ({"dead_time": 1.5}, "whole months"),
        ({"dead_time": range(-2, 5)}, "dead_time is -2"),
        ({"dead_time": []}, "Cannot read dead_time"),
    ],
)
def test_bad_input(rules, message):
    with pytest.raises(ValueError, match=message):
        simulate(**{"women": 3, "seed": 1} | rules)


def test_summaries_refuse_a_table_that_has_lost_its_women():
    with pytest.raises(ValueError, match="women cannot be counted"):
        per_woman(simulate(3, seed=1).astype({"woman": int}))
