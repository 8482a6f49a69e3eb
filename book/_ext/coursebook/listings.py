"""Directives that list the lessons from their metadata, and the glossary's terms from its text."""

import re
from pathlib import Path

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from demolib.core.language import plain, tr
from demolib.teaching import course


def _card(path: Path) -> str:
    about = course.about(path)
    link = f":link: ../lessons/{path.stem}\n:link-type: doc"
    return f":::{{grid-item-card}} {about.title}\n{link}\n{about.blurb}\n:::\n"


def write_cards(app: Sphinx, docname: str, source: list[str]) -> None:
    """Fill in ``{lessons}`` and ``{first-lesson}``. As text, so that parts are real sections."""
    if not re.search(r"^```\{(first-lesson|lessons)\}", source[0], re.MULTILINE):
        return
    app.env.note_reread()
    root, text = Path(app.srcdir), []
    for caption, paths in course.parts(root).items():
        english = app.config.english_captions.get(caption)
        heading = f"### {caption}{course.anchor(english) if english else ''}\n\n" if caption else ""
        cards = "\n".join(map(_card, paths))
        text.append(f"{heading}::::{{grid}} 1 1 2 2\n:gutter: 3\n\n{cards}::::\n")
    button = [
        f"```{{button-ref}} ../lessons/{first.stem}\n:ref-type: doc\n:color: primary\n"
        f"{tr('Start the first lesson')}\n```"
        for first in course.lessons(root)[:1]
    ]
    source[0] = source[0].replace("```{lessons}\n```", "\n".join(text))
    source[0] = source[0].replace("```{first-lesson}\n```", "".join(button))


class RouteDirective(SphinxDirective):
    """The content names the lessons in order, and ``:after:`` those that are taken as known."""

    has_content = True
    option_spec = {"after": directives.unchanged}

    def run(self) -> list[nodes.Node]:
        known, route = self.options.get("after", "").split(), " ".join(self.content).split()
        lessons: dict[str, course.Lesson] = {}
        self.env.note_dependency(str(Path(self.env.srcdir, "_toc.yml")))
        for name in [*known, *route]:
            if f"lessons/{name}" not in self.config.external_site_map:
                if not (self.config.some_lessons_only or self.config.english_site):
                    raise self.error(
                        f"{name} is not in _toc.yml. List it, or take it off the route."
                    )
                return self.parse_text_to_nodes(tr("Some lessons of this route are not here."))
            path = Path(self.env.srcdir, "lessons", f"{name}.ipynb")
            self.env.note_dependency(str(path))
            lessons[name] = course.about(path)
            if not lessons[name].minutes:
                raise self.error(f"{name} has no minutes in its metadata. See CONTRIBUTING.md.")
            if name in route and (gaps := [n for n in lessons[name].needs if n not in lessons]):
                raise self.error(f"{name} needs {gaps[0]}. Put that lesson earlier on the route.")

        def links(names: list[str]) -> str:
            return "; ".join(f"[{lessons[name].title}](/lessons/{name}.ipynb)" for name in names)

        def hours(names: list[str]) -> int:
            return round(sum(lessons[name].minutes or 0 for name in names) / 60)

        size = tr("**{count} lessons, about {hours} hours.**")
        lines = [size.format(count=len(route), hours=hours(route))]
        if known:
            first = tr("These come first, and take {hours} hours more: {lessons}.")
            lines.append(first.format(hours=hours(known), lessons=links(known)))
        lines += ["", f"| {tr('Lesson')} | {tr('Minutes')} | {tr('Needs')} |", "|---|---|---|"]
        for name in route:
            needs = "; ".join(lessons[need].title for need in lessons[name].needs)
            lines.append(f"| {links([name])} | {lessons[name].minutes} | {needs} |")
        return self.parse_text_to_nodes("\n".join(lines))


def other_terms(glossary: str) -> list[tuple[str, str, str]]:
    """Each term of the other language, with the heading and the anchor of its entry.

    An entry opens with its terms in italics, between commas. It may add one later, in italics
    at the end of a bracket.
    """
    rows = []
    for heading, terms, rest in re.findall(r"^### (.*)\n\n\*(.*?)\.\*(.*)", glossary, re.MULTILINE):
        marked = heading if "<a id=" in heading else heading + course.anchor(heading)
        title, anchor = re.findall(r'(.*) <a id="([^"]*)"', marked)[0]
        more = re.findall(r"\(\w+ \*([^*]+)\*\)", rest)
        rows += [(term, title, anchor) for term in [*terms.split(", "), *more]]
    return sorted(rows, key=lambda row: plain(row[0]).replace("œ", "oe"))


class TermsDirective(SphinxDirective):
    """The glossary's index, from the other language."""

    def run(self) -> list[nodes.Node]:
        text = Path(self.env.doc2path(self.env.docname)).read_text(encoding="utf-8")
        rows = [f"| {term} | [{title}](#{anchor}) |" for term, title, anchor in other_terms(text)]
        head = [f"| {tr('Français')} | {tr('English')} |", "|---|---|"]
        return self.parse_text_to_nodes("\n".join([*head, *rows]))
