"""What each column of numbers measures, and for which age, year or sex."""

import re
from typing import NamedTuple

import numpy as np

from ..core import tr
from . import words
from .cells import Body
from .cutting import too_many_cells
from .headers import Column


class Block(NamedTuple):
    """What the header says of all the numbers in a column. Empty if it does not say."""

    age: str = ""
    year: str = ""
    sex: str = ""


#: For each name in the result, the column that holds it in each block.
Measures = dict[str, dict[Block, int]]

_YEAR = re.compile(r"\b(1[5-9]\d\d|2[0-3]\d\d)(?: (1[5-9]\d\d|2[0-3]\d\d))?\b")


def arrange(columns: list[Column], body: Body, notes: list[str]) -> tuple[list[Block], Measures]:
    """Columns for each sex, year or age become blocks of rows."""
    roles = {column.role for column in columns}
    numbers = [column for column in columns if column.role == "number"]
    for column in [column for column in numbers if not column.header]:
        if (filled := np.flatnonzero(~np.isnan(body.numbers[column.place]))).size:
            raise too_many_cells(body.first_line + int(filled[0]))
    numbers = [column for column in numbers if column.header]
    if not numbers:
        raise tr(
            "Found ages, but no column of numbers beside them. Look for a unit or a word typed in "
            "the cells, and move it to the header."
        ).error()
    if "age" not in roles:
        blocks, stems = [Block(age=column.header) for column in numbers], [""] * len(numbers)
    else:
        stems = _stems(numbers)
        years, sexes = [""] * len(stems), [""] * len(stems)
        if "year" not in roles:
            years, stems = _take_years(stems)
        if "sex" not in roles:
            sexes, stems = _take_sexes(stems)
        blocks = [Block("", year, sex) for year, sex in zip(years, sexes, strict=True)]

    alone = len({stem for block, stem in zip(blocks, stems, strict=True) if any(block)}) == 1
    names = [
        words.column_name(column.header) or f"column_{column.place + 1}"
        if not any(block)
        else "value"
        if alone or not stem
        else _name(stem, column.header)
        for column, block, stem in zip(numbers, blocks, stems, strict=True)
    ]
    _tell_lx_apart(names, blocks, numbers, body)
    measures: Measures = {}
    for column, block, name in zip(numbers, blocks, names, strict=True):
        if (other := measures.setdefault(name, {}).setdefault(block, column.place)) != column.place:
            raise tr(
                "Columns {a} and {b}, {other!r} and {header!r}, seem to hold the same thing. "
                "Rename or remove one."
            ).error(
                a=other + 1, b=column.place + 1, other=columns[other].header, header=column.header
            )
    distinct = list(dict.fromkeys(filter(any, blocks))) or [Block()]
    if len({tuple(map(bool, block)) for block in distinct}) > 1:
        raise tr(
            "Some of the headers {headers} name a year or a sex that others lack. Give each column "
            "of numbers both."
        ).error(headers=[column.header for column in numbers][:8])
    for name, places in measures.items():
        if any(distinct[0]) and Block() in places:
            if len(places) > 1:
                raise tr("A column is called {name!r}, which is taken. Rename it.").error(name=name)
            measures[name] = dict.fromkeys(distinct, places[Block()])
            note = tr("The column {name} names no sex or year: it is repeated for each.")
            notes.append(note.format(name=name))
    return distinct, measures


def _stems(numbers: list[Column]) -> list[str]:
    """The headers' words. Those that word one symbol in two ways are reduced to the symbol."""
    wordings: dict[str | None, set[str]] = {}
    for column in numbers:
        wordings.setdefault(words.symbol(column.own), set()).add(column.own)
    return [
        words.fold(column.header.replace(column.own, symbol))
        if (symbol := words.symbol(column.own))
        and len(wordings[symbol]) > 1
        and column.own != column.header
        else words.fold(column.header)
        for column in numbers
    ]


def _name(stem: str, header: str) -> str:
    if (symbol := words.symbol(header)) and stem == symbol.lower():
        return symbol
    if re.fullmatch("n?l ?x", stem):
        return "Lx" if re.search(r"L[ (_]?x", header) else "lx"
    return words.column_name(re.sub(r"^(\w) x$", r"\1x", stem))


def _take_years(stems: list[str]) -> tuple[list[str], list[str]]:
    found = [_YEAR.search(stem) for stem in stems]
    years = ["-".join(filter(None, match.groups())) if match else "" for match in found]
    # Among the names or codes of many places, some will look like years.
    if years.count("") > max(5, len(years) / 2) or (len(set(years) - {""}) < 2 and not all(years)):
        return [""] * len(stems), stems
    rest = [
        words.without_fillers(re.sub(r"^ *[pre]\b|\b[pre]$", "", _YEAR.sub("", stem, count=1)))
        if year
        else stem
        for year, stem in zip(years, stems, strict=True)
    ]
    return years, rest


def _take_sexes(stems: list[str]) -> tuple[list[str], list[str]]:
    """In "women, births", women is what is counted. A sex needs the other sex beside it."""
    for letters in (False, True):
        split = [words.split_sex(stem, letters=letters) for stem in stems]
        women, men = ({rest for said, rest in split if said == sex} for sex in ("female", "male"))
        paired = women & men
        if paired:
            break
    if not paired:
        split = [words.split_sex(stem, letters=False) for stem in stems]
        sexes = {sex for sex, _ in split}
        if None in sexes or sexes == {"total"}:
            return [""] * len(stems), stems
        paired = {rest for _, rest in split}
    if len(paired) == 1:  # "Hommes, Femmes, Population totale"
        (only,) = paired
        split = [
            (sex, only if sex == "total" and {rest, only} <= {"", "population", "pop"} else rest)
            for sex, rest in split
        ]
    # Beside "Male population" and "Female population", "Population" is the total.
    totalled = {rest for sex, rest in split if sex == "total"} | {""}
    split = [(sex or ("total" if rest not in totalled else None), rest) for sex, rest in split]
    split = [
        (sex, rest) if sex and rest in paired else (None, stem)
        for (sex, rest), stem in zip(split, stems, strict=True)
    ]
    return [sex or "" for sex, _ in split], [rest for _, rest in split]


def _tell_lx_apart(
    names: list[str], blocks: list[Block], numbers: list[Column], body: Body
) -> None:
    """In a header that is all in one case, the survivors are those that start from a radix."""
    twins = [n for n, name in enumerate(names) if name.lower() == "lx" and not any(blocks[n])]
    if len(twins) == 2 and names[twins[0]] == names[twins[1]]:
        radix = [body.numbers[numbers[n].place][0] in 10 ** np.arange(7) for n in twins]
        if sum(radix) == 1:
            for n, survivors in zip(twins, radix, strict=True):
                names[n] = "lx" if survivors else "Lx"
