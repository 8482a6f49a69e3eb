"""The data behind the country profile, and the lesson's own code for every country."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest

from demolib import datasets, life_expectancy, life_table, net_reproduction, total_fertility
from demolib.data import profile
from demolib.exercises import answer_key, checking
from demolib.figures import display, mode
from demolib.teaching import course, solutions
from support import ROOT, stored_key

CELLS = course.read(ROOT / "lessons/country-profile.ipynb").cells
LOAD = cache(datasets.load)
CODES = [codes.split()[1] for codes in datasets.load("countries").codes]
PUBLISHED_E0 = datasets.load("wpp_life_expectancy")

AWKWARD = {
    "Saint-Siège": "no rates of its own, and empty age groups",
    "Tokelau": "two thousand people, and stand-in mortality",
    "Somalie": "stand-in mortality at a high level",
    "QAT": "a pyramid of male migrants",
    "coree du sud": "the fastest intrinsic decline",
    "Cambodge": "catastrophes in its history",
    "Saint Vincent and the Grenadines": "a long name",
    356: "more than a billion people",
}


@pytest.fixture(autouse=True)
def read_each_dataset_once(monkeypatch):
    monkeypatch.setattr(datasets, "load", lambda name: LOAD(name).copy())


def run(cells, country):
    """Run the lesson's code with another country, and return its variables."""
    variables = {}
    for cell in cells:
        if cell.cell_type == "code":
            code = re.sub(r"^COUNTRY = .*", lambda _: f"COUNTRY = {country!r}", cell.source)
            exec(code, variables)
    assert variables["COUNTRY"] == country
    return variables


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("code", CODES)
def test_the_calculation_runs_for_every_country(code, capsys):
    # What follows this cell is the same for every country.
    end = next(i for i, cell in enumerate(CELLS) if "whichever country you chose" in cell.source)
    found = run([cell for cell in CELLS[:end] if not solutions.tagged(cell, "hide-input")], code)
    printed = capsys.readouterr().out
    assert f"({code})" in printed and not re.search(r"\b(nan|inf)\b", printed)
    gap = found["in_2050"].loc["Population, thousands"]
    gap = 100 * (gap["Changing rates"] / gap["UN, with migration"] - 1)
    told = f"our population for 2050 is {gap:+.0f} % from the UN's"
    assert (told in " ".join(printed.split())) == (abs(gap) >= 3)
    assert ("STAND-IN" in printed) == (found["data"].country.key not in with_own_rates())

    asfr, Lx, r = found["asfr"], found["Lx"].female, found["r"]
    assert found["nrr"] == pytest.approx(net_reproduction(asfr, Lx))
    assert 23 < np.log(found["nrr"]) / r < 35
    assert np.log(found["growth"]) / 5 == pytest.approx(r, abs=2e-4)
    assert 2.04 < found["tfr"] / found["nrr"] < 3
    for path in found["futures"].values():
        assert path.shape == (7 * 21, 2) and (path >= 0).all(axis=None)
        assert path.loc[2020].equals(found["people"].astype(path.female.dtype))

    # The stable equivalent is also the ratio of reproductive values, from the eigenvectors.
    roots, right = np.linalg.eig(found["A"])
    value = np.linalg.eig(found["A"].T)
    shape, weights = right[:, abs(roots).argmax()], value[1][:, abs(value[0]).argmax()]
    expected = (weights @ found["women"]) / (weights @ shape) * shape.sum()
    assert found["Q"] == pytest.approx(expected.real, rel=1e-6)


@cache
def with_own_rates():
    return set(datasets.load("wpp_mortality").country)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("country", AWKWARD)
def test_figures_and_exercises_follow_a_change_of_country(country, monkeypatch):
    monkeypatch.setenv(mode.VARIABLE, mode.READER)
    figures = []
    drawn = display.figure_html

    def record(figure, caption, alt):
        figures.append((caption, alt))
        return drawn(figure, caption, alt)

    monkeypatch.setattr(display, "figure_html", record)
    monkeypatch.setattr("demolib.figures.sliders.figure_html", record)
    variables = run(CELLS, country)

    data = variables["data"]
    assert len(figures) == 7 and not re.search(r"\b(nan|inf|Madagascar)\b", str(figures))
    assert all(caption.startswith(data.country.english) for caption, _ in figures[:6])
    flagged = sum("STAND-IN" in caption for caption, _ in figures)
    assert flagged == {0: 0, 1: 4, 2: 5}[len(data.stand_ins)]

    answers = {}
    for cell in CELLS:
        if solutions.tagged(cell, "solution"):
            code = [*solutions.code_blocks(cell.source), solutions.key_code(cell.source)]
            key = {"key": lambda *args, **more: answers.update(answer_key.key(*args, **more))}
            exec("\n".join(code), variables | key)
    stored = stored_key("country-profile")
    assert list(answers) == list(stored)
    assert all(checking.judge(stored[i], answers[i]["value"]) for i in stored)


def test_life_expectancy_is_the_one_that_the_un_publishes():
    """Within two weeks from a country's own rates, and exactly from a stand-in."""
    for (country, year), rows in PUBLISHED_E0.groupby(["country", "year"]):
        data = profile.read(country)
        for row in rows.itertuples():
            ours = life_expectancy(data.mortality.loc[year][row.sex], sex=row.sex)
            assert ours == pytest.approx(row.e0, abs=1e-6 if data.stand_ins else 0.035), country


def test_total_fertility_is_the_one_that_the_un_publishes():
    """In 2022, before it was scaled."""
    rows = datasets.load("wpp_fertility").set_index(["country", "year"]).sort_index()
    for row in datasets.load("wpp_total_fertility").itertuples():
        rates = rows.loc[row.country, row.year].set_index("age")
        rates = rates.asfr / rates.scale
        assert total_fertility(rates) == pytest.approx(row.tfr, abs=0.02), row.country


def test_a_stand_in_comes_near_the_rates_of_a_country_that_is_left_out():
    rates = datasets.load("wpp_mortality").query("sex == 'female' and 2020 <= year <= 2050")
    rates = rates.pivot(index=["year", "age"], columns="country", values="mx")
    errors = []
    for country in rates.columns[::4]:
        true = life_table(rates[country].loc[2020], sex="female")
        model = profile.stand_in(rates.drop(columns=country), true.ex[0], "female")
        fitted = life_table(model.loc[2020], sex="female")
        later = [life_expectancy(mx.loc[2050], sex="female") for mx in (model, rates[country])]
        errors.append([fitted.lx[30] / true.lx[30] - 1, later[0] - later[1]])
    to_30, in_2050 = pd.DataFrame(errors).abs().median()
    assert to_30 < 0.01 and in_2050 < 1


@pytest.mark.parametrize("e0", [0.72, 720, np.nan])
def test_a_stand_in_needs_a_human_life_expectancy(e0):
    with pytest.raises(ValueError, match="from 20 to 100 years"):
        profile.stand_in(pd.DataFrame({"A": {(2020, 0): 0.01}}), e0, "female")


def test_each_reading_is_fresh_and_names_its_lookalikes():
    first = profile.read("Niger")
    for table in (first.population, first.mortality, first.fertility):
        table.iloc[:] = 0
    again = profile.read("Niger")
    assert all(t.any(axis=None) for t in (again.population, again.mortality, again.fertility))
    assert again.notes == ("Not to be confused with Nigeria (NGA).",)
