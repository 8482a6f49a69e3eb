"""Cohorts in a table of ages by years: its diagonals, and age-period-cohort models."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import kl_div

from ..core import checks, guards, read_schedule, tr

_MODELS = {
    "A": ("age",),
    "AP": ("age", "period"),
    "AC": ("age", "cohort"),
    "APC": ("age", "period", "cohort"),
}
_MOST_ROUNDS = 20_000
_TOLERANCE = 1e-10


class APCFit(NamedTuple):
    """What :func:`fit_apc` finds. A fitted rate is the product of the three effects."""

    #: Rates by age, per person-year, where the two other effects are 1.
    age: pd.Series
    #: Multipliers by period. They are 1 in the middle period, and throughout if left out.
    period: pd.Series
    #: Multipliers by cohort. They are 1 in the middle cohort, and throughout if left out.
    cohort: pd.Series
    #: Fitted rates, laid out like the data.
    rates: pd.DataFrame
    #: Poisson deviance, which is 0 for a perfect fit.
    deviance: float
    #: Cells, less the effects that the data can tell apart.
    degrees_of_freedom: int


def diagonal(values: pd.DataFrame, born: int) -> pd.Series:
    """The schedule of one cohort: at each age ``x``, the value of the year ``born + x``.

    Each Lexis square is shared by two cohorts, so the diagonal is centred on the people
    born on 1 January of ``born``.

    Parameters
    ----------
    values : DataFrame
        Rates or probabilities, with a row for each age and a column for each year. To
        follow the cohort from age 65 only, pass ``values.loc[65:]``.
    born : int
        Year of birth. The table must hold every year that the cohort needs.

    Returns
    -------
    Series
        Indexed by age, and named after the cohort.

    Examples
    --------
    >>> qx = pd.DataFrame({1900: [0.12, 0.04], 1901: [0.10, 0.03]})
    >>> diagonal(qx, 1900).tolist()
    [0.12, 0.03]
    """
    table = _read_surface(values, "values", whole_groups=False)
    checks.finite(born=born)
    columns = table.columns.get_indexer(table.index + born)
    if (columns < 0).any():
        age = table.index[columns < 0][0]
        raise tr(
            "The cohort of {born:g} is aged {age:g} in {year:g}, and the table has no column for "
            "that year. Add the year (a projection, if it is still to come), or keep only the ages "
            "at which the cohort is seen."
        ).error(born=born, age=age, year=born + age)
    return pd.Series(table.to_numpy()[np.arange(len(table)), columns], table.index, name=born)


def by_cohort(values: pd.DataFrame) -> pd.DataFrame:
    """Every diagonal of a table of ages by years, as a column labelled ``year - age``.

    Parameters
    ----------
    values : DataFrame
        A row for each age and a column for each period, all of the same width.

    Returns
    -------
    DataFrame
        Ages by cohorts, with NaN at the ages at which a cohort is not seen.

    Examples
    --------
    >>> qx = pd.DataFrame({1900: [0.12, 0.04], 1901: [0.10, 0.03]})
    >>> by_cohort(qx).loc[1].to_dict()
    {1899: 0.04, 1900: 0.03, 1901: nan}
    """
    table = _read_surface(values, "values")
    cells = _cells(table).assign(value=table.to_numpy().ravel())
    return cells.pivot(index="age", columns="cohort", values="value")


def fit_apc(
    events: pd.DataFrame, exposure: pd.DataFrame, model: str = "APC", *, period_trend: float = 0
) -> APCFit:
    """Fit ``rate = age effect × period effect × cohort effect`` to Poisson counts.

    Parameters
    ----------
    events, exposure : DataFrame
        Deaths or cases, and person-years, with a row for each age and a column for each
        period. Ages and periods are labelled by their start, and all have the same width.
    model : {"APC", "AP", "AC", "A"}
        Which of the age, period and cohort effects to include.
    period_trend : float
        For ``"APC"``: the growth rate per year of the period effect, from the first period
        to the last. **This is an assumption.** Every value gives the same fitted rates.

    Returns
    -------
    APCFit
        The effects, the fitted rates, the deviance and its degrees of freedom.

    Notes
    -----
    The expected counts ``E`` are scaled to the observed totals of ``D`` by age, by period
    and by cohort in turn, until all agree. This maximises the likelihood, and so minimises
    the deviance, ``2 Σ (D ln(D / E) - D + E)``.

    Since ``cohort = period - age``, multiplying the period effect by ``exp(k period)``
    while dividing the others by ``exp(k age)`` and ``exp(k cohort)`` changes no rate.
    ``period_trend`` chooses ``k``.

    Examples
    --------
    >>> cases = pd.DataFrame({1950: [10, 30], 1955: [20, 60]}, index=[60, 65])
    >>> fit = fit_apc(cases, 0 * cases + 1000, "AP")
    >>> fit.age.round(3).tolist(), fit.period.round(3).tolist()
    ([0.02, 0.06], [0.5, 1.0])
    """
    _check_model(model, period_trend)
    counts, lived = _read_counts(events, exposure)
    cells = _cells(counts)
    observed, years = counts.to_numpy().ravel(), lived.to_numpy().ravel()

    effects = _match_totals(cells, observed, years, _MODELS[model])
    if model == "APC":
        effects = _with_trend(effects, period_trend)
    for clock in ("period", "cohort"):
        reference = effects[clock].iloc[len(effects[clock]) // 2]
        effects[clock] = effects[clock] / reference
        effects["age"] = effects["age"] * reference

    rates = np.prod([effects[clock].loc[cells[clock]] for clock in effects], axis=0)
    # Each effect after the first repeats the level; with all three, a trend is repeated too.
    repeated = len(model) - 1 + (model == "APC")
    free = sum(len(effects[clock]) for clock in _MODELS[model]) - repeated
    return APCFit(
        **effects,
        rates=pd.DataFrame(rates.reshape(counts.shape), counts.index, counts.columns),
        deviance=float(2 * kl_div(observed, rates * years).sum()),
        degrees_of_freedom=len(cells) - free,
    )


def _match_totals(
    cells: pd.DataFrame, observed: np.ndarray, years: np.ndarray, clocks: tuple[str, ...]
) -> dict[str, pd.Series]:
    """Effects whose expected counts have the observed total in every group of ``clocks``."""
    codes, labels, totals = {}, {}, {}
    for clock in _MODELS["APC"]:
        codes[clock], labels[clock] = pd.factorize(cells[clock], sort=True)
        totals[clock] = np.bincount(codes[clock], observed)
        if clock in clocks and not totals[clock].all():
            raise tr(
                "There are no events for {clock} {group:g}, so its effect cannot be estimated. Use "
                "wider groups, or fewer ages or periods."
            ).error(clock=clock, group=labels[clock][totals[clock] == 0][0])
    effects = {clock: np.ones(len(total)) for clock, total in totals.items()}
    expected = years
    for _ in range(_MOST_ROUNDS):
        change = 0.0
        for clock in clocks:
            ratio = totals[clock] / np.bincount(codes[clock], expected)
            effects[clock] *= ratio
            expected = expected * ratio[codes[clock]]
            change = max(change, np.abs(ratio - 1).max())
        if change < _TOLERANCE:
            return {c: pd.Series(effects[c], labels[c].rename(c)) for c in effects}
    raise tr(
        "The fit did not converge in {most_rounds} rounds: the table has too many empty cells, or "
        "too few periods for its ages. Use wider groups, or a model with fewer effects."
    ).error(most_rounds=_MOST_ROUNDS)


def _with_trend(effects: dict[str, pd.Series], trend: float) -> dict[str, pd.Series]:
    """The equivalent effects in which the period effect grows at the rate ``trend``."""
    period = effects["period"]
    k = trend - np.log(period.iloc[-1] / period.iloc[0]) / (period.index[-1] - period.index[0])
    # Counting dates from the first period keeps the exponentials within range.
    start = period.index[0]
    return {
        "age": effects["age"] * np.exp(-k * effects["age"].index),
        "period": period * np.exp(k * (period.index - start)),
        "cohort": effects["cohort"] * np.exp(-k * (effects["cohort"].index - start)),
    }


def _cells(table: pd.DataFrame) -> pd.DataFrame:
    """The age, period and cohort of each cell, row by row."""
    if min(table.shape) < 2:
        raise tr("A table needs two ages and two periods to follow a cohort. Add more.").error()
    width = table.index[1] - table.index[0]
    checks.equal_widths(table.index, width, "table")
    if (uneven := np.flatnonzero(np.diff(table.columns) != width)).size:
        raise tr(
            "Period {before:g} is followed by {after:g}, but the ages have a width of {width:g}. "
            "Diagonals are cohorts only when the two agree: regroup them, or add what is missing."
        ).error(before=table.columns[uneven[0]], after=table.columns[uneven[0] + 1], width=width)
    pairs = pd.MultiIndex.from_product([table.index, table.columns], names=["age", "period"])
    cells = pairs.to_frame(index=False)
    return cells.assign(cohort=cells.period - cells.age)


def _check_model(model: str, period_trend: float) -> None:
    checks.choice(_MODELS, model=model)
    checks.finite(period_trend=period_trend)
    if abs(period_trend) >= 0.5:
        raise tr(
            "period_trend is {period_trend!r}. Give a growth rate per year between -0.5 and 0.5, "
            "such as 0.02 for 2 %."
        ).error(period_trend=period_trend)
    if period_trend and model != "APC":
        message = tr("The model {model!r} leaves no trend to choose. Remove period_trend.")
        raise message.error(model=model)


def _read_counts(events: pd.DataFrame, exposure: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    counts, lived = _read_surface(events, "events"), _read_surface(exposure, "exposure")
    checks.same_groups(events=counts, exposure=lived)
    if len(unmatched := counts.columns.symmetric_difference(lived.columns)):
        message = tr("Period {year:g} is in only one of events and exposure. Select the same ones.")
        raise message.error(year=unmatched[0])
    checks.exposed(lived)
    guards.high_rates(counts / lived, "events / exposure")
    return counts, lived


def _read_surface(values: pd.DataFrame, name: str, whole_groups: bool = True) -> pd.DataFrame:
    table = read_schedule(checks.surface(values, name), name, partial=True)
    if whole_groups:
        checks.labels_fit(values, table.index, name)
    return table
