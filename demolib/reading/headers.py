"""The header of each column, put together from one row or several, and its role."""

import re
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ..core import tr
from . import words
from .labels import read_label, read_year
from .layout import ALIGNED, SPACES, Layout, Row
from .numbers import is_number, read_number


@dataclass
class Column:
    """``role`` is "age", "number", "text", "blank" in the sample, or one from ``words.role``."""

    place: int
    header: str
    role: str
    own: str = ""  # its header in the lowest row, without the groups above


def read_columns(layout: Layout, labels: list[str]) -> tuple[list[Column], list[str]]:
    """The columns, and the lines of text above them. ``labels`` are not to be read as numbers."""
    width = max(len(row) for row in [layout.above[layout.header], *layout.sample])
    main = _padded(layout.above[layout.header], width)
    cells = [[row[c] for row in layout.sample if c < len(row)] for c in range(width)]
    wanted = {words.fold(label): label for label in labels}
    columns = []
    for place, header in enumerate(main):
        role = _role(place, header, cells, layout)
        role = "key" if wanted.pop(words.fold(header), 0) else role
        columns.append(Column(place, header, role, header))
    if wanted:
        raise tr("No column is called {name!r}. Choose labels= from {headers}.").error(
            name=next(iter(wanted.values())), headers=[header for header in main if header]
        )
    if layout.age is not None and main[layout.age] and main.count(main[layout.age]) > 1:
        raise tr(
            "Two columns are called {name!r}. If two tables stand side by side, put one under the "
            "other, or in a file of its own."
        ).error(name=main[layout.age])
    used = _join_header_rows(layout, columns, width)
    title = [" ".join(filter(None, row)) for n, row in enumerate(layout.above) if n not in used]
    return columns, [" ".join(line.split()) for line in title if line]


def _padded(row: Row, width: int) -> Row:
    return (row + [""] * width)[:width]


def _role(place: int, header: str, cells: list[list[str]], layout: Layout) -> str:
    if place == layout.age:
        return "age"
    if layout.age is None and read_label(header).readable:
        return "number"
    below = [row[place] for row in layout.above[layout.header + 1 :] if row[place:]]
    if any(map(words.sex_of, below)) and any(map(is_number, cells[place])):
        return "number"  # under a header such as "Sex", divided on the next row
    if role := words.role(header):
        return role
    if words.fold(header) == "n" and layout.age is not None and _are_widths(place, layout):
        return "width"
    filled = [cell for cell in cells[place] if cell]
    numbers = [read_number(cell) for cell in filled]
    if not filled:
        return "blank"
    if not header or words.names_age(header):
        if place == 0 and _count_rows(filled):
            return "bookkeeping"
        if (layout.age is None or place < layout.age) and all(map(read_year, filled)):
            return "year"
    if layout.age is None and re.search(r"\d", header) and all(numbers):
        raise tr(
            "Cannot read {header!r} in the header as an age. Write it as 7, '5-9' or '85+'."
        ).error(header=header)
    if layout.age is None or (words.names_age(header) and not all(numbers)):
        return "text"
    # A column of numbers with some misprints must be refused, not passed on as text.
    digits = sum(bool(re.match(r"[^\w=]{0,2}\d", cell)) for cell in filled)
    written = sum(number is None for number in numbers)
    return "number" if 2 * digits >= written and (digits or not written) else "text"


def _count_rows(cells: list[str]) -> bool:
    return cells in ([str(n + start) for n in range(len(cells))] for start in (0, 1))


def _are_widths(place: int, layout: Layout) -> bool:
    """Whether a column called n holds the widths of the groups, and not a count."""
    pairs = [(read_label(row[layout.age or 0]), row[place]) for row in layout.sample if row[place:]]
    starts = {label.start for label, _ in pairs}
    fits = [
        label.start + float(cell.replace(",", ".")) in starts
        for label, cell in pairs
        if re.fullmatch(r"[1-9]\d?([.,]0*)?", cell)
    ]
    return sum(fits) >= len(pairs) / 2


def _join_header_rows(layout: Layout, columns: list[Column], width: int) -> set[int]:
    """Add the rows that group the columns or divide them. Returns all the rows of the header."""
    numbers = [column for column in columns if column.role == "number"]
    used = {layout.header}
    # Downwards from the row that names the ages, then upwards for as long as rows belong.
    near = [*range(layout.header + 1, len(layout.above)), *range(layout.header - 1, -1, -1)]
    for line in near:
        if line < layout.header and line + 1 not in used:
            break
        if layout.separator in (ALIGNED, SPACES) and len(layout.above[line]) != width:
            continue  # Which columns its cells stand over is not known.
        row = _padded(layout.above[line], width)
        headers = [column.header for column in numbers if column.header != "%"]
        over = [row[column.place] for column in numbers if row[column.place]]
        beside = [row[column.place] for column in columns if column.role != "number"]
        needed = "" in headers or len(set(headers)) < len(headers)
        divides = all(words.sex_of(cell) or (read_year(cell) and is_number(cell)) for cell in over)
        # One word under complete headers, such as "Persons", is their unit.
        divides &= line < layout.header or len(over) == len(numbers) or len(over) > 1
        foreign = line < layout.header and any(
            cell and not words.role(cell) and not words.names_age(cell) for cell in beside
        )
        if over and not foreign and (needed or divides):
            used.add(line)
            _join(columns, [_padded(layout.above[n], width) for n in sorted(used)])
    for left, column in zip(numbers, numbers[1:], strict=False):
        if column.header == "%":
            column.header = f"{left.header} %"
    return used


def _join(columns: list[Column], rows: list[Row]) -> None:
    """Each row of the header groups the columns of the rows below it."""
    lowest = rows[-1]
    grouped = [c for c in columns if c.role == "number" or (c.role == "blank" and lowest[c.place])]
    headers = [lowest[column.place] for column in grouped]
    for row in reversed(rows[:-1]):
        groups = _groups([row[column.place] for column in grouped], headers)
        headers = [f"{group} {lower}".strip() for group, lower in zip(groups, headers, strict=True)]
    for column in columns:
        if column.role != "number" and not column.header:
            column.header = next(filter(None, (row[column.place] for row in rows)), "")
            if column.role != "age":
                column.role = words.role(column.header) or column.role
    for column, header in zip(grouped, headers, strict=True):
        column.header, column.own = header, lowest[column.place]


def _groups(upper: Row, lower: Row) -> Row:
    """The text that stands over each column, though it is written once for several.

    A group ends where the headers below it start again. If that leaves one text to each group,
    or none to one of several like groups, it may be anywhere over it. Otherwise it is over the
    first column, as in a merged cell.
    """
    starts, seen = [0], set[str]()
    for place, header in enumerate(lower):
        if place and (header in seen or not header or "" in seen):
            seen.clear()
            starts.append(place)
        seen.add(header)
    spans = list(pairwise([*starts, len(lower)]))
    counts = {sum(map(bool, upper[a:b])) for a, b in spans}
    alike = len({tuple(lower[a:b]) for a, b in spans}) == 1
    if len(spans) > 1 and (counts == {1} or (counts == {0, 1} and alike)):
        return ["".join(upper[a:b]) for a, b in spans for _ in range(a, b)]
    return list(accumulate(upper, lambda left, text: str(text or left), initial=""))[1:]
