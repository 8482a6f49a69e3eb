"""From a path to the file's text: found, measured, unpacked and decoded."""

import codecs
import difflib
import gzip
import os
import re
import zipfile
import zlib
from pathlib import Path

from ..core import later, tr

#: The largest file that is read, in bytes once unpacked.
SIZE_LIMIT = 2_000_000_000

_BLOCK, _AT_ONCE = 1 << 22, 1 << 25
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PICTURE = later("This is a picture. Type the table in a spreadsheet.")
_STATA = later(
    "This is a Stata file. Open it with pandas.read_stata, or export its table from Stata as CSV."
)
_OLD_WORKBOOK, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_OTHER_KINDS = {
    b"%PDF": later(
        "This is a PDF. Look for the same table as CSV or .xlsx, or type it in a spreadsheet."
    ),
    b"<stata_dta>": _STATA,
    **{bytes([version, order, 1, 0]): _STATA for version in range(110, 116) for order in (1, 2)},
    b"$FL": later("This is an SPSS file. Export its table as CSV, or try pandas.read_spss."),
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
}
# What other code pages look like in Windows-1252: whole words of accents, or rare signs.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0…–—]{3}|[ˆ˜ƒ‚\ufffd]|[a-z]Ž|\båge")


class MissingFileError(FileNotFoundError, ValueError):
    """There is no such file."""


def find(name: str | os.PathLike[str]) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise tr(
            "read_table was given a {kind}. Give the name of a file, in quotes: "
            'read_table("census.csv").'
        ).error(kind=type(name).__name__)
    if re.match(r"(https?|ftp)://", str(name)):
        raise tr("read_table downloads nothing. Save the file, then give its name.").error()
    path = Path(name).expanduser()
    if os.path.isdir(path):
        raise tr("{path} is a folder. Give the name of one file in it.").error(path=path)
    if not os.path.exists(path):
        others = os.listdir(path.parent) if os.path.isdir(path.parent) else []
        close = difflib.get_close_matches(path.name, others, n=1, cutoff=0.7)
        hint = tr("Did you mean {name!r}?").format(name=close[0]) if close else None
        hint = hint or tr("Put or upload the file there.")
        folder = path.parent.absolute()
        raise MissingFileError(
            tr("There is no file {file!r} in {folder}. {hint}").format(
                file=path.name, folder=folder, hint=hint
            )
        )
    return path


def is_workbook(path: Path) -> bool:
    """Also refuses a file that is too large, before any of it is read."""
    _check_size(path.stat().st_size)
    if (start := _start(path)) != _ZIP:
        return start == _OLD_WORKBOOK
    try:
        with zipfile.ZipFile(path) as archive:
            _check_size(max((member.file_size for member in archive.infolist()), default=0))
            return bool({"xl/workbook.xml", "content.xml"} & set(archive.namelist()))
    except zipfile.BadZipFile:
        raise _damaged() from None


def read_text(path: Path, encoding: str | None, notes: list[str]) -> bytes:
    """The text as UTF-8, with plain line ends."""
    try:
        data = _unpacked(path)
    except (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, RuntimeError):
        raise _damaged() from None
    for start, message in _OTHER_KINDS.items():
        if data.startswith(start):
            raise tr(message).error()
    data = _as_utf8(data, encoding, notes).removeprefix(codecs.BOM_UTF8)
    if re.match(rb"(?i)\s*<(!doctype|html|\?xml|table)", data):
        raise tr(
            "This is a web page or XML, not a table. If the site asks you to log in, do so and "
            "download the file again, as text, CSV or .xlsx."
        ).error()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.replace(b"\0", b"").removesuffix(b"\x1a")


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def _check_size(size: int) -> None:
    if size > SIZE_LIMIT:
        raise tr(
            "The file holds more than {limit:g} GB, which is the limit. Download fewer countries "
            "or years, or cut it up with pandas.read_csv(..., chunksize=...)."
        ).error(limit=SIZE_LIMIT / 1e9)


def _damaged() -> ValueError:
    return tr("The file is damaged, cut short or locked by a password. Download it again.").error()


def _unpacked(path: Path) -> bytes:
    start = _start(path)
    if start.startswith(b"\x1f\x8b"):
        return _gunzipped(path)
    if start != _ZIP:
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not re.match(r"__MACOSX/|.*/$", name)]
        if len(names) != 1 or names[0].lower().endswith((".xlsx", ".xls", ".ods", ".gz", ".zip")):
            raise tr(
                "This archive holds {names}. Unzip it, and give the name of the file that you want."
            ).error(names=names[:5])
        return archive.read(names[0])


def _gunzipped(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 4, 0))
        stated = int.from_bytes(file.read(), "little")
    if stated > SIZE_LIMIT:
        raise tr(
            "The file unpacks to more than {limit:g} GB, which is the limit, or its download was "
            "cut short. Download it again, with fewer countries or years if it is big."
        ).error(limit=SIZE_LIMIT / 1e9)
    with gzip.open(path) as unpacked:
        start = unpacked.read(_AT_ONCE)
        # It states only the size of its last part, so a large one is measured before it is kept.
        while unpacked.read(_BLOCK):
            _check_size(unpacked.tell())
        _check_size(size := unpacked.tell())
        if size > len(start):
            unpacked.seek(0)
            return unpacked.read()
    return start


def _as_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    encoding = encoding or _marked_encoding(data)
    if encoding is not None:
        try:
            return data.decode(encoding).encode()
        except (UnicodeError, LookupError):
            raise tr(
                "The file cannot be read as {encoding!r}. Give another encoding=, or save it again "
                "as CSV UTF-8."
            ).error(encoding=encoding) from None
    if data.isascii() or _is_utf8(data):
        return data
    text = data.decode("cp1252", errors="replace")
    # A file that is UTF-8 but for a few bytes would have its other accents garbled.
    if _NOT_WESTERN.search(text) or data.startswith(codecs.BOM_UTF8) or re.search("Ã[ -¿]", text):
        from charset_normalizer import from_bytes

        first = data.rfind(b"\n", 0, _first_bad_byte(data)) + 1
        lines = data[first : first + _BLOCK].splitlines()
        guess = from_bytes(b"\n".join(line for line in lines if not line.isascii())).best()
        line = data.count(b"\n", 0, first) + 1
        raise tr(
            "Line {line} is in an encoding that is neither UTF-8 nor Windows-1252. Save the file "
            "again as CSV UTF-8, or name its encoding, which may be encoding={guess!r}."
        ).error(line=line, guess=guess.encoding if guess else "mac_roman")
    notes.append(tr("Read as Windows-1252. If accents look wrong, give encoding=."))
    return text.encode()


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    if start.count(0) > len(start) / 4:  # UTF-16 that has lost its mark
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _BLOCK):
            decoder.decode(data[start : start + _BLOCK], final=start + _BLOCK >= len(data))
    except UnicodeDecodeError:
        return False
    return True


def _first_bad_byte(data: bytes) -> int:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return 0
