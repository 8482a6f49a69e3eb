"""Files to practise on. They are written from the course's data, in the publishers' layouts."""

import atexit
import shutil
import tempfile
from pathlib import Path

import pandas as pd

from ..core.lifetable import life_table
from ..data import datasets

_MADE = "Example made for the course from"
_UN = "UN World Population Prospects 2024"


def write() -> Path:
    """Write the example files in a new temporary folder, and return it.

    The folder is removed when Python stops. None of the files is a publisher's own, and each
    says so. The numbers are real, but for one planted misprint in each ``*_retyped.csv``.

    >>> (write() / "madagascar.csv").exists()
    True
    """
    folder = Path(tempfile.mkdtemp(prefix="demolib-examples-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    people = datasets.load("wpp_population").query("year == 2020")
    deaths = datasets.load("denmark_mortality").query("year >= 2010")
    typed = {
        "madagascar.csv": _typed(people, "Madagascar"),
        "madagascar_retyped.csv": _typed(people, "Madagascar", misprint=(35, "male")),
        "madagascar_deaths.csv": _with_deaths(people),
        "senegal_retyped.csv": _typed(people, "Senegal", misprint=(30, "female")),
    }
    published = {
        "undata_population.csv": _undata(),
        "eurostat_deaths.tsv": _eurostat(deaths),
        "hmd_life_table.txt": _hmd(),
        "wpp_population.csv": _wpp(people),
        "deaths_by_group.csv": _with_points(deaths),
    }
    for files, encoding, end in ((typed, "cp1252", "\r\n"), (published, "utf-8", "\n")):
        for name, lines in files.items():
            (folder / name).write_bytes((end.join(lines) + end).encode(encoding))
    return folder


def _by_sex(data: pd.DataFrame, value: str) -> pd.DataFrame:
    return data.pivot(index="age", columns="sex", values=value)[["male", "female"]]


def _group(age: int, last: int, more: str = "+") -> str:
    return f"{age}{more}" if age == last else f"{age}-{age + 4}"


def _typed(
    people: pd.DataFrame, country: str, misprint: tuple[int, str] | None = None
) -> list[str]:
    """As a French spreadsheet saves a table, after turning two of its ages into dates."""
    counts = _by_sex(people[people.country == country], "population")
    counts = counts.groupby(lambda age: min(age, 80)).sum()
    total = counts.sum()
    if misprint:  # The first two digits change places.
        digits = str(counts.loc[misprint])
        counts.loc[misprint] = int(digits[1] + digits[0] + digits[2:])

    def line(label: str, row: pd.Series) -> str:
        return ";".join([label, *(f"{count:,}".replace(",", " ") for count in row)])

    dates = {5: "05-sept", 10: "oct-14"}
    rows = [line(dates.get(age) or _group(age, 80, " et +"), row) for age, row in counts.iterrows()]
    return [
        f"{country.replace('Senegal', 'Sénégal')} : population au 1er juillet 2020;;",
        ";;",
        "Groupe d'âges;Hommes;Femmes",
        *rows,
        line("Ensemble", total),
        f"{_MADE} {_UN}{' with one misprint added' if misprint else ''};;",
    ]


def _with_deaths(people: pd.DataFrame) -> list[str]:
    """People, and the deaths that the UN's rates give them, under a header of two rows."""
    counts = _by_sex(people[people.country == "Madagascar"], "population")
    mx = _by_sex(
        datasets.load("wpp_mortality").query("country == 'Madagascar' and year == 2020"), "mx"
    )
    # The UN's first group is split as the person-years of its life table are.
    lived = pd.DataFrame({sex: life_table(mx[sex], sex=sex).Lx.loc[:1] for sex in mx})
    counts = pd.concat([counts.loc[0] * lived / lived.sum(), counts.loc[5:]])
    both = pd.concat([counts, counts * mx], axis="columns")
    both = both.groupby(lambda age: min(age, 85)).sum().round().astype(int)
    labels = ["0", "1 à 4", *(f"{age} à {age + 4}" for age in range(5, 85, 5)), "85 et +"]
    return [
        "Madagascar, 2020;;;;",
        "Âge;Population;;Décès;",
        ";Hommes;Femmes;Hommes;Femmes",
        *(
            ";".join([label, *map(str, row)])
            for label, row in zip(labels, both.values, strict=True)
        ),
        f"{_MADE} {_UN}: deaths are its rates times its counts;;;;",
    ]


def _undata() -> list[str]:
    people = datasets.load("denmark_population").query("year >= 2012")
    lines = ['"Country or Area","Year","Area","Sex","Age","Value","Value Footnotes"']
    for (year, sex), rows in people.groupby(["year", "sex"]):
        counts = rows.set_index("age").population
        values = {"Total": counts.sum()}
        for age in range(90):
            values[str(age)] = counts.loc[age]
            if age % 5 == 0:
                values[f"{age} - {age + 4}"] = counts.loc[age : age + 4].sum()
        values["90 +"] = counts.loc[90:].sum()
        start = f'"Denmark","{year}","Total","{sex.title()}"'
        lines += [f'{start},"{label}","{count}","1"' for label, count in values.items()]
    footnote = f'"1","Population on 1 January. {_MADE} Statistics Denmark data."'
    return [*lines, "", '"footnoteSeqID","Footnote"', footnote]


def _eurostat(deaths: pd.DataFrame) -> list[str]:
    years = "\t".join(f"{year} " for year in deaths.year.unique())
    lines = []
    for sex, rows in deaths.groupby("sex"):
        counts = rows.pivot(index="age", columns="year", values="deaths")
        values = {f"Y{age}": counts.loc[age] for age in range(1, 99)}
        values |= {"Y_LT1": counts.loc[0], "Y_OPEN": counts.loc[99], "TOTAL": counts.sum()}
        values["UNK"] = 0 * counts.sum()
        for code, row in values.items():
            cells = "\t".join(f"{count} " for count in row)
            lines.append(f"A,NR,{sex[0].upper()},{code},DK\t{cells}")
    header = f"freq,unit,sex,age,geo\\TIME_PERIOD\t{years}"
    return [header, *sorted(lines), f"{_MADE} Statistics Denmark data."]


def _hmd() -> list[str]:
    rates = datasets.load("us_hmd").query("sex == 'male' and year >= 2019")
    decimals = {"mx": 5, "qx": 5, "ax": 2, "lx": 0, "dx": 0, "Lx": 0, "Tx": 0, "ex": 2}
    lines = [
        f"U.S.A., Life tables (period 1x1), Males\t{_MADE} HMD rates",
        "",
        "".join(f"{name:>9}" for name in ("Year", "Age", *decimals)),
    ]
    for year, rows in rates.groupby("year"):
        given = rows.set_index("age")
        table = life_table(mx=given.mx, ax=given.ax.loc[:109]).assign(ex=given.ex)
        for age, row in table.iterrows():
            cells = "".join(f"{row[name]:9.{places}f}" for name, places in decimals.items())
            lines.append(f"{year:>9}{f'{age}+' if age == 110 else age:>9}{cells}")
    return lines


def _wpp(people: pd.DataFrame) -> list[str]:
    lines = [
        "LocID,Location,VarID,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,"
        "PopMale,PopFemale,PopTotal"
    ]
    for code, country in {450: "Madagascar", 562: "Niger", 686: "Senegal"}.items():
        for age, row in _by_sex(people[people.country == country], "population").iterrows():
            group = f"{_group(age, 100)},{age},{-1 if age == 100 else 5}"
            thousands = ",".join(str(count / 1000) for count in (*row, row.sum()))
            lines.append(f"{code},{country},2,Medium,2020,2020.5,{group},{thousands}")
    return [*lines, f"{_MADE} {_UN}."]


def _with_points(deaths: pd.DataFrame) -> list[str]:
    """Points between thousands, as in Denmark."""
    counts = _by_sex(deaths.query("year == 2012"), "deaths")
    lines = ["Age;Men;Women"]
    for age, row in counts.groupby(lambda age: min(age - age % 5, 95)).sum().iterrows():
        lines.append(f"{_group(age, 95)};{row.male:,};{row.female:,}".replace(",", "."))
    return [*lines, f"Deaths in Denmark in 2012. {_MADE} Statistics Denmark data."]
