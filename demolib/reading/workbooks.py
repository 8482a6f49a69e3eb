"""A sheet of an .xlsx workbook, as tab-separated text."""

import csv
import datetime
import io
import warnings
import zlib
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from ..core import tr

_GLANCE = 100  # rows in which a sheet must show its table


def read_sheet(path: Path, name: str | None, has_table: Callable[[bytes], bool]) -> bytes:
    """The sheet called ``name``, or else the only one that holds a table by age."""
    try:
        import openpyxl
    except ImportError:
        raise tr(
            "Reading .xlsx needs the package openpyxl. Run %pip install openpyxl in a cell, or "
            "save the sheet as CSV."
        ).error() from None
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        try:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            return _text(sheets[_choose(sheets, name, has_table)])
        except (BadZipFile, KeyError, SyntaxError, zlib.error):
            raise tr("The workbook is damaged. Download or save it again.").error() from None


def _choose(sheets: dict[str, Any], name: str | None, has_table: Callable[[bytes], bool]) -> str:
    if name is not None:
        if str(name) not in sheets:
            message = tr("No sheet is called {name!r}. Choose sheet= from {sheets}.")
            raise message.error(name=name, sheets=list(sheets))
        return str(name)
    found = [title for title, sheet in sheets.items() if has_table(_text(sheet, _GLANCE))]
    if len(found) > 1:
        raise tr(
            "Several sheets hold a table by age: {found}. Choose one, as in sheet={first!r}."
        ).error(found=found, first=found[0])
    return (found or list(sheets))[0]


def _text(sheet: Any, rows: int | None = None) -> bytes:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows(map(_written, row) for row in sheet.iter_rows(max_row=rows, values_only=True))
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
