r"""Lotka and Volterra's model of two competing species.

.. math:: \frac{dN_1}{dt} = r_1 N_1 \left(1 - \frac{N_1 + \alpha_{12} N_2}{K_1}\right)

and the same with 1 and 2 exchanged. :mod:`demolib.species.two_species` solves it.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..core import checks, tr
from .two_species import System, difference, read_numbers
from .two_species_fit import fit_system, read_counts


def model(r: ArrayLike, K: ArrayLike, alpha: ArrayLike) -> System:
    r"""Two competitors, from a pair of each parameter.

    ``alpha`` is :math:`(\alpha_{12}, \alpha_{21})`: first the effect of species 2 on species 1.

    >>> from demolib.species.two_species import equilibria
    >>> pair = model(r=(0.06, 0.04), K=(200, 300), alpha=(0.5, 1.2))
    >>> equilibria(pair).round(6).loc["both"].to_dict()
    {'N1': 125.0, 'N2': 150.0, 'kind': 'stable node'}
    """
    rates, capacities = read_numbers(r, "r"), read_numbers(K, "K")
    a12, a21 = read_numbers(alpha, "alpha", zero=True)
    return System(rates, -(rates / capacities)[:, None] * np.array([[1, a12], [a21, 1]]))


def outcome(pair: System) -> str:
    r"""How the competition ends, from whether each species can invade the other.

    Species 1 can if :math:`K_1 > \alpha_{12} K_2`. The answer is ``species 1 wins``,
    ``species 2 wins``, ``coexistence``, ``the start decides``, or ``neutral`` if the isoclines
    coincide. If just one invader has a growth rate of zero, the other's rate settles it.

    >>> outcome(model(r=(1, 1), K=(200, 300), alpha=(1, 2)))
    'the start decides'
    """
    checks.made_by("competition.model", System, pair=pair)
    rates, effects = pair.rates, pair.effects
    if (rates <= 0).any() or (np.diag(effects) >= 0).any() or (effects > 0).any():
        raise tr("These two species are not competitors. Use competition.model.").error()
    K = -rates / np.diag(effects)
    first, second = (np.sign(difference(rates[i], -effects[i, 1 - i] * K[1 - i])) for i in (0, 1))
    if first != second:
        return "species 1 wins" if first > second else "species 2 wins"
    return {1: "coexistence", 0: "neutral", -1: "the start decides"}[int(first)]


def fit(counts: pd.DataFrame, r: ArrayLike, K: ArrayLike, *, log: bool = False) -> np.ndarray:
    r"""The coefficients :math:`(\alpha_{12}, \alpha_{21})` that best fit a mixed culture.

    Parameters
    ----------
    counts : DataFrame
        A column for each species, indexed by time. The first row is taken as the exact start.
    r, K : pairs of numbers
        From each species grown alone.
    log : bool
        Whether least squares is applied to the logarithms of the counts.

    Raises
    ------
    ValueError
        If the input is bad or the fit does not converge, as when the best coefficient would
        be zero or negative.
    """
    times, sizes = read_counts(counts, log=log)
    if len(times) < 3:
        raise tr("Two coefficients need the start and two later counts. Give more rows.").error()
    ratio = np.divide(*read_numbers(K, "K"))
    guess = model(r, K, alpha=(ratio, 1 / ratio))
    return fit_system(guess, times, sizes, free=[3, 4], log=log) / np.diag(guess.effects)
