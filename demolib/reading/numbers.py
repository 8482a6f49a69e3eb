"""Numbers as files write them: decimal marks, thousands, missing values and flags."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ..core import tr

#: What stands for a missing value. Case does not matter.
MISSING = (
    *("", ".", "..", "...", "…", ":", "-", "–", "—", "///"),
    *("NA", "N/A", "#N/A", "n.a.", "NaN", "null", "nd", "n.d.", "n/d"),
)
_MISSING = {mark.lower() for mark in MISSING}

# Eurostat's letters, and calls to footnotes. Not k or m, which may mean thousands or millions.
_FLAGGED = re.compile(
    r"(.*?[\d:]) ?([bcdefinprsuz]{1,4}|(?<=: )m|[|@]\w+|\((?:[a-z]{1,2}|\d)\)|[*†%‰¹²³⁰-⁹]+)"
)
_PLAIN = re.compile(r"-?[0-9]+")


def _written_with(decimal: str, between: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}([ '’{between}])(?:\d{{3}}\1)*\d{{3}}"
    lakhs = rf"[1-9]\d?(?:[{between}]\d\d)+[{between}]\d{{3}}"
    fraction = rf"[{decimal}]\d+"
    return re.compile(
        rf"[+-]?(?:(?:\d+|{thousands}|{lakhs})(?:{fraction})?|{fraction})(?:[eE][+-]?\d+)?", re.A
    )


_FORMS = {".": _written_with(".", ","), ",": _written_with(",", ".")}


class Number(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma. None if it cannot be."""

    point: float | None
    comma: float | None
    flag: str = ""

    @property
    def missing(self) -> bool:
        return self.point is not None and math.isnan(self.point)

    @property
    def ambiguous(self) -> bool:
        return self.point != self.comma and None not in self[:2] and not self.missing


@lru_cache(maxsize=1 << 17)
def read_number(text: str) -> Number | None:
    """None if ``text`` is neither a number nor a mark for a missing one.

    >>> read_number("1,250"), read_number("1 250,5 p")
    (Number(point=1250.0, comma=1.25, flag=''), Number(point=None, comma=1250.5, flag='p'))
    """
    text, flag = text.strip(), ""
    if _PLAIN.fullmatch(text):
        return Number(float(text), float(text))
    if not text.isascii():
        text = re.sub(r"[\s\u200b\u2060]+", " ", text)
    if match := _FLAGGED.fullmatch(text):
        text, flag = match[1], match[2].strip("()|@")
    if text.lower() in _MISSING:
        return Number(math.nan, math.nan, flag)
    if not text.isascii() and not re.search("[¹²³⁰-⁹]", text):
        text = re.sub("^[−–]", "-", unicodedata.normalize("NFKC", text))
    point = float(re.sub("[ '’,]", "", text)) if _FORMS["."].fullmatch(text) else None
    comma = None
    if _FORMS[","].fullmatch(text):
        comma = float(re.sub("[ '’.]", "", text).replace(",", "."))
    return None if point is None and comma is None else Number(point, comma, flag)


def is_number(text: str) -> bool:
    number = read_number(text)
    return number is not None and not number.missing


def is_value(text: str) -> bool:
    """A number, or a written mark for a missing one."""
    return bool(text) and read_number(text) is not None


def decimal_mark(columns: Iterable[Iterable[str]], notes: list[str]) -> str | None:
    """The decimal mark, if some cell can be read in only one way.

    The reader is told if a column is settled by other columns, or by only a few of its cells.
    """
    proofs: dict[str, list[str]] = {".": [], ",": []}
    doubtful = None
    for cells in columns:
        own, ambiguous = 0, []
        for text in cells:
            if (number := read_number(text)) is None:
                continue
            if number.point is None or number.comma is None:
                proofs["," if number.point is None else "."].append(text.strip())
                own += 1
            elif number.ambiguous:
                ambiguous.append((text.strip(), number))
        if ambiguous and own < 3:
            doubtful = doubtful or ambiguous[0]
    # If both occur, the cells that are outnumbered will be refused.
    mark = max(proofs, key=lambda mark: len(proofs[mark]))
    if not proofs[mark]:
        return None
    if doubtful:
        value = doubtful[1].point if mark == "." else doubtful[1].comma
        note = tr(
            "Read {cell!r} as {value:.12g}, because the file also has {proof!r}. If that is "
            "wrong, correct the file or give decimal=."
        )
        notes.append(note.format(cell=doubtful[0], value=value, proof=proofs[mark][0]))
    return mark
