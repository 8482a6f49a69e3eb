"""Save tables for a spreadsheet, without replacing a file or letting a label become a formula."""

import io
import os
import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ..core import checks, tr

Table: TypeAlias = pd.DataFrame | pd.Series


def save_table(
    data: Table | Mapping[str, Table], path: str | os.PathLike[str], *, decimal: str = "."
) -> Path:
    """Write a table as ``.xlsx`` or ``.csv``, and return the path that was written.

    A file that exists is never replaced: the new one gets a number, as in ``table-2.xlsx``.
    Text stays text. In a CSV, a label that a spreadsheet would run, such as ``=1+1``, gets an
    apostrophe in front.

    Parameters
    ----------
    data : DataFrame, Series or dict
        A dict of tables gives a workbook with a sheet for each.
    path : str or Path
        The file's name.
    decimal : {".", ","}
        For a CSV. With a comma, as French spreadsheets expect, semicolons separate the columns.
    """
    target = Path(path).expanduser()
    checks.choice((".xlsx", ".csv"), **{"The end of the file's name": target.suffix.lower()})
    checks.choice((".", ","), decimal=decimal)
    tables = dict(data) if isinstance(data, Mapping) else {"table": data}
    is_csv = target.suffix.lower() == ".csv"
    if not tables or not all(isinstance(each, Table) for each in tables.values()):
        raise tr("data must be a table, or a dict of tables by the name of their sheet.").error()
    if is_csv and len(tables) > 1:
        raise tr("A CSV holds one table. For several, end the file's name with .xlsx.").error()
    rows = {str(name): _rows(each) for name, each in tables.items()}
    content = _csv(rows.popitem()[1], decimal) if is_csv else _workbook(rows)
    for number in count(1):
        free = target if number == 1 else target.with_stem(f"{target.stem}-{number}")
        try:
            with free.open("xb") as file:
                file.write(content)
            break
        except FileExistsError:
            continue
        except OSError as error:
            message = tr("{file} cannot be written: {cause}. Choose another folder.")
            raise message.error(file=free, cause=error.strerror) from None
    return free


def _rows(table: Table) -> list[list[Any]]:
    """The header and the rows. The index is kept unless it only numbers them."""
    frame = pd.DataFrame(table)
    numbered = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    frame = frame if numbered else frame.reset_index(allow_duplicates=True)
    header = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in frame.columns]
    return [header, *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]


def _csv(rows: list[list[Any]], decimal: str) -> bytes:
    def written(cell: Any) -> str:
        if pd.api.types.is_number(cell):
            return str(cell).replace(".", decimal)
        return re.sub(r"^(?=\s*[=+@-])", "'", "" if cell is None else str(cell))

    cells = pd.DataFrame([map(written, row) for row in rows])
    text = cells.to_csv(sep=";" if decimal == "," else ",", header=False, index=False)
    return text.encode("utf-8-sig")  # Without its mark, Excel garbles the accents.


def _workbook(sheets: dict[str, list[list[Any]]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", name)[:31])
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                # A workbook has no infinity, which is the width of an open group.
                if value is None or (pd.api.types.is_number(value) and abs(value) < float("inf")):
                    sheet.cell(row, column, value)
                else:
                    text = ILLEGAL_CHARACTERS_RE.sub(" ", str(value))
                    sheet.cell(row, column, text).data_type = "s"
    book.save(file)
    return file.getvalue()
