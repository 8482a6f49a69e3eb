"""A copy of the course that stands on its own: to read, run, build, adapt and hand out."""

import os
import re
from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path

import yaml

from ..core.language import COURSE, ENGLISH
from ..core.language import folder as translations
from . import course, packing, solutions

#: What a copy takes besides the lessons. pyproject.toml packs the same in the wheel.
PARTS = (
    *("book", "docs", "CONTRIBUTING.md", "LICENSE.md", "_config.yml", "_toc.yml", "make.py"),
    *("requirements.txt", "requirements-lab.txt", "runtime.txt", "tools/pdf.py"),
    "tools/zip_site.py",
)


def copy_course(
    folder: Path, solutions: bool = True, lessons: Sequence[str] = (), language: str = ENGLISH
) -> tuple[list[Path], list[Path]]:
    """Write the course into ``folder``. Returns the files written and those kept."""
    written, kept = [], []
    for name, content in _files(solutions, list(lessons), language).items():
        if os.path.lexists(folder / name):
            kept.append(Path(name))
        else:
            course.save(folder / name, content)
            written.append(Path(name))
    return written, kept


def has_solutions(file: Path) -> bool:
    is_lesson = file.suffix == ".ipynb" and file.is_file()
    return is_lesson and b'"solution"' in file.read_bytes()


def is_cut_short(folder: Path, name: Path) -> bool:
    """A notebook that stops before its last brace, as a copy of format 1 could leave one."""
    file = folder / name
    if file.suffix != ".ipynb" or not file.is_file():
        return False
    content = file.read_bytes()
    return b'{\n "cells"'.startswith(content[:10]) and not content.rstrip().endswith(b"\n}")


def _files(solved: bool, names: list[str], code: str) -> dict[str, bytes]:
    if not (COURSE / "_toc.yml").exists():
        raise course.CourseError(
            "This demolib came with a copy of the course, and holds no lessons. Copy that folder, "
            "or install demolib from its repository."
        )
    lessons = course.choose(names, course.lessons(COURSE))
    sources = {f"lessons/{path.name}": path for path in lessons}
    for part in PARTS:
        below = packing.files_under(COURSE / part).items()
        sources |= {f"{part}/{name}": file for name, file in below} or {part: COURSE / part}
    sources |= {f"licences/{f.name}": f for f in Path(__file__).parents[1].glob("data/*GPL*.txt")}
    files = {name: file.read_bytes() for name, file in sources.items()}
    files["LICENSE.md"] = re.sub(rb"demolib/data/(?=L?GPL)", b"licences/", files["LICENSE.md"])

    if names:
        pages = [re.sub(r"\.\w+$", "", name) for name in files]
        files["_toc.yml"] = yaml.safe_dump(course.contents(COURSE, pages), sort_keys=False).encode()
        setting = b"  config:\n    some_lessons_only: true  # links to the others become text\n"
        files["_config.yml"] = files["_config.yml"].replace(b"  config:\n", setting)
    if code != ENGLISH:
        from .editions import translated_files

        files |= translated_files(COURSE, code, list(files))
    if not solved:
        files |= {n: _without_solutions(files[n]) for n in files if n.startswith("lessons/")}

    # The package is not on PyPI, so the copy carries it, for make.py and for Binder.
    languages = [each.name for each in translations().glob("*") if each.is_dir()]
    name, package = packing.wheel(distribution("demolib"), packing.own_files(languages))
    needs = files["requirements-lab.txt"].replace(b"-e .", f"./package/{name}".encode())
    return files | {"requirements-lab.txt": needs, f"package/{name}": package}


def _without_solutions(content: bytes) -> bytes:
    lesson = course.parse(content.decode())
    lesson.cells = [cell for cell in lesson.cells if not solutions.tagged(cell, "solution")]
    return course.written(lesson).encode()
