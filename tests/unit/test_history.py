"""The historical tables, against what their authors and first readers published."""

import pytest

from demolib import datasets


def test_arbuthnots_boys_lead_in_each_of_82_years():
    london = datasets.load("arbuthnot")
    assert london.year.tolist() == list(range(1629, 1711))
    assert (london.boys > london.girls).all()


def test_londons_burials_are_those_that_graunt_and_petty_quote():
    london = datasets.load("arbuthnot").set_index("year")
    assert london.burials.loc[[1636, 1684, 1685]].tolist() == [23_359, 23_202, 23_222]
    christened = london.boys + london.girls
    assert christened.loc[[1636, 1684, 1685]].tolist() == [9522, 14_702, 14_730]


def test_graunts_deaths_leave_his_survivors():
    graunt = datasets.load("graunt")
    assert (100 - graunt.deaths.cumsum()).tolist() == [64, 40, 25, 16, 10, 6, 3, 1, 0]
    assert (graunt.age + graunt.width).tolist()[:-1] == graunt.age.tolist()[1:]


def test_halleys_town_has_34_000_people():
    assert datasets.load("halley").people.sum() + 107 == pytest.approx(34_000, abs=1)


def test_ulpians_rule_for_the_forties():
    forties = datasets.load("ulpian").query("40 <= age < 50")
    assert (forties.age + forties.years).tolist() == [59] * 10
