"""From what is passed to a life table to its rates, probabilities and ax."""

from numbers import Real

import numpy as np
import pandas as pd

from . import checks, guards
from .ages import Schedule, widths
from .language import tr


def rates_from_counts(deaths: pd.Series, exposure: pd.Series) -> pd.Series:
    checks.same_groups(deaths=deaths, exposure=exposure)
    checks.exposed(exposure)
    rates = deaths / exposure
    guards.death_rates(rates, "deaths / exposure")
    return rates


def checked_qx(qx: pd.Series) -> tuple[pd.Series, np.ndarray]:
    """The probabilities and the width of each group."""
    checks.at_most_one(qx, "qx")
    if len(qx) > 2 and qx.iloc[0] == 1:
        tr("qx starts with 1, as survivors do. If these are survivors, use lx=.").warn()
    return qx, widths(qx.index)


def qx_from_lx(lx: pd.Series) -> tuple[pd.Series, np.ndarray]:
    """The probabilities and the width of each group that somebody enters."""
    checks.survivors(lx, "lx")
    alive = (lx > 0).to_numpy()
    deaths = lx - lx.shift(-1, fill_value=0)
    return deaths[alive] / lx[alive], widths(lx.index)[alive]


def given_ax(ax: Schedule | float | None, ages: pd.Index, n: np.ndarray) -> np.ndarray:
    """The caller's ax for each group, NaN where the default applies."""
    closed = ages[np.isfinite(n)]
    if ax is None or (isinstance(ax, Real) and closed.empty):
        return np.full(len(ages), np.nan)
    if isinstance(ax, Real):
        ax = pd.Series(float(ax), closed.rename("age"))
    own = checks.schedule(ax, "ax", partial=True)
    checks.labels_fit(ax, [*ages, ages[-1] + n[-1]], "ax")
    if len(unknown := own.index.difference(ages)):
        raise tr(
            "ax has a value at age {age:g}, where no group of the table starts. Give ax in the "
            "same age groups as the data."
        ).error(age=unknown[0])
    values = own.reindex(ages).to_numpy()
    if (too_long := np.flatnonzero(values > n)).size:
        row = too_long[0]
        raise tr(
            "ax is {value:g} at age {age:g}, but that group is {width:g} years wide. ax counts "
            "years from the start of the group: give one for each width, as a Series."
        ).error(value=values[row], age=ages[row], width=n[row])
    return values
