"""The ``datasets`` directive, which writes the data page from demolib's catalogue."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from demolib import datasets
from demolib.core.language import tr


def _entry(name: str) -> str:
    """The descriptions are in the catalogue of the data page."""
    about = datasets.describe(name)
    said = {field: tr(about[field], "data") for field in ("title", "source", "licence", "caveats")}
    rows = "\n".join(
        f"| `{name}` | {tr(text, 'data')} |" for name, text in about["columns"].items()
    )
    return (
        f"{said['title']}. {tr('{count} rows.').format(count=len(datasets.load(name)))}\n\n"
        f"| {tr('Column')} | {tr('Meaning and unit')} |\n|---|---|\n{rows}\n\n"
        f"**{tr('Source.')}** {said['source']}\n\n"
        f"**{tr('Licence.')}** {said['licence']}\n\n"
        f"**{tr('Caveats.')}** {said['caveats']}\n"
    )


class DatasetsDirective(SphinxDirective):
    """One section a dataset."""

    def run(self) -> list[nodes.Node]:
        folder = Path(datasets.__file__).parent
        for file in [*folder.glob("*.toml"), *folder.glob("*.csv*")]:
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
