"""kaplan_meier against published results, lifelines and closed forms."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lifelines import KaplanMeierFitter
from scipy.stats import norm

from demolib import datasets, kaplan_meier
from support import published_cases

pytestmark = pytest.mark.filterwarnings("error::UserWarning:test_survival")

ESTIMATES = ["survival", "lower", "upper"]
LIVES = st.lists(
    st.tuples(st.integers(0, 6), st.integers(1, 6), st.booleans()), min_size=1, max_size=25
)


def by_lifelines(time, event, entry=None):
    with np.errstate():  # lifelines changes NumPy's settings and leaves them so.
        fit = KaplanMeierFitter().fit(time, event, entry=entry)
    return fit.survival_function_.join(fit.confidence_interval_).set_axis(ESTIMATES, axis=1)


def assert_matches_lifelines(time, event, entry=None):
    ours = kaplan_meier(time, event, entry)
    theirs = by_lifelines(time, event, entry).loc[ours.index]
    theirs.loc[theirs.survival == 0, ["lower", "upper"]] = np.nan  # It reports 0 to 0 there.
    np.testing.assert_allclose(ours[ESTIMATES], theirs, rtol=1e-8)


def standard_error(curve):
    """Greenwood's error, read back from the upper limit."""
    log = np.log(curve.survival)
    return curve.survival * log * np.log(np.log(curve.upper) / log) / norm.ppf(0.975)


@pytest.mark.parametrize("case", published_cases("kaplan_meier"))
def test_published_survival_errors_and_median(case):
    inputs, expected, tolerance = case["inputs"], case["expected"], case["tolerance"]
    curve = kaplan_meier(inputs["time"], inputs["event"])
    rows = curve.loc[inputs["at"]]
    found = {
        "survival": rows.survival.tolist(),
        "std_error": standard_error(rows).tolist(),
        "median": curve.index[curve.survival <= 0.5][0],
    }
    for name, value in expected.items():
        assert found[name] == pytest.approx(value, abs=tolerance[name]), name


def test_published_limits_of_gehans_control_group():
    """Stata's listing in Rodríguez, Demographic Methods, the page on Kaplan-Meier."""
    weeks = np.repeat(
        [1, 2, 3, 4, 5, 8, 11, 12, 15, 17, 22, 23], [2, 2, 1, 2, 2, 4, 2, 2, *[1] * 4]
    )
    expected = [
        [21, 2, 0.9048, 0.6700, 0.9753],
        [12, 4, 0.3810, 0.1831, 0.5778],
        [2, 1, 0.0476, 0.0033, 0.1970],
        [1, 1, 0, np.nan, np.nan],
    ]
    curve = kaplan_meier(weeks, np.ones(21))
    assert list(curve.columns) == ["at_risk", "events", *ESTIMATES]
    np.testing.assert_allclose(curve.loc[[1, 8, 22, 23]], expected, atol=5e-5)


@pytest.mark.parametrize(
    ("time", "event", "entry", "at_risk"),
    [
        pytest.param([2, 2, 5, 6], [1, 0, 1, 0], None, 4, id="censored at a death: at risk"),
        pytest.param([2, 4, 5, 6], [1, 0, 1, 0], [0, 0, 0, 2], 3, id="enters at a death: not"),
        pytest.param([2, 2, 5, 6], [0, 1, 1, 0], [2, 0, 0, 0], 3, id="censored on entry: not"),
        pytest.param([0, 2, 3], [1, 1, 0], None, 3, id="death at 0 with no entry: at risk"),
    ],
)
def test_each_tie_is_treated_as_lifelines_treats_it(time, event, entry, at_risk):
    first = min(time)
    assert by_lifelines(time, event, entry).survival[first] == pytest.approx(1 - 1 / at_risk)
    assert kaplan_meier(time, event, entry).at_risk[first] == at_risk
    assert_matches_lifelines(time, event, entry)


def test_a_death_on_entry_is_refused_where_lifelines_charges_it_to_the_others():
    lives = [2, 4, 5, 6], [1, 0, 1, 0], [2, 0, 0, 0]
    assert by_lifelines(*lives).survival[2] == pytest.approx(2 / 3)
    with pytest.raises(ValueError, match="row 0.*never at risk"):
        kaplan_meier(*lives)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("late", [False, True])
def test_tied_lives_match_lifelines(seed, late):
    random = np.random.default_rng(seed)
    entry = random.integers(0, 10, 300)
    time, died = entry + random.integers(1, 12, 300), random.random(300) < 0.6
    assert set(entry) & set(time[died]) & set(time[~died])
    assert_matches_lifelines(time, died, entry if late else None)


@pytest.mark.parametrize("decimals", [1, 3, 4, 12])
def test_a_long_table_matches_lifelines(decimals):
    """Long enough to be worked in several blocks."""
    random = np.random.default_rng(decimals)
    entry = random.uniform(0, 5, 60_000).round(decimals)
    time = (entry + 0.1 + random.exponential(3, 60_000)).round(decimals)
    assert_matches_lifelines(time, random.random(60_000) < 0.6, entry)


@pytest.mark.parametrize("copies", [1, 40_000])
def test_times_that_nearly_tie_are_kept_apart(copies):
    curve = kaplan_meier([1] * copies + [1 + 1e-12, 2], [1] * (copies + 2))
    assert curve.index.tolist() == [1, 1 + 1e-12, 2]
    assert curve.events.tolist() == [copies, 1, 1]


@pytest.mark.parametrize("dtype", ["uint8", "int64", "Int64", "float16", "float32", "object"])
def test_the_type_of_the_numbers_does_not_matter(dtype):
    lives = [2, 3, 3, 250], [1, 1, 0, 0], [0, 0, 1, 2]
    typed = (pd.Series(column, dtype=dtype) for column in lives)
    pd.testing.assert_frame_equal(kaplan_meier(*typed), kaplan_meier(*lives))


@pytest.mark.parametrize("longest", [2047, 2048, 65_535, 65_536, 10**9])
def test_whole_numbers_of_any_size_match_lifelines(longest):
    random = np.random.default_rng(longest)
    time = np.r_[longest, 10, 11, random.integers(10, longest, 500)]
    assert_matches_lifelines(time, random.random(503) < 0.6, random.integers(0, 10, 503))


def test_the_women_of_channing_house_match_lifelines():
    women = datasets.load("channing_house").query("sex == 'female'")
    assert_matches_lifelines(women.exit, women.died, women.entry)


def test_the_men_of_channing_house_fall_to_zero_and_the_advice_mends_it():
    men = datasets.load("channing_house").query("sex == 'male'")
    with pytest.warns(UserWarning, match="at time 781 dies.*later than 782"):
        curve = kaplan_meier(men.exit, men.died, men.entry)
    assert curve.survival[777] == 0.5
    assert (curve.survival.loc[781:] == 0).all()
    assert curve.loc[781:, ["lower", "upper"]].isna().all(axis=None)
    assert curve.events.sum() == 46
    later = men[men.exit > 783]
    assert_matches_lifelines(later.exit, later.died, later.entry.clip(lower=783))


def test_a_gap_is_crossed_level_with_a_warning():
    with pytest.warns(UserWarning, match="between times 2 and 4"):
        curve = kaplan_meier([1, 2, 6, 7], [1, 0, 1, 0], [0, 0, 4, 4])
    assert curve.survival.tolist() == [0.5, 0.5, 0.25, 0.25]


def test_an_entry_as_the_last_person_leaves_is_no_gap_but_cannot_undo_a_death():
    assert kaplan_meier([2, 5], [0, 1], [0, 2]).survival.tolist() == [1, 0]
    with pytest.warns(UserWarning, match="at time 2 dies"):
        assert kaplan_meier([2, 5], [1, 0], [0, 2]).survival.tolist() == [0, 0]


def test_without_deaths_survival_and_its_limits_are_one():
    assert (kaplan_meier([1, 2], [0, 0])[ESTIMATES] == 1).all(axis=None)


@given(st.lists(st.integers(0, 20), min_size=2, max_size=40))
def test_complete_lives_give_the_share_alive_and_the_binomial_error(times):
    curve = kaplan_meier(times, [1] * len(times)).iloc[:-1]
    alive = np.array([np.mean(np.array(times) > t) for t in curve.index])
    np.testing.assert_allclose(curve.survival, alive)
    np.testing.assert_allclose(standard_error(curve), np.sqrt(alive * (1 - alive) / len(times)))


@given(LIVES)
def test_counts_follow_the_definition(lives):
    entry, stay, died = map(np.array, zip(*lives, strict=True))
    time = entry + stay
    with warnings.catch_warnings(record=True, action="always") as caught:
        curve = kaplan_meier(time, died, entry)
    gap = any(not any((entry < t) & (t < time)) for t in np.arange(min(entry) + 0.5, max(time)))
    assert bool(caught) == (gap or any(curve.survival.iloc[:-1] == 0))
    assert curve.index.tolist() == sorted(set(time))
    assert curve.at_risk.tolist() == [sum((entry < t) & (t <= time)) for t in curve.index]
    assert curve.events.tolist() == [sum(died & (time == t)) for t in curve.index]
    known = curve.dropna()
    assert ((known.lower <= known.survival) & (known.survival <= known.upper)).all()


@given(st.lists(st.tuples(st.integers(2, 12), st.booleans()), min_size=1, max_size=25))
def test_cutting_each_life_in_two_changes_nothing(lives):
    time, died = map(np.array, zip(*lives, strict=True))
    whole, cut = kaplan_meier(time, died), time // 2
    halves = kaplan_meier(np.r_[cut, time], np.r_[0 * died, died], np.r_[0 * cut, cut])
    pd.testing.assert_frame_equal(halves.loc[whole.index], whole)


def test_the_input_is_left_as_it_was():
    lives = np.array([[5.0, 3, 4], [1, 1, 0], [2, 0, 1]])
    before = lives.copy()
    kaplan_meier(*lives)
    np.testing.assert_array_equal(lives, before)


@pytest.mark.parametrize(
    ("lives", "message"),
    [
        (([], []), "time must be one column"),
        ((3, 1), "time must be one column"),
        (([1, 2], [1]), "time has 2 values and event has 1"),
        (([1, np.nan], [1, 0]), "time is nan in row 1"),
        (([1, np.inf], [1, 0]), "time is inf in row 1"),
        (([1, -2], [1, 0]), "time is -2 in row 1"),
        (([1, "85+"], [1, 0]), r"time is 85\+ in row 1"),
        (([1, np.nan], [1, 0], [0, 0]), "time is nan in row 1"),
        (([1, 2], [1, 0], [-1, 0]), "entry is -1 in row 0"),
        (([1, 2], [1, 2]), "event is 2 in row 1"),
        (([1, 2], pd.Series([True, None], dtype="boolean")), "event is <NA> in row 1"),
        (([1, 2], [1, 0], [0, None]), "entry is None in row 1"),
        ((pd.Series({"a": 5, "b": 2}), [1, 0], [0, 3]), "entry is 3 in row b.*after the exit"),
        (([1, 2], [0, 0], [1, 2]), "nobody is at risk"),
        ((pd.Series([1, 2]), pd.Series([1, 0], [1, 0])), "different row labels"),
        ((pd.to_datetime(["2020-01-01"]), [1]), "time holds dates"),
        ((pd.Series(pd.to_datetime(["2020-01-01"], utc=True)), [1]), "time holds dates"),
    ],
)
def test_bad_input_is_named(lives, message):
    with pytest.raises(ValueError, match=message):
        kaplan_meier(*lives)


def test_a_fraction_after_many_whole_times_is_kept_apart():
    curve = kaplan_meier([2.0] * 299 + [2.5], [1] * 300)
    assert curve.events.to_dict() == {2.0: 299, 2.5: 1}
