import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import bachi, datasets, myers, un_accuracy, whipple
from demolib.structure import heaping
from support import published_cases

INDICES = [whipple, myers, bachi]
AGES = np.arange(100)
CENSUS = pd.Series(np.random.default_rng(1).integers(500, 900, 100) * (1 + (AGES % 5 == 0)))
FIVES = CENSUS.groupby(AGES // 5 * 5).sum()
counts = st.lists(st.integers(1, 10**6), min_size=100, max_size=100).map(pd.Series)
seeded = settings(max_examples=25, derandomize=True, deadline=None)


@pytest.mark.parametrize(
    "case", [case for index in INDICES for case in published_cases(index.__name__)]
)
def test_published_indices(case):
    inputs, index = case["inputs"], getattr(heaping, case["kind"])
    pop = pd.Series(inputs["population"], inputs["age"])
    expected = pytest.approx(case["expected"]["index"], abs=case["tolerance"]["index"])
    assert index(pop, ages=inputs["age_range"]) == expected
    assert index(pop) == expected


@pytest.mark.parametrize("case", published_cases("un_accuracy"))
def test_published_un_index(case):
    inputs, expected = case["inputs"], case["expected"]
    sexes = [pd.Series(inputs[sex], inputs["age"]) for sex in ("male", "female")]
    parts = ("sex_ratio_score", "age_ratio_score_male", "age_ratio_score_female")
    assert un_accuracy(*sexes) == pytest.approx(expected["index"], abs=0.001)
    assert list(heaping.un_scores(*sexes)) == pytest.approx([expected[p] for p in parts], abs=0.001)


def test_avdeevs_myers_table():
    sums = datasets.load("example_final_digits")
    # Any population with these two columns of sums will do: put everyone at ages 10 to 29.
    pop = pd.Series([*(sums.ages_10_79 - sums.ages_20_89), *sums.ages_20_89], range(10, 30))
    pop = pop.reindex(AGES, fill_value=0)
    printed = [12.18, 8.83, 10.18, 9.27, 9.75, 11.34, 10.0, 9.52, 10.14, 8.8]
    assert list(heaping.myers_shares(pop)) == pytest.approx(printed, abs=0.005)
    assert myers(pop) == pytest.approx(3.83, abs=0.005)


def test_avdeevs_kyrgyzstan():
    kyrgyz = datasets.load("kyrgyzstan_1926").set_index("age")
    # His sums have 13 terms. We add the step from 65-69 to 70-74, between his printed ratios.
    printed = [(179.02 + 112.24 - 99.00) / 14, 154.97 / 13, 167.56 / 13]
    assert list(heaping.un_scores(kyrgyz.male, kyrgyz.female)) == pytest.approx(printed, abs=0.001)


def test_rodriguezs_philippines():
    pop = datasets.load("philippines_1990").set_index("age").population
    assert pop.sum() == 60_556_094
    assert myers(pop, ages=(0, 99)) == pytest.approx(1.927535, abs=1e-6)


@seeded
@given(st.floats(0, 10))
def test_a_straight_line_shows_no_heaping(slope):
    line = pd.Series(1000 - slope * AGES)
    assert whipple(line) == pytest.approx(100)
    assert myers(line) == pytest.approx(0, abs=1e-9)
    assert myers(line, ages=(23, 62)) == pytest.approx(0, abs=1e-9)
    assert bachi(line) < 0.05  # a mean of two shares is not quite exact on a slope
    assert un_accuracy(1.05 * line, line) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("digit", range(10))
def test_everyone_at_one_digit(digit):
    pop = pd.Series(1.0 * (digit == AGES % 10))
    assert whipple(pop) == (500 if digit % 5 == 0 else 0)
    assert myers(pop) == bachi(pop) == bachi(pop, ages=(20, 54)) == 90
    assert heaping.myers_shares(pop, ages=(13, 52))[digit] == 100
    assert heaping.bachi_shares(pop)[digit] == 100


@seeded
@given(st.floats(0, 1))
def test_a_share_who_round_to_the_nearest_five(share):
    pop = pd.Series(1 - share + 5 * share * (AGES % 5 == 0))
    assert whipple(pop) == pytest.approx(100 + 400 * share)
    assert [myers(pop), bachi(pop)] == pytest.approx([80 * share] * 2, abs=1e-9)


@seeded
@given(counts)
def test_myers_adds_up_ten_ranges(pop):
    blend = pd.concat(pop.loc[start : start + 69] for start in range(10, 20))
    shares = 100 * blend.groupby(blend.index % 10).sum() / blend.sum()
    assert list(heaping.myers_shares(pop)) == pytest.approx(list(shares))


@pytest.mark.parametrize("index", INDICES)
@pytest.mark.parametrize(
    "pop",
    [
        CENSUS.rename({99: "99+"}),
        CENSUS.loc[:90],
        CENSUS.set_axis(AGES.astype(float)),
        CENSUS.iloc[::-1] / 1000,
        CENSUS.to_dict(),
        CENSUS.astype("Int64"),
        CENSUS.where(AGES < 95),
        pd.concat([CENSUS.loc[:89], FIVES.loc[90:]]),
        pd.concat([FIVES.loc[:5], CENSUS.loc[10:89], pd.Series({"90-99": 7, "100 et +": 1})]),
    ],
)
def test_a_census_as_people_have_it(index, pop):
    assert index(pop) == pytest.approx(index(CENSUS))


def test_only_the_ages_used_need_be_single():
    assert whipple(CENSUS.loc[23:62]) == whipple(CENSUS)
    assert whipple(pd.concat([CENSUS.loc[:64], FIVES.loc[65:]])) == whipple(CENSUS)
    assert myers(CENSUS.loc[:80], ages=(10, 79)) == myers(CENSUS, ages=(10, 79))


@pytest.mark.parametrize(
    "male",
    [
        CENSUS,
        CENSUS.loc[:74],
        FIVES.loc[:70],
        FIVES.loc[:75].rename({75: "75+"}),
        FIVES.rename(lambda age: f"{age}-{age + 4}").iloc[::-1],
        pd.concat([pd.Series({0: CENSUS[0], 1: CENSUS.loc[1:4].sum()}), FIVES.loc[5:]]),
        pd.concat([CENSUS.loc[:29], FIVES.loc[30:]]).rename(float),
    ],
)
def test_the_un_index_groups_ages_itself(male):
    female = FIVES + 100
    assert un_accuracy(male, female) == pytest.approx(un_accuracy(FIVES, female))


@pytest.mark.parametrize(
    ("index", "pop", "ages", "message"),
    [
        (whipple, CENSUS, (25, 60), r"bias.*ages=\(23, 62\)"),
        (whipple, CENSUS, (25, 64), "bias"),
        (myers, CENSUS, (10, 90), r"bias.*ages=\(10, 89\)"),
        (myers, CENSUS, (10, 19), r"bias.*ages=\(10, 29\)"),
        (bachi, CENSUS, (23, 72), r"bias.*ages=\(23, 67\)"),
        (whipple, CENSUS, (62, 23), "two numbers, in order"),
        (whipple, CENSUS, 23, "ages is 23. Give two numbers"),
        (myers, CENSUS, (10.5, 89.5), r"ages\[0\] is 10.5. Give a whole number"),
        (whipple, FIVES, (23, 62), "single years.*20 straight to 25.*un_accuracy"),
        (myers, CENSUS.loc[:85], (10, 89), r"open group 85\+.*ages=\(10, 79\)"),
        (myers, CENSUS.loc[:80], (11, 80), r"open group 80\+"),
        (bachi, CENSUS.loc[:77].rename({77: "77+"}), (23, 77), r"77\+.*ages=\(23, 67\)"),
        (whipple, CENSUS.drop([63, 64]), (23, 62), "62 straight to 65"),
        (whipple, CENSUS.drop(41), (23, 62), "40 straight to 42"),
        (whipple, CENSUS.loc[30:], (23, 62), "no row for age 23"),
        (whipple, CENSUS.loc[:9], (23, 62), "Is age its index"),
        (whipple, CENSUS.where(AGES != 40), (23, 62), "missing at age 40"),
        (whipple, -CENSUS, (23, 62), "at age 23.*not negative"),
        (whipple, 0 * CENSUS, (23, 62), "nobody"),
        (whipple, pd.concat([CENSUS, CENSUS]), (23, 62), "one year and one sex"),
        (whipple, CENSUS.rename({30: "30-34"}), (23, 62), "overlaps"),
        (whipple, CENSUS.to_frame(), (23, 62), "one column"),
        (whipple, list(CENSUS), (23, 62), "has no ages"),
        (whipple, CENSUS.iloc[:0], (23, 62), "empty"),
    ],
)
def test_errors_name_the_cause(index, pop, ages, message):
    with pytest.raises(ValueError, match=message):
        index(pop, ages=ages)


@pytest.mark.parametrize(
    ("female", "message"),
    [
        (FIVES.loc[:70].rename({70: "70+"}), "age 70 is open"),
        (CENSUS.loc[:70], "age 70 is open"),
        (FIVES.loc[:65], "no row for age 70"),
        (FIVES.loc[5:], "no row for age 0"),
        (FIVES.drop(35), "In female, the group at age 30 is open or too wide"),
        (CENSUS.drop(41), "gap: age 41"),
        (FIVES.where(FIVES.index != 60, 0), "nobody aged 60-64"),
    ],
)
def test_un_errors_name_the_cause(female, message):
    with pytest.raises(ValueError, match=message):
        un_accuracy(FIVES, female)
