"""Mistakes that once gave a plausible wrong number, and honest data that must not be doubted."""

import numpy as np
import pandas as pd
import pytest

from demolib import (
    bachi,
    datasets,
    doubling_time,
    kaplan_meier,
    lexis,
    life_expectancy,
    life_table,
    net_reproduction,
    structure,
    table,
    total_fertility,
    whipple,
)
from demolib.core.language import LikelyMistake
from demolib.dynamics import projection, stable
from demolib.fertility import tempo
from demolib.figures.display import take_figure
from demolib.mortality import forecasting, infants, laws, model_tables, moments, un_tables
from demolib.structure import standardisation
from support.honest_calls import of

pytestmark = pytest.mark.filterwarnings("error")

ASFR = pd.Series([0.08, 0.2, 0.22, 0.17, 0.11, 0.05, 0.01], range(15, 50, 5))  # 4.2 children


@pytest.fixture(scope="module")
def mx():
    return of("Japan")[0][1990].rename("mx")


@pytest.fixture(scope="module")
def lt(mx):
    return life_table(mx)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda mx, lt: life_expectancy(pd.Series(mx.tolist())), "row numbers"),
        (lambda mx, lt: life_table(pd.Series(mx.tolist(), range(22, 44))), "row numbers"),
        (lambda mx, lt: structure.median_age(lt.Lx.reset_index(drop=True)), "row numbers"),
        (lambda mx, lt: life_table(deaths=lt.dx, exposure=lt.Lx / 1000), "in thousands"),
        (lambda mx, lt: life_table(deaths=lt.dx / 1000, exposure=lt.Lx), "in thousands"),
        (lambda mx, lt: life_table(deaths=lt.Lx, exposure=lt.dx), "swapped"),
        (lambda mx, lt: life_expectancy(1000 * mx.loc[:60]), "per thousand"),
        (lambda mx, lt: life_expectancy(mx.loc[:70]), "cut short"),
        (lambda mx, lt: life_expectancy(mx.drop(95)), "twice as wide"),
        (lambda mx, lt: life_table(lt.qx), "column called qx"),
        (lambda mx, lt: net_reproduction(ASFR, lt.lx.loc[15:45]), "the survivors"),
        (lambda mx, lt: doubling_time(2.5), "per cent"),
    ],
)
def test_a_likely_mistake_is_named(mx, lt, mistake, cause):
    with pytest.warns(LikelyMistake, match=cause) as caught:
        mistake(mx, lt)
    assert caught[0].filename == __file__


def test_honest_data_give_no_warning():
    """The UN's tables include Cambodia's and Rwanda's worst decades."""
    by_place = {"index": "age", "columns": ["country", "year"]}
    for _, rows in datasets.load("wpp_mortality").groupby("sex"):
        assert life_expectancy(rows.pivot(**by_place, values="mx")).min() < 30
    assert (
        total_fertility(datasets.load("wpp_fertility").pivot(**by_place, values="asfr")).max() > 8
    )
    assert life_expectancy(pd.Series([0.02] * 101)) == pytest.approx(50, abs=0.01)
    famine = {0: 0.9, 1: 0.25, 5: 0.08, 15: 0.06, 50: 0.2, 70: 0.7}
    assert life_expectancy(famine) < 5
    assert life_expectancy({0: 2.5, 1: 0.9, 2: 0.9, 3: 1.5}) < 1  # a small bird
    assert life_table({0: 0.05, 1: 0.006, 5: 0.002, 10: 0.001}).lx[5] > 90_000  # children only


def test_a_table_s_own_ages_are_used(lt):
    for same in (lt.reset_index(), lt.rename(index=str), lt.iloc[::-1]):
        assert moments.spread(same) == moments.spread(lt)
        assert stable.summary(same, 0.02).equals(stable.summary(lt, 0.02))
    assert life_expectancy(lt[["mx"]].reset_index()).mx == lt.ex[0]


@pytest.mark.parametrize("part", [slice(None, 60), slice(None, None, 2)])
def test_part_of_a_table_is_refused(lt, part):
    for method in (moments.spread, lambda rows: stable.summary(rows, 0.02)):
        with pytest.raises(ValueError, match="unaccounted for|does not lead to the next row"):
            method(lt.loc[part])


def test_a_printed_table_may_leave_a_handful_alive():
    printed = pd.DataFrame({"lx": [100_000, 50_020], "dx": [49_980, 50_000], "ax": 10}, [0, 60])
    assert moments.spread(printed) == pytest.approx(30, abs=0.01)


def test_a_label_s_width_is_not_ignored(mx, lt):
    model = un_tables.analyse(model_tables.probabilities(of("Japan")[0]))
    for label in ("0-4", "15-59"):
        with pytest.raises(ValueError, match="must end at exact age"):
            un_tables.fit({label: 0.0604}, model.pattern, model.vectors)
    with pytest.raises(ValueError, match="must end at exact age 1"):
        life_table(mx, ax={"0-4": 0.9})
    with pytest.raises(ValueError, match="differ in width"):
        standardisation.direct({"0-59": 0.002, "60-64": 0.01}, {"0-59": 90, "60+": 10})
    people, both = of("Japan")[1], pd.DataFrame({"female": lt.Lx, "male": lt.Lx})
    with pytest.raises(ValueError, match="must end at exact age 25"):
        projection.step(people, ASFR, both, pd.DataFrame(9, ["20-29"], ["female", "male"]))


@pytest.mark.parametrize("label", ["Moins de 20 ans", "<20", "under 20"])
def test_an_open_first_group_of_mothers(lt, label):
    open_first = ASFR.rename(index={15: label})
    with pytest.warns(LikelyMistake, match="read as 15-19"):
        assert total_fertility(open_first) == pytest.approx(4.2)
        found = projection.leslie_matrix(open_first, lt.Lx)
    assert found.equals(projection.leslie_matrix(ASFR, lt.Lx))
    assert total_fertility(ASFR.rename(index={15: "0-19"})) == pytest.approx(5.4)


@pytest.mark.parametrize("age", range(20, 45, 5))
def test_a_missing_group_of_mothers(age):
    with pytest.raises(ValueError, match=f"age {age} is missing"):
        total_fertility(ASFR.drop(age))


def test_a_bare_last_age_that_holds_everyone_older():
    flat = pd.Series(1000, range(78))
    assert bachi(flat) == 0 and whipple(flat.loc[:62]) == 100
    for index, last in ((bachi, 77), (whipple, 62)):
        with pytest.raises(ValueError, match=rf"open group {last}\+"):
            index(flat.loc[:last].mask(lambda x, last=last: x.index == last, 9000))


def test_ties_survive_a_computer_s_rounding():
    a, b = sorted([64.3 - 60.1, 70.6 - 66.4])
    assert a < b
    for died, left in ((a, b), (b, a)):
        assert kaplan_meier([died, left, 10], [1, 0, 0]).survival.iloc[0] == pytest.approx(2 / 3)
    # Someone who enters at a death is not at risk for it, and nor is one who leaves on entering.
    assert kaplan_meier([b, 9, 10], [1, 0, 0], [0, 0, a]).at_risk.iloc[0] == 2
    for entry, leaves in ((a, b), (b, a)):
        lives = [5, 9, leaves], [1, 0, 0], [0, 0, entry]
        assert kaplan_meier(*lives).at_risk.tolist() == [2, 1]
        assert laws.fit_lifetimes("exponential", *lives).parameters == {"c": 1 / 14}


def test_periods_wider_than_a_year():
    years = range(1990, 2011, 5)
    falling = pd.DataFrame({t: [0.04 * np.exp(-0.02 * (t - 1990))] for t in years})
    fit = forecasting.lee_carter(falling)
    later = forecasting.rates(fit, forecasting.forecast_index(fit, 2015).central)
    assert later.loc[0, 2015] == pytest.approx(0.04 * np.exp(-0.5))
    # The mean age rises by 0.2 years in five, so total fertility of 1.5 stands for 1.5 / 0.96.
    rates = {2000: [0.2, 0.1], 2005: [0.188, 0.112], 2010: [0.176, 0.124]}
    assert tempo.tempo_adjusted(pd.DataFrame(rates, [25, 30]))[2005] == pytest.approx(1.5625)


def test_the_interval_of_a_forecast_does_not_depend_on_the_step():
    """With shocks of 0.01 a year, every fifth year of a long walk gives the same sigma."""
    walk = np.random.default_rng(1).normal(-0.001, 0.01, 1000).cumsum()
    rates = pd.DataFrame([0.04 * np.exp(walk)], columns=range(1000, 2000))
    assert forecasting.lee_carter(rates.iloc[:, ::5]).sigma == pytest.approx(0.01, rel=0.15)


def test_other_types_work(capsys):
    births = pd.Series([1400, 1000], pd.Index([2000, 2001], dtype="Int64"))
    assert infants.from_weighted_births(births, births[1:] * 0.11, separation=0.25)[2001] == 0.1
    model = un_tables.model_table({0: -0.6, 1: -0.8}, {"u1": {0: 0.6, 1: 0.8}}, {"u1": 1})
    assert model.tolist() == [0.5, 0.5]
    table({"a": 1.256}, decimals=np.int64(2))
    assert "1.26" in capsys.readouterr().out
    plot = lexis.diagram((2000, 2005), (0, 5))
    assert np.array_equal(
        *(lexis.shade(plot, cohort=c) for c in ([2000, 2001, 2002], (2000, 2002)))
    )
    with pytest.raises(ValueError, match="shade the others apart"):
        lexis.shade(plot, cohort=[2000, 2003])
    take_figure(plot)
