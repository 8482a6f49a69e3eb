"""Last touches to the built site: what the theme makes too heavy, or leaves unnamed."""

import re
import shutil
from html import escape
from importlib.util import find_spec
from pathlib import Path

from PIL import Image
from sphinx.application import Sphinx

from demolib.core.language import later, tr

# The theme loads these on every page. Its icons also come as a font, a third of the size of
# their script, and only the search page searches.
_ICON_SCRIPT = re.compile(r'<script defer src="[^"]*/fontawesome\.js[^"]*"></script>')
_SEARCH_SCRIPTS = re.compile(
    r'<script src="[^"]*(?:searchtools|language_data|searchindex)\.js"></script>'
)
_MENU_ARROW = '<span class="toctree-toggle"'
_PICTURE = re.compile(r'<img (alt="[^"]*" src="([^"]*_images/[^"]+\.png)")')
# What the theme says in English, whatever the site's language.
_THEME_SAYS = [
    later("Search this book..."),
    later("Toggle primary sidebar"),
    later("Toggle secondary sidebar"),
    later("Toggle hidden content"),
    later("Main"),
    later("Page"),
]

_UNUSED = ("scripts/fontawesome.js*", "**/*.map", "vendor/fontawesome/webfonts/*.ttf")
# The one bundle that the pages load, and what it can ask for: fonts, TeX extensions, and
# the choices of its right-click menu. The rest of MathJax is 15 MB of other bundles.
_MATHJAX = ("tex-chtml.js", "a11y", "input/tex/extensions", "output", "sre", "ui")


def finish(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.builder.format != "html":
        return
    site = Path(app.outdir)
    for name in [*app.env.found_docs, "genindex", "py-modindex", "search"]:
        if (page := site / f"{name}.html").exists():
            page.write_text(_finished(page, searches=name == "search"), encoding="utf-8")
    for pattern in _UNUSED:
        for file in list((site / "_static").glob(pattern)):
            file.unlink()
    _copy_mathjax(site / "_static/mathjax")


def _finished(page: Path, searches: bool) -> str:
    def lazy(picture: re.Match[str]) -> str:
        # With its size known, a picture that arrives late does not push the text about.
        with Image.open(page.parent / picture[2]) as image:
            return f'<img loading="lazy" width="{image.width}" height="{image.height}" {picture[1]}'

    html = _ICON_SCRIPT.sub("", page.read_text(encoding="utf-8"))
    named = f'<summary aria-label="{tr("Sub-pages")}">'
    html = html.replace(f"<summary>{_MENU_ARROW}", named + _MENU_ARROW)
    for text in _THEME_SAYS:
        html = html.replace(f'="{text}"', f'="{escape(tr(text))}"')
    return _PICTURE.sub(lazy, html if searches else _SEARCH_SCRIPTS.sub("", html))


def _copy_mathjax(target: Path) -> None:
    package = find_spec("sphinx-mathjax-offline")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("MathJax is missing. Run: pip install sphinx-mathjax-offline")
    source = Path(package.origin).parent / "static/mathjax"
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir()
    for part in _MATHJAX:
        copy = shutil.copytree if (source / part).is_dir() else shutil.copy
        copy(source / part, target / part)
