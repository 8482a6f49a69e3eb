"""read_table against pandas.read_csv, on simulated files in four publishers' layouts."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import process_time

import numpy as np
import pandas as pd

from demolib import read_table

from .measuring import Figure, peak_megabytes, scaling, seconds

LINES = 1_000_000


def simulated_counts(lines: int) -> pd.DataFrame:
    """Places of 100 years each, at ages 0 to 99."""
    random, line = np.random.default_rng(1950), np.arange(lines)
    male, female = random.integers(0, 2_000_000, (2, lines))
    keys = {"place": line // 10_000, "year": 1950 + line // 100 % 100, "age": line % 100}
    label = pd.Series(keys["age"]).astype(str).replace("99", "99+")
    return pd.DataFrame({**keys, "label": label, "male": male, "female": female})


def wpp(counts: pd.DataFrame) -> pd.DataFrame:
    """Twenty columns. The three for the sexes triple the rows of the result."""
    place = counts.place.astype(str)
    columns = {"SortOrder": counts.place, "LocID": counts.place, "Notes": ""}
    columns |= {"ISO3_code": "X" + place, "ISO2_code": "Y" + place, "SDMX_code": counts.place}
    columns |= {"LocTypeID": 4, "LocTypeName": "Country/Area", "ParentID": 900}
    columns |= {"Location": "Country " + place, "VarID": 2, "Variant": "Medium"}
    columns |= {"Time": counts.year, "MidPeriod": counts.year + 0.5, "AgeGrp": counts.label}
    columns |= {"AgeGrpStart": counts.age, "AgeGrpSpan": np.where(counts.age == 99, -1, 1)}
    columns |= {"PopMale": counts.male / 1000, "PopFemale": counts.female / 1000}
    return pd.DataFrame(columns | {"PopTotal": (counts.male + counts.female) / 1000})


def hmd(counts: pd.DataFrame) -> pd.DataFrame:
    columns = {"PopName": "X" + counts.place.astype(str), "Year": counts.year, "Age": counts.label}
    columns |= {"Female": counts.female / 100, "Male": counts.male / 100}
    return pd.DataFrame(columns | {"Total": (counts.male + counts.female) / 100})


def insee(counts: pd.DataFrame) -> pd.DataFrame:
    columns = {"DEP": counts.place // 2, "ANNEE": counts.year}
    columns |= {"SEXE": np.where(counts.place % 2, "F", "M"), "AGE": counts.label}
    return pd.DataFrame(columns | {"POP": counts.male})


def _measure_eurostat() -> Iterator[Figure]:
    """A column a year. The result has 100 rows for each line, unlike read_csv's."""
    counts = simulated_counts(LINES)
    age = ("Y" + counts.label).replace({"Y0": "Y_LT1", "Y99+": "Y_OPEN"})
    counts["codes"] = "A,NR,M," + age + ",X" + counts.place.astype(str)
    keys = "freq,unit,sex,age,geo"
    wide = counts.pivot(index="codes", columns="year", values="male")

    def by_hand(path: Path) -> pd.DataFrame:
        raw = pd.read_csv(path, sep="\t")
        raw[keys.split(",")] = raw.pop(raw.columns[0]).str.split(",", expand=True)
        return raw.melt(keys.split(","))

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "wide.tsv")
        wide.to_csv(path, sep="\t", index_label=f"{keys}\\TIME_PERIOD")
        calls = partial(read_table, path, quiet=True), partial(by_hand, path)
        np.testing.assert_equal(calls[0]().value.sum(), counts.male.sum())
        ours, melted = (seconds(call, 5, process_time) for call in calls)
        alone = seconds(partial(pd.read_csv, path, sep="\t"), 5, process_time)
    detail = f"{ours:.2f} s against {melted:.2f} s; {ours / alone:.1f} x read_csv alone"
    yield Figure(
        "read_table, Eurostat: over read_csv and melt", ours / melted, "x", "at most", 3, detail
    )


def _measure_columns() -> Iterator[Figure]:
    """101 ages, with a column for each commune, and then for each sex of each commune."""
    for name, sexes in {"communes": [""], "communes by sex": [" Hommes", " Femmes"]}.items():
        times = []
        for count in (200, 2000):
            headers = [f"Commune c{n}{sex}" for n in range(count // len(sexes)) for sex in sexes]
            people = pd.DataFrame(np.random.default_rng(1).integers(0, 999, (101, count)))
            people.loc["Total"] = people.sum()
            with tempfile.TemporaryDirectory() as folder:
                people.to_csv(path := Path(folder, "wide.csv"), header=headers, index_label="Age")
                call = partial(read_table, path, quiet=True)
                found = call().filter(like="commune").to_numpy().sum()
                np.testing.assert_equal(found, people.loc["Total"].sum())
                times.append(seconds(call, 3, process_time))
        yield scaling(f"read_table, {name}", *times)


def measure_read_table() -> Iterator[Figure]:
    """Processor time, since pandas may read a file in several threads."""
    yield from _measure_columns()
    yield from _measure_eurostat()
    for layout, separator in ((wpp, ","), (hmd, " "), (insee, ";")):
        name = f"read_table, {layout.__name__.upper()}"
        with tempfile.TemporaryDirectory() as folder:
            few, many = Path(folder, "few.csv"), Path(folder, "many.csv")
            for path, lines in ((few, LINES // 10), (many, LINES)):
                counts = simulated_counts(lines)
                layout(counts).to_csv(path, sep=separator, index=False)
            ours, tenth = (partial(read_table, path, quiet=True) for path in (many, few))
            peer = partial(pd.read_csv, many, sep=r"\s+" if separator == " " else separator)
            men = ours().query("sex == 'male'").iloc[:, 4]
            expected = {wpp: counts.male / 1000, hmd: counts.male / 100}
            np.testing.assert_allclose(
                men, expected.get(layout, counts.male[counts.place % 2 == 0])
            )
            large, theirs, small = (seconds(call, 5, process_time) for call in (ours, peer, tenth))
            detail = f"{large:.2f} s against {theirs:.2f} s, {many.stat().st_size / 1e6:.0f} MB"
            yield Figure(f"{name}: time over read_csv's", large / theirs, "x", "at most", 3, detail)
            yield scaling(name, small, large)
            large, theirs, small = map(peak_megabytes, (ours, peer, tenth))
        detail = f"{large:.0f} MB against {theirs:.0f} MB"
        yield Figure(f"{name}: memory over read_csv's", large / theirs, "x", "at most", 3, detail)
        detail = f"{small:.0f} MB, then {large:.0f} MB"
        yield Figure(f"{name}: memory for ten times", large / small, "x", "at most", 13, detail)
