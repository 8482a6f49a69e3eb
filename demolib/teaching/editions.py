"""The course in another language, generated from the English and the catalogues."""

import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from babel import localedata
from babel.messages.catalog import Catalog
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from ..core import language
from ..core.language import INTERFACE, WORDS, tr
from ..exercises import answer_key
from ..figures import mode
from . import cache, catalogues, course, gates, running, units, words
from .course import CourseError
from .units import Unit


@dataclass
class Edition:
    """The pages of the course at ``root`` that have a catalogue in the language ``code``.

    Without ``pictures``, lessons run faster but give nothing for a site.
    """

    root: Path
    code: str
    pictures: bool = False
    only: list[str] | None = None

    @cached_property
    def sources(self) -> list[Path]:
        pages = [p for p in english_pages(self.root) if catalogues.file(self.code, p.stem).exists()]
        return [p for p in pages if self.only is None or self.name(p) in self.only]

    @property
    def lessons(self) -> list[Path]:
        return [path for path in self.sources if path.suffix == ".ipynb"]

    @cached_property
    def english(self) -> dict[Path, running.Results]:
        cache.fill(self.lessons, mode.DRAFT)
        return {path: cache.results(path, mode.DRAFT) for path in self.lessons}

    @cached_property
    def wanted(self) -> dict[str, list[Unit]]:
        """By catalogue, the units that it must translate."""
        read = [file for run in self.english.values() for file in run.read]
        messages, pages = (
            catalogues.interface(self.root, read),
            {p: units.of(p) for p in self.sources},
        )
        names = (words.of(path, run, pages[path] + messages) for path, run in self.english.items())
        shared = {WORDS: sorted(set().union(*names)), INTERFACE: messages}
        return {path.stem: found for path, found in pages.items()} | shared

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def faults(self) -> Iterator[str]:
        """What the first three gates find, for which nothing translated has to run."""
        for name, wanted in self.wanted.items():
            catalogue, known = catalogues.load(self.code, name), wanted
            if name == INTERFACE:
                known = catalogues.interface(self.root)
            elif name == WORDS:  # A spare word does no harm: a reader's own table may show it.
                known = [Unit("", str(entry.id), "text") for entry in catalogue]
            found = [*gates.complete(catalogue, wanted, known)]
            found += gates.same_facts(catalogue, fields=name == INTERFACE)
            for path in (path for path in self.lessons if path.stem == name):
                translated = units.lesson(path, partial(_translation, catalogue))
                found += gates.same_code(course.read(path), translated, units.names(path))
            yield from (f"{name}.po: {fault}" for fault in found)

    def write(self, folder: Path) -> None:
        """Put the pages, and the lessons with their outputs, under ``folder``. Gates must pass."""
        self._pass(list(self.faults()))
        notebooks = {}
        for path in self.sources:
            translate = partial(_translation, catalogues.load(self.code, path.stem))
            if path.suffix == ".ipynb":
                notebooks[path] = self._in_its_language(units.lesson(path, translate))
            text = (
                course.written(notebooks[path])
                if path in notebooks
                else units.page(path, translate)
            )
            course.save(folder / self.name(path), text)
        audience, faults = mode.SITE if self.pictures else mode.DRAFT, []
        cache.fill([folder / self.name(path) for path in notebooks], audience)
        for path, notebook in notebooks.items():
            results = cache.results(folder / self.name(path), audience)
            faults += [f"{path.stem}.po: {f}" for f in gates.same_run(self.english[path], results)]
            stored = running.with_stored_outputs(notebook, results)
            course.save(folder / self.name(path), course.written(stored))
        self._pass(faults)

    def _pass(self, faults: list[str]) -> None:
        if faults:
            fix = f"Run `demolib translate {self.code}`, then mend those entries."
            raise CourseError("\n".join([f"The edition '{self.code}' has faults.", *faults, fix]))

    def _in_its_language(self, notebook: NotebookNode) -> NotebookNode:
        with language.using(self.code):
            comment = "".join(f"# {line}\n" for line in notice().splitlines())
        code = f'{comment}from demolib import set_language\n\nset_language("{self.code}")'
        notebook.cells.insert(
            0, new_code_cell(code, id="language", metadata={"tags": ["language"]})
        )
        notebook.metadata.setdefault("demolib", {"format": answer_key.FORMAT})["language"] = (
            self.code
        )
        return notebook


def notice() -> str:
    return tr("This is a translation.\nIt says here who made it, and who has reviewed it.")


def _translation(catalogue: Catalog, unit: Unit) -> str:
    entry = catalogues.entry(catalogue, unit)
    return str(entry.string) if entry and entry.string else unit.text


def english_pages(root: Path) -> list[Path]:
    pages = course.pages(course.contents(root))
    return [root / f"{page}.{'ipynb' if page.startswith('lessons/') else 'md'}" for page in pages]


def require(code: str) -> None:
    try:
        language.known(code)
    except ValueError as error:
        raise CourseError(str(error)) from None


def translated_files(root: Path, code: str, names: list[str]) -> dict[str, bytes]:
    """Those of the files that exist in this language. Nothing is written under ``root``."""
    require(code)
    with tempfile.TemporaryDirectory() as scratch:
        english, other = Path(scratch, "english"), Path(scratch, code)
        parts = (
            "_toc.yml",
            "_config.yml",
            *(name for name in names if re.match("book|lessons", name)),
        )
        for name in parts:
            course.save(english / name, (root / name).read_bytes())
        edition = Edition(english, code, only=names)
        edition.write(other)
        done = [edition.name(path) for path in edition.sources]
        lessons = sum(name.startswith("lessons/") for name in names)
        if (count := len(edition.lessons)) < lessons:
            print(
                f"The edition '{code}' has {count} of these {lessons} lessons. The rest is English."
            )
        return {name: (other / name).read_bytes() for name in done}


def update_catalogues(root: Path, code: str, names: list[str]) -> None:
    if code == language.ENGLISH or not localedata.exists(code):
        raise CourseError(f"{code!r} is not a language to translate into. Give a code such as fr.")
    if not (root / "demolib").is_dir() and language.folder().is_relative_to(language.COURSE):
        raise CourseError("Translations are made in a clone of the repository, not in a copy.")
    for path in course.choose(names, english_pages(root)) if names else ():
        catalogues.update(code, path.stem, units.of(path))
    edition = Edition(root, code)
    for name, wanted in edition.wanted.items():
        if name in (WORDS, INTERFACE):  # Keep what was translated ahead of need.
            done = [
                Unit("", str(m.id), "text")
                for m in catalogues.load(code, name)
                if m.id and m.string
            ]
            known = done if name == WORDS else catalogues.interface(root)
            wanted = (
                sorted({*wanted, *done})
                if name == WORDS
                else [u for u in known if u in wanted + done]
            )
        catalogues.update(code, name, wanted)
    faults = list(edition.faults())
    print(*faults, f"{len(faults)} entries to mend in {language.folder() / code}.", sep="\n")
