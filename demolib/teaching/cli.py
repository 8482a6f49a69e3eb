"""The ``demolib`` command."""

import argparse
import os
import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from .._paths import on_first_use
from ..core.language import ENGLISH

# It was released under this module.
__getattr__ = on_first_use("demolib.teaching", {"copy_course": "copying"})


def quoted(path: object, windows: bool = os.name == "nt") -> str:
    """A path as the reader's terminal needs it. Windows' cmd does not know single quotes."""
    if windows:
        return f'"{path}"' if re.search(r"[^\w.:\\/-]", str(path)) else str(path)
    return shlex.quote(str(path))


def _copy(chosen: argparse.Namespace) -> None:
    from .copying import copy_course, has_solutions, is_cut_short
    from .course import CourseError

    folder = chosen.folder.expanduser()
    try:
        written, kept = copy_course(
            folder, not chosen.no_solutions, chosen.lessons, chosen.language
        )
    except OSError as error:
        raise CourseError(
            f"cannot copy the course: {error.strerror} ({error.filename or folder}). Choose a "
            "folder that you can write to, on a disk with room. No existing file was changed."
        ) from None
    print(f"Wrote {len(written)} files to {folder}.")
    if kept:
        print(f"Kept {len(kept)} that were there. For a fresh one, rename yours and copy again.")
    for path in (path for path in kept if is_cut_short(folder, path)):
        print(f"{path} is cut short, by a copy that was stopped. Delete it, and copy again.")
    if chosen.no_solutions and (solved := [path for path in kept if has_solutions(folder / path)]):
        raise CourseError(
            f"{len(solved)} of the files that were kept still hold their solutions, such as "
            f"{solved[0]}. Copy into a new folder before you hand the lessons out."
        )
    print(f"Run the lessons:  jupyter lab {quoted(folder)}  (needs the lab extra)")
    print(f"Build the site:   jupyter-book build {quoted(folder)}  (needs the book extra)")


def _refresh(chosen: argparse.Namespace) -> None:
    from .course import find_root
    from .refresh import refresh

    refresh(find_root(), chosen.lessons)


def _translate(chosen: argparse.Namespace) -> None:
    from .course import find_root
    from .editions import update_catalogues

    update_catalogues(find_root(), chosen.language, chosen.pages)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="demolib", description="A course in demography.")
    commands = parser.add_subparsers(dest="command", required=True)

    about = "Write the lessons and the book into DIR. A file already there is kept."
    copy = commands.add_parser("copy", help=about, description=about)
    copy.add_argument("folder", metavar="DIR", type=Path)
    copy.add_argument("--language", default=ENGLISH, help="such as fr; by default, en")
    copy.add_argument("--lessons", nargs="+", default=[], metavar="NAME", help="by default, all")
    copy.add_argument("--no-solutions", action="store_true", help="leave the solutions out")

    about = "In a course's folder, run lessons and store their outputs and answer keys."
    refresh = commands.add_parser("refresh", help=about, description=about)
    refresh.add_argument("lessons", nargs="*", metavar="LESSON", help="by default, all")

    about = "In the repository, start or update catalogues, and list what is left to translate."
    translate = commands.add_parser("translate", help=about, description=about)
    translate.add_argument("language", metavar="LANGUAGE", help="such as fr")
    translate.add_argument("pages", nargs="*", metavar="PAGE", help="lessons or pages to start")

    chosen = parser.parse_args(argv)
    # If it finds this, nbformat's validator spends two seconds on a parser that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from .course import CourseError

    try:
        {"copy": _copy, "refresh": _refresh, "translate": _translate}[chosen.command](chosen)
    except (CourseError, OSError) as error:
        parser.exit(1, f"demolib: {error}\n")
    except KeyboardInterrupt:
        print(
            "\nStopped. No file is half written. Run the command again to finish.", file=sys.stderr
        )
        sys.exit(130)
