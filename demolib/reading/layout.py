"""Where the table lies in a text: its separator, its header and its first rows."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..core import tr
from . import words
from .labels import read_label, read_year
from .numbers import is_number, is_value

#: Separators that are not one character: two spaces or more, and any run of spaces.
ALIGNED, SPACES = r"[ \t]*\t[ \t]*|  +", r"[ \t]+"

_HEAD = 300  # lines examined
_HEADER_DEPTH = 6  # rows between a header's first line and the numbers

Row = list[str]


@dataclass
class Layout:
    separator: str
    above: list[Row]  # every row before the numbers
    header: int  # which of them names the columns
    age: int | None  # the column of ages, or None if the ages run across
    sample: list[Row]  # the first rows of numbers
    first_line: int  # the line on which the numbers start, from 1

    @property
    def regular_rows(self) -> int:
        return sum(len(row) == len(self.above[self.header]) for row in self.sample)


def prepare(data: bytes) -> bytes:
    """Give a column to each of the codes that Eurostat joins by commas in one cell."""
    packed = re.search(
        rb'(?i)\b((?:\w+,)+\w+)(\\\w+|/time)(?:[_ ]period)? *"? *([\t;,]?)', data[:20_000]
    )
    if not packed:
        return data
    start = data.rfind(b"\n", 0, packed.start()) + 1
    before = data[start : packed.start()].rstrip(b'"')
    separator = packed[3] or before[-1:] or b"\t"
    place = before.count(separator)
    table = re.sub(re.escape(packed[2]) + rb"(?i:[_ ]period)?", b"", data[start:], count=1)
    lines = table.split(b"\n")
    for number, line in enumerate(lines):
        if separator == b",":  # Only quotes keep the codes together.
            lines[number] = re.sub(rb'"([\w-]+(?:,[\w-]+){2,}) *"', rb"\1", line, count=1)
            continue
        cells = line.split(separator, place + 1)
        codes = b"".join(cells[place : place + 1]).strip(b'" ').split(b",")
        if codes[0].lower() == b"total":  # a line of sums, added by hand
            codes += [b""] * (packed[1].count(b",") + 1 - len(codes))
        if len(codes) == packed[1].count(b",") + 1:
            lines[number] = separator.join([*cells[:place], *codes, *cells[place + 1 :]])
        elif len(cells) > 1 and re.search(rb"[\t;] *[\d:]", line):
            line_number = data.count(b"\n", 0, start) + number + 1
            raise tr(
                "Line {line_number} does not have one code for each of {names}. Correct or remove "
                "it."
            ).error(line_number=line_number, names=packed[1].decode())
    return data[:start] + b"\n".join(lines)


def split(line: str, separator: str) -> Row:
    """The cells of one line."""
    return next(iter(_rows([line], separator)[0]), [])


def plain_spaces(text: str) -> str:
    """No-break spaces become ordinary ones, except between thousands."""
    if text.isascii():
        return text
    return re.sub(r"(?<!\d)[\xa0\u202f]|[\xa0\u202f](?!\d{3}(?!\d))", " ", text)


def find(data: bytes, age: str | None) -> Layout:
    """The layout of the table. ``age`` is the header of the ages, if the caller knows it."""
    head = data[:2_000_000].decode(errors="ignore").split("\n")[:_HEAD]
    if not "".join(head).strip():
        raise tr("The file is empty. Download or save it again.").error()
    for separator in "\t;|,":
        if any(separator in line for line in head) and (found := _try(head, separator, age)):
            # People also line columns up with one tab here and two there.
            other = _try(head, ALIGNED, age) if separator == "\t" and _overflows(found) else None
            return other if other and other.regular_rows == len(other.sample) else found
    aligned, spaced = _try(head, ALIGNED, age), _try(head, SPACES, age)
    if aligned and spaced and aligned.sample != spaced.sample:
        return max(aligned, spaced, key=lambda layout: layout.regular_rows)
    if found := max(filter(None, (spaced, aligned)), key=lambda x: x.regular_rows, default=None):
        return found
    start = next(line.strip() for line in head if line.strip())[:60]
    if age is not None:
        raise tr(
            "No column called {age!r} has ages in it and numbers beside it. Copy age= from the "
            "header. The file starts with {start!r}."
        ).error(age=age, start=start)
    raise tr(
        "Found no table by age in the file, which starts with {start!r}. It needs a header, then "
        "rows with an age and at least one number, separated by commas, semicolons, tabs or two "
        "spaces. If the ages are under another word than 'age', give it: age='...'."
    ).error(start=start)


def _overflows(layout: Layout) -> bool:
    """Whether some numbers have no header above them."""
    header = layout.above[layout.header]
    return any(
        not "".join(header[column : column + 1]) and is_number(cell)
        for row in layout.sample
        for column, cell in enumerate(row)
        if column != layout.age
    )


def _rows(lines: list[str], separator: str) -> tuple[list[Row], list[int]]:
    """The rows, and the line on which each starts."""
    if separator in (ALIGNED, SPACES):
        cell = r'"[^"]*"|[^ \t]+' + (r"(?: [^ \t]+)*" if separator == ALIGNED else "")
        cells = [re.findall(cell, plain_spaces(line)) for line in lines]
        return [[text.strip('"') for text in row] for row in cells], [*range(1, len(lines) + 1)]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, starts = [], [1]
    try:
        for row in reader:
            rows.append([text.strip() for text in row])
            starts.append(reader.line_num + 1)
    except csv.Error:  # a cell of absurd length
        pass
    return rows, starts


def _try(head: list[str], separator: str, age: str | None) -> Layout | None:
    rows, starts = _rows(head, separator)
    place = _named_ages(rows, age)
    if age is None:
        # A word in a header proves less than a run of ages beside it.
        down = place and _is_run([row[place[1]] for row in rows[place[2] :] if row[place[1] :]])
        across = None if down else _ages_across(rows)
        if across and (not place or across[0] <= place[0]):
            place = across
        place = place or _unnamed_ages(rows, separator)
    if place is None:
        return None
    header, column, first = place
    sample = [row for row in rows[first:] if _holds_data(row, column)]
    cornerless = age is None and not any(map(words.names_age, rows[header]))
    if separator in (ALIGNED, SPACES) and cornerless and len(rows[header]) == len(sample[0]) - 1:
        rows[header].insert(0, "")
    return Layout(separator, rows[:first], header, column, sample, starts[first])


def _holds_data(row: Row, age: int | None) -> bool:
    if age is None:
        return sum(map(is_value, row)) >= 3
    others = row[:age] + row[age + 1 :]
    return age < len(row) and read_label(row[age]).readable and any(map(is_value, others))


def _first_row(rows: list[Row], header: int, column: int) -> int | None:
    """The first row under ``header`` with a number and, even if misspelt, an age."""
    filled = [line for line in range(header + 1, len(rows)) if any(rows[line])]
    first = next((n for n in filled[:_HEADER_DEPTH] if _holds_data(rows[n], column)), None)
    if first is None:
        return None
    names = rows[header][column + 1 :]
    complete = bool(names) and all(names) and len(set(names)) == len(names)
    for line in filled[: filled.index(first)]:
        row = rows[line]
        label = "".join(row[column : column + 1])
        # Years may be a second row of the header, but only if the first leaves room for one.
        subheader = not complete or sum(map(bool, row)) > sum(map(bool, rows[header]))
        subheader &= not label or words.names_age(label)
        numbers = [cell for cell in row if is_number(cell) and not (subheader and read_year(cell))]
        if numbers or (read_label(label).readable and len(row) > 1):
            return line
    return _first_heading(rows, filled, first, column)


def _first_heading(rows: list[Row], filled: list[int], first: int, column: int) -> int:
    """A line with one cell, just above the numbers, is a heading if there are more like it."""
    shapes = {n: [c for c, cell in enumerate(rows[n]) if cell] for n in filled}
    at = filled.index(first)
    if at and len(shape := shapes[filled[at - 1]]) == 1:
        for line, following in pairwise(filled[at:]):
            label = read_label("".join(rows[following][column : column + 1]))
            if shapes[line] == shape and label.kind in ("age", "total"):
                return filled[at - 1]
    return first


def _named_ages(rows: list[Row], age: str | None) -> tuple[int, Any, int] | None:
    def is_named(cell: str) -> bool:
        if age is not None:
            return words.fold(cell) == words.fold(age)
        return words.names_age(cell) and not read_label(cell).readable  # as "Age 0" is

    for line, row in enumerate(rows):
        named = [column for column, cell in enumerate(row) if is_named(cell)]
        for column in sorted(named, key=lambda column: len(words.fold(row[column]))):
            if (first := _first_row(rows, line, column)) is None:
                continue
            below = [
                n for n in range(line + 1, first) if any(rows[n][:column] + rows[n][column + 1 :])
            ]
            if any(is_named(cell) for n in below for cell in rows[n]):
                continue
            if sum(map(bool, row)) > 1 and not (below and words.is_title(row[column])):
                return line, column, first
            if below and not "".join(rows[below[-1]][column : column + 1]):
                return below[-1], column, first  # a title, over a header with an empty corner
            if line and sum(map(bool, rows[line - 1])) > 1 and not words.is_title(row[column]):
                return line, column, first  # the other columns are named a row higher
    return None


def _is_run(cells: list[str]) -> bool:
    """Whether most of the ages among ``cells`` follow one another."""
    ages = [label for label in map(read_label, cells) if label.kind == "age"]
    follow = [b.start == a.end or b.start - a.start in (1, 5) for a, b in pairwise(ages)]
    return sum(follow) >= max(3, len(follow) / 2) or (sum(follow) >= 2 and bool(ages[0].end))


def _ages_across(rows: list[Row]) -> tuple[int, int | None, int] | None:
    for line, row in enumerate(rows[:-1]):
        worded = [cell for cell in row if not is_number(cell) and read_label(cell).kind == "age"]
        whole = len(worded) == 2 and read_label(worded[0]).end == read_label(worded[1]).start
        if _is_run(row) or len(worded) > 2 or whole:
            first = next((n for n in range(line + 1, len(rows)) if any(rows[n])), line + 1)
            if any(_holds_data(later, None) for later in rows[first:]):
                return line, None, first
        if sum(map(is_number, row)) > max(1, len(row) / 2) and not read_year(row[-1]):
            break  # The numbers have begun.
    return None


def _unnamed_ages(rows: list[Row], separator: str) -> tuple[int, int | None, int] | None:
    """Labels such as 0-4 and 85+ show that they are ages, whatever is written above them."""
    for column in range(max(map(len, rows), default=0)):
        lines = [line for line, row in enumerate(rows) if _holds_data(row, column)]
        if not any(read_label(rows[line][column]).end for line in lines):
            continue
        for header in range(lines[0] - 1, -1, -1):
            row = rows[header]
            if any(is_number(cell) and not read_year(cell) for cell in row):
                continue
            if sum(map(bool, row)) >= max(1, sum(map(bool, rows[lines[0]])) - 1):
                if separator == SPACES and len(row) > len(rows[lines[0]]):
                    break
                return header, column, _first_row(rows, header, column) or lines[0]
    return None
