"""A lesson and its results, rewritten as the MyST notebook that Sphinx renders."""

import base64
import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.config import Config

from demolib.figures.mode import FIGURE
from demolib.teaching import cache, course, refresh, solutions
from demolib.teaching.running import Results

from . import controls, links

FRAMES = "frames"

_FOLD = re.compile(r"<details>\s*<summary>(.*?)</summary>(.*?)</details>", re.DOTALL)
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)


class Page:
    """The page for the lesson at ``path``. Its pictures are written beside its results."""

    def __init__(self, path: Path, config: Config) -> None:
        self.path, self.config, self.folder = path, config, cache.folder(path)
        self.pictures: set[Path] = set()

    def dress(self, lesson: NotebookNode, results: Results) -> NotebookNode:
        lesson = self._with_results(lesson, results)
        first = course.opening(lesson)
        title, _, opening = first.source.partition("\n")
        first.source = f"{title}\n\n{controls.buttons(self.path.name, self.config)}\n{opening}"
        for old in set(self.folder.glob("*/*")) - self.pictures:
            old.unlink()
        return lesson

    def _with_results(self, lesson: NotebookNode, results: Results) -> NotebookNode:
        outputs, cells = iter(results.outputs), []
        key = refresh.whole_key(self.path, results.key)
        for cell in lesson.cells:
            if cell.cell_type == "code":
                dressed = self._code(cell, next(outputs), key)
                cells += [] if solutions.tagged(cell, "language") else dressed
                continue
            if solutions.tagged(cell, "solution"):
                cell.source = solutions.with_outputs(cell.source, outputs, self._markdown)
            text = _COMMENT.sub("", cell.source)
            text = links.to_absent_pages(text, f"lessons/{self.path.stem}", self.config)
            cell.source = _FOLD.sub(r"``````{dropdown} \1\2``````", text)
            cells.append(cell)
        lesson.cells = cells
        lesson.metadata.setdefault("language_info", {"name": "python"})
        return lesson

    def _code(self, cell: NotebookNode, outputs: list, key: dict[str, Any]) -> list[NotebookNode]:
        if solutions.tagged(cell, "answer"):
            ids = solutions.checked_ids(cell.source)
            boxes = [controls.answer_box(i, key[i]) for i in ids if _fits_a_box(key[i])]
            cell.outputs = []
            # An answer that is a whole column can be checked only in the notebook.
            starter = [cell] if len(boxes) < len(ids) else []
            return [*starter, new_markdown_cell("\n\n".join(map(_raw, boxes)))]
        figures = [output for output in outputs if FIGURE in output.get("data", {})]
        cell.outputs = [output for output in outputs if output not in figures]
        return [cell, new_markdown_cell(self._markdown(figures))]

    def _markdown(self, outputs: list) -> str:
        return "\n\n".join(map(self._output, outputs))

    def _output(self, output: NotebookNode) -> str:
        if FIGURE in output.get("data", {}):
            return self._figure(output.data[FIGURE])
        return f"```{{code-block}} text\n:class: printed\n{solutions.plain_text(output)}\n```"

    def _figure(self, figure: dict[str, Any]) -> str:
        image = self._save(figure["image"], "figures", "png")
        text = (
            f"```{{figure}} {Path(os.path.relpath(image, self.path.parent)).as_posix()}\n"
            f"---\nalt: {json.dumps(figure['alt'])}\nfigclass: plot\n---\n"
            f"{figure['caption']}\n```"
        )
        if "sliders" not in figure:
            return text
        names = [self._save(frame, FRAMES, "webp").name for frame in figure["frames"]]
        addresses = [f"../_{FRAMES}/{self.path.stem}/{name}" for name in names]
        return f"{_raw(controls.sliders(figure['sliders'], addresses))}\n\n{text}"

    def _save(self, encoded: str, subfolder: str, kind: str) -> Path:
        # Named by content, so that a browser never shows a picture from an older build.
        content = base64.b64decode(encoded)
        path = self.folder / subfolder / f"{hashlib.sha256(content).hexdigest()[:12]}.{kind}"
        course.save(path, content)
        self.pictures.add(path)
        return path


def _fits_a_box(entry: dict[str, Any]) -> bool:
    return not isinstance(entry["value"], list)


def _raw(html: str) -> str:
    return f"```{{raw}} html\n{html}\n```"
