"""The ``downloads`` directive, which offers the PDF and the zipped site once they are made."""

from pathlib import Path

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from demolib.core.language import later, tr

FOLDER = "_build/offline"
PDF, ZIP = "demography.pdf", "demography-site.zip"
_OFFERS = {
    PDF: later("The whole course as a PDF ({size} MB)"),
    ZIP: later("This site as a zip, to read with no connection ({size} MB)"),
}


class DownloadsDirective(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        self.env.note_reread()
        offers: list[nodes.Node] = []
        for name, text in _OFFERS.items():
            file = Path(self.env.srcdir, FOLDER, name)
            if file.exists() and self.env.app.builder.format == "html":
                label = tr(text).format(size=round(file.stat().st_size / 1e6))
                link = f"{{download}}`{label} </{FOLDER}/{name}>`"
                (offer,) = self.parse_text_to_nodes(link)
                offer["classes"].append(f"offer-{file.suffix[1:]}")
                offers.append(offer)
        return offers
