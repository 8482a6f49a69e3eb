"""The names that a lesson shows, for the word list: columns, values, countries, sliders."""

import ast
import re
from html import unescape
from pathlib import Path

from ..core import language
from ..figures.mode import FIGURE
from . import course, literals, running, units
from .units import Unit

# A label of more words is a sentence, in which only a known name is looked for.
_LONGEST_NAME = 4


def shown(results: running.Results) -> set[str]:
    """The labels in a run's figures, sliders, tables and choices."""
    found = {choice for entry in results.key.values() for choice in entry.get("choices", ())}
    for data in (output.get("data", {}) for outputs in results.outputs for output in outputs):
        if figure := data.get(FIGURE):
            found |= {figure["caption"], figure["alt"], *figure["texts"]}
            found |= {t for s in figure.get("sliders", ()) for t in (s["name"], *s["labels"])}
        else:
            found |= set(cells(data.get("text/html", "")))
    return found


def cells(html: str) -> list[str]:
    return [unescape(cell) for cell in re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", html)]


def of(path: Path, english: running.Results, translated: list[Unit]) -> set[Unit]:
    """What the lesson shows that is not one of the ``translated`` units, or fills their fields."""
    known, labels, found = units.names(path), shown(english), set()
    for tree in (ast.parse(source) for _, source in units.code(course.read(path))):
        prose = literals.texts(tree, known)
        known |= {literals.template(n) for n, _ in literals.strings(tree) if n not in prose}
        sliders = (node.arg for node in ast.walk(tree) if isinstance(node, ast.keyword))
        known |= {name.replace("_", " ") for name in sliders if name and "_" in name}
    labels -= {unit.text for unit in translated} - known
    templates = [unit.text for unit in translated if unit.kind == "f-string"]
    patterns = ["(.*?)".join(map(re.escape, literals.FIELD.split(t)[::2])) for t in templates]
    patterns.sort(key=len, reverse=True)
    for label in labels:
        matches = (re.fullmatch(pattern, label, re.DOTALL) for pattern in patterns)
        filled = None if label in known else next(filter(None, matches), None)
        # In a field, a name is not the whole label: it has to be found as a phrase.
        for piece in [f"({value})" for value in filled.groups()] if filled else [label]:
            found |= _names_in(piece, known)
    return {Unit("", name, "text") for name in found if re.search(r"[^\W\d_]{2}", name)}


def _names_in(piece: str, known: set[str]) -> set[str]:
    found, short = set(), len(piece.split()) <= _LONGEST_NAME

    def note(name: str) -> str | None:
        if "$" not in name and (name in known or (short and not re.search(r"[^\w '’-]|\d", name))):
            found.add(name)
            return name
        return None

    if not note(piece):
        language.rename(piece, note)
    return found
