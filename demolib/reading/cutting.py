"""The lines between the header and the footnotes, cut into cells by pandas."""

import io
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..core import tr
from .headers import Column
from .labels import read_label
from .layout import ALIGNED, SPACES, Layout, plain_spaces, split
from .numbers import MISSING, is_number, is_value

#: The text of a row put before the others, or pandas would take 01 and 1.950 for numbers.
DECOY = "decoy\x02"

_NOTE = re.compile(r"(?i)\W*(sources?|notes?|champ|lecture|n\.?b|last|mise à jour)\b|[*#©(]")
_NO_MARK = "\x01"  # With this as the decimal mark, pandas leaves every 1.250 and 1,250 as text.


class _Joined(io.RawIOBase):
    """Reads one piece of memory after another, and copies neither."""

    def __init__(self, *parts: memoryview) -> None:
        self.parts = list(parts)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.parts = [part for part in self.parts if len(part)]
        if not self.parts:
            return 0
        piece, self.parts[0] = self.parts[0][: len(buffer)], self.parts[0][len(buffer) :]
        buffer[: len(piece)] = piece
        return len(piece)


def cut(
    data: bytes, layout: Layout, columns: list[Column], decimal: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each line, and the footnotes. Columns that are not numbers are categories."""
    start = 0
    for _ in range(layout.first_line - 1):
        start = data.index(b"\n", start) + 1
    end, footer = _footer(data, start, layout, columns)
    return _parse(memoryview(data)[start:end], layout, columns, decimal), footer


def _footer(
    data: bytes, start: int, layout: Layout, columns: list[Column]
) -> tuple[int, list[str]]:
    """Where the numbers end, and the lines of text that follow."""
    places = [column.place for column in columns if column.role == "number"]
    end, footer = len(data), []
    while end > start:
        begins = max(data.rfind(b"\n", start, end - 1) + 1, start)
        row = split(data[begins:end].decode().rstrip("\n"), layout.separator)
        if _is_data(row, layout, places):
            break
        footer.append(" ".join(filter(None, row)))
        end = begins
    return end, [line for line in reversed(footer) if line.strip("` ")]


def _is_data(row: list[str], layout: Layout, places: list[int]) -> bool:
    values = [row[place] for place in places if place < len(row)]
    if layout.age is None:
        return any(map(is_value, values))
    label = "".join(row[layout.age : layout.age + 1])
    prose = len(re.findall(r"[^\W\d]", "".join(values))) >= 8
    if read_label(label).readable:
        return not (prose and label.isdigit() and int(label) < 20)  # a numbered footnote
    if layout.separator in (ALIGNED, SPACES) and not all(map(is_value, values)):
        return False
    return any(map(is_number, values)) and not _NOTE.match(next(filter(None, row)))


def _parse(
    lines: memoryview, layout: Layout, columns: list[Column], decimal: str | None
) -> pd.DataFrame:
    separator = layout.separator
    if separator == ALIGNED or (separator == SPACES and np.asarray(lines).max(initial=0) > 127):
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", plain_spaces(str(lines, "utf-8")))
        lines, separator = memoryview(re.sub(separator, "\t", text).encode()), "\t"
    decoy = (" " if separator == SPACES else separator).join(
        "0" if column.role == "number" else DECOY for column in columns
    )
    source = io.BufferedReader(_Joined(memoryview(f"{decoy}\n".encode()), lines))
    marks = [mark + space for mark in MISSING for space in ("", " ")]
    options: dict[str, Any] = {
        "sep": r"\s+" if separator == SPACES else separator,
        "names": range(len(columns)),
        "index_col": False,
        "dtype": {column.place: "category" for column in columns if column.role != "number"},
        "na_values": {column.place: marks for column in columns if column.role == "number"},
        "keep_default_na": False,
        "skip_blank_lines": False,
        "skipinitialspace": True,
        "decimal": decimal if decimal and decimal != separator else _NO_MARK,
    }
    if layout.separator in (ALIGNED, SPACES):
        # Here an empty last cell means a short line, whose other cells may have slipped left.
        options["na_values"][columns[-1].place] = marks[2:] if columns[-1].role == "number" else []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame = pd.read_csv(source, **options).iloc[1:]
    except pd.errors.ParserError as error:
        if match := re.search(r"inside string starting at row (\d+)", str(error)):
            raise tr(
                "A quotation mark opens on line {line} and is never closed. Remove it, or download "
                "the file again if it was cut short."
            ).error(line=layout.first_line + int(match[1]) - 1) from None
        match = re.search(r"in line (\d+)", str(error))
        raise too_many_cells(layout.first_line + (int(match[1]) - 2 if match else 0)) from None
    if layout.separator in (ALIGNED, SPACES):
        _check_full_lines(frame, layout)
    return frame


def too_many_cells(line: int) -> ValueError:
    return tr(
        "Line {line} has a cell with no header above it. Name every column, and look for a "
        "separator inside a cell: put a number such as 1,250 or a name with a comma in quotes."
    ).error(line=line)


def _check_full_lines(frame: pd.DataFrame, layout: Layout) -> None:
    last = frame.iloc[:, -1]
    if last.dtype.kind in "fiu":
        return
    for row in np.flatnonzero(last == ""):
        cells = [str(cell) for cell in frame.iloc[row] if pd.notna(cell)]
        if sum(map(is_number, cells)) > 1 or (cells[1:] and is_number(cells[1])):
            raise tr(
                "Line {line} has fewer cells than the header, and spaces do not show which is "
                "empty. Write a dot for a missing value, and leave two spaces between columns."
            ).error(line=layout.first_line + row)
