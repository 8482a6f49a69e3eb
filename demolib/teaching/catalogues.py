"""PO catalogues: one a lesson or page, one for the interface, and one that is the word list."""

import ast
import io
import re
from collections.abc import Iterable
from contextlib import redirect_stdout
from datetime import datetime
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import PoFileError, read_po, write_po

from ..core import language
from ..exercises import answer_key
from . import course
from .units import Unit

_HEADER = f"# Catalogue format {answer_key.FORMAT}. CONTRIBUTING.md says how to translate."
_PACKAGE = Path(__file__).parents[1]


def file(code: str, name: str) -> Path:
    return language.folder() / code / f"{name}.po"


def load(code: str, name: str) -> Catalog:
    if not (path := file(code, name)).exists():
        return Catalog(locale=code, project="demolib", version="", fuzzy=False)
    try:
        with redirect_stdout(io.StringIO()):
            return read_po(io.BytesIO(path.read_bytes()), abort_invalid=True)
    except (PoFileError, UnicodeError) as error:
        raise course.CourseError(f"{path} is not a catalogue in UTF-8: {error}") from None


def entry(catalogue: Catalog, unit: Unit) -> Message | None:
    return catalogue.get(unit.text, unit.context or None)


def update(code: str, name: str, wanted: Iterable[Unit]) -> None:
    """Follow the English. A translation whose English changed is kept, and marked fuzzy."""
    catalogue, template = load(code, name), Catalog()
    for unit in wanted:
        note = [] if unit.kind in ("paragraph", "text") else [unit.kind]
        template.add(unit.text, context=unit.context or None, auto_comments=note)
    # Babel would drop the entries that an earlier update set aside.
    set_aside = dict(catalogue.obsolete)
    catalogue.update(template, update_creation_date=False)
    catalogue.obsolete = {k: m for k, m in (set_aside | catalogue.obsolete).items() if m.string}
    save(code, name, catalogue)


def save(code: str, name: str, catalogue: Catalog) -> None:
    for message in catalogue:
        message.flags &= {"fuzzy"}  # Babel takes any % or brace for a format.
    catalogue.header_comment, content = _HEADER, io.BytesIO()
    catalogue.creation_date = catalogue.revision_date = datetime.now()
    write_po(content, catalogue, width=100, include_previous=True)
    placeholders = rb'(?m)^"(Project|Report|POT?|Last|Generated)-.*\n|^"Language-Team.*\n'
    header, gap, entries = content.getvalue().partition(b"\n\n")
    course.save(
        file(code, name), re.sub(placeholders, b"", header + b"\n").rstrip() + gap + entries
    )
    language.entries.cache_clear()


def interface(root: Path, read: Iterable[str] | None = None) -> list[Unit]:
    """The messages of the site, and of demolib: all of it, or the modules that were ``read``."""
    modules = set(_PACKAGE.glob("*/*.py"))
    if read is not None:
        modules &= {*map(Path, read), *_PACKAGE.glob("teaching/*.py")}
    toc = course.contents(root)
    texts = [part["caption"] for part in toc.get("parts", ())]
    for source in [*sorted(root.glob("book/_ext/*/*.py")), *sorted(modules)]:
        for call in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("tr", "later"):
                texts += [a.value for a in call.args[:1] if isinstance(a, ast.Constant)]
    return [
        Unit("", text, "text")
        for text in dict.fromkeys([*texts, *of_scripts(root), *of_settings(root)])
    ]


def of_scripts(root: Path) -> list[str]:
    scripts = (
        script.read_text(encoding="utf-8") for script in sorted(root.glob("book/_lite/**/*.js"))
    )
    return [text for script in scripts for text in re.findall(r'\btr\(\s*"([^"]+)"', script)]


def of_settings(root: Path) -> list[str]:
    """What _config.yml has the site say."""
    keys = "title|author|extra_footer|nb_code_prompt_show|nb_code_prompt_hide"
    return re.findall(
        rf"(?m)^ *(?:{keys}): (.*)$", (root / "_config.yml").read_text(encoding="utf-8")
    )
