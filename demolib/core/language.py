"""The language in which demolib speaks, and shows names and numbers."""

import json
import os
import re
import sys
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

ENGLISH = "en"
#: The environment variable that names a folder of translations, in place of the installed one.
SETTING = "DEMOLIB_TRANSLATIONS"
INTERFACE, WORDS = "interface", "words"

_PACKAGE = Path(__file__).resolve().parents[1]
#: A wheel carries the course. With an editable install it is in the checkout.
COURSE = _PACKAGE / "course" if (_PACKAGE / "course").is_dir() else _PACKAGE.parent

_PHRASE = re.compile(r"[^\W\d_](?:[^\W\d]|[ '’-](?=[^\W\d]))*")
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
_chosen = ENGLISH


class LikelyMistake(UserWarning):
    """The result stands, but the input may not be what the reader meant."""


class Message(str):
    """A whole sentence in the current language, with named fields for ``format``."""

    def error(self, **fields: Any) -> ValueError:
        return ValueError(self.format(**fields))

    def warn(self, **fields: Any) -> None:
        """The warning points to the reader's line, however deep in demolib it arises."""
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("demolib."):
            frame, level = frame.f_back, level + 1
        warnings.warn(self.format(**fields), LikelyMistake, stacklevel=level)


def tr(text: str, catalogue: str = INTERFACE) -> Message:
    """``text`` in the current language, or as it is if the catalogue lacks it."""
    return Message(_entries(catalogue).get(text, text))


def later(text: str) -> str:
    """Mark a constant for the catalogue. ``tr`` translates it when it is used."""
    return text


def set_language(code: str) -> None:
    """Give feedback, figures and tables in the language ``code``, such as ``"fr"`` or ``"en"``.

    Names in the code and in the data stay English. They are translated when they are shown.
    """
    global _chosen
    _chosen = known(code)


def known(code: str) -> str:
    codes = [ENGLISH, *sorted(file.parent.name for file in folder().glob(f"*/{INTERFACE}.*"))]
    if code not in codes:
        message = tr("The language is {code!r}. Choose one of: {known}.")
        raise message.error(code=code, known=", ".join(codes))
    return code


def current() -> str:
    return _chosen


@contextmanager
def using(code: str) -> Iterator[None]:
    before = _chosen
    set_language(code)
    try:
        yield
    finally:
        set_language(before)


def folder() -> Path:
    return Path(os.environ.get(SETTING) or COURSE / "translations")


def plain(text: str) -> str:
    """Without capitals or accents, for comparing and sorting."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())


def shown(text: str) -> str:
    """A label as a reader sees it: its names from the word list, and its decimal mark."""
    if _chosen == ENGLISH:
        return text
    mark, parts = tr("0.5")[1], rename(text, _entries(WORDS).get).split("$")
    marks = (f"{{{mark}}}" if at % 2 and at + 1 < len(parts) else mark for at in range(len(parts)))
    return "$".join(map(_DECIMAL_POINT.sub, marks, parts))


def rename(text: str, find: Callable[[str], str | None]) -> str:
    """Replace the names that ``find`` knows in ``text``, outside its formulas.

    A name is the whole text, or a phrase between digits and punctuation. Inside a phrase only a
    name with a capital counts, since a small word there may belong to another language.
    """

    def phrase(words: list[str]) -> list[str]:
        for end in range(len(words) if words and words[0][0].isupper() else 0, 0, -1):
            if name := find(" ".join(words[:end])):
                return [name, *phrase(words[end:])]
        return words and [words[0], *phrase(words[1:])]

    parts = re.split(r"(\$[^$]+\$)", text)
    parts[::2] = (
        _PHRASE.sub(lambda m: find(m[0]) or " ".join(phrase(m[0].split())), p) for p in parts[::2]
    )
    return find(text) or "".join(parts)


def _entries(catalogue: str) -> dict[str, str]:
    return {} if _chosen == ENGLISH else entries(folder() / _chosen / f"{catalogue}.po")


@cache
def entries(file: Path) -> dict[str, str]:
    """A catalogue's translations. The browser gets them as JSON, to spare it Babel's 10 MB."""
    if file.with_suffix(".json").exists():
        return json.loads(file.with_suffix(".json").read_text(encoding="utf-8"))
    if not file.exists():
        return {}
    from babel.messages.pofile import read_po

    with file.open("rb") as content:
        return {
            str(m.id): str(m.string) for m in read_po(content) if m.id and m.string and not m.fuzzy
        }
