"""Every public method, given each usual mistake: the right value, a warning, or our own error."""

import inspect
import re
import traceback
import warnings
from importlib import import_module
from numbers import Real

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import record_release
from demolib import life_table
from demolib.core.language import LikelyMistake
from support import ROOT
from support.honest_calls import calls, of

COUNTRIES = ["Madagascar", "Japan", "Niger"]
# By an argument's name: what is per unit, and counts whose unit matters beside another's.
PER_UNIT = r"mx|qx|asfr|rates.*|standard_rates|single|shares|tables|dead_by|progression|" + (
    "rate|interest|separation|fecundability|fraction_female|cut|share|C|child|adult|p"
)
BESIDE_EXPOSURE = "deaths|births|exposure"
# A gap in these is honest: only some ages or dates need be known.
MAY_HAVE_GAPS = "counts|standard|pattern|vectors|coefficients|migrants|women|dead_by|k"
SOME_AGES_SUFFICE = {"fit_brass", "age_groups", "fit", "analyse", "diagonal"}


def is_table(x):
    return isinstance(x, pd.Series | pd.DataFrame)


def with_cell(x, row, value):
    spoilt = x.astype(object)
    spoilt.iloc[row] = value
    return spoilt


def mistakes(method, name, x, others, place):
    """What a reader may pass for the argument ``x``. ``place``, from 0 to 1, chooses a row."""
    if isinstance(x, Real):
        yield from {"text": str(x), "nothing": None, "a column": pd.Series([x, x])}.items()
        yield "missing", np.nan if name not in ("p", "y") else None  # Their result is NaN too.
        yield "NumPy's", np.array(x)[()]
        if re.fullmatch(PER_UNIT, name) or (name == "r" and "table" in others):
            yield "per cent", 100 * x
    if not is_table(x):
        if isinstance(x, tuple) and not hasattr(x, "_fields"):
            yield from {"a list": list(x), "one number": x[0], "text": str(x)}.items()
        elif not isinstance(x, Real | str):
            yield from {"nothing": None, "a word": "fit"}.items()
        return
    if name == "lives":
        yield from {"one column": x.age, "no categories": x.astype({"woman": int})}.items()
        return
    row, by_age = 1 + int(place * (len(x) - 2)), x.index.name == "age"
    yield "a list", x.to_numpy().tolist()
    yield "a dict", x.to_dict()
    yield "nothing selected", x.iloc[:0]
    yield "in reverse", x.iloc[::-1]
    yield "labels as text", x.rename(index=str)
    yield (
        "nullable types",
        x.convert_dtypes().set_axis(pd.Index(x.index.to_series().convert_dtypes())),
    )
    yield "a row twice", pd.concat([x, x.iloc[[row]]]) if name != "counts" else None
    yield "a total", pd.concat([x, x.iloc[:1].set_axis(["Total"])])
    yield "an empty cell", with_cell(x, row, np.nan) if method.__name__ != "fit" else None
    yield "a decimal comma", with_cell(x, row, "0,5")
    if by_age:
        yield "row numbers", x.reset_index(drop=True)
        yield "ages in a column", x.reset_index()
    if x.ndim == 1:
        yield (
            "a table",
            pd.DataFrame({"a": x, "b": x}) if method.__name__ not in TAKE_TABLES else None,
        )
    if (
        by_age
        and not re.fullmatch(MAY_HAVE_GAPS, name)
        and method.__name__ not in SOME_AGES_SUFFICE
    ):
        yield "a missing row", x.drop(x.index[max(row, 2)]) if max(row, 2) < len(x) - 1 else None
    if re.fullmatch(PER_UNIT, name):
        yield from {"per thousand": 1000 * x, "per cent": 100 * x}.items()
    if re.fullmatch(BESIDE_EXPOSURE, name) and "exposure" in others and "events" not in others:
        yield "in thousands", x / 1000
    if name in ("table", "mx") and len(x) > 20:
        yield "cut short", x.loc[:60]
    if name == "asfr":
        yield "an open first group", x.rename(index={15: "Moins de 20 ans"})
        yield "cut short", x.loc[:30]
    if x.ndim == 1 and name in ("mx", "qx", "lx", "Lx") and len(x) == 22 - (name == "Lx"):
        table = life_table(of(others["country"])[0][2020])
        for column in {"mx", "qx", "lx", "dx", "Lx", "Tx", "ex"} - {name}:
            yield f"the column {column}", table[column]


TAKE_TABLES = {"life_expectancy", "total_fertility", "mean_age_at_childbearing", "probabilities"}
TAKE_TABLES |= {"survivors", "entries", "cohort_expectancy"}


def numbers(result):
    """Whatever a method returns, as a flat list in which order does not depend on the input's."""
    if is_table(result):
        plain = pd.DataFrame(result).select_dtypes("number").astype(float)
        return sorted(np.nan_to_num(plain.to_numpy().ravel(), posinf=1e300))
    if isinstance(result, dict | tuple | list):
        parts = result.values() if isinstance(result, dict) else result
        return [number for part in parts for number in numbers(part)]
    return [hash(result)] if isinstance(result, str) else np.nan_to_num(np.ravel(result)).tolist()


def verdict(method, arguments, right):
    """What went wrong, if anything did."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = numbers(method(**arguments))
        except Exception as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            ours = last.filename.startswith(str(ROOT / "demolib")) and last.line.startswith("raise")
            return None if ours and isinstance(error, ValueError) else f"{error!r:.90}"
    told = any(warning.category is LikelyMistake for warning in caught)
    if len(right) == 1 and found:  # A formula gives a column of values for a column of input.
        right = right * len(found)
    return None if told or found == pytest.approx(right, rel=1e-5, abs=1e-9) else "a wrong value"


def faults(method, honest, country, place):
    with warnings.catch_warnings(action="error"):
        right = numbers(method(**honest))
    optional = {n for n, p in inspect.signature(method).parameters.items() if p.default is None}
    for name, value in honest.items():
        for mistake, wrong in mistakes(method, name, value, honest | {"country": country}, place):
            applies = wrong is not None or (
                mistake == "nothing" and name not in {*optional, "seed"}
            )
            if applies and (fault := verdict(method, honest | {name: wrong}, right)):
                yield f"{method.__module__}.{method.__name__}({name}), {mistake}: {fault}"


@pytest.mark.parametrize("part", range(4))
@settings(max_examples=2, phases=[Phase.generate])
@given(country=st.sampled_from(COUNTRIES), place=st.floats(0, 0.99))
def test_no_mistake_gives_a_plausible_wrong_number(part, country, place):
    found = [fault for call in calls(country)[part::4] for fault in faults(*call, country, place)]
    assert not found, "\n".join(found)


def test_every_documented_method_is_tried():
    folders = r"demolib\.(core|structure|mortality|fertility|dynamics|species)"
    documented = [
        getattr(import_module(module), name, None)
        for module, names in record_release.names(ROOT).items()
        for name in names
    ]
    methods = {
        method
        for method in filter(inspect.isfunction, documented)
        if re.match(folders, method.__module__) and inspect.signature(method).parameters
    }
    assert len(methods) > 90
    untried = methods - {method for method, _ in calls(COUNTRIES[0])}
    # Two take a country's profile. The others are checks and helpers that the pages leave out.
    others = "gap notes set_language life_table equal_groups read_probabilities entry_values"
    assert {method.__name__ for method in untried} == {*others.split(), "check_entries"}
