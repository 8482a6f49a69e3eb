"""A lesson as the PDF prints it: nothing folds or moves, and solutions come at the end."""

import re
from typing import Any

from bs4 import BeautifulSoup
from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.util.texescape import escape

from demolib.core.language import shown, tr
from demolib.exercises.answer_key import said
from demolib.figures.mode import FIGURE
from demolib.teaching import solutions
from demolib.teaching.running import Results
from demolib.teaching.solutions import checked_ids

from .page import Page

_FOLD = re.compile(r"^``````\{dropdown\} ([^\n]*)\n(.*?)``````", re.DOTALL | re.MULTILINE)
_SCREEN_ONLY = re.compile(r"^% screen only$.*?^% end of screen only$", re.DOTALL | re.MULTILINE)
_LONGEST_CELL, _LONGEST_WORD = 60, 24  # characters that count towards a column's width


class PrintedPage(Page):
    def dress(self, lesson: NotebookNode, results: Results) -> NotebookNode:
        cells = self._with_results(lesson, results).cells
        for cell in cells:
            if cell.cell_type == "markdown":
                cell.source = _FOLD.sub(r"```{rubric} \1\n```\n\2", cell.source)
        worked = [cell for cell in cells if solutions.tagged(cell, "solution")]
        lesson.cells = [cell for cell in cells if cell not in worked]
        if worked:
            lesson.cells += [new_markdown_cell(f"## {tr('Solutions')}"), *worked]
        return lesson

    def _code(self, cell: NotebookNode, outputs: list, key: dict[str, Any]) -> list[NotebookNode]:
        results = new_markdown_cell(self._markdown(outputs))
        if solutions.tagged(cell, "answer"):
            return [new_markdown_cell("\n".join(_wanted(key[i]) for i in checked_ids(cell.source)))]
        if solutions.tagged(cell, "hide-input"):
            return [results]
        return [new_markdown_cell(f"```python\n{cell.source}\n```"), results]

    def _output(self, output: NotebookNode) -> str:
        html = output.get("data", {}).get("text/html", "")
        if "<table" in html:
            return _tex(_tabular(html))
        if FIGURE in output.get("data", {}):
            return super()._output(output)
        return "\n\n".join(
            [_tex(r"\begin{printed}"), super()._output(output), _tex(r"\end{printed}")]
        )

    def _figure(self, figure: dict[str, Any]) -> str:
        still = {name: figure[name] for name in ("image", "alt", "caption")}
        if "sliders" in figure:
            at = "; ".join(f"{s['name']}: {s['labels'][s['start']]}" for s in figure["sliders"])
            note = tr("A still of the figure that moves on the site ({sliders}).")
            still["caption"] += f" *{note.format(sliders=at)}*"
        return super()._figure(still)


def _tex(code: str) -> str:
    return f"```{{raw}} latex\n{code}\n```"


def _wanted(entry: dict[str, Any]) -> str:
    """What an answer box asks for."""
    choices = f" ({' / '.join(map(shown, entry['choices']))})" if "choices" in entry else ""
    return f"- *{tr('Find:')}* {said(entry, entry['label'])}{choices}"


def _tabular(html: str) -> str:
    """A table from ``demolib.table``, shrunk if it is wider than the text."""
    table, lines = BeautifulSoup(html, "html.parser"), []
    for row in table.select("tr"):
        cells = []
        for cell in row.select("th, td"):
            text, span = escape(cell.get_text(), "xelatex"), int(str(cell.get("colspan", "1")))
            cells.append(f"{{{text}}}" if span == 1 else rf"\multicolumn{{{span}}}{{c}}{{{text}}}")
        lines.append(cells)
    columns, heads = max(map(len, lines)), len(table.select("thead tr"))
    # A label that spans rows is missing from the rows below it.
    rows = [" & ".join(["{}"] * (columns - len(c)) * (i >= heads) + c) for i, c in enumerate(lines)]
    body = "".join(
        rf"{row}\\" + (r"\midrule" if i + 1 == heads else "") for i, row in enumerate(rows)
    )
    return rf"\resulttable{{l{'r' * (columns - 1)}}}{{{body}}}"


def drop_screen_only(app: Sphinx, _docname: str, source: list[str]) -> None:
    """Leave out what a page marks as useless on paper, such as its buttons."""
    if app.builder.format == "latex":
        source[0] = _SCREEN_ONLY.sub("", source[0])


def fit_tables(app: Sphinx, doctree: nodes.document) -> None:
    """Give each column of a long-worded table a share of the page, so that its text wraps."""
    if app.builder.format != "latex":
        return
    for table in doctree.findall(nodes.table):
        rows = [[entry.astext() for entry in row.children] for row in table.findall(nodes.row)]
        shares = [_share(column) for column in zip(*rows, strict=False)]
        if sum(shares) > 60 or len(rows) > 30:
            table["classes"] = ["colwidths-given", *(["longtable"] if len(rows) > 8 else [])]
            for column, share in zip(table.findall(nodes.colspec), shares, strict=False):
                column["colwidth"] = share


def _share(column: tuple[str, ...]) -> int:
    word = max(len(word) for text in column for word in [*text.split(), ""])
    mean = sum(map(len, column)) // len(column)
    return 4 + max(min(mean, _LONGEST_CELL), min(2 * word, _LONGEST_WORD))
