"""Worked solutions, which live in Markdown cells tagged ``solution``.

JupyterLab unfolds a code cell's output when it runs it, so a solution in a code cell would
show on Run All, and overwrite the student's variables. Kept in Markdown it does neither.
Here its code is taken out to be run, and what it printed is put back.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from nbformat import NotebookNode

from ..core.language import tr

_CODE = re.compile(
    r"^```python\n(?P<code>.*?)\n```$"
    r"(?:\n\n\w+\s?:\n\n```text\n.*?\n```$)?"  # "Output:", in any language
    r"(?:\n\n<!-- plotted\n.*?\n-->$)?",
    re.DOTALL | re.MULTILINE,
)
_KEY = re.compile(r"^<!-- key\n(.*?)\n-->$", re.DOTALL | re.MULTILINE)


def tagged(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def checked_ids(code: str) -> list[str]:
    """The exercise ids that a cell passes to ``check``."""
    return re.findall(r"""\bcheck\(\s*["']([^"']+)["']""", code)


def code_blocks(text: str) -> list[str]:
    return [match["code"] for match in _CODE.finditer(text)]


def key_code(text: str) -> str:
    """The calls to ``key(...)``, which a comment hides from the reader."""
    return "\n".join(_KEY.findall(text))


def with_outputs(text: str, outputs: Iterator[list], write: Callable[[list], str]) -> str:
    """Follow each block of code with ``write`` of its outputs, in place of the old ones."""

    def replace(match: re.Match[str]) -> str:
        return f"```python\n{match['code']}\n```\n\n{write(next(outputs))}".rstrip()

    return _CODE.sub(replace, text)


def as_stored(outputs: list[NotebookNode]) -> str:
    """Outputs as the notebook keeps them: text for the reader, plotted data for the tests."""
    shown, plotted = list[str](), list[str]()
    for output in outputs:
        if output.get("metadata", {}).get("figure"):
            shown.append(tr("(Copy this code into a new cell to draw the figure.)"))
            plotted.append(output["data"]["text/plain"])
        else:
            shown.append(plain_text(output))
    blocks = [(tr("Output:") + "\n\n```text", shown, "```"), ("<!-- plotted", plotted, "-->")]
    return "\n\n".join("\n".join([start, *lines, end]) for start, lines, end in blocks if lines)


def plain_text(output: dict[str, Any]) -> str:
    return (output.get("text") or output["data"].get("text/plain", "")).rstrip()
