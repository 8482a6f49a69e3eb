"""What each row is about: its age label, its year, its sex and its population."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import tr
from . import headings, words
from .cells import Body, Texts, merged
from .headers import Column
from .labels import OLDEST, Label, read_label, read_year, settle
from .numbers import is_number, read_number


@dataclass
class Rows:
    """The rows that hold data. ``kept`` gives the place of each in the body."""

    kept: np.ndarray
    age: Texts | None
    labels: list[Label]  # one for each value of ``age``
    year: Texts | None
    sex: Texts | None
    others: dict[str, Texts]  # the other columns of text, by their names in the result
    roles: dict[str, str]


def read_rows(
    body: Body, columns: list[Column], header: list[str], sexes: Mapping[Any, str], notes: list[str]
) -> Rows:
    found: dict[str, Texts] = {}
    others, roles = {}, {}
    for column in columns:
        cells = body.texts.get(column.place)
        if cells is None or not any(cells.values) or column.role == "bookkeeping":
            continue
        if column.role in ("age", "width", "year", "sex") and column.role not in found:
            found[column.role] = cells
            continue
        name = words.column_name(column.header) or f"column_{column.place + 1}"
        name = "cohort" if column.role == "cohort" else name
        while name in others or name in ("age", "year", "sex", "value", "label", "kind"):
            name += "_2"
        others[name], roles[name] = cells, column.role

    filled = np.zeros(body.size, bool)
    for numbers in body.numbers.values():
        filled |= numbers == numbers
    age, labels = found.get("age"), []
    keep = np.ones(body.size, bool) if age is not None else filled.copy()
    if age is not None:
        age = headings.totals_beside(age, others, body.texts.get(0))
        groups, age = headings.from_rows(age, body, filled)
        if groups and "year" not in found and all(map(read_year, groups.values)):
            found["year"] = groups
        elif groups:
            others["group"], roles["group"] = groups, "text"
        labels = settle(age.values, notes)
        if "width" in found:
            age, labels = _with_widths(age, labels, found["width"], body.first_line)
        if not all(label.readable for label in labels):
            labels = _with_indices(age, labels)
            _check_ages(age, labels, filled, body.first_line)
            keep = filled | age.where([label.readable for label in labels])
        labels = [Label("no age") if label.kind == "blank" else label for label in labels]
        for name in (name for name in others if roles[name] != "remark"):
            others[name] = headings.filled_down(others[name], age, labels, name, notes, runs=2)
        for name in (name for name in ("year", "sex") if name in found):
            found[name] = headings.filled_down(found[name], age, labels, name, notes)
    else:
        if "year" in found:
            keep |= found["year"].where([bool(read_year(cell)) for cell in found["year"].values])
        # The first column is written once only if the others do not tell the rows apart.
        rest = [cells.codes[keep].tolist() for place, cells in body.texts.items() if place]
        for named in (others, found) if len(set(zip(*rest, strict=True))) < keep.sum() else ():
            for name in [name for name in named if named[name] is body.texts.get(0)]:
                named[name] = headings.filled_down(named[name], None, [], name, notes, runs=2)
    # Past the last age, words among the numbers are the units of other figures.
    aged = keep if age is None else age.where([label.kind == "age" for label in labels])
    within = np.arange(body.size) < body.size - aged[::-1].argmax()
    _check_numbers(body, columns, header, keep, within)
    if not keep.all():
        _tell_of_text(body, ~keep, notes)
    kept = np.flatnonzero(keep)

    def of_kept(cells: Texts) -> Texts:
        return cells if len(kept) == body.size else cells.at(kept)

    if age is not None and len(kept) < body.size:
        age = Texts(age.codes[kept], age.values)
    rows = Rows(kept, age, labels, None, None, {}, roles)
    rows.others = {name: of_kept(cells) for name, cells in others.items()}
    rows.year = of_kept(found["year"]) if "year" in found else None
    rows.sex = of_kept(found["sex"]) if "sex" in found else _unnamed_sexes(rows)
    for name in (name for name in rows.others if roles[name] == "key"):
        rows.others[name] = _one_spelling(rows, name, notes)
    if rows.sex is not None:
        rows.sex = _read_sexes(rows, rows.sex, sexes, body.first_line)
    if rows.year is not None:
        _check_years(rows, rows.year, body.first_line)
    return rows


def _with_widths(
    age: Texts, labels: list[Label], widths: Texts, first_line: int
) -> tuple[Texts, list[Label]]:
    """The UN give each group's width in a column, with -1 for the open one."""
    count = len(widths.values)
    codes, pairs = pd.factorize(age.codes.astype(np.int32) * count + widths.codes)
    cells, result = Texts(codes, [age.values[pair // count] for pair in pairs]), []
    for code, pair in enumerate(pairs):
        label, text = labels[pair // count], widths.values[pair % count]
        number = read_number(text)
        width = (number.point or number.comma or 0) if number else 0
        if label.kind != "age" or label.end is not None or math.isnan(width):
            result.append(label)
        elif width == -1 or text.lower() in ("inf", "∞", "+"):
            result.append(label._replace(end=math.inf))
        elif 0 < width <= OLDEST:
            result.append(label._replace(end=label.start + width))
        else:
            raise tr(
                "Line {line} gives {text!r} as the width of an age group. Write a number of years, "
                "or -1 for the open group."
            ).error(line=first_line + cells.first(code), text=text)
    return cells, result


def _with_indices(age: Texts, labels: list[Label]) -> list[Label]:
    """Initials such as TBM, or a rate's name, are an index if they come after the ages."""
    starts = np.array([label.start for label in labels])[age.codes]
    rows, result = np.flatnonzero(~np.isnan(starts)), list(labels)
    for code, text in enumerate(age.values):
        if labels[code].kind == "text" and words.names_index(text):
            after = rows.searchsorted(age.first(code))
            if after and (after == len(rows) or starts[rows[after]] < starts[rows[after - 1]]):
                result[code] = Label("summary")
    return result


def _check_ages(age: Texts, labels: list[Label], filled: np.ndarray, first_line: int) -> None:
    unreadable = filled & age.where([label.kind == "text" for label in labels])
    if unreadable.any():
        row = int(unreadable.argmax())
        hint = tr("Write it as 7, '5-9' or '85+', or as 'Total' or 'Unknown'.")
        if is_number(age[row]):
            hint = tr(
                "Ages are whole years, up to {oldest}: give each group's first age, not its "
                "middle, and write 'Unknown' in place of a code such as 999."
            )
        elif read_label(age[row]).kind == "date":
            hint = tr("A spreadsheet seems to have made a date of it. Type it again, as '5 to 9'.")
        message = tr("Line {line} has {cell!r} for an age. {hint}")
        raise message.error(line=first_line + row, cell=age[row], hint=hint.format(oldest=OLDEST))


def _check_numbers(
    body: Body, columns: list[Column], header: list[str], keep: np.ndarray, within: np.ndarray
) -> None:
    """Words may stand among the numbers only where the header is repeated as it was."""
    for place, cells in body.unread.items():
        bad = cells.where([bool(text) for text in cells.values])
        repeated = cells.where([[text] == header[place : place + 1] for text in cells.values])
        if (bad := bad & (keep | (within & ~repeated))).any():
            row = int(bad.argmax())
            raise tr(
                "Line {line} has {cell!r} under {header!r}, where a number should be. Correct it, "
                "or leave the cell empty. If a second table starts there, give it a file of its "
                "own."
            ).error(line=body.first_line + row, cell=cells[row], header=columns[place].header)
    for place, numbers in body.numbers.items():
        if numbers.dtype.kind == "f" and (infinite := np.isinf(numbers)).any():
            raise tr(
                "Line {line} has an infinite number under {header!r}. Correct it, or leave the "
                "cell empty."
            ).error(line=body.first_line + infinite.argmax(), header=columns[place].header)


def _tell_of_text(body: Body, skipped: np.ndarray, notes: list[str]) -> None:
    written = np.zeros(body.size, bool)
    for cells in body.texts.values():
        written |= cells.where([bool(text) for text in cells.values])
    if (rows := np.flatnonzero(written & skipped)).size:
        text = " ".join(filter(None, (cells[rows[0]] for cells in body.texts.values())))
        one = tr("Skipped line {line}, which has no number: {text!r}.")
        many = tr("Skipped line {line}, which has no number, and {more} more like it: {text!r}.")
        fields = {"line": body.first_line + rows[0], "more": len(rows) - 1, "text": text[:60]}
        notes.append((many if len(rows) > 1 else one).format(**fields))


def _one_spelling(rows: Rows, name: str, notes: list[str]) -> Texts:
    """FRANCE on one line must not hide that line from whoever selects France.

    But EUROPE and Europe are two places if each has all the ages of one year and sex.
    """
    cells = rows.others[name]
    plain = [unicodedata.normalize("NFKC", text).casefold().rstrip(".") for text in cells.values]
    if len(set(plain)) == len(plain):
        return cells
    counts = np.bincount(cells.codes, minlength=len(plain))
    commonest = {plain[code]: cells.values[code] for code in np.argsort(counts, kind="stable")}
    values = [commonest[text] for text in plain]
    for code in (code for code, text in enumerate(values) if text != cells.values[code]):
        ours, theirs = (
            _held(rows, cells.codes == c) for c in (code, cells.values.index(values[code]))
        )
        if any(ages >= theirs.get(series, {None}) for series, ages in ours.items()):
            values[code] = cells.values[code]
    if values == cells.values:
        return cells
    old, new = next(pair for pair in zip(cells.values, values, strict=True) if pair[0] != pair[1])
    note = tr("In the column {name}, {old!r} is read as {new!r}.")
    notes.append(note.format(name=name, old=old, new=new))
    return merged(cells.codes, values)


def _held(rows: Rows, chosen: np.ndarray) -> dict[Any, set[Any]]:
    """By year and sex, the ages of the ``chosen`` rows."""
    found: dict[Any, set[Any]] = {}
    columns = (rows.age, rows.year, rows.sex)
    for age, *series in zip(*((c.codes if c else chosen)[chosen] for c in columns), strict=True):
        found.setdefault(tuple(series), set()).add(age)
    return found


def _unnamed_sexes(rows: Rows) -> Texts | None:
    for name, cells in rows.others.items():
        said = {words.sex_of(text) for text in cells.values[:10] if text}
        if {"female", "male"} <= said and None not in said and rows.roles[name] == "text":
            return rows.others.pop(name)
    return None


def _is_age_row(rows: Rows) -> np.ndarray:
    if rows.age is None:
        return np.ones(len(rows.kept), bool)
    return rows.age.where([label.kind in ("age", "open") for label in rows.labels])


def _read_sexes(rows: Rows, cells: Texts, given: Mapping[Any, str], first_line: int) -> Texts:
    codes = {words.fold(str(code)): sex for code, sex in given.items()}
    folded = [words.fold(re.sub(r"[.,]0$", "", text)) for text in cells.values]
    read = [
        codes.get(word) or words.sex_of(text) or ("unknown" if _is_unknown(text) else "")
        for word, text in zip(folded, cells.values, strict=True)
    ]
    if {"h", "m"} <= set(folded) - set(codes):  # hombres and mujeres?
        read[folded.index("m")] = ""
    if "" in read and (bad := cells.where([not sex for sex in read]) & _is_age_row(rows)).any():
        row = int(bad.argmax())
        raise tr(
            "Line {line} has {cell!r} for the sex. Correct it or, if it is a code, look it up in "
            'the file\'s notes and give, for example, sexes={{1: "male", 2: "female"}}.'
        ).error(line=first_line + rows.kept[row], cell=cells[row])
    return merged(cells.codes, read)


def _is_unknown(text: str) -> bool:
    return read_label(text).kind == "unknown"


def _check_years(rows: Rows, cells: Texts, first_line: int) -> None:
    unread = [read_year(text) is None for text in cells.values]
    if any(unread) and (bad := cells.where(unread) & _is_age_row(rows)).any():
        row = int(bad.argmax())
        raise tr(
            "Line {line} has {cell!r} for the year. Write it in four digits or, if that column "
            "holds something else, name it in labels=."
        ).error(line=first_line + rows.kept[row], cell=cells[row])
