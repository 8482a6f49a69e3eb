"""The way from a real population to a stable one: its waves, and its momentum."""

import numpy as np
import pandas as pd

from ..core import Schedule, checks
from .projection import equal_groups, leslie_matrix


def waves(
    asfr: Schedule, Lx: Schedule, radix: float = 100_000, fraction_female: float = 0.4886
) -> pd.DataFrame:
    """The waves in births under constant rates, the most lasting first.

    Each comes from a pair of complex eigenvalues ``z`` of the Leslie matrix, or from a
    negative one, ages past childbearing being left out. With steps of ``n`` years and the
    positive eigenvalue ``λ``, the ``period`` is ``2 π n / angle(z)`` years. The wave halves,
    relative to the trend, in ``half_life = n ln 2 / ln(λ / abs(z))`` years.
    The arguments are those of :func:`~demolib.dynamics.projection.leslie_matrix`.

    >>> lived = {0: 20, 20: 20, 40: 20, "60+": 5}
    >>> waves({"20-39": 0.05}, lived, 1, 1).round(1).to_dict("records")
    [{'period': 40.0, 'half_life': 20.0}]
    """
    matrix = _with_births(asfr, Lx, radix, fraction_female)
    fertile = np.flatnonzero(matrix.iloc[0])[-1] + 1
    roots = np.linalg.eigvals(matrix.iloc[:fertile, :fertile])
    turning = roots[(roots.imag > 0) | ((roots.imag == 0) & (roots.real < 0))]
    turning = turning[np.argsort(-abs(turning), kind="stable")]
    width = matrix.index[1]
    fading = np.log(abs(roots).max() / abs(turning)) / width
    return pd.DataFrame(
        {"period": 2 * np.pi * width / abs(np.angle(turning)), "half_life": np.log(2) / fading},
        pd.RangeIndex(1, len(turning) + 1, name="wave"),
    )


def momentum(
    women: Schedule,
    asfr: Schedule,
    Lx: Schedule,
    radix: float = 100_000,
    fraction_female: float = 0.4886,
) -> float:
    """Final over present number of women, if fertility went at once to replacement level.

    Every rate is divided by the net reproduction rate, mortality stays as it is, and nobody
    migrates. This is Preston and Guillot's formula: ``e0 * sum(women * v) / (T * sum(women))``,
    where ``v`` is the daughters that a woman of each group has still to bear, and ``T`` the
    mean age at childbearing in the stationary population.

    ``women`` is in the age groups of ``Lx``, whose 0 and 1-4 count as one. The other
    arguments are those of :func:`~demolib.dynamics.projection.leslie_matrix`.

    >>> lived = {0: 20, 20: 20, 40: 20, "60+": 20}
    >>> round(momentum({0: 40, 20: 30, 40: 20, "60+": 10}, {"20-39": 0.2}, lived, 1), 2)
    1.47
    """
    first_row = _with_births(asfr, Lx, radix, fraction_female).iloc[0]
    people, lived = equal_groups(women, "women"), equal_groups(Lx, "Lx")
    checks.same_groups(women=people, Lx=lived)
    checks.not_all_zero(women=people)
    # Proportional to v: the constant cancels when we divide by the stationary population.
    to_come = (first_row * lived).iloc[::-1].cumsum().iloc[::-1]
    each = (to_come / lived).where(lived > 0, 0)
    return float((each @ people / people.sum()) / (each @ lived / lived.sum()))


def _with_births(
    asfr: Schedule, Lx: Schedule, radix: float, fraction_female: float
) -> pd.DataFrame:
    matrix = leslie_matrix(asfr, Lx, radix, fraction_female)
    checks.not_all_zero(**{"asfr × Lx": matrix.iloc[0]})
    return matrix
