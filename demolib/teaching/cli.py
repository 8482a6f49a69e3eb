"""The ``demolib`` command."""

import argparse
import json
import os
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

_PARTS = ("lessons", "book", "_config.yml", "_toc.yml", "LICENSE.md")


def _course_files() -> Iterator[tuple[Path, Path]]:
    """Each file of the course, and its path inside a copy."""
    package = Path(__file__).resolve().parents[1]
    # A wheel carries the course. With an editable install it is in the checkout.
    root = package / "course" if (package / "course").is_dir() else package.parent
    for part in _PARTS:
        for file in sorted((root / part).rglob("*")) or [root / part]:
            relative = file.relative_to(root)
            hidden = any(name.startswith((".", "__pycache__")) for name in relative.parts)
            if not (file.is_dir() or hidden):
                yield file, relative


def _without_solutions(notebook: bytes) -> bytes:
    lesson = json.loads(notebook)
    lesson["cells"] = [
        cell for cell in lesson["cells"] if "solution" not in cell["metadata"].get("tags", ())
    ]
    return (json.dumps(lesson, indent=1, ensure_ascii=False) + "\n").encode()


def _has_solutions(file: Path) -> bool:
    is_lesson = file.suffix == ".ipynb" and file.is_file()
    return is_lesson and b"<summary>Solution to exercise" in file.read_bytes()


def copy_course(folder: Path, solutions: bool = True) -> tuple[list[Path], list[Path]]:
    """Write the course into ``folder``. Returns the files written and those kept."""
    written, kept = [], []
    for source, relative in _course_files():
        target = folder / relative
        if os.path.lexists(target):
            kept.append(relative)
            continue
        content = source.read_bytes()
        if source.suffix == ".ipynb" and not solutions:
            content = _without_solutions(content)
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            file.write(content)
        written.append(relative)
    return written, kept


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="demolib", description="A course in demography.")
    commands = parser.add_subparsers(dest="command", required=True)
    about = "Write the lessons and the book into DIR. A file already there is kept."
    copy = commands.add_parser("copy", help=about, description=about)
    copy.add_argument("folder", metavar="DIR", type=Path)
    copy.add_argument(
        "--no-solutions", action="store_true", help="leave the worked solutions out of the lessons"
    )
    chosen = parser.parse_args(argv)
    folder = chosen.folder.expanduser()
    try:
        written, kept = copy_course(folder, solutions=not chosen.no_solutions)
    except OSError as error:
        parser.exit(
            1,
            f"demolib: cannot copy the course: {error.strerror} ({error.filename}). "
            "Choose a folder that you can write to. No existing file was changed.\n",
        )
    print(f"Wrote {len(written)} files to {folder}.")
    if kept:
        print(f"Kept {len(kept)} that were there. For a fresh one, rename yours and copy again.")
    if chosen.no_solutions and (solved := [path for path in kept if _has_solutions(folder / path)]):
        parser.exit(
            1,
            f"demolib: {len(solved)} of the files that were kept still hold their solutions, such "
            f"as {solved[0]}. Copy into a new folder before you hand the lessons out.\n",
        )
    print(f"Run the lessons:  jupyter lab {shlex.quote(str(folder))}  (needs the lab extra)")
    print(
        f"Build the site:   jupyter-book build {shlex.quote(str(folder))}  (needs the book extra)"
    )
