"""What a cell in the column of ages, or of years, stands for."""

import datetime
import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..core import tr
from ..core.ages import parse_age
from .numbers import read_number
from .words import fold

OLDEST = 130

_NOT_AGES = {
    "total": r"(grand |sous |sub ?|population |pop )?(totale?s?|totaux|ensemble)( \D*)?|"
    r"all( ages| age groups)?|tous( les)?( ages)?( confondus)?|sum|somme|t|y ge0",
    "unknown": r"(ages? )?(unk|unknown|not (stated|known|specified|reported)|unspecified|"
    r"inconnus?|indetermines?|non (declare|determine|precise|specifie|renseigne)e?s?|"
    r"n ?d|n ?s|n ?a|nsp|dk|don t know|ne sait pas|missing|manquant)( ages?)?",
    "summary": r"(dont|of which|soit)\b.*|(mean|median|average)( age)?|age (moyen|median)|"
    r"moyenne|mediane|tfr|isf|icf|total fertility( rate)?",
}
_EUROSTAT = {r"y_lt(\d+)": r"<\1", r"y_ge(\d+)": r"\1+", r"y(\d+)[-t](\d+)": r"\1-\2"}
_MONTHS = (
    *("jan", "f[eé][bv]", "mar", "a[pv]r", "ma[yi]", "jui?n"),
    *("jui?l", "aug|ao[uû]", "sep", "oct", "nov", "d[eé]c"),
)
_USUAL_GROUPS = {(1, 4), (5, 9), (10, 14)}


class Label(NamedTuple):
    """An age group from ``start`` to ``end``, which is None for a bare number; or another kind.

    Until :func:`settle` has compared them with their neighbours, some kinds are provisional:
    "date", "dash" (12-) and "over" (>85). Eurostat's "open" group has no start of its own.
    """

    kind: str
    start: float = math.nan
    end: float | None = None

    @property
    def readable(self) -> bool:
        return self.kind not in ("text", "blank")


@lru_cache(maxsize=4096)
def read_label(cell: str) -> Label:
    """Read one cell by itself.

    >>> read_label("Y_LT1"), read_label("Non déclaré").kind
    (Label(kind='age', start=0.0, end=1.0), 'unknown')
    """
    text = _cleaned(cell)
    if not text:
        return Label("blank")
    for kind, known in _NOT_AGES.items():
        if re.fullmatch(known, fold(text)):
            return Label(kind)
    if fold(text) in ("y open", "open ended age class", "classe d age ouverte"):
        return Label("open")
    if match := re.fullmatch(r"y(\d+)", text):
        return Label("age", float(match[1]), float(match[1]) + 1)
    if match := re.fullmatch(r"\[(\d+) ?[-–,;] ?(\d+) ?[\[)]", text):
        return Label("age", float(match[1]), float(match[2]))
    if match := re.fullmatch(r"(\d{1,3})(?: ?[-–]|(?: ans)? (?:ou|et) moins| and under)", text):
        return Label("dash", float(match[1]))
    if match := re.fullmatch(r"(?:>|over|plus de|\+ ?de|more than) ?(\d+)(?: ans| years)?", text):
        return Label("over", float(match[1]))
    if _ranges_in_date(text):
        return Label("date")
    for code, plain in _EUROSTAT.items():
        text = re.sub(f"^{code}$", plain, text)
    if (number := read_number(text)) and not number.flag and not number.ambiguous:
        text = f"{number.comma if number.point is None else number.point:g}"
    try:
        start, end = parse_age(re.sub(r"^[aâ]ges? ", "", text))
    except ValueError:
        return Label("text")
    return Label("age", start, end) if start <= OLDEST and start % 1 == 0 else Label("text")


def settle(cells: list[str], notes: list[str]) -> list[Label]:
    """Read all the labels of a file, each in the light of the others."""
    labels = [read_label(cell) for cell in cells]
    labels = _without_dates(cells, labels, notes)
    labels = _with_exact_ends(cells, labels, notes)
    ages = [label for label in labels if label.kind == "age"]
    starts = {label.start for label in ages}
    ends = {label.end or label.start + 1 for label in ages}
    dashes = sum(label.kind == "dash" for label in labels)
    for row, (cell, (kind, start, _)) in enumerate(zip(cells, labels, strict=True)):
        youngest = kind == "dash" and starts and start < min(starts) and dashes <= 2
        if youngest and start + 1 in starts and start + 2 not in starts:  # beside wider groups
            labels[row] = Label("age", 0, start + 1)
            note = tr("{cell!r} is read as ages 0 to {start:g}.")
            notes.append(note.format(cell=cell, start=start))
        elif youngest and (start + 1 in starts or cell[-1] not in "-–"):
            labels[row] = Label("age", start, start + 1)
            note = tr("{cell!r} is read as age {start:g}, though it holds younger ages too.")
            notes.append(note.format(cell=cell, start=start))
        elif kind == "dash" and starts and start > max(starts) and dashes <= 2:
            labels[row] = Label("age", start, math.inf)
            note = tr("{cell!r} is read as {start:g} and over.")
            notes.append(note.format(cell=cell, start=start))
        elif kind == "dash":
            labels[row] = Label("age", start) if cell[-1] in "-–" else Label("text")
        elif kind == "over":
            labels[row] = Label("age", start + (start + 1 in ends), math.inf)
            note = tr("{cell!r} is read as {age:g} and over.")
            notes.append(note.format(cell=cell, age=labels[row].start))
    return labels


def _cleaned(cell: str) -> str:
    text = re.sub(r"(?<=\S)\s*(\(\w\)|[*†¹²³⁰-⁹]+)$", "", cell.strip())
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    text = re.sub(r'^\'|^="(.*)"$', r"\1", text)  # how people keep a spreadsheet from making dates
    return re.sub(r"^(y[\w-]+|total|unk):.*", r"\1", text)  # Eurostat's "code:label"


def _ranges_in_date(text: str) -> set[tuple[int, int]]:
    """The ranges, such as (1, 4), that a spreadsheet could have turned into this date."""
    if re.fullmatch(r"[345]\d{4}", text):  # the date's serial number
        text = str(datetime.date(1899, 12, 30) + datetime.timedelta(int(text)))
    parts = re.split(r"[-/. ]+", re.sub(r"[ t]00:00(:00)?$", "", text).rstrip("."))
    months = [n for n, name in enumerate(_MONTHS, 1) for part in parts if re.match(name, part)]
    numbers = [int(part) for part in parts if re.fullmatch(r"\d\d?|(19|20)\d\d", part, re.A)]
    if len(months) + len(numbers) != len(parts) or len(months) > 1:
        return set()
    if not (len(parts) == 3 or (len(parts) == 2 and months)):
        return set()
    if len(parts) == 3 and numbers[0] > 31:
        numbers = numbers[1:] + numbers[:1]
    first, second, *year = months + [number % 100 for number in numbers]
    found = {(min(first, second), max(first, second))}
    if year and 1 in (first, second):  # 10-14 becomes the first of October 2014.
        found.add((first * second, year[0]))
    return {(low, high) for low, high in found if 0 < low < high and low <= 12}


def _without_dates(cells: list[str], labels: list[Label], notes: list[str]) -> list[Label]:
    dates = {
        row: _ranges_in_date(_cleaned(cells[row]))
        for row, label in enumerate(labels)
        if label.kind == "date"
    }
    dates = {row: ranges & _USUAL_GROUPS or ranges for row, ranges in dates.items()}
    ages = [label for label in labels if label.kind == "age"]
    spans = [(label.start, label.end or label.start + 1) for label in ages]
    spans += [(low, high + 1) for ranges in dates.values() for low, high in ranges]
    starts, ends = {span[0] for span in spans}, {span[1] for span in spans}
    labels, mended = list(labels), []
    for row, ranges in dates.items():
        fitting = [
            (low, high)
            for low, high in ranges
            if high + 1 in starts and (low in ends or (low, high) in _USUAL_GROUPS)
        ]
        if len(fitting) == 1 and ages:
            labels[row] = Label("age", fitting[0][0], fitting[0][1] + 1)
            mended.append((fitting[0], cells[row]))
        else:
            labels[row] = Label("text")
    if mended:
        read = tr("{cell!r} as {low}-{high}")
        told = ", ".join(read.format(cell=cell, low=a, high=b) for (a, b), cell in sorted(mended))
        notes.append(tr("A spreadsheet turned ages into dates. Read {told}.").format(told=told))
    return labels


def _with_exact_ends(cells: list[str], labels: list[Label], notes: list[str]) -> list[Label]:
    """In 0-5, 5-10, 10-15 the second number is an exact age. So it is in 0-1, 1-4."""
    ranges = {
        row: label.end - 1
        for row, label in enumerate(labels)
        if label.end and label.end < math.inf and re.search(r"\d\D+\d+[^\[)]*$", cells[row])
        if label.end - 1 > label.start
    }
    starts = {label.start for label in labels if label.kind in ("age", "over")}
    # Among single years every age is a start. Only the start of another range shows a shared end.
    wide = {label.start for label in labels if (label.end or 0) > label.start + 1}
    wide -= {label.start for label in labels if label.end is None}  # There, ranges are subtotals.
    shared = [r for r, end in ranges.items() if end in wide or {end, end + 1} & starts == {end}]
    closing = [row for row, end in ranges.items() if end > max(starts)]
    if len(shared) > 1 and len(shared) + len(closing) == len(ranges):
        shared += closing
    else:
        shared = [row for row in shared if labels[row][1:] == (0, 2)]
    if shared:
        note = tr(
            "{label!r} ends where the next group starts, so it is read as running up to exact "
            "age {age:g}."
        )
        notes.append(note.format(label=cells[shared[0]], age=ranges[shared[0]]))
    return [
        label._replace(end=ranges[row]) if row in shared else label
        for row, label in enumerate(labels)
    ]


class Year(NamedTuple):
    """``territory`` is the HMD's, and ``period`` is the cell if it says more than a year."""

    year: int
    territory: str = ""
    period: str = ""


def read_year(cell: str) -> Year | None:
    """None if ``cell`` names no year.

    >>> read_year("1914+"), read_year("1950-1954").year
    (Year(year=1914, territory='after', period=''), 1950)
    """
    text, year = " ".join(cell.split()), r"(1[5-9]\d\d|2[0-3]\d\d)"
    if match := re.fullmatch(rf"{year}([-−+])", text):
        return Year(int(match[1]), "after" if match[2] == "+" else "before")
    if number := read_number(text):
        for value in (number.point, number.comma):
            if value is not None and 1500 <= value < 2400:
                return Year(int(value), period=f"{value:g}" if value % 1 else "")
        return None
    if match := re.search(rf"(?<!\d){year}(?!\d)", text):
        return Year(int(match[1]), period=text) if len(text) <= 24 else None
    return None
