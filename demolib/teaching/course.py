"""A folder that holds the course: its table of contents, and what each lesson says of itself."""

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import yaml
from nbformat import NotebookNode

from ..core.language import ENGLISH


class CourseError(Exception):
    """Something in the course's files must be mended. The message says what."""


class Lesson(NamedTuple):
    title: str
    minutes: int | None
    needs: list[str]
    blurb: str


def find_root() -> Path:
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "_toc.yml").is_file() and (folder / "lessons").is_dir():
            return folder
    raise CourseError("This is not a course's folder. Go to the one that holds _toc.yml.")


def contents(root: Path, keep: Any = None) -> dict[str, Any]:
    """The table of contents, with only the pages in ``keep`` if that is given."""

    def pruned(entry: dict[str, Any]) -> dict[str, Any]:
        for level in entry.keys() & {"parts", "chapters", "sections"}:
            below = [pruned(each) for each in entry.pop(level)]
            if kept := [e for e in below if e.get("file") in keep or "chapters" in e]:
                entry[level] = kept
        return entry

    toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    return toc if keep is None else pruned(toc)


def pages(entry: dict[str, Any]) -> list[str]:
    """The pages under an entry of the table of contents, in order, such as lessons/rates."""
    below = [each for level in ("parts", "chapters", "sections") for each in entry.get(level, ())]
    own = [re.sub(r"\.(ipynb|md)$", "", entry[key]) for key in ("root", "file") if key in entry]
    return [*own, *(page for each in below for page in pages(each))]


def lessons(root: Path, entry: dict[str, Any] | None = None) -> list[Path]:
    listed = pages(entry or contents(root))
    return [root / f"{page}.ipynb" for page in listed if page.startswith("lessons/")]


def parts(root: Path) -> dict[str, list[Path]]:
    """The lessons, by the caption of their part."""
    toc = contents(root)
    found = {part.get("caption", ""): lessons(root, part) for part in toc.get("parts", [toc])}
    return {caption: paths for caption, paths in found.items() if paths}


def choose(names: list[str], known: list[Path]) -> list[Path]:
    """The files with these names, or all of them if none is named."""
    by_name = {path.stem: path for path in known}
    wanted = dict.fromkeys(Path(name).stem for name in names) or by_name
    if unknown := [name for name in wanted if name not in by_name]:
        raise CourseError(f"No lesson is called {unknown[0]}. Choose from: {', '.join(by_name)}.")
    return [by_name[name] for name in wanted]


def parse(text: str) -> NotebookNode:
    """Unlike nbformat.reads, this spends no time on the schema."""
    return nbformat.convert(nbformat.reader.reads(text), 4)


def read(path: Path) -> NotebookNode:
    try:
        return parse(path.read_text(encoding="utf-8"))
    except (OSError, ValueError, nbformat.ValidationError) as error:
        raise CourseError(f"{path} cannot be read as a notebook: {error}") from None


def written(notebook: NotebookNode) -> str:
    return nbformat.v4.writes(notebook) + "\n"


def save(path: Path, content: str | bytes) -> None:
    """Write the whole file or nothing, and leave an identical one untouched."""
    data = content.encode() if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == data:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def language_of(notebook: NotebookNode) -> str:
    return notebook.metadata.get("demolib", {}).get("language", ENGLISH)


def opening(notebook: NotebookNode) -> NotebookNode:
    """The cell that starts with the title."""
    return next((c for c in notebook.cells if c.cell_type == "markdown"), NotebookNode(source=""))


def anchor(heading: str) -> str:
    """What keeps a translated heading at its English address, in a notebook and on the site."""
    slug = re.sub(r"[^\w\- ]", "", re.sub(r"\$.*?\$", "", heading).lower().replace(" ", "-"))
    words = re.sub(r'[*`$"<>&]', "", heading)
    return f' <a id="{slug}" data-english="{words}"></a>'


def about(path: Path) -> Lesson:
    notebook = read(path)
    text = opening(notebook).source
    stated = notebook.metadata.get("demolib") or from_format_1(text)
    title = re.sub(r"^#+ | <a id=.*", "", text.partition("\n")[0]) or path.stem
    return Lesson(title, stated.get("minutes"), stated.get("needs", []), stated.get("blurb", ""))


def from_format_1(text: str) -> dict[str, Any]:
    """A lesson of format 1 has no metadata, and states its time and needs in a box."""
    box = re.search(r"\*\*You need\*\*(.*?)\*\*Time:\*\* about (\d+) minutes", text, re.DOTALL)
    if box is None:
        return {}
    needs = dict.fromkeys(re.findall(r"\]\(([\w-]+)\.ipynb", box[1]))
    return {"minutes": int(box[2]), "needs": list(needs)}
