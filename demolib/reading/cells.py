"""The cells of the table, turned into labels and numbers."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core import tr
from .cutting import DECOY, cut
from .headers import Column
from .layout import Layout
from .numbers import Number, decimal_mark, is_number, read_number


@dataclass
class Texts:
    """A column of text: the different values, and which of them each row has."""

    codes: np.ndarray
    values: list[str]

    def __getitem__(self, row: int) -> str:
        return self.values[self.codes[row]]

    def where(self, chosen: list[bool]) -> np.ndarray:
        """For each row, what ``chosen`` says of its value."""
        return np.array(chosen, bool)[self.codes]

    def at(self, rows: np.ndarray) -> "Texts":
        """The column with only these rows, and only their values."""
        codes, used = pd.factorize(self.codes[rows])
        return Texts(codes.astype(self.codes.dtype), [self.values[code] for code in used])

    def first(self, code: int) -> int:
        return int(np.argmax(self.codes == code))


@dataclass
class Body:
    """Each column's cells, by its place."""

    first_line: int
    size: int
    texts: dict[int, Texts]
    numbers: dict[int, np.ndarray]
    flags: dict[int, Texts]
    unread: dict[int, Texts]  # the cells among numbers that are not numbers; the rest are ""
    footer: list[str]


def read_body(
    data: bytes, layout: Layout, columns: list[Column], decimal: str | None, notes: list[str]
) -> Body:
    """Also settles the role of the columns that were blank in the first rows."""
    decimal = decimal or decimal_mark(_samples(layout, columns), notes)
    frame, footer = cut(data, layout, columns, decimal)
    body = Body(layout.first_line, len(frame), {}, {}, {}, {}, footer)
    # Taking a column out of a DataFrame would go through all the others.
    written, remaining = {}, dict(frame.items())
    del frame
    for column in columns:
        cells = remaining.pop(column.place)
        if column.role == "blank":
            filled = [text for text in cells.cat.categories if text.strip() not in ("", DECOY)]
            if filled:
                column.role = "number" if any(map(is_number, filled)) else "text"
        if column.role != "number":
            body.texts[column.place] = _texts(cells)
        elif cells.dtype.kind in "fiu":
            body.numbers[column.place] = cells.to_numpy()
        else:
            body.numbers[column.place], rest = _plain_numbers(cells.to_numpy(object), decimal)
            written[column.place] = pd.factorize(rest)
    decimal = decimal or decimal_mark([distinct for _, distinct in written.values()], notes)
    for column in columns:
        if column.place in written:
            codes, distinct = written.pop(column.place)
            _convert(body, column, codes, distinct, decimal)
    _attach_flags(body, columns)
    return body


def _attach_flags(body: Body, columns: list[Column]) -> None:
    """Eurostat's spreadsheets put the flags in a column with no header, after their numbers."""
    for column in columns:
        cells, left = body.texts.get(column.place), column.place - 1
        if cells is None or column.header or left not in body.numbers or left in body.flags:
            continue
        if any(cells.values) and all(re.fullmatch("[a-z]{0,3}", text) for text in cells.values):
            body.flags[left] = body.texts.pop(column.place)


def _samples(layout: Layout, columns: list[Column]) -> list[list[str]]:
    places = [column.place for column in columns if column.role in ("number", "bookkeeping")]
    return [[row[place] for row in layout.sample if place < len(row)] for place in places]


def _plain_numbers(cells: np.ndarray, decimal: str | None) -> tuple[np.ndarray, np.ndarray]:
    """Even in a column with flags most cells are plain. Returns them, then the text of the rest."""
    point = "." if decimal == "." else ""
    plain = np.array(
        [
            type(cell) in (int, float) or str(cell).rstrip().replace(point, "", 1).isdecimal()
            for cell in cells
        ]
    )
    numbers, rest = np.full(len(cells), np.nan), np.full(len(cells), None, object)
    numbers[plain], rest[~plain] = cells[plain].astype(float), cells[~plain].astype(str)
    return numbers, rest


def _texts(cells: pd.Series) -> Texts:
    clean = [" ".join(unicodedata.normalize("NFC", text).split()) for text in cells.cat.categories]
    codes = cells.cat.codes.to_numpy()
    if codes.min(initial=0) < 0:
        clean.append("")
    clean[clean.index(DECOY)] = clean[codes[0]]
    return merged(codes, clean)


def merged(codes: np.ndarray, values: list[str]) -> Texts:
    """A column in which equal ``values`` share one code."""
    numbering = {text: code for code, text in enumerate(dict.fromkeys(values))}
    if len(numbering) == len(values) and codes.min(initial=0) >= 0:
        return Texts(codes, values)
    kind = np.min_scalar_type(-len(numbering))
    return Texts(np.array([numbering[text] for text in values], kind)[codes], list(numbering))


def _convert(
    body: Body,
    column: Column,
    codes: np.ndarray,
    cells: np.ndarray,
    decimal: str | None,
) -> None:
    # The last place serves the code -1, of the cells that are already numbers.
    values = np.full(len(cells) + 1, np.nan)
    flags, unread = [""] * len(values), [""] * len(values)
    for code, cell in enumerate(cells):
        if (number := read_number(cell)) is None:
            unread[code] = cell.strip()
            continue
        value = number.comma if decimal == "," else number.point
        if value is None or (decimal is None and number.ambiguous):
            line = body.first_line + int(np.argmax(codes == code))
            raise _doubt(line, cell.strip(), column, number, decimal)
        values[code], flags[code] = value, number.flag
    body.numbers[column.place] = np.where(codes < 0, body.numbers[column.place], values[codes])
    if any(flags):
        body.flags[column.place] = merged(codes, flags)
    if any(unread):
        body.unread[column.place] = merged(codes, unread)


def _doubt(line: int, cell: str, column: Column, number: Number, decimal: str | None) -> ValueError:
    if decimal is None:
        return tr(
            "Line {line} has {cell!r} under {header!r}, and nothing in the file shows which mark "
            'is the decimal one. Give decimal="." if it means {point:.12g}, or decimal="," if it '
            "means {comma:.12g}."
        ).error(line=line, cell=cell, header=column.header, point=number.point, comma=number.comma)
    return tr(
        "Line {line} has {cell!r} under {header!r}, which is no number when the decimal mark is "
        "{decimal!r}. Correct that cell, or give the other mark as decimal=."
    ).error(line=line, cell=cell, header=column.header, decimal=decimal)
