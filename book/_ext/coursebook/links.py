"""Addresses that must hold in an edition, in a copy of some lessons, and across releases."""

import posixpath
import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.transforms import SphinxTransform

from demolib._paths import OLD_PATHS

_LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])+)\]\(([\w./-]+)\.(?:md|ipynb)(#[^)\s]*)?\)")
_ANCHOR = re.compile(r'<a id="([^"]*)" data-english="([^"]*)">')


def to_absent_pages(text: str, docname: str, config: Config) -> str:
    """A link to a page that this site lacks leads to the English site, or else is plain text."""

    def follow(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join("/", posixpath.dirname(docname), link[2]))[1:]
        if target in config.external_site_map:
            return link[0]
        if config.english_site:
            return f'<a href="../{config.english_site}{target}.html{link[3] or ""}">{link[1]}</a>'
        return link[1] if config.some_lessons_only and target.startswith("lessons/") else link[0]

    return _LINK.sub(follow, text)


class EnglishAnchors(SphinxTransform):
    """Give a translated heading its English address, and every heading the one that links use."""

    default_priority = 200  # before a module's address is added to its section's

    def apply(self, **_options: Any) -> None:
        slugs = self.env.metadata[self.env.docname].get("myst_slugs", {})
        english: dict[str, str] = {}
        for section in self.document.findall(nodes.section):
            title = section[0]
            marks = [node for node in title.children[-2:] if isinstance(node, nodes.raw)]
            if marks and (mark := _ANCHOR.match(marks[0].astext())):
                del title[-2:]
                title[-1] = (
                    nodes.Text(title[-1].rstrip()) if isinstance(title[-1], str) else title[-1]
                )
                self.document.ids.pop(section["ids"].pop(0), None)
                name = nodes.make_id(mark[2]) or mark[1]
                english[mark[1]] = name + "-2" * (name in english.values())
                section["ids"].insert(0, english[mark[1]])
                self.document.ids[english[mark[1]]] = section
                slugs[mark[1]] = (section.line, section["ids"][0], title.astext())
        # A notebook links to #whipples-index, where Sphinx writes #whipple-s-index.
        for slug, (_, name, _) in slugs.items():
            section = self.document.ids.get(name)
            if (
                section is not None
                and slug.isascii()
                and "-a-id" not in slug
                and slug not in self.document.ids
            ):
                section["ids"].append(slug)
                self.document.ids[slug] = section


def to_new_paths(_app: Sphinx, _docname: str, source: list[str]) -> None:
    """The reference pages of a copy in format 1 name the modules by their released paths."""
    old = r"(?<=automodule:: )demolib\.\w+$"
    source[0] = re.sub(old, lambda m: OLD_PATHS.get(m[0], m[0]), source[0], flags=re.MULTILINE)


def keep_released_anchors(_app: Sphinx, doctree: nodes.document) -> None:
    """A function's entry also answers to its released path, as in #demolib.laws.hazard."""
    released = {new: old for old, new in OLD_PATHS.items()}
    for entry in doctree.findall(nodes.Element):
        for name in list(entry["ids"]):
            if (path := re.search(r"demolib\.\w+\.\w+", name)) and path[0] in released:
                entry["ids"].append(name.replace(path[0], released[path[0]]))
