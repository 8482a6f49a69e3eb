"""The course's data. They are installed with the package: nothing is downloaded."""

import difflib
import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core import tr

_FOLDER = Path(__file__).parent


def _names() -> list[str]:
    return sorted(file.stem for file in _FOLDER.glob("*.toml"))


@cache
def _entry(name: str) -> dict[str, Any]:
    """Each dataset is a CSV file, described by the TOML file of the same name."""
    if not (re.fullmatch(r"[a-z0-9_]+", str(name)) and (_FOLDER / f"{name}.toml").is_file()):
        close = difflib.get_close_matches(str(name).lower(), _names(), n=1, cutoff=0.5)
        hint = tr("Did you mean {name!r}?").format(name=close[0]) + " " if close else ""
        message = tr("No dataset is called {name!r}. {hint}See datasets.catalogue().")
        raise message.error(name=name, hint=hint)
    return tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def load(name: str) -> pd.DataFrame:
    """Read a dataset. Each call returns a fresh table, which you may change freely.

    >>> load("france_1982").ex.iloc[0].item()
    74.76
    """
    entry = _entry(name)
    plain = _FOLDER / f"{name}.csv"
    data = pd.read_csv(plain if plain.exists() else _FOLDER / f"{name}.csv.gz")
    if "stored_wide" not in entry:
        return data
    # The largest files have a column an age, which compresses far better than a row an age.
    ages = [column for column in data if column.isdigit()]
    rows = data.drop(columns=ages).loc[data.index.repeat(len(ages))].reset_index(drop=True)
    rows["age"] = np.tile([int(age) for age in ages], len(data))
    rows[entry["stored_wide"]] = data[ages].to_numpy().ravel()
    return rows[list(entry["columns"])]


def catalogue() -> pd.DataFrame:
    """Every dataset, with columns ``name title source licence``."""
    rows = [{"name": name, **_entry(name)} for name in _names()]
    return pd.DataFrame(rows)[["name", "title", "source", "licence"]]


def describe(name: str) -> dict[str, Any]:
    """A dataset's ``title``, ``source``, ``licence``, ``caveats`` and ``columns``.

    >>> describe("france_1982")["columns"]["ex"]
    'life expectancy, in years'
    """
    entry = _entry(name)
    fields = {field: entry[field] for field in ("title", "source", "licence", "caveats")}
    return {**fields, "columns": dict(entry["columns"])}
