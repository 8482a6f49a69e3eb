"""The course's figures against the UN's own tables of 2024, which are kept beside the checkout."""

import numpy as np
import pandas as pd
import pytest

from demolib import datasets, life_table
from demolib.data import countries, profile
from demolib.dynamics import outlook
from support import ROOT

REFERENCE = ROOT.parent / "shared/reference"
pytestmark = pytest.mark.skipif(not REFERENCE.exists(), reason="needs ../shared/reference")


def reference(name):
    places = pd.read_csv(REFERENCE / "wpp2024_locations.csv").set_index("code")
    rows = pd.read_csv(REFERENCE / f"wpp2024_{name}.csv.gz")
    return rows.assign(country=rows.code.map(places.country)).dropna(subset="country")


@pytest.fixture(scope="module")
def gaps():
    """Our total fertility minus the UN's, by country and year."""
    ours = 5 * datasets.load("wpp_fertility").pivot_table("asfr", "country", "year", "sum")
    return (ours - reference("indicators_annual").pivot_table("tfr", "country", "year")).dropna(
        how="all"
    )


def test_total_fertility_is_as_near_as_the_data_page_says(gaps):
    size = datasets.load("wpp_population").query("year == 2020").groupby("country").population.sum()
    errors = gaps[size[gaps.index] > 100_000].abs()
    assert len(errors) == 200
    assert list(errors.index[errors[2020] > 0.2]) == ["Afghanistan", "French Guiana", "Guadeloupe"]
    assert errors[2050].max() <= 0.2
    assert errors[[2020, 2050]].median().round(2).tolist() == [0.01, 0.01]
    assert round((errors.loc[:, :1999] > 0.2).mean(axis=None), 2) == 0.06


def test_a_profile_that_misses_says_by_how_much(gaps):
    missed = gaps[2020][gaps[2020].abs() > 0.2].round(1)
    assert missed.rename(lambda key: countries.find(key).code).to_dict() == profile.FERTILITY_GAPS
    assert gaps[2050].abs().max() <= 0.2
    assert "2020 is -0.3 children per woman" in profile.read("Afghanistan").notes[0]


def test_niger_in_2050_and_the_philippines_below_replacement():
    assert abs(outlook.gap(profile.read("Niger"))) < 0.03
    assert 5 * profile.read("Philippines").fertility[2020].sum() == pytest.approx(2.08, abs=0.03)


def test_stand_ins_keep_the_sexes_in_order_and_state_their_error():
    """The UN's rates for 2020 are taken as the mean of those for 2015-20 and 2020-25."""

    def risks(mx):
        tables = [life_table(mx[sex], sex=sex) for sex in ("female", "male")]
        return np.mean([[t.qx[0], 1 - t.lx[60] / t.lx[15]] for t in tables], axis=0)

    un = reference("mx_5y").query("period in (2015, 2020)").drop(columns=["code", "period"])
    un, own = un.groupby(["country", "sex"]).mean(), set(datasets.load("wpp_mortality").country)
    ratios = {True: [], False: []}
    for key in set(un.index.levels[0]) - own:
        data = profile.read(key)
        infants = data.mortality.xs(0, level="age")
        assert (infants.male >= infants.female).all() and infants.male[2020] > infants.female[2020]
        informed = "Infant mortality is set" in " ".join(data.notes)
        ratios[informed].append(risks(data.mortality.loc[2020]) / risks(un.loc[key].T))
    for informed, found in ratios.items():
        infant, adult = np.median(abs(np.array(found) - 1), axis=0)
        worst = np.exp(abs(np.log(found)).max()).round(1)
        measured = {"infant": round(100 * infant), "adult": round(100 * adult), "worst": worst}
        assert measured == profile.MODEL_ERRORS[informed]
    reunion = risks(profile.read("Réunion").mortality.loc[2020])[0]
    assert reunion == pytest.approx(0.0069, abs=0.0015)  # Insee's figure
