"""Run a lesson, with its solutions, in a fresh kernel."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import zmq
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook
from traitlets.config import Config

from demolib.figures import mode

from . import solutions

KEY_TYPE = "application/vnd.demolib.key+json"

# Each solution sees the lesson's variables, and none from another solution: a student may
# have skipped it.
_BEFORE = "_lesson = dict(globals())"
_DEFINE_KEY = f"""\
def key(*args, **kwargs):
    from IPython.display import display

    from demolib.exercises import answer_key

    display({{"{KEY_TYPE}": answer_key.key(*args, **kwargs)}}, raw=True)

"""
_AFTER = """\
for _name in [name for name in globals() if name not in _lesson and name[0] != "_"]:
    del globals()[_name]
globals().update(_lesson)"""


class LessonError(Exception):
    """A lesson failed, or printed a warning."""


@dataclass
class Results:
    """Outputs, a list a piece of code in the order of the lesson, and the answer key."""

    outputs: list[list[Any]]
    key: dict[str, Any]


def read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def program(lesson: NotebookNode) -> NotebookNode:
    """All the lesson's code as one notebook. Cells that readers see are tagged ``shown``."""

    def shown(code: str) -> NotebookNode:
        return new_code_cell(code, metadata={"tags": ["shown"]})

    cells = []
    for cell in lesson.cells:
        if cell.cell_type == "code":
            cells.append(shown(cell.source))
        elif solutions.tagged(cell, "solution"):
            cells += [new_code_cell(_BEFORE), *map(shown, solutions.code_blocks(cell.source))]
            cells.append(new_code_cell(_DEFINE_KEY + "\n" + solutions.key_code(cell.source)))
            cells.append(new_code_cell(_AFTER))
    return new_notebook(cells=cells)


def run(path: Path, audience: str) -> Results:
    """Run the lesson at ``path`` for one of the audiences in :mod:`demolib.figures.mode`."""
    notebook = program(read(path))
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=600,
        coalesce_streams=True,
        config=Config(KernelManager={"transport_encryption": "auto"} if zmq.has("curve") else {}),
        resources={"metadata": {"path": str(path.parent)}},
    )
    try:
        client.execute(env={**os.environ, mode.VARIABLE: audience})
    except CellExecutionError as error:
        plain = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        raise LessonError(f"{path.name} failed.\n{plain}") from None
    results = Results([], {})
    for cell in notebook.cells:
        if solutions.tagged(cell, "shown"):
            results.outputs.append(cell.outputs)
        for output in cell.outputs:
            if output.get("name") == "stderr":
                raise LessonError(f"{path.name} printed a warning:\n{output.text}")
            entry = output.get("data", {}).get(KEY_TYPE, {})
            if repeated := entry.keys() & results.key.keys():
                raise LessonError(f"{path.name} uses the id {repeated.pop()} twice. Rename one.")
            results.key |= entry
    return results


def with_stored_outputs(lesson: NotebookNode, results: Results) -> NotebookNode:
    """The lesson as git keeps it, given the results of a run for the tests."""
    outputs, count = iter(results.outputs), 0
    for cell in lesson.cells:
        if cell.cell_type == "code":
            # nbval does not compare a cell that has no execution count.
            count += 1
            cell.execution_count, cell.outputs = count, next(outputs)
            for output in cell.outputs:
                if output.output_type == "execute_result":
                    output.execution_count = count
        elif solutions.tagged(cell, "solution"):
            cell.source = solutions.with_outputs(cell.source, outputs, solutions.as_stored)
    return lesson
