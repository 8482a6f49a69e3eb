"""The Sphinx extension that turns the lessons into pages.

Lessons are plain Markdown and Python, so that any notebook viewer shows them well. This
extension runs them, then hands Sphinx a version dressed with figures, folds and answer boxes.

The one that runs is installed with demolib, so that a copy of any age builds with the package
that is there. The copy's own serves only where none is installed.
"""

import gc
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import SphinxError

from demolib.core import language
from demolib.exercises import answer_key
from demolib.teaching import cache, course, packing

from . import finishing, launch, links, listings, lite, page, printed, pyodide, rebuilding
from .data_page import DatasetsDirective, add_anchors
from .downloads import DownloadsDirective


def _drop_thebe(app: Sphinx, _config: Config) -> None:
    """Jupyter Book always loads Thebe, whose script calls another host."""
    for listeners in list(app.events.listeners.values()):
        for listener in list(listeners):
            if listener.handler.__module__ == "sphinx_thebe":
                app.disconnect(listener.id)
    app.registry.js_files[:] = [f for f in app.registry.js_files if "thebe" not in str(f[0])]
    app.registry.css_files[:] = [f for f in app.registry.css_files if "thebe" not in f[0]]


def _configure(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    repository = options.get("repository_url") or launch.git_remote(Path(app.srcdir))
    # Binder opens the repository, in which there is no edition.
    repository = "" if config.english_site else repository
    config.binder_url = launch.binder_url(repository, options.get("repository_branch") or "HEAD")
    with suppress(ValueError):  # With no catalogue, the buttons are in English.
        language.set_language(config.language or language.ENGLISH)


def _lessons(app: Sphinx) -> list[Path]:
    listed = app.config.external_site_map
    lessons = [Path(app.srcdir, f"{name}.ipynb") for name in listed if _is_lesson(name)]
    return [path for path in lessons if path.exists()]


def _add_jupyterlite(app: Sphinx) -> None:
    """An edition uses the English site's."""
    if app.builder.name == "html" and not app.config.english_site:
        site, lessons = Path(app.outdir), _lessons(app)
        spoken = {course.language_of(course.read(path)) for path in lessons} - {language.ENGLISH}
        files = packing.own_files(sorted(spoken))
        keys = Path(app.srcdir, "lessons")
        entries = answer_key.stored(keys)
        for own in (keys / answer_key.OWN).glob("*.json"):
            # A lesson without its solutions has only the teacher's exercises in its own key.
            both = {i: e for i, e in entries.items() if e["lesson"] == own.stem}
            files[f"demolib/exercises/keys/{own.name}"] = answer_key.written(both).encode()
        lite.build(lessons, site, site.parent / "downloads", pyodide.local(), files)


def _prepare(app: Sphinx) -> None:
    try:
        _add_jupyterlite(app)
        cache.fill(_lessons(app))
    except course.CourseError as error:
        raise SphinxError(str(error)) from None


def _is_lesson(docname: str) -> bool:
    return docname.startswith("lessons/")


def _dress(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if not (_is_lesson(docname) and path.suffix == ".ipynb"):
        source[0] = links.to_absent_pages(source[0], docname, app.config)
        return
    app.env.note_dependency(str(cache.folder(path) / cache.RESULTS))
    lesson = course.parse(source[0])
    kind = printed.PrintedPage if app.builder.format == "latex" else page.Page
    try:
        with language.using(course.language_of(lesson)):
            source[0] = course.written(kind(path, app.config).dress(lesson, cache.results(path)))
    except course.CourseError as error:
        raise SphinxError(str(error)) from None


def _copy_frames(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        for frames in Path(app.srcdir, cache.FOLDER).glob(f"*/{page.FRAMES}"):
            target = Path(app.outdir, f"_{page.FRAMES}", frames.parent.name)
            # A frame is named by its content.
            if not target.exists() or set(os.listdir(target)) != set(os.listdir(frames)):
                shutil.rmtree(target, ignore_errors=True)
                shutil.copytree(frames, target)


def _drop_field_numbers(*event: Any) -> None:
    """Python describes a named tuple's field by its position, which tells a reader nothing."""
    lines = event[-1]
    if lines and lines[0].startswith("Alias for field number"):
        lines.clear()


def setup(app: Sphinx) -> dict[str, Any]:
    gc.set_threshold(100_000)  # By default, Python keeps searching the pages for garbage.
    app.add_config_value("binder_url", "", "env")
    # For an edition: the way to the English site, and each part's English caption.
    app.add_config_value("english_site", "", "env")
    app.add_config_value("english_captions", {}, "env")
    app.add_config_value("some_lessons_only", False, "env")
    app.add_transform(links.EnglishAnchors)
    app.add_directive("other-terms", listings.TermsDirective)
    app.add_directive("datasets", DatasetsDirective)
    app.add_directive("downloads", DownloadsDirective)
    app.add_directive("route", listings.RouteDirective)
    app.connect("config-inited", _drop_thebe)
    app.connect("config-inited", _configure)
    app.connect("builder-inited", _prepare)
    app.connect("env-get-outdated", rebuilding.read_again)
    app.connect("env-updated", rebuilding.write_again)
    app.connect("source-read", _dress)
    app.connect("source-read", listings.write_cards)
    app.connect("source-read", links.to_new_paths)
    app.connect("source-read", printed.drop_screen_only)
    app.setup_extension("sphinx.ext.autodoc")
    app.connect("autodoc-process-docstring", _drop_field_numbers)
    app.connect("doctree-read", add_anchors)
    app.connect("doctree-read", links.keep_released_anchors)
    app.connect("doctree-read", printed.fit_tables)
    app.connect("build-finished", _copy_frames)
    app.connect("build-finished", finishing.finish)
    app.connect("build-finished", rebuilding.remember)
    return {"parallel_read_safe": True}
