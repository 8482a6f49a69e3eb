import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from demolib import datasets, life_expectancy, life_table
from demolib.mortality import causes
from support import published_cases

ABRIDGED = [0, 1, *range(5, 45, 5)]
NAMES = ["heart", "cancer", "other"]


def constant(values, ages=range(20, 60)):
    return pd.DataFrame(dict(zip(NAMES, values, strict=True)), index=ages)


RATES = constant([0.02, 0.01, 0.05])
TABLE = life_table(mx=RATES.sum(axis=1))
any_rates = arrays(float, (len(ABRIDGED), 3), elements=st.floats(1e-5, 0.1)).map(
    lambda values: pd.DataFrame(values, ABRIDGED, NAMES)
)


@pytest.fixture(scope="module")
def men():
    data = datasets.load("denmark_causes").query("sex == 'male'").set_index(["period", "age"])
    return data.drop(columns=["sex", "deaths", "exposure"])


@pytest.mark.parametrize("case", published_cases("arriaga"))
def test_published_decomposition(case):
    inputs = case["inputs"]
    a, b = (
        pd.DataFrame({"lx": inputs[f"lx_{t}"], "ex": inputs[f"ex_{t}"]}, inputs["age"])
        for t in "ab"
    )
    expected, tolerance = case["expected"]["contribution"], case["tolerance"]["contribution"]
    found = causes.arriaga(a, b.assign(lx=100_000 * b.lx))
    assert found.tolist() == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("ages", [range(20, 60), ABRIDGED, [0]])
def test_constant_hazards_share_deaths_and_give_a_gain_in_closed_form(ages):
    rates = constant([0.02, 0.01, 0.05], ages)
    assert causes.decrements(rates).sum().tolist() == pytest.approx([25_000, 12_500, 62_500])
    for cause, cut, left in [("heart", 1, 0.06), ("heart", 0.5, 0.07), (NAMES[:2], 1, 0.05)]:
        assert causes.deleted_table(rates, cause, cut=cut).ex.iloc[0] == pytest.approx(1 / left)


@pytest.mark.parametrize("later", [[0.01, 0.015, 0.025], [0.01, 0.02, 0.05]])
def test_constant_hazards_decompose_in_closed_form_even_with_no_gap(later):
    expected = (RATES.iloc[0] - later) / (0.08 * sum(later))
    found = causes.decompose(RATES, constant(later)).sum()
    assert found.tolist() == pytest.approx(expected.tolist(), abs=1e-10)


def test_constant_hazards_decompose_by_age_in_closed_form():
    ages = np.arange(20, 100, 5)
    a, b = (life_table(mx=pd.Series(m, ages)) for m in (0.04, 0.02))
    alive = (np.exp(-0.04 * (ages - 20)) + np.exp(-0.02 * (ages - 20))) / 2
    assert causes.arriaga(a, b).tolist() == pytest.approx(-25 * np.diff([*alive, 0]))


def test_deletion_agrees_with_chiangs_method_on_single_years(men):
    rates = men.loc[1983]
    kept = 1 - rates.cardiac / rates.sum(axis=1)
    survival = (1 - life_table(mx=rates.sum(axis=1), sex="male").qx) ** kept
    found = causes.deleted_table(rates, "cardiac", sex="male").lx.loc[90]
    assert found == pytest.approx(100_000 * survival.loc[:89].prod(), rel=2e-3)


def test_it_agrees_with_the_usual_rule_where_that_is_defined(men):
    old, new = men.loc[1943], men.loc[1983]
    by_age = causes.arriaga(*(life_table(mx=r.sum(axis=1), sex="male") for r in (old, new)))
    usual = (old - new).mul(by_age / (old - new).sum(axis=1), axis=0)
    error = (causes.decompose(old, new, sex="male") - usual).abs()
    assert error.loc[1:].max().max() < 1e-10
    assert error.loc[0].max() < 1e-3


# At age 0 the usual rule also picks up the move in a0, which is worth about 2.7 m0², or 0.6 %.
@pytest.mark.parametrize(("age", "tolerance"), [(0, 1e-2), (53, 1e-5), (90, 1e-5)])
def test_an_exchange_at_an_equal_rate_is_the_limit_of_the_usual_rule(men, age, tolerance):
    old, new = men.loc[1943], men.loc[1983].copy()
    new.loc[age] *= old.loc[age].sum() / new.loc[age].sum()
    nearly = new.copy()
    nearly.loc[age, "cancer"] += 1e-7
    by_age = causes.arriaga(*(life_table(mx=r.sum(axis=1)) for r in (old, nearly)))
    limit = (old - new).loc[age] * by_age.loc[age] / -1e-7
    found = causes.decompose(old, new).loc[age]
    assert found.sum() == pytest.approx(0, abs=1e-12)
    assert found.tolist() == pytest.approx(limit.tolist(), rel=tolerance)


@given(any_rates, any_rates, st.sets(st.sampled_from(ABRIDGED)), st.sampled_from(ABRIDGED))
def test_contributions_add_up_and_change_sign_with_the_order(first, second, exchanged, same):
    for age in exchanged:
        second.loc[age] = np.roll(first.loc[age], 1)
    second.loc[same] = first.loc[same]
    parts = causes.decompose(first, second, sex="female")
    before, after = (life_expectancy(r.sum(axis=1), sex="female") for r in (first, second))
    assert parts.to_numpy().sum() == pytest.approx(after - before, rel=1e-9, abs=1e-8)
    reverse = causes.decompose(second, first, sex="female")
    np.testing.assert_allclose(parts, -reverse, rtol=1e-8, atol=1e-8)


@given(any_rates)
def test_everyone_dies_of_one_cause(rates):
    assert causes.decrements(rates).to_numpy().sum() == pytest.approx(100_000)


def test_an_age_with_no_deaths_contributes_nothing():
    first, second = RATES.copy(), RATES / 2
    first.loc[30] = second.loc[30] = 0
    assert causes.decrements(first).loc[30].tolist() == [0, 0, 0]
    assert causes.decompose(first, second).loc[30].tolist() == [0, 0, 0]


def test_ages_and_causes_are_matched_by_name():
    later = constant([0.01, 0.015, 0.025]).mul(np.linspace(1, 2, 40), axis=0)
    shuffled = causes.decompose(RATES, later.iloc[::-1, ::-1])
    pd.testing.assert_frame_equal(shuffled, causes.decompose(RATES, later))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: causes.decrements(RATES.heart), "a column a cause"),
        (lambda: causes.decrements(RATES.assign(total=0.08)), "'total', which would be counted"),
        (lambda: causes.decrements(RATES[["heart", "heart"]]), "two columns called 'heart'"),
        (lambda: causes.decrements(RATES.assign(other=-1)), r"rates\['other'\] is -1 at age 20"),
        (lambda: causes.deleted_table(RATES, "hart"), "cause is 'hart'. Choose one of"),
        (
            lambda: causes.deleted_table(RATES, "heart", cut=50),
            "cut is 50. Give one number from 0 to 1",
        ),
        (lambda: causes.deleted_table(RATES, NAMES), "nobody would die at ages 59 and over"),
        (
            lambda: causes.decompose(RATES, RATES.loc[21:]),
            "A group starts at age 20 in only one of first and second",
        ),
        (
            lambda: causes.decompose(RATES[NAMES[:2]], RATES),
            "The cause 'other' is in only one of first and second",
        ),
        (lambda: causes.arriaga(RATES, TABLE), "first must be a life table"),
        (lambda: causes.arriaga(TABLE, TABLE.assign(lx=0)), "second.lx is 0 at age 20"),
        (lambda: causes.arriaga(TABLE, TABLE.assign(lx=TABLE.index)), "lx rises at age 21"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
