"""Run a lesson, with its solutions, in a fresh process."""

import atexit
import json
import os
import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from ..core import language
from ..figures import mode
from . import course, solutions
from .course import CourseError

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


_idle: list[subprocess.Popen[str]] = []


@dataclass
class Results:
    """Outputs, a list a piece of code in the lesson's order; the key; the files read."""

    outputs: list[list[Any]]
    key: dict[str, Any]
    read: list[str]


def program(lesson: NotebookNode) -> NotebookNode:
    """All the lesson's code as one notebook. Cells that readers see are tagged ``shown``."""

    def piece(code: str, *tags: str) -> NotebookNode:
        return NotebookNode(source=code, metadata={"tags": tags})

    def shown(code: str) -> NotebookNode:
        return piece(code, "shown")

    cells = []
    for cell in lesson.cells:
        if cell.cell_type == "code":
            cells.append(shown(cell.source))
        elif solutions.tagged(cell, "solution"):
            cells += [piece(_BEFORE), *map(shown, solutions.code_blocks(cell.source))]
            cells.append(piece(_DEFINE_KEY + "\n" + solutions.key_code(cell.source)))
            cells.append(piece(_AFTER))
    return NotebookNode(cells=cells)


def run(path: Path, audience: str) -> Results:
    """Run the lesson at ``path`` for one of the audiences in :mod:`demolib.figures.mode`."""
    cells = program(course.read(path)).cells
    answer = _ask([cell.source for cell in cells], path, audience)
    results = Results([], {}, answer["read"])
    for cell, outputs in zip(cells, nbformat.from_dict(answer["cells"]), strict=False):
        if solutions.tagged(cell, "shown"):
            results.outputs.append(outputs)
        for output in outputs:
            if output.output_type == "error":
                plain = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(output.traceback))
                raise CourseError(f"{path.name} failed.\n{plain}")
            if output.get("name") == "stderr":
                raise CourseError(f"{path.name} printed a warning:\n{output.text}")
            entry = output.get("data", {}).get(KEY_TYPE, {})
            if repeated := entry.keys() & results.key.keys():
                raise CourseError(f"{path.name} uses the id {repeated.pop()} twice. Rename one.")
            results.key |= entry
    return results


def _ask(cells: list[str], path: Path, audience: str) -> dict[str, Any]:
    # Lessons run side by side, so a core each is all that they can use.
    alone = {"OPENBLAS_NUM_THREADS": "1", "MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    environment = {**os.environ, **alone, mode.VARIABLE: audience}
    try:
        kernel = _idle.pop()
    except IndexError:
        command = [sys.executable, "-P", "-m", f"{__package__}.kernel"]
        pipe = subprocess.PIPE
        kernel = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment)
        atexit.register(_close, kernel)
    assert kernel.stdin and kernel.stdout
    with tempfile.TemporaryDirectory() as scratch:
        answer, folder = Path(scratch, "answer.json"), str(path.resolve().parent)
        job = {"cells": cells, "folder": folder, "environment": environment, "answer": str(answer)}
        print(json.dumps(job), file=kernel.stdin, flush=True)
        if kernel.stdout.readline():
            _idle.append(kernel)
        if not answer.exists():
            raise CourseError(f"{path.name} failed: Python stopped, or a cell ran for ten minutes.")
        return json.loads(answer.read_text())


def _close(kernel: subprocess.Popen[str]) -> None:
    with suppress(OSError):
        kernel.communicate()


def with_stored_outputs(lesson: NotebookNode, results: Results) -> NotebookNode:
    """The lesson as git keeps it: with text, and no picture."""
    outputs, count = iter(nbformat.from_dict(results.outputs)), 0
    with language.using(course.language_of(lesson)):
        for cell in lesson.cells:
            if cell.cell_type == "code":
                # nbval does not compare a cell that has no execution count.
                count += 1
                cell.execution_count, cell.outputs = count, next(outputs)
                for output in cell.outputs:
                    output.get("data", {}).pop(mode.FIGURE, None)
                    if output.output_type == "execute_result":
                        output.execution_count = count
            elif solutions.tagged(cell, "solution"):
                cell.source = solutions.with_outputs(cell.source, outputs, solutions.as_stored)
    return lesson
