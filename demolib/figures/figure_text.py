"""A figure's plotted data, summed up as text that a regression test can compare."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, QuadMesh
from matplotlib.figure import Figure


def summarise(figures: Iterable[Figure]) -> str:
    """Describe each panel; the frames of a slider are pooled, in order.

    For each kind of mark we give the range of the values and a mean weighted by position,
    which moves if any one point does, or if two change places.
    """
    marks: dict[str, dict[str, list[np.ndarray]]] = defaultdict(lambda: defaultdict(list))
    words: dict[str, list[str]] = defaultdict(list)
    for figure in figures:
        for number, ax in enumerate(figure.axes, start=1):
            panel = f"Panel {number}: {ax.get_ylabel()} / {ax.get_xlabel()}".replace("\n", " ")
            for kind, values in _marks(ax):
                marks[panel][kind].append(np.ma.filled(np.ma.ravel(values) * 1.0, np.nan))
            words[panel] += [ax.get_title("left"), *(text.get_text() for text in ax.texts)]
    lines = []
    for panel, texts in words.items():
        lines.append(panel)
        lines += [f"  {k}: {_digest(np.concatenate(v))}" for k, v in marks[panel].items()]
        if written := " | ".join(dict.fromkeys(filter(None, texts))):
            lines.append(textwrap.fill(written, 88, initial_indent="  text: "))
    return "\n".join(lines)


def _marks(ax: Axes) -> Iterator[tuple[str, Any]]:
    points: list[tuple[str, Any]] = [("lines", line.get_xydata()) for line in ax.lines]
    for patch in ax.patches:
        corners = patch.get_patch_transform().transform(patch.get_path().vertices)
        points.append(("shapes", corners))
    for collection in ax.collections:
        if isinstance(collection, QuadMesh):
            yield "surface", collection.get_array()
            points.append(("surface", np.reshape(collection.get_coordinates(), (-1, 2))))
        elif isinstance(collection, PathCollection):
            points.append(("dots", collection.get_offsets()))
        else:
            kind = "lines" if isinstance(collection, LineCollection) else "shapes"
            points += [(kind, path.vertices) for path in collection.get_paths()]
    for image in ax.images:
        yield "image", image.get_array()
    for kind, xy in points:
        for column, name, scale in ((0, "x", ax.get_xscale()), (1, "y", ax.get_yscale())):
            values: np.ndarray = np.ma.asarray(xy, dtype=float).reshape(-1, 2)[:, column]
            # On a logarithmic axis the small values matter as much as the large.
            if scale == "log":
                yield f"{kind}, log {name}", np.ma.log10(values)
            else:
                yield f"{kind}, {name}", values


def _digest(values: np.ndarray) -> str:
    finite = values[np.isfinite(values)]
    size = np.abs(finite).max(initial=0)
    if size == 0:
        return f"{finite.size} values, none but zero"
    weights = np.linspace(1, 2, finite.size)
    mean = math.fsum(finite * weights) / math.fsum(weights)
    # Seven digits of the largest value. Rounding in two steps keeps machines whose last
    # bits differ on the same side of a tie.
    decimals = 6 - math.floor(math.log10(size * (1 + 1e-9)))
    low, high, middle = (
        f"{round(round(float(x), decimals + 4), decimals) + 0:.12g}"
        for x in (finite.min(), finite.max(), mean)
    )
    return f"{finite.size} values, {low} to {high}, weighted mean {middle}"
