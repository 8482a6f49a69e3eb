"""A sheet of a workbook, as tab-separated text."""

import csv
import datetime
import io
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

from ..core import tr

_GLANCE = 100  # rows in which a sheet must show its table

#: By name, a way to get each sheet's rows.
Sheets = dict[str, Callable[[], Iterable[Sequence[Any]]]]


def read_sheet(
    path: Path, name: str | None, has_table: Callable[[bytes], bool], *, exact: bool = True
) -> bytes:
    """The sheet called ``name``, or else the only one that holds a table by age."""
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        try:
            sheets = _ordinary(file) if _is_ordinary(path) else _other(file)
            return _text(sheets[_choose(sheets, name, has_table)](), exact)
        except (zipfile.BadZipFile, KeyError, IndexError, SyntaxError, zlib.error):
            raise _damaged() from None


def _damaged() -> ValueError:
    return tr("The workbook is damaged, or has a password. Download or save it again.").error()


def _is_ordinary(path: Path) -> bool:
    """Whether it is an .xlsx, and not of the Strict kind."""
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        index = "xl/workbook.xml"
        return index in archive.namelist() and b"purl.oclc.org/ooxml" not in archive.read(index)


def _ordinary(file: IO[bytes]) -> Sheets:
    """openpyxl is pure Python, so it serves in the browser too."""
    try:
        import openpyxl
    except ImportError:
        raise tr(
            "Reading .xlsx needs the package openpyxl. Run %pip install openpyxl in a cell, or "
            "save the sheet as CSV."
        ).error() from None
    book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table.
    return {sheet.title: partial(sheet.iter_rows, values_only=True) for sheet in book.worksheets}


def _other(file: IO[bytes]) -> Sheets:
    try:
        import python_calamine as calamine
    except ImportError:
        raise tr(
            "Reading .xls, .ods and Strict workbooks needs the package python-calamine, which the "
            "course lacks in the browser. Open the file in a spreadsheet, and save it as CSV or as "
            "an ordinary .xlsx. On a computer, you can run %pip install python-calamine instead."
        ).error() from None
    try:
        book = calamine.CalamineWorkbook.from_filelike(file)
        rows = {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}
    except calamine.CalamineError:
        raise _damaged() from None
    return {name: partial(iter, cells) for name, cells in rows.items()}


def _choose(sheets: Sheets, name: str | None, has_table: Callable[[bytes], bool]) -> str:
    if name is not None:
        if str(name) not in sheets:
            message = tr("No sheet is called {name!r}. Choose sheet= from {sheets}.")
            raise message.error(name=name, sheets=list(sheets))
        return str(name)
    found = [title for title, rows in sheets.items() if has_table(_text(islice(rows(), _GLANCE)))]
    if len(found) > 1:
        raise tr(
            "Several sheets hold a table by age: {found}. Choose one, as in sheet={first!r}."
        ).error(found=found, first=found[0])
    return (found or list(sheets))[0]


def _text(rows: Iterable[Sequence[Any]], exact: bool = True) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        # A colour in the last of 16 384 columns must not make the table that wide.
        cells = list(row)
        while len(cells) > 2 and cells[-1] in (None, ""):
            cells.pop()
        writer.writerow(map(_written, cells) if exact else cells)
    return text.getvalue().encode()


def _written(value: object) -> str:
    """A number is written with no decimal mark, so that it cannot be misread.

    >>> _written(1.25), _written(3.0), _written(datetime.datetime(2024, 1, 4))
    ('125e-2', '3', '2024-01-04')
    """
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    return "" if value is None else " ".join(str(value).split())
