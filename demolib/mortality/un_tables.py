"""Model life tables from principal components, by the United Nations' method of 1982."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize

from ..core import Schedule, checks, tr
from ..core.ages import by_age, group_edges, parse_age
from .model_tables import (
    AGES,
    check_entries,
    entry_values,
    inverse_logit,
    logit,
    read_probabilities,
)


class Analysis(NamedTuple):
    """The mean logit by age, the components by age, and the share of variation of each."""

    pattern: pd.Series
    vectors: pd.DataFrame
    shares: pd.Series


def analyse(tables: pd.DataFrame) -> Analysis:
    """Find the first three principal components of the logits of a collection of tables.

    Parameters
    ----------
    tables : DataFrame
        Probabilities of dying by age, with one table a column.

    Returns
    -------
    Analysis
        The components are named ``u1``, ``u2`` and ``u3``; there are fewer if the tables
        vary in fewer directions. Each has length 1, and the sign that makes its sum positive.

    Examples
    --------
    >>> tables = inverse_logit(pd.DataFrame({"low": [-2.3, -1.4], "high": [-1.7, -0.6]}))
    >>> analyse(tables).vectors.u1.round(2).tolist()
    [0.6, 0.8]
    """
    logits = logit(pd.DataFrame(read_probabilities(tables, "tables", complete=False)))
    pattern = logits.mean(axis=1)
    vectors, lengths, _ = np.linalg.svd(logits.sub(pattern, axis=0), full_matrices=False)
    count = int((lengths[:3] > 1e-9).sum())
    if count == 0:
        raise tr("These tables do not vary. Give several different tables, one a column.").error()
    names = [f"u{number + 1}" for number in range(count)]
    kept = (vectors * np.where(vectors.sum(axis=0) < 0, -1, 1))[:, :count]
    shares = (lengths**2 / (lengths**2).sum())[:count]
    return Analysis(pattern, pd.DataFrame(kept, logits.index, names), pd.Series(shares, names))


def model_table(pattern: pd.Series, vectors: pd.DataFrame, weights: ArrayLike) -> pd.Series:
    """The probabilities of dying whose logits are ``pattern + w1 u1 + w2 u2 + ...``.

    Parameters
    ----------
    pattern : Series
        Mean logits by age.
    vectors : DataFrame
        Components by age, one a column.
    weights : number or sequence
        One weight for each of the first components, or weights by name. The others get none.

    Examples
    --------
    >>> pattern, vectors = pd.Series([-0.6, -0.8]), pd.DataFrame({"u1": [0.6, 0.8]})
    >>> model_table(pattern, vectors, [1]).tolist()
    [0.5, 0.5]
    """
    pattern, vectors = _model(pattern, vectors)
    if isinstance(weights, Mapping | pd.Series) and set(weights.keys()) <= set(vectors):
        weights = pd.Series(weights).reindex(vectors.columns, fill_value=0)
    amounts = np.atleast_1d(pd.to_numeric(np.ravel(np.asarray(weights, object)), errors="coerce"))
    amounts = amounts.astype(float)
    if not np.isfinite(amounts).all():
        raise tr("weights is {value}. Give finite numbers.").error(value=amounts.tolist())
    logits = pattern + _first_vectors(pattern, vectors, len(amounts)) @ amounts
    return inverse_logit(logits).rename("qx")


def fit(qx: Schedule, pattern: pd.Series, vectors: pd.DataFrame, count: int = 1) -> pd.Series:
    """The weights that bring a model closest to a table, by least squares on the logits.

    With one component, ``w = sum(u (logit(qx) - pattern)) / sum(u²)`` over the known ages.

    Parameters
    ----------
    qx : Series
        Probabilities of dying in some or all of the model's age groups. An unknown one
        may be left out or be NaN.
    pattern, vectors : Series, DataFrame
        As in :func:`model_table`.
    count : int
        How many components to use.

    Examples
    --------
    >>> pattern, vectors = pd.Series([-0.6, -0.8]), pd.DataFrame({"u1": [0.6, 0.8]})
    >>> fit({1: 0.5}, pattern, vectors).round(3).to_dict()
    {'u1': 1.0}
    """
    checks.column(qx, "qx")
    pattern, vectors = _model(pattern, vectors)
    given = by_age(qx).dropna() if isinstance(qx, pd.Series | dict) else qx
    known = read_probabilities(given, "qx", complete=False)
    checks.group_starts(known.index, pattern, "pattern")
    if len(pattern) > 1:
        checks.labels_fit(given, group_edges(sorted(pattern.index), None), "qx")
    design = _first_vectors(pattern, vectors, count)[pattern.index.get_indexer(known.index)]
    gaps = logit(known) - pattern.loc[known.index]
    weights, _, rank, _ = np.linalg.lstsq(design, gaps.to_numpy(), rcond=1e-10)
    if rank < count:
        raise tr(
            "The ages in qx can fix only {rank} of the {count} weights. Lower count, or give more "
            "ages."
        ).error(rank=rank, count=count)
    return pd.Series(weights, vectors.columns[:count])


def match(pattern: pd.Series, vectors: pd.DataFrame, child: float, adult: float) -> pd.Series:
    """The weights of the first two components that reproduce two entries exactly.

    Parameters
    ----------
    pattern, vectors : Series, DataFrame
        As in :func:`model_table`, for the 18 groups 0, 1-4, 5-9, ..., 80-84.
    child, adult : float
        The probabilities of dying from birth to 15, and from 20 to 50.

    Examples
    --------
    >>> vectors = pd.DataFrame({"u1": 1.0 * (AGES < 15), "u2": 1.0 * (AGES >= 15)}, AGES)
    >>> match(pd.Series(-1.0, AGES), vectors, child=1 - 0.5**4, adult=1 - 0.5**6).round(3).tolist()
    [1.0, 1.0]
    """
    check_entries(child, adult)
    pattern, vectors = _model(pattern, vectors)
    if not pattern.index.equals(AGES):
        raise tr("pattern must have the ages 0, 1, 5, ..., 80, in that order.").error()
    centre, directions = pattern.to_numpy(), _first_vectors(pattern, vectors, 2)
    target = logit(np.array([child, adult]))

    def gaps(weights: np.ndarray) -> np.ndarray:
        return logit(entry_values(inverse_logit(centre + directions @ weights))) - target

    result = optimize.root(gaps, np.zeros(2))
    if not np.abs(result.fun).max() < 1e-6:
        raise tr(
            "The search found no table with child = {child:g} and adult = {adult:g}. Check both, "
            "and that the two components act differently on children and adults."
        ).error(child=child, adult=adult)
    return pd.Series(result.x, vectors.columns[:2])


def _model(pattern: Any, vectors: Any) -> tuple[pd.Series, pd.DataFrame]:
    """Both by the first age of each group. They may be negative, so they are no schedules."""
    pattern = by_age(pattern)
    vectors = by_age(pd.DataFrame(vectors) if isinstance(vectors, Mapping) else vectors)
    if not (isinstance(pattern, pd.Series) and isinstance(vectors, pd.DataFrame) and len(pattern)):
        raise tr("pattern must be a Series by age, and vectors a table, as from analyse.").error()
    pattern = pd.to_numeric(pattern, errors="coerce").astype(float)

    def age(label: object) -> float:
        return start if (start := parse_age(label).start) % 1 else int(start)

    return pattern.rename(age), vectors.rename(age)


def _first_vectors(pattern: pd.Series, vectors: pd.DataFrame, count: int) -> np.ndarray:
    """The first ``count`` components, in the pattern's order of ages."""
    for name, data in {"pattern": pattern, "vectors": vectors}.items():
        if data.index.has_duplicates:
            raise tr(
                "Age {age} appears more than once in {name}. Select one sex and one pattern."
            ).error(age=data.index[data.index.duplicated()][0], name=name)
    checks.finite(count=count)
    if count % 1 or not 1 <= count <= vectors.shape[1]:
        message = tr("Cannot use {count} components: choose from 1 to {most}.")
        raise message.error(count=count, most=vectors.shape[1])
    try:
        values = vectors.reindex(pattern.index).to_numpy()[:, :count].astype(float)
    except ValueError:
        raise tr("vectors holds text. Keep only the columns u1, u2 and u3.").error() from None
    if (bad := ~np.isfinite(values.sum(axis=1) + pattern.to_numpy())).any():
        message = tr("pattern or vectors has no value at age {age}. Index both by the same ages.")
        raise message.error(age=pattern.index[bad][0])
    return values
