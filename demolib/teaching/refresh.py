"""Store what lessons print in their notebooks, and their answers in the key."""

import re
from pathlib import Path

from ..exercises import answer_key
from . import cache, course, running, solutions
from .course import CourseError

_TABLE = re.compile(r"(?<=<!-- lessons -->\n).*?(?=<!-- end of lessons -->)", re.DOTALL)


def refresh(root: Path, names: list[str]) -> None:
    lessons = course.choose(names, sorted(root.glob("lessons/*.ipynb")))
    cache.fill(lessons)
    for path in lessons:
        before = path.read_bytes()
        _store_key(root, path, cache.results(path).key)
        # A cell that checks a real answer has read the key, and runs again if that has changed.
        results, lesson = cache.results(path), course.read(path)
        if path.read_bytes() != before:
            raise CourseError(f"{path.name} was saved while it ran. Refresh it again.")
        course.save(path, course.written(running.with_stored_outputs(lesson, results)))
        if path.read_bytes() != before:
            print(f"{path.stem}: new outputs stored")
        if path not in course.lessons(root):
            print(f"{path.stem}: to put it on the site, list lessons/{path.stem} in _toc.yml")
    if (readme := root / "README.md").exists():
        course.save(readme, with_table_of_lessons(readme.read_bytes().decode(), root))


def with_table_of_lessons(readme: str, root: Path) -> str:
    def table(_old: re.Match[str]) -> str:
        rows = ["| Part | Lessons |\n|---|---|\n"]
        for caption, paths in course.parts(root).items():
            links = (f"[{course.about(path).title}](lessons/{path.name})" for path in paths)
            rows.append(f"| {caption} | {' · '.join(links)} |\n")
        return "".join(rows)

    return _TABLE.sub(table, readme)


def whole_key(path: Path, made: dict[str, answer_key.Entry]) -> dict[str, answer_key.Entry]:
    """The entries that a lesson checks. One handed out without solutions relies on stored ones."""
    cells = [cell for cell in course.read(path).cells if solutions.tagged(cell, "answer")]
    ids = [name for cell in cells for name in solutions.checked_ids(cell.source)]
    key = {name: entry | {"lesson": path.stem} for name, entry in made.items()}
    key = key if set(ids) <= set(key) else answer_key.stored(path.parent) | key
    if unknown := [name for name in ids if name not in key]:
        raise CourseError(
            f"{path.name}: no solution calls key({unknown[0]!r}, ...). Add that call, in a "
            "Markdown cell tagged 'solution'."
        )
    return key


def _store_key(root: Path, path: Path, key: dict[str, answer_key.Entry]) -> None:
    """The repository writes the package's keys. A copy keeps beside it those that differ."""
    entries = whole_key(path, key)
    name, source = f"{path.stem}.json", root / "demolib/exercises/keys"
    target = source / name if source.is_dir() else path.parent / answer_key.OWN / name
    others = answer_key.stored(path.parent)
    if taken := [i for i in key if others.get(i, entries[i])["lesson"] != path.stem]:
        raise CourseError(
            f"{path.name}: the lesson {others[taken[0]]['lesson']} already has the id "
            f"{taken[0]!r}. Give yours one that starts with '{path.stem}-'."
        )
    if all(others.get(i) == entries[i] for i in key) and not (key and target.exists()):
        return
    course.save(target, answer_key.written(key))
