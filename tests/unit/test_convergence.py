import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import life_table
from demolib.dynamics.convergence import momentum, waves
from demolib.dynamics.projection import leslie_matrix
from demolib.dynamics.reproduction import net_reproduction
from support import published_cases

quick = settings(max_examples=20, deadline=None, derandomize=True)
regimes = given(n=st.sampled_from([1, 5]), tfr=st.floats(1, 8), seed=st.integers(0, 99))
SHAPE = pd.Series([0.1, 0.25, 0.3, 0.2, 0.1, 0.04, 0.01], range(15, 50, 5)) / 5


def lived(ages):
    ages = np.array(ages)
    return life_table(pd.Series(0.003 + 0.00004 * np.exp(0.09 * ages), ages)).Lx


def anyone(ages, seed):
    return pd.Series(np.random.default_rng(seed).uniform(1, 1000, len(ages)), ages)


@pytest.mark.parametrize("case", published_cases("momentum"))
def test_published_momentum(case):
    inputs = case["inputs"]
    asfr, Lx, women = (pd.Series(inputs[x], inputs["age"]) for x in ("asfr", "Lx", "population"))
    Lx.loc[50] = inputs["e0"] - Lx.sum()
    women.loc[50] = inputs["total_population"] - women.sum()
    found = momentum(women, asfr, Lx, inputs["radix"], inputs["fraction_female"])
    assert found == pytest.approx(case["expected"]["momentum"], abs=case["tolerance"]["momentum"])


@quick
@regimes
def test_momentum_is_where_a_projection_at_replacement_ends(n, tfr, seed):
    Lx = lived(range(0, 91, n))
    women, asfr = anyone(Lx.index, seed), tfr * SHAPE
    matrix = leslie_matrix(asfr / net_reproduction(asfr, Lx), Lx)
    final = np.linalg.matrix_power(matrix, 1500 // n) @ women.to_numpy()
    assert momentum(women, asfr, Lx) == pytest.approx(final.sum() / women.sum())


def test_a_stationary_population_has_no_momentum():
    Lx = lived([0, 1, *range(5, 95, 5)])
    assert momentum(3 * Lx, 4 * SHAPE, Lx) == pytest.approx(1)


def test_waves_match_the_roots_of_a_cubic():
    # Mothers aged 20-29 give z³ = z + 1, whose real root is the plastic number.
    plastic = np.cbrt((9 + 69**0.5) / 18) + np.cbrt((9 - 69**0.5) / 18)
    length = plastic**-0.5
    angle = np.arccos(-plastic / 2 / length)
    found = waves({"20-29": 0.2}, pd.Series(10, range(0, 50, 10)), 1, 1)
    assert found.period.tolist() == pytest.approx([20 * np.pi / angle])
    assert found.half_life.tolist() == pytest.approx([10 * np.log(2) / np.log(plastic / length)])


@quick
@given(n=st.sampled_from([1, 5]), tfr=st.floats(1, 8))
def test_every_wave_fades_and_the_first_lasts_about_a_generation(n, tfr):
    found = waves(tfr * SHAPE, lived(range(0, 91, n)))
    assert (found.half_life > 0).all()
    assert found.half_life.is_monotonic_decreasing
    assert 22 < found.period.loc[1] < 32


@quick
@regimes
def test_two_populations_converge_under_the_same_changing_rates(n, tfr, seed):
    Lx = lived(range(0, 91, n))
    matrices = [leslie_matrix(level * SHAPE, Lx).to_numpy() for level in (tfr, 2)]
    both = np.column_stack([anyone(Lx.index, seed), anyone(Lx.index, seed + 1)])
    for choice in np.random.default_rng(seed).integers(0, 2, 600 // n):
        both = matrices[choice] @ both
    assert np.allclose(*(both / both.sum(axis=0)).T, rtol=1e-4, atol=0)


def test_bad_input_is_explained():
    Lx = lived(range(0, 95, 5))
    with pytest.raises(ValueError, match="asfr × Lx is 0"):
        waves(0 * SHAPE, Lx)
    with pytest.raises(ValueError, match="age 90 in only one"):
        momentum(Lx.loc[:85], SHAPE, Lx)
    with pytest.raises(ValueError, match="women is 0"):
        momentum(0 * Lx, SHAPE, Lx)
    with pytest.raises(ValueError, match="women is a whole table"):
        momentum(Lx.to_frame(), SHAPE, Lx)
