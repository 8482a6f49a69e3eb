"""Build an edition's site, beside a copy of the English one in _build/preview.

    python make.py book --language fr

It is never put in _build/html, which is what gets published.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import yaml

from demolib.core import language
from demolib.core.language import tr
from demolib.teaching import catalogues, course, editions, packing

from . import lite, pyodide

PREVIEW = "_build/preview"


def build(root: Path, code: str) -> Path:
    """The English site must have been built. Returns the edition's front page."""
    editions.require(code)
    source, preview = root / "_build/editions" / code, root / PREVIEW
    edition = editions.Edition(root, code, pictures=True)
    edition.write(source)
    site = build_site(edition, source)
    shutil.rmtree(preview, ignore_errors=True)
    shutil.copytree(root / "_build/html", preview)
    shutil.copytree(site, preview / code)

    # One JupyterLite serves both. Links between lessons need the untranslated ones too.
    notebooks = {f"lessons/{path.name}": path for path in course.lessons(root)}
    translated = {edition.name(path): source / edition.name(path) for path in edition.lessons}
    notebooks |= {f"{code}/{name}": path for name, path in (notebooks | translated).items()}
    with language.using(code):
        words = {text: tr(text) for text in catalogues.of_scripts(root)}
    lite.add_lessons(preview, notebooks, {code: words})
    lite.add_python(preview, pyodide.local(), packing.own_files([code]))
    return preview / code / "book/index.html"


def build_site(edition: editions.Edition, source: Path) -> Path:
    """Make a site of the pages that the edition has written under ``source``."""
    root, pages = edition.root, [edition.name(path).rpartition(".")[0] for path in edition.sources]
    toc, total = course.contents(root, pages), len(editions.english_pages(root))
    captions = {}
    with language.using(edition.code):
        for part in toc.get("parts", ()):
            captions[str(tr(part["caption"]))] = part["caption"]
            part["caption"] = str(tr(part["caption"]))
            if len(pages) < total:  # The lessons would not have their numbers.
                part.pop("numbered", None)
        settings = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
        settings = _translated(settings, catalogues.of_settings(root))
        settings["html"]["extra_footer"] += f" {editions.notice()}"
        if toc["root"] not in pages:
            state = tr(
                "This edition is unfinished. Pages translated: {done} of {total}. Links to the "
                "others lead to the English site."
            ).format(done=len(pages), total=total)
            text = [f"# {settings['title']}", state, editions.notice(), f"## {tr('The lessons')}"]
            course.save(source / f"{toc['root']}.md", "\n\n".join([*text, "```{lessons}\n```\n"]))
    own = {"language": edition.code, "english_site": "../", "english_captions": captions}
    settings["sphinx"]["config"] |= own
    settings["sphinx"]["local_extensions"]["coursebook"] = str(Path(__file__).parents[1])
    for name, content in {"_toc.yml": toc, "_config.yml": settings}.items():
        course.save(source / name, yaml.safe_dump(content, allow_unicode=True, sort_keys=False))
    for name, file in packing.files_under(root / "book/_static").items():
        course.save(source / "book/_static" / name, file.read_bytes())
    program = shutil.which("jupyter-book", path=Path(sys.executable).parent) or "jupyter-book"
    if subprocess.call([program, "build", str(source), "--warningiserror", "--keep-going", "-q"]):
        raise course.CourseError(f"The site of the edition '{edition.code}' could not be built.")
    return source / "_build/html"


def _translated(value: Any, texts: list[str]) -> Any:
    if isinstance(value, dict):
        return {name: _translated(item, texts) for name, item in value.items()}
    return str(tr(value)) if value in texts else value


if __name__ == "__main__":
    try:
        print(f"Open {build(course.find_root(), sys.argv[1]).as_uri()}")
    except course.CourseError as error:
        sys.exit(str(error))
    print(f"To run its lessons in the browser too: python make.py serve --site {PREVIEW}")
