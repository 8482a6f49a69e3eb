"""Figures and tables as a notebook, the site and the tests each need them."""

import base64
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..core import checks, language, shown, tr
from . import mode, wording
from .figure_text import summarise
from .mode import FIGURE


def show(caption: str, alt: str) -> None:
    """Display the current figure.

    ``caption`` states what the figure finds. ``alt`` describes it for someone who cannot
    see it.
    """
    figure, caption, alt = take_figure(), shown(caption), shown(alt)
    if mode.current() == mode.READER:
        publish({"text/html": figure_html(figure, caption, alt), "text/plain": caption})
    else:
        publish_frames([figure], {"caption": caption, "alt": alt})


def table(data: Any, decimals: int | Mapping[Any, int] = 0) -> None:
    """Display a DataFrame, a Series or a dict, rounded, with spaces between thousands.

    ``decimals`` is one number, or a dict by column (by row, for a Series or a dict) in
    which whatever is left out gets none. The data are not changed.
    """
    by_name = dict(decimals) if isinstance(decimals, Mapping | pd.Series) else None
    for places in [decimals] if by_name is None else by_name.values():
        checks.whole(0, decimals=places)

    def written(value: Any, name: Any) -> str:
        if not pd.api.types.is_number(value) or isinstance(value, bool):
            return str(value)
        if pd.isna(value):
            return ""
        places = int(by_name.get(name, 0) if by_name is not None else decimals)  # type: ignore[arg-type]
        # Four digits stay together, so that a year reads as a year.
        grouping = "," if abs(value) >= 10_000 else ""
        return f"{value:z{grouping}.{places}f}".replace(",", "\N{NO-BREAK SPACE}")

    if isinstance(data, pd.DataFrame):
        cells = data.apply(lambda column: column.map(lambda x: written(x, column.name)))
        if data.index.nlevels == data.columns.nlevels == 1:  # One row of headers, not two.
            cells = cells.rename_axis(index=None, columns=data.index.name)
    else:
        rows = pd.Series(data)
        cells = pd.DataFrame([written(x, name) for name, x in rows.items()], rows.index)
    if language.current() != language.ENGLISH:
        cells = cells.map(shown).set_axis(wording.labels(cells.index))
        cells.columns = wording.labels(cells.columns)
    headed = isinstance(data, pd.DataFrame)
    options = {"header": headed, "index_names": headed}
    html = cells.to_html(border=0, **options)
    publish({"text/html": re.sub(r"\n *", "", html), "text/plain": cells.to_string(**options)})


def publish(bundle: dict[str, Any], **metadata: Any) -> None:
    """Send one output to the notebook, or print its text when there is no notebook."""
    if get_ipython() is None:
        print(bundle.get("text/plain", ""))
    else:
        display(bundle, raw=True, metadata=metadata)


def publish_frames(frames: Iterable[Figure], about: dict[str, Any], still: int = 0) -> None:
    """A note for readers of the stored notebook, the plotted data, and what the site needs."""
    audience, texts = mode.current(), set[str]()

    def kept() -> Iterator[Figure]:
        for number, figure in enumerate(frames):
            yield figure  # Its data are read first, since drawing alters some, such as arrows.
            if audience != mode.TEST:
                texts.update(wording.texts(figure))
            if audience == mode.SITE and "sliders" in about:
                about.setdefault("frames", []).append(encode(figure, "webp"))
            if audience == mode.SITE and number == still:
                about["image"] = encode(figure, "png")

    note = f"<p><em>{tr('Run this cell to draw the figure.')}</em> {escape(about['caption'])}</p>"
    bundle = {"text/html": note, "text/plain": summarise(kept())}
    more = {} if audience == mode.TEST else {FIGURE: about | {"texts": sorted(texts)}}
    publish(bundle | more, figure=True)


def take_figure(drawn: Any = None) -> Figure:
    """The figure of ``drawn``, or the current one, closed so that Jupyter leaves it to us."""
    figure = getattr(drawn, "figure", None)
    if not isinstance(figure, Figure):
        if not plt.get_fignums():
            raise tr("There is no figure to show. Draw one first, in the same cell.").error()
        figure = plt.gcf()
    plt.close(figure)
    if language.current() != language.ENGLISH:
        wording.translate(figure)
    return figure


def figure_html(figure: Figure, caption: str, alt: str) -> str:
    source = f"data:image/png;base64,{encode(figure, 'png')}"
    return (
        f'<figure style="margin:0;max-width:620px"><img src="{source}" alt="{escape(alt)}" '
        f'style="width:100%"><figcaption><em>{escape(caption)}</em></figcaption></figure>'
    )


def encode(figure: Figure, kind: str) -> str:
    """The figure as base64 ``png`` or ``webp``, in few colours to suit a slow connection."""
    dots_per_inch, colours = (170, 256) if kind == "png" else (130, 64)
    figure.set_dpi(dots_per_inch)
    surface, packed = FigureCanvasAgg(figure), io.BytesIO()
    surface.draw()  # savefig would go through the figure twice.
    image = Image.fromarray(np.asarray(surface.buffer_rgba())).convert("RGB")
    _in_few_colours(image, colours).save(packed, kind, lossless=True)
    return base64.b64encode(packed.getvalue()).decode()


def _in_few_colours(image: Image.Image, colours: int) -> Image.Image:
    """Keep the commonest colours exact, or fills and grid lines flicker from frame to frame."""
    exact = colours // 4
    rough = image.quantize(colours - exact, Image.Quantize.FASTOCTREE)
    palette = (rough.getpalette() or [])[: 3 * (colours - exact)]
    codes, indices = np.asarray(image.convert("RGBX")).view("<u4")[..., 0], np.array(rough)
    present, counts = np.unique(codes, return_counts=True)
    for code in present[np.argsort(-counts, kind="stable")[:exact]]:
        indices[codes == code] = len(palette) // 3
        palette += int(code).to_bytes(4, "little")[:3]
    result = Image.fromarray(indices)
    result.putpalette(palette)
    return result
