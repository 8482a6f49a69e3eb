"""The four gates that keep a translation true to the English. Each yields the faults it finds."""

import ast
import re
import textwrap
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import zip_longest
from string import Formatter
from typing import Any

from babel.messages.catalog import Catalog
from nbformat import NotebookNode

from ..figures.mode import FIGURE
from . import catalogues, literals, running, solutions, units, words
from .units import Unit

_FIXED = {
    "formula": r"\$\$[^$]+\$\$|\$[^$]+\$",
    "code": r"`[^`]+`",
    "link": r"(?<=\]\()[^)]+(?=\))",
    "tag": r"</?[a-z][^<>]*>",
    "number": r"\d+(?:[ \u00a0\u202f]\d{3}(?!\d))*(?:[.,]\d+)?",
}


def complete(catalogue: Catalog, wanted: list[Unit], known: list[Unit]) -> Iterator[str]:
    """Gate 1: each ``wanted`` unit has a current entry, and each entry a ``known`` unit."""
    for unit in wanted:
        entry = catalogues.entry(catalogue, unit)
        if entry is None or not entry.string or entry.fuzzy:
            yield f"{'stale' if entry and entry.fuzzy else 'missing'}: {_named(*unit[:2])}"
    current = {unit[:2] for unit in known}
    for entry in catalogue:
        if entry.id and (entry.context or "", entry.id) not in current:
            yield f"stale, since the English has changed: {_named(entry.context, entry.id)}"


def same_code(english: NotebookNode, other: NotebookNode, names: Collection[str]) -> Iterator[str]:
    """Gate 2: the syntax trees are equal, once the text of the strings is masked."""
    for (cell, ours), (_, theirs) in zip_longest(
        units.code(english), units.code(other), fillvalue=("", "")
    ):
        try:
            trees = ast.parse(ours), ast.parse(theirs)
        except SyntaxError as error:
            yield f"the code of cell {cell} cannot be read: {error.msg}"
            continue
        prose = literals.texts(trees[0], names)
        masked = [node in prose for node, _ in literals.strings(trees[0])]
        for tree in trees:
            for (node, _), is_text in zip(list(literals.strings(tree)), masked, strict=False):
                if is_text and isinstance(node, ast.JoinedStr):
                    node.values = [v for v in node.values if isinstance(v, ast.FormattedValue)]
                elif is_text:
                    vars(node).update(value="", kind=None)
        if ast.dump(trees[0]) != ast.dump(trees[1]):
            yield f"the code of cell {cell} differs. Keep each {{field}} as it is, in its order."


def same_facts(catalogue: Catalog, *, fields: bool = False) -> Iterator[str]:
    """Gate 3: each entry has the numbers, formulas, code and link targets of its English.

    A translator's comment such as ``# differs: 60 | 1990`` lists those that may differ.
    """
    for entry in catalogue:
        if entry.id and entry.string and not entry.fuzzy:
            ours, theirs = (_facts(str(text), fields) for text in (entry.id, entry.string))
            listed = re.findall(r"^differs:(.*)", "\n".join(entry.user_comments), re.MULTILINE)
            allowed = {_plain(fact) for line in listed for fact in line.split("|")}
            for verb, odd in (("lacks", ours - theirs), ("adds", theirs - ours)):
                for kind, fact in (each for each in odd if each[1] not in allowed):
                    yield f"{verb} the {kind} {fact}: {_named(entry.context, entry.id)}"


def same_run(english: running.Results, other: running.Results) -> Iterator[str]:
    """Gate 4: the same keys, plotted data and printed numbers, in the same order."""
    for name in english.key | other.key:
        if english.key.get(name) != other.key.get(name):
            yield f"the key of {name} differs"
    ours, theirs = ([o for outputs in run.outputs for o in outputs] for run in (english, other))
    for first, second in zip_longest(ours, theirs, fillvalue={"text": "(nothing)"}):
        if _values(first) != _values(second):
            said = (textwrap.shorten(solutions.plain_text(o), 200) for o in (first, second))
            yield "these outputs differ:\n    {}\n    {}".format(*said)


def _named(context: str | None, text: Any) -> str:
    return f"{f'[{context}] ' if context else ''}{textwrap.shorten(text, 70)!r}"


def _plain(fact: str) -> str:
    """The same for a formula or a number, whatever the words in it and the decimal mark."""
    fact = re.sub(r"\\(text\w*|mathrm)\{[^{}]*\}", r"\\text{}", fact)
    return re.sub(r"\s", "", re.sub(r"(?<=\d)(,|\{,\})(?=\d)", ".", fact))


def _facts(text: str, fields: bool) -> Counter[tuple[str, str]]:
    found = Counter[tuple[str, str]]()
    try:
        parts = Formatter().parse(text) if fields else ()
        found.update(
            {
                ("field", f"{{{n}!{c}:{s}}}".replace("!None", ""))
                for _, n, s, c in parts
                if n is not None
            }
        )
    except ValueError:
        found.update([("brace", "without its pair")])
    for match in re.finditer("|".join(f"(?P<{kind}>{p})" for kind, p in _FIXED.items()), text):
        found[str(match.lastgroup), _plain(match[0])] += 1
    return found


def _values(output: Any) -> Any:
    def numbers(text: str) -> tuple[float, ...]:
        found = re.findall(r"(?:(?<!\w)-)?\d+(?:(?:[.,]|\{,\})\d+)?", text)
        return tuple(float(_plain(number)) for number in found)

    data = output.get("data", {})
    if figure := data.get(FIGURE):
        plotted = re.findall(r"(?m)^  [a-z, ]+: \d+ values.*", data["text/plain"])
        sliders = [numbers(" ".join(slider["labels"])) for slider in figure.get("sliders", ())]
        written = {numbers(text) for text in figure["texts"]} - {()}
        return plotted, sliders, written, sorted(numbers(figure["caption"]))
    cells = words.cells(data.get("text/html", ""))
    return numbers(" ".join(cells) or solutions.plain_text(output))
