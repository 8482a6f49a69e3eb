"""The look of the book's figures."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

#: Okabe and Ito's colour-blind-safe hues. Vermilion is kept for women, blue for men.
COLOURS = {
    "green": "#00805E",
    "orange": "#C98500",
    "purple": "#B0578A",
    "sky": "#3A9AD0",
    "grey": "#666666",
    "black": "#1A1A1A",
    "female": "#D55E00",
    "male": "#0072B2",
}

#: A white edge that keeps text legible where it crosses a line.
HALO = [withStroke(linewidth=3, foreground="white")]

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=list(COLOURS.values())[:6]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "figure.facecolor": "white",
    "font.size": 11,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "lines.linewidth": 2,
}


def canvas(
    x: str, y: str | list[Any], *, height: float = 3.5, beside: bool = False, **settings: Any
) -> Any:
    """Start a figure with axes labelled ``x`` and ``y``, and switch to the book's style.

    Returns the matplotlib axes. A list for ``y`` gives one panel for each label, stacked
    unless ``beside``; a list of lists gives a grid. Other arguments, such as ``xlim`` or
    ``yscale``, go to every panel. The figure is narrow enough to be read on a phone.
    """
    plt.style.use(_STYLE)
    labels = np.array(y)
    grid = labels if labels.ndim == 2 else labels.reshape((1, -1) if beside else (-1, 1))
    stacked = grid.shape[1] == 1
    figure, axes = plt.subplots(
        *grid.shape, figsize=(6, height), layout="constrained", sharex=stacked
    )
    for ax, text in zip(figure.axes, grid.flat, strict=True):
        ax.set(ylabel=text, **settings)
    for ax in figure.axes[-grid.shape[1] :]:
        ax.set_xlabel(x)
    return axes


def label(ax: Axes, x: float, y: float, text: str, colour: str = "black", **style: Any) -> None:
    """Write ``text`` on the plot, in a colour of :data:`COLOURS`, in place of a legend."""
    style = {"va": "center", "path_effects": HALO, "zorder": 5, **style}
    ax.text(x, y, text, color=COLOURS.get(colour, colour), **style)
