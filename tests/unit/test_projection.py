import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import life_table
from demolib.dynamics.projection import leslie_matrix, step
from demolib.dynamics.reproduction import intrinsic_rate
from support import published_cases

quick = settings(max_examples=25, deadline=None, derandomize=True)
regimes = given(
    n=st.sampled_from([1, 5]), level=st.floats(0.3, 6), tfr=st.floats(1, 8), seed=st.integers(0, 99)
)
SHAPE = pd.Series([0.1, 0.25, 0.3, 0.2, 0.1, 0.04, 0.01], range(15, 50, 5)) / 5


def lived(ages, level=1.0):
    ages = np.array(ages)
    mx = pd.Series(level * (0.002 + 0.00004 * np.exp(0.09 * ages)), ages)
    return pd.DataFrame({"female": life_table(mx).Lx, "male": life_table(1.3 * mx).Lx})


def anyone(ages, seed=0, low=100, high=1000):
    counts = np.random.default_rng(seed).uniform(low, high, (len(ages), 2))
    return pd.DataFrame(counts, ages, ["female", "male"])


def largest_root(matrix):
    return abs(np.linalg.eigvals(matrix)).max()


AGES = range(0, 95, 5)
LIVED, PEOPLE, ASFR = lived(AGES), anyone(AGES), 2 * SHAPE


@pytest.mark.parametrize("case", published_cases("leslie"))
def test_published_projection(case):
    inputs = case["inputs"]
    asfr, Lx, women = (pd.Series(inputs[x], inputs["age"]) for x in ("asfr", "Lx", "population"))
    options = {name: inputs[name] for name in ("radix", "fraction_female")}
    matrix = leslie_matrix(asfr, Lx, **options)
    people, tables = (pd.DataFrame({"female": x, "male": x}) for x in (women, Lx))
    found = {
        "lambda": largest_root(matrix),
        "r": np.log(largest_root(matrix)) / 5,
        "total_5y": (matrix @ women).sum(),
        "total_10y": (matrix @ matrix @ women).sum(),
        "population_5y": step(people, asfr, tables, **options).population.female.tolist(),
    }
    for name, expected in case["expected"].items():
        assert found[name] == pytest.approx(expected, abs=case["tolerance"][name])


@quick
@regimes
def test_a_stable_population_projects_onto_itself(n, level, tfr, seed):
    ages = np.arange(0, 91, n)
    Lx = lived(ages, level)
    growth = largest_root(leslie_matrix(tfr * SHAPE, Lx.female))
    stable = (Lx * [0.4886, 0.5114]).mul((seed + 1) * growth ** (-ages / n), axis=0)
    staying = Lx.iloc[-1] / Lx.iloc[-2:].sum()
    stable.iloc[-1] = stable.iloc[-2] * staying / (growth - staying)
    assert np.allclose(step(stable, tfr * SHAPE, Lx).population, growth * stable, rtol=1e-9)


@quick
@regimes
def test_births_deaths_and_migrants_balance(n, level, tfr, seed):
    ages = range(0, 91, n)
    people, migrants = anyone(ages, seed), anyone(ages[:12], seed + 1, -10, 30)
    end, births, deaths = step(people, tfr * SHAPE, lived(ages, level), migrants)
    assert np.allclose(end.sum(), people.sum() + births - deaths + migrants.sum())
    assert (deaths > 0).all()


@quick
@regimes
def test_the_eigenvalue_agrees_with_the_intrinsic_rate(n, level, tfr, seed):
    Lx = lived(range(0, 91, n), level).female
    asfr = tfr * SHAPE.reindex(range(15, 50, n), method="ffill")
    asfr *= np.random.default_rng(seed).uniform(0.8, 1.2, len(asfr))
    r = np.log(largest_root(leslie_matrix(asfr, Lx))) / n
    assert r == pytest.approx(intrinsic_rate(asfr, Lx), abs=3e-4 * (n / 5) ** 2)
    # The matrix averages exp(-r a) over the ends of a group: cosh(r n / 2) times its middle.
    assert r == pytest.approx(intrinsic_rate(asfr * np.cosh(r * n / 2), Lx), abs=1e-10)


def test_a_stationary_population_has_the_births_and_deaths_of_its_table():
    asfr = SHAPE / (0.4886 * (SHAPE * LIVED.female).sum() / 100_000)
    _, births, deaths = step(LIVED * [0.4886, 0.5114], asfr, LIVED)
    assert births.tolist() == pytest.approx([5 * 48_860, 5 * 51_140])
    assert deaths.tolist() == pytest.approx(births.tolist())


def test_five_single_steps_come_close_to_one_of_five_years():
    Lx = lived(range(91))
    single = Lx.mul(np.exp(-0.01 * Lx.index), axis=0)
    grouped = step(single.groupby(single.index // 5 * 5).sum(), ASFR, Lx).population
    for _ in range(5):
        single = step(single, ASFR, Lx).population
    regrouped = single.groupby(single.index // 5 * 5).sum()
    assert np.allclose(regrouped.loc[:80], grouped.loc[:80], rtol=0.005)


def test_an_abridged_table_and_labels_in_any_order_are_read():
    abridged = lived([0, 1, *AGES[1:]])
    merged = abridged.rename(index={1: 0}).groupby(level=0).sum()
    labels = [f"{age}-{age + 4}" for age in AGES[:-1]] + ["90+"]
    shuffled = PEOPLE.set_axis(labels).iloc[::-1, ::-1]
    expected = step(PEOPLE, ASFR, merged).population
    assert np.allclose(step(shuffled, ASFR, abridged).population, expected)
    assert np.allclose(leslie_matrix(ASFR, abridged.female) @ PEOPLE.female, expected.female)


def test_migrants_are_added_at_their_age_at_the_end():
    migrants = pd.DataFrame({"male": [-7, 1], "female": [5, -2]}, ["30-34", "20-24"])
    added = step(PEOPLE, ASFR, LIVED, migrants).population - step(PEOPLE, ASFR, LIVED).population
    assert np.allclose(added.loc[[20, 30]], [[-2, 1], [5, -7]])
    assert not added.drop([20, 30]).to_numpy().any()


def test_ages_that_nobody_reaches_have_no_survivors():
    Lx = LIVED.copy()
    Lx.loc[80:] = 0
    assert not step(PEOPLE, ASFR, Lx).population.loc[80:].to_numpy().any()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"asfr": 1000 * ASFR}, "divide by 1000"),
        ({"asfr": ASFR.set_axis(ASFR.index + 2)}, "ages do not match"),
        ({"asfr": {"20-22": 0.1}, "Lx": lived(range(91))}, "mothers between 5 and 90"),
        ({"population": PEOPLE.female}, "'female' and 'male'"),
        ({"population": PEOPLE.loc[15:]}, "starting at age 0"),
        (
            {"population": PEOPLE.loc[[0, 15, 65]]},
            "In population, the group that starts at age 15 has a width of 50, not 15",
        ),
        ({"population": anyone(range(91))}, r"No age group starts at 1 in Lx \(female\)"),
        ({"Lx": LIVED / 100_000}, "radix="),
        ({"Lx": LIVED / [1, 100_000]}, r"Lx \(male\) at age 0"),
        ({"Lx": LIVED / LIVED.iloc[0] * 100_000}, "survivors lx"),
        ({"Lx": LIVED.assign(male=LIVED.male.where(LIVED.index != 60, 490_000))}, "at age 60"),
        ({"migrants": anyone([22])}, "No age group starts at 22 in population"),
        ({"migrants": -100 * anyone([20])}, "female group at age 20"),
        ({"migrants": anyone([20]) * np.nan}, "missing at age 20"),
    ],
)
def test_bad_input_is_explained(change, message):
    with pytest.raises(ValueError, match=message):
        step(**{"population": PEOPLE, "asfr": ASFR, "Lx": LIVED} | change)
