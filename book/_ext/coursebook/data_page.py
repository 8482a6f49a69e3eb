"""The ``datasets`` directive, which writes the data page from demolib's catalogue."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from demolib import datasets


def _entry(name: str) -> str:
    about = datasets.describe(name)
    rows = "\n".join(f"| `{column}` | {text} |" for column, text in about["columns"].items())
    return (
        f"{about['title']}. {len(datasets.load(name))} rows.\n\n"
        f"| Column | Meaning and unit |\n|---|---|\n{rows}\n\n"
        f"**Source.** {about['source']}\n\n"
        f"**Licence.** {about['licence']}\n\n"
        f"**Caveats.** {about['caveats']}\n"
    )


class DatasetsDirective(SphinxDirective):
    """One section a dataset."""

    def run(self) -> list[nodes.Node]:
        for file in Path(datasets.__file__).parent.glob("*.toml"):
            self.env.note_dependency(str(file))
        sections: list[nodes.Node] = []
        for name in datasets.catalogue().name:
            section = nodes.section(ids=[nodes.make_id(name)], classes=["dataset"])
            section += nodes.title(text=name)
            section += self.parse_text_to_nodes(_entry(name))
            sections.append(section)
        return sections


def add_anchors(app: Sphinx, doctree: nodes.document) -> None:
    """Let lessons link to ``data.md#name``. By itself MyST knows only the headings of the file."""
    for section in doctree.findall(nodes.section):
        if "dataset" in section["classes"]:
            anchor = section["ids"][0]
            known = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
            known[anchor] = (section.line, anchor, section[0].astext())
