"""Cohort-component projection: a population moved forward by births, deaths and migration."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core import Schedule, checks, read_schedule, tr
from ..core.ages import by_age
from ..fertility.schedules import read_fertility
from .reproduction import net_maternity

_SEXES = ["female", "male"]


class Step(NamedTuple):
    """The population at the end of a step, and the births and deaths during it, by sex."""

    population: pd.DataFrame
    births: pd.Series
    deaths: pd.Series


def leslie_matrix(
    asfr: Schedule, Lx: Schedule, radix: float = 100_000, fraction_female: float = 0.4886
) -> pd.DataFrame:
    """The matrix that moves women forward by ``n`` years, the width of the groups of ``Lx``.

    Below the diagonal are the survival ratios, ``s[x] = L[x+n] / L[x]``. The last two groups
    both reach the open group ``w`` with the ratio ``T[w] / T[w-n]``. The first row is
    ``fraction_female * L[0] / radix * (F[x] + s[x] F[x+n]) / 2``.

    Parameters
    ----------
    asfr : Series
        Births of both sexes per woman-year, in the groups of ``Lx`` or in wider ones.
    Lx : Series
        Person-years in the women's life table, from birth to an open group. The groups must
        be equally wide, except that 0 and 1-4 are added together.
    radix : number
        The births with which the life table starts.
    fraction_female : number
        The share of girls among births. Give 1 if ``asfr`` counts daughters only.

    Returns
    -------
    DataFrame
        A column for each age group at the start of the step, and a row for each at its end.

    Examples
    --------
    >>> lived = {0: 18, 20: 16, 40: 12, "60+": 4}
    >>> leslie_matrix({"20-39": 0.1}, lived, 1, 0.5).round(2).to_numpy().tolist()
    [[0.4, 0.45, 0.0, 0.0], [0.89, 0.0, 0.0, 0.0], [0.0, 0.75, 0.0, 0.0], [0.0, 0.0, 0.25, 0.25]]
    """
    rates = _fertility(asfr, Lx, radix, fraction_female)
    ages = equal_groups(Lx, "Lx").index
    matrix, newborn = _survival(Lx, ages, radix, "Lx")
    matrix[0] = fraction_female * newborn * _births_per_woman(rates, ages, matrix)
    return pd.DataFrame(matrix, ages, ages)


def step(
    population: pd.DataFrame,
    asfr: Schedule,
    Lx: pd.DataFrame,
    migrants: pd.DataFrame | None = None,
    *,
    radix: float = 100_000,
    fraction_female: float = 0.4886,
) -> Step:
    """Move both sexes forward by as many years as the age groups are wide.

    Women follow :func:`leslie_matrix`. Men survive by their own life table, and boys are
    born to the women. The result balances: ``end = start + births - deaths + migrants``.

    Parameters
    ----------
    population : DataFrame
        Columns ``female`` and ``male``, by equal age groups from birth to an open group.
    asfr : Series
        Births of both sexes per woman-year, in the same groups or in wider ones.
    Lx : DataFrame
        Columns ``female`` and ``male``: person-years in the two life tables, in the same
        groups or in narrower ones.
    migrants : DataFrame, optional
        Net migrants of the whole step, by sex and by age **at its end**, when they are
        added. They may be negative, and groups with none may be left out.
    radix, fraction_female : number
        As in :func:`leslie_matrix`.

    Examples
    --------
    >>> people = pd.DataFrame({"female": [90, 80, 40], "male": [90, 80, 40]}, [0, 20, 40])
    >>> lived = pd.DataFrame({"female": [18, 16, 16], "male": [18, 15, 10]}, [0, 20, 40])
    >>> later = step(people, {"20-39": 0.1}, lived, radix=1, fraction_female=0.5)
    >>> later.population.round().to_dict("list")
    {'female': [72.0, 80.0, 60.0], 'male': [72.0, 75.0, 48.0]}
    """
    start = equal_groups(_by_sex(population, "population"), "population", columns=True)
    ages, lived = start.index, _by_sex(Lx, "Lx")
    rates = _fertility(asfr, lived["female"], radix, fraction_female)
    survival = {sex: _survival(lived[sex], ages, radix, f"Lx ({sex})") for sex in _SEXES}
    born = _births_per_woman(rates, ages, survival["female"][0]) @ start["female"].to_numpy()
    births = born * pd.Series([fraction_female, 1 - fraction_female], _SEXES)

    end, deaths = {}, {}
    for sex, (matrix, newborn) in survival.items():
        people = start[sex].to_numpy()
        end[sex] = matrix @ people
        end[sex][0] = newborn * births[sex]
        deaths[sex] = (1 - matrix.sum(axis=0)) @ people + (1 - newborn) * births[sex]
    result = pd.DataFrame(end, ages)
    if migrants is not None:
        result = _with_migrants(result, _by_sex(migrants, "migrants"))
    return Step(result, births, pd.Series(deaths))


def equal_groups(data: Schedule | pd.DataFrame, name: str, *, columns: bool = False) -> Any:
    """Read counts in groups of one width, from birth to an open group, merging 0 with 1-4.

    A table is refused unless ``columns``.

    >>> equal_groups({0: 1, "1-4": 4, "5-9": 5, "10+": 9}, "women").to_dict()
    {0: 5.0, 5: 5.0, 10: 9.0}
    """
    counts = read_schedule(data, name) if columns else checks.schedule(data, name)
    if counts.index[:3].tolist() == [0, 1, 5]:
        counts = counts.rename(index={1: 0}).groupby(level=0).sum()
    ages = counts.index.to_numpy()
    if ages[0] != 0 or len(ages) < 3:
        raise tr(
            "{name} has {count} group(s), starting at age {first:g}. Give three or more, starting "
            "at age 0."
        ).error(name=name, count=len(ages), first=ages[0])
    checks.equal_widths(ages, ages[1], name)
    return counts


def _by_sex(data: pd.DataFrame, name: str) -> pd.DataFrame:
    if not isinstance(data, pd.DataFrame) or not set(_SEXES) <= set(data.columns):
        raise tr(
            "{name} must be a DataFrame by age, with the columns 'female' and 'male'. To project "
            "women alone, use leslie_matrix."
        ).error(name=name)
    return by_age(data)[_SEXES]


def _fertility(asfr: Schedule, Lx: Schedule, radix: float, fraction_female: float) -> pd.Series:
    """The rates that are not zero, indexed by the interval of age that each covers."""
    net_maternity(asfr, Lx, radix, fraction_female)  # It checks them against one another.
    rates, n = read_fertility(asfr)
    starts = rates.index.to_numpy(float)
    rates.index = pd.IntervalIndex.from_arrays(starts, starts + n, closed="left")
    return rates[rates > 0]


def _births_per_woman(rates: pd.Series, ages: pd.Index, survival: np.ndarray) -> np.ndarray:
    """Births during a step, for each woman present at its start."""
    bounds = ages.to_numpy(float)
    by_group = np.zeros(len(bounds))
    for group, rate in rates.items():
        if group.left not in bounds[1:] or group.right not in bounds:
            raise tr(
                "The ages do not match: asfr has births from exact age {age:g} to {end:g}, but the "
                "projection has {width:g}-year groups, with mothers between {width:g} and "
                "{last:g}. Give asfr for those groups."
            ).error(age=group.left, end=group.right, width=bounds[1], last=bounds[-1])
        by_group[(bounds >= group.left) & (bounds < group.right)] = rate
    return bounds[1] * (by_group + by_group @ survival) / 2


def _survival(Lx: Schedule, ages: pd.Index, radix: float, name: str) -> tuple[np.ndarray, float]:
    """The matrix of survival ratios, and the share of a step's births alive at its end."""
    given = read_schedule(Lx, name)
    checks.group_starts(ages, given, name)
    if given.iloc[0] == radix > given.iloc[1]:
        message = tr("{name} starts at the radix, like the survivors lx. Give table.Lx.")
        raise message.error(name=name)
    lived = np.add.reduceat(given.to_numpy(), given.index.get_indexer(ages))
    newborn = lived[0] / (ages[1] * radix)
    if not 0.1 < newborn <= 1 + 1e-9:
        raise tr(
            "{name} at age 0 leaves {percent:.3g} % of {radix:g} births alive. Set radix= to the "
            "births with which the life table starts."
        ).error(name=name, percent=100 * newborn, radix=radix)
    before = np.append(lived[:-2], lived[-2:].sum())
    if (rising := np.flatnonzero(lived[1:] > before * (1 + 1e-9))).size:
        raise tr(
            "{name} rises at age {age:g}, but a cohort cannot gain survivors. Give the "
            "person-years of a life table, not those of a real population."
        ).error(name=name, age=ages[rising[0] + 1])
    ratios = np.divide(lived[1:], before, out=np.zeros(len(before)), where=before > 0)
    matrix = np.diag(ratios, k=-1)
    matrix[-1, -1] = ratios[-1]
    return matrix, float(newborn)


def _with_migrants(people: pd.DataFrame, migrants: pd.DataFrame) -> pd.DataFrame:
    # read_schedule refuses negative numbers, so arrivals and departures are read apart.
    leaving = migrants.apply(pd.to_numeric, errors="coerce").clip(upper=0).fillna(0)
    net = read_schedule(migrants.mask(leaving < 0, 0), "migrants", partial=True)
    net -= read_schedule(-leaving, "migrants", partial=True)
    checks.group_starts(net.index, people, "population")
    checks.labels_fit(migrants, [*people.index, np.inf], "migrants")
    result = people + net.reindex(people.index, fill_value=0)
    if (short := np.argwhere(result.to_numpy() < -1e-9 * people.to_numpy())).size:
        age, sex = result.index[short[0, 0]], result.columns[short[0, 1]]
        raise tr(
            "migrants takes {leaving:g} people from the {sex} group at age {age:g}, which holds "
            "only {people:g}. Lower the departures, or check that both are in the same unit."
        ).error(leaving=-net.loc[age, sex], sex=sex, age=age, people=people.loc[age, sex])
    return result.clip(lower=0)
