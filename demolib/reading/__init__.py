"""Read a table by age from a publisher's file, or from one that somebody typed."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core import tr
from . import cells, files, headers, layout, measures, report, result, rows, tidy, words, workbooks
from .totals import check_rows, compare

__all__ = ["peek", "read_table"]


def read_table(
    path: str | os.PathLike[str],
    *,
    aside: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    age: str | None = None,
    labels: Sequence[str] = (),
    sexes: Mapping[Any, str] | None = None,
    quiet: bool = False,
    totals: bool = True,
) -> pd.DataFrame:
    """Read a table by age from a text file or a workbook, whoever published it.

    The layout is recognised from the content. What was set aside or had to be interpreted is
    printed as notes. Numbers are never rescaled, and the file is never changed.

    Parameters
    ----------
    path : str or Path
        The file, of 2 GB at most: text, CSV, TSV, ``.xlsx``, ``.xls`` or ``.ods``.
        A ``.gz``, or a ``.zip`` of one file, is unpacked.
    aside : bool
        Return instead the rows that are not age groups: totals, subtotals and unknown ages.
        Their ``label`` and ``kind`` replace ``age`` and ``n``.
    decimal : {".", ","}, optional
        The decimal mark. Needed only if every number with a mark is like ``1,250``.
    encoding : str, optional
        Needed only if the text is not in UTF-8, UTF-16 or Windows-1252.
    sheet : str, optional
        The name of the sheet, if several in a workbook hold a table by age.
    age : str, optional
        The header of the column of ages, if it is not recognised.
    labels : list of str
        Headers of columns that tell populations apart, though they hold numbers.
    sexes : dict, optional
        What the codes in the column of sexes mean, such as ``{1: "male", 2: "female"}``.
    quiet : bool
        Do not print the notes.
    totals : bool
        With False, a file in which most totals do not add up is read, with a note.

    Returns
    -------
    DataFrame
        ``age`` (the lower bound), ``n`` (the width, infinite for an open group), ``year`` and
        ``sex`` (female, male or total) if the file has them, the numbers, then any other
        labels. A column for each sex, year or age becomes rows, and one column ``value``.
        Its ``attrs`` hold the ``notes``, and the file's ``title`` and ``footnotes``.

    Raises
    ------
    ValueError
        If the file cannot be read, could be read in two ways, or fails its own totals. The
        message gives the line, and the correction or the argument that settles it.
    """
    if decimal not in (None, ".", ","):
        raise tr('decimal is {decimal!r}. Give "." or ",".').error(decimal=decimal)
    if not isinstance(sexes or {}, Mapping) or not set((sexes or {}).values()) <= {*words.SEXES}:
        message = tr('sexes is {sexes!r}. Give a dict such as {{1: "male", 2: "female"}}.')
        raise message.error(sexes=sexes)
    file, notes = files.find(path), list[str]()
    try:
        text = _text(file, sheet, encoding, age, notes)
        place = layout.find(text, age)
        columns, title = headers.read_columns(
            place, [labels] if isinstance(labels, str) else list(labels)
        )
        body = cells.read_body(text, place, columns, decimal, notes)
        del text
        blocks, names = measures.arrange(columns, body, notes)
        found = rows.read_rows(body, columns, place.above[place.header], sexes or {}, notes)
        stack = tidy.Stack(body, found, blocks, names)
        if not stack.dimension("sex") and (sex := words.sex_in_title(title)):
            found.sex = cells.Texts(np.zeros(len(found.kept), np.int8), [sex])
            notes.append(tr("The sex, {sex}, is taken from the title.").format(sex=sex))
        ordered = tidy.sort(stack, notes)
        if not aside and not any(group.kind == "age" for group in ordered.groups):
            raise tr("No row is for an age group. To get the others, give aside=True.").error()
        if not aside:
            check_rows(stack, ordered)
        strict = totals and not aside and not words.names_rates(" ".join(title))
        notes = compare(stack, ordered, strict=strict) + notes
    except OSError as error:
        message = tr("{file} cannot be opened: {cause}. Close it in any other program.")
        raise message.error(file=file.name, cause=error.strerror) from None
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None
    notes = report.about_rows(stack, ordered) + notes
    table = result.table(stack, ordered, aside=aside)
    notes += report.about_result(table, stack, ordered.keys)
    notes += report.about_text(title, columns, body.footer)
    table.attrs = {"notes": notes, "title": "\n".join(title), "footnotes": "\n".join(body.footer)}
    if notes and not quiet and not aside:
        report.tell(file.name, notes)
    return table


def peek(
    path: str | os.PathLike[str], encoding: str | None = None, sheet: str | None = None
) -> None:
    """Print the first and last lines of a text file as they are, or of a workbook's sheet.

    The encoding is found as by :func:`read_table`. A workbook's cells are shown between tabs.
    """
    file = files.find(path)
    if files.is_workbook(file):
        text = workbooks.read_sheet(file, sheet, lambda _: False, exact=False)
    else:
        text = files.read_text(file, encoding, [])
    head = text[:20_000].decode(errors="ignore").splitlines()
    tail = text[-20_000:].decode(errors="ignore").splitlines()
    lines = head if len(head) <= 10 and len(text) <= 20_000 else [*head[:7], "...", *tail[-3:]]
    report.say([line[:200] for line in lines])


def _text(
    file: Path, sheet: str | None, encoding: str | None, age: str | None, notes: list[str]
) -> bytes:
    def has_table(text: bytes) -> bool:
        try:
            layout.find(layout.prepare(text), age)
        except ValueError:
            return False
        return True

    if files.is_workbook(file):
        return layout.prepare(workbooks.read_sheet(file, sheet, has_table))
    if sheet is not None:
        raise tr("This is not a workbook, so it has no sheets. Leave out sheet=.").error()
    return layout.prepare(files.read_text(file, encoding, notes))
