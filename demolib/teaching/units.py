"""A lesson or a page, cut into the units that a catalogue translates, and put together again."""

import ast
import re
from collections.abc import Callable, Collection
from functools import cache, partial
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode

from ..data import datasets
from ..exercises import answer_key
from . import course, literals, solutions


class Unit(NamedTuple):
    #: The id of the cell; on a page, nothing.
    context: str
    text: str
    #: paragraph, text, comment or f-string
    kind: str


Translate = Callable[[Unit], str]

_BLOCK = re.compile(
    r"^```python\n(?P<code>.*?)\n```$"
    r"|^<!-- key\n(?P<key>.*?)\n-->$"
    r"|^<summary>(?P<summary>[^\n]*)</summary>$"
    r"|^#+ (?P<heading>[^\n]*)$"
    # What holds no prose: other code, comments, and the lines that open or close a block.
    r"|^```.*?^```$|^<!--.*?-->$|^(?:% |:::|</?(?:details|div)\b)[^\n]*$"
    r"|^(?P<paragraph>[^\n]+(?:\n(?!```|<!--|:::|#+ |</?(?:details|div)\b)[^\n]+)*)",
    re.DOTALL | re.MULTILINE,
)
_DESCRIBED = ("title", "source", "licence", "caveats")


def of(path: Path) -> list[Unit]:
    """The units of a lesson or a page, in order."""
    found: dict[tuple[str, str], Unit] = {}

    def note(unit: Unit) -> str:
        return found.setdefault(unit[:2], unit).text

    if path.suffix == ".ipynb":
        lesson(path, note)
    else:
        page(path, note)
    return list(found.values())


def page(path: Path, translate: Translate) -> str:
    text = path.read_text(encoding="utf-8")
    result = _markdown(text, partial(_replace, translate, ""), ())
    # The directive looks these up when it writes the page.
    for name in datasets.catalogue().name if "```{datasets}" in text else ():
        about = datasets.describe(name)
        for said in (*(about[field] for field in _DESCRIBED), *about["columns"].values()):
            translate(Unit("", said, "paragraph"))
    return result


def lesson(path: Path, translate: Translate) -> NotebookNode:
    """The lesson in other words, without its outputs."""
    notebook = course.read(path)
    known = names(path)
    if blurb := notebook.metadata.get("demolib", {}).get("blurb"):
        notebook.metadata.demolib.blurb = translate(Unit("blurb", blurb, "paragraph"))
    for cell in notebook.cells:
        replace = partial(_replace, translate, cell.id)
        if cell.cell_type == "code":
            cell.source = literals.translate(cell.source, replace, known)
            cell.outputs, cell.execution_count = [], None
            continue
        if solutions.tagged(cell, "solution"):
            cell.source = solutions.with_outputs(cell.source, repeat([]), solutions.as_stored)
        cell.source = _markdown(cell.source, replace, known)
    return notebook


def code(notebook: NotebookNode) -> list[tuple[str, str]]:
    """Each piece of code, with its cell's id."""
    pieces = []
    for cell in notebook.cells:
        blocks = [*solutions.code_blocks(cell.source), solutions.key_code(cell.source)]
        pieces += [(cell.id, b) for b in ([cell.source] if cell.cell_type == "code" else blocks)]
    return pieces


def names(path: Path) -> set[str]:
    """The strings that this lesson's code, its data, its key or demolib look things up by."""
    trees = [ast.parse(source) for _, source in code(course.read(path))]
    found = set().union(_labels_of_results(), *map(literals.looked_up, trees))
    for name in {"countries", *found} & _datasets():
        found |= _labels_of_dataset(name)
    for cell in course.read(path).cells:
        for entry in filter(None, map(answer_key.find, solutions.checked_ids(cell.source))):
            found |= set(map(str, [*entry.get("choices", ()), *entry.get("index", ())]))
    return found


@cache
def _datasets() -> set[str]:
    return set(datasets.catalogue().name)


@cache
def _labels_of_dataset(name: str) -> set[str]:
    data = datasets.load(name)
    words = data.select_dtypes(exclude=["number", "bool"])
    return {*data.columns, *(str(value) for column in words for value in words[column].unique())}


@cache
def _labels_of_results() -> set[str]:
    """The short strings and keywords of the methods, among which are all their results' labels."""
    found = set()
    for file in Path(__file__).parents[1].glob("*/[!_]*.py"):
        if file.parent.name not in ("teaching", "figures", "exercises"):
            for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
                label = getattr(node, "arg", None) or getattr(node, "value", None)
                if isinstance(label, str) and re.fullmatch(r"[\w -]{1,25}", label):
                    found.add(label)
    return found


def _replace(translate: Translate, context: str, text: str, kind: str) -> str:
    return translate(Unit(context, text, kind))


def _markdown(text: str, replace: literals.Replace, known: Collection[str]) -> str:
    def block(match: re.Match[str]) -> str:
        if (kind := match.lastgroup) is None:
            return match[0]
        old = new = match[kind]
        if kind == "code":
            new = literals.translate(old, replace, known)
        elif kind == "key":
            # A key stays English. Its messages are looked up when they are shown.
            for node in literals.texts(ast.parse(old), known):
                replace(literals.template(node), "text")
        elif re.search(r"\\text|\d\.\d", old) or re.search(
            r"[^\W\d_]", re.sub(r"\$\$[^$]*\$\$", "", old)
        ):
            new = replace(old, "paragraph")
        if kind == "heading":
            new += course.anchor(old)
        start, end = (at - match.start() for at in match.span(kind))
        return match[0][:start] + new + match[0][end:]

    return _BLOCK.sub(block, text)
