import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cityblock

from demolib import datasets, structure

AGES = range(0, 105, 5)
pyramids = st.lists(st.integers(1, 10**6), min_size=21, max_size=21).map(
    lambda counts: pd.Series(counts, AGES)
)
quick = settings(max_examples=40, derandomize=True, deadline=None)


def flat(last=100):
    """One person per year of age up to ``last``, and an empty open group."""
    return pd.Series([1] * last + [0])


def test_a_rectangle_has_indices_that_can_be_counted():
    found = structure.indices(male=1.05 * flat(), female=flat())
    assert found.to_dict() == pytest.approx(
        {
            "sex_ratio": 1.05,
            "mean_age": 50,
            "median_age": 50,
            "young_dependency": 15 / 50,
            "old_dependency": 35 / 50,
            "dependency": 1,
            "child_woman_ratio": 2.05 * 5 / 35,
            "billeter": (15 - 50) / 35,
        }
    )


def test_a_triangle_has_its_mean_at_a_third_and_its_median_at_one_less_root_half():
    people = pd.Series([*(90 - np.arange(90) - 0.5), 0])
    assert structure.mean_age(people) == pytest.approx(30, abs=0.002)
    assert structure.median_age(people) == pytest.approx(90 * (1 - 0.5**0.5), abs=0.002)


@pytest.mark.parametrize(
    ("counts", "young", "old"),
    [
        ([6_555_559, 10_143_115, 1_078_338], 64.6, 10.6),
        ([6_356_119, 10_382_160, 1_238_236], 61.2, 11.9),
        ([12_911_678, 20_525_275, 2_316_574], 62.9, 11.3),
    ],
)
def test_avdeevs_dependency_ratios_for_france_in_1851(counts, young, old):
    # Only three groups are printed. How each is split does not affect these two ratios.
    under_20, working, over = counts
    split = [under_20 / 3] * 3 + [working / 2] * 2 + [over]
    people = pd.Series(split, ["0-4", "5-14", "15-19", "20-49", "50-64", "65+"])
    found = 100 * structure.indices(male=people, female=people, working=(20, 65), open_age=72)
    assert [found.young_dependency, found.old_dependency] == pytest.approx([young, old], abs=0.05)


def test_the_printed_margins_for_france_in_1962():
    france = datasets.load("france_1962_ages").set_index("age")
    broad = structure.regroup(france.men + france.women, [0, 20, 60])
    assert broad.tolist() == [33_136, 49_779, 17_085]
    found = structure.indices(male=france.men, female=france.women)
    assert found.sex_ratio == pytest.approx(0.945, abs=0.0005)


def test_the_median_and_mean_agree_with_those_of_individuals():
    ages = np.random.default_rng(1).gamma(3, 10, 200_000).clip(max=109)
    people = pd.Series(np.bincount(ages.astype(int)))
    assert structure.median_age(people) == pytest.approx(np.median(ages), abs=0.02)
    assert structure.mean_age(people) == pytest.approx(ages.mean(), abs=0.02)


def test_labels_are_matched_by_age_in_any_order():
    people = {"60 et +": 10, "0-19": 40, "20-59": 50}
    assert structure.median_age(people) == 28
    assert structure.regroup(people, [60, 20]).to_dict() == {20: 50, 60: 10}
    assert structure.compare(people, {0: 4, 20: 5, 60: 1}).tolist() == pytest.approx([0, 0, 0])


def test_the_three_distances_by_hand():
    found = structure.compare({0: 50, 20: 40, 60: 10}, {0: 25, 20: 50, 60: 25})
    szalay = np.sqrt(((1 / 3) ** 2 + (1 / 9) ** 2 + (3 / 7) ** 2) / 3)
    assert found.tolist() == pytest.approx([0.25, (1 + 0.2 + 0.6) / 6, szalay])


def test_populations_with_no_age_in_common_are_as_far_apart_as_can_be():
    found = structure.compare({0: 5, 20: 0, 60: 0}, {0: 0, 20: 3, 60: 0})
    assert found.tolist() == [1, np.inf, 1]


@quick
@given(pyramids, pyramids)
def test_distances_ignore_size_and_merging_groups_hides_dissimilarity(a, b):
    found, back = structure.compare(a, b), structure.compare(7 * b, a)
    assert found.dissimilarity == pytest.approx(cityblock(a / a.sum(), b / b.sum()) / 2)
    assert [back.dissimilarity, back.szalay] == pytest.approx([found.dissimilarity, found.szalay])
    broad = structure.compare(*(structure.regroup(x, [0, 15, 65]) for x in (a, b)))
    assert broad.dissimilarity <= found.dissimilarity + 1e-12


@quick
@given(pyramids)
def test_splitting_groups_evenly_moves_neither_mean_nor_median(people):
    people[100] = 0
    single = (people / 5).reindex(range(101), method="ffill")
    assert structure.mean_age(single) == pytest.approx(structure.mean_age(people))
    assert structure.median_age(single) == pytest.approx(structure.median_age(people))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: structure.regroup({0: 1, 20: 1}, [0, 15]), "No age group starts at 15"),
        (lambda: structure.regroup(flat(), []), "starts is empty"),
        (lambda: structure.mean_age({0: 9, 65: 1}), r"65\+.*open_age=75"),
        (lambda: structure.mean_age({0: 9, 65: 1}, open_age=10), "at least 65"),
        (lambda: structure.median_age({0: 1, 20: 2}), r"open group, 20\+"),
        (lambda: structure.median_age({0: 0, 20: 0}), "population is 0 in every row"),
        (lambda: structure.median_age(flat().to_frame()), "population is a whole table"),
        (lambda: structure.compare(flat(), flat(90)), "age 91 in only one"),
        (lambda: structure.indices(male=flat(), female=flat(), working=(65, 15)), "that order"),
        (
            lambda: structure.indices(male=flat(), female=flat() * (flat().index < 15)),
            "no women aged 15-49",
        ),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
