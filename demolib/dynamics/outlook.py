"""How near a country profile's own projection comes to the United Nations'."""

import pandas as pd

from ..core import tr
from ..core.lifetable import life_table
from ..data.profile import YEAR, Data
from .projection import step

_END = 2050
#: A gap of this size or more, as a share of the UN's figure, is worth a note.
NOTABLE = 0.03


def gap(data: Data) -> float:
    """The population of 2050 with closed borders, over the UN's with migration, minus 1.

    Each step takes the rates of its middle, as in the lesson's "changing rates".

    >>> from demolib.data import profile
    >>> abs(gap(profile.read("Niger"))) < NOTABLE
    True
    """
    people = data.population.loc[YEAR]
    for start in range(YEAR, _END, 5):
        decade = start // 10 * 10
        before, after = data.mortality.loc[decade], data.mortality.loc[decade + 10]
        mx = before * (after / before) ** ((start + 2.5 - decade) / 10)
        lived = pd.DataFrame({sex: life_table(mx[sex], sex=sex).Lx for sex in ("female", "male")})
        asfr = (data.fertility[start] + data.fertility[start + 5]) / 2
        people = step(people, asfr, lived).population
    return float(people.to_numpy().sum() / data.population.loc[_END].to_numpy().sum() - 1)


def notes(data: Data) -> tuple[str, ...]:
    """The notes of ``data``, and one more if :func:`gap` is 3 % or more either way."""
    if abs(found := gap(data)) < NOTABLE:
        return data.notes
    note = tr(
        "PROJECTION IS OFF: our population for {year} is {percent:+.0f} % from the UN's. Ours has "
        "closed borders, and the UN's includes migration."
    )
    return (*data.notes, note.format(year=_END, percent=100 * found))
