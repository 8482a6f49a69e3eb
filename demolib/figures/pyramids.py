"""Population pyramids: men to the left, women to the right, areas in proportion to people."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..core import Schedule, checks, tr
from .plots import COLOURS, canvas, label


def draw(
    *,
    male: Schedule,
    female: Schedule,
    open_width: float | None = None,
    outline: bool = False,
    limit: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a pyramid, and return its axes.

    A bar's length is its count divided by the width of its group, so groups may be unequal
    and the horizontal axis is always *per year of age*.

    Parameters
    ----------
    male, female : Series
        People by age group, in any unit: persons, thousands, or per cent of everyone.
    open_width : number, optional
        Years over which to spread the last, open group. By default, as many as in the
        group before it.
    outline : bool
        Draw a black line and no bars, to compare with a pyramid already on ``ax``.
    limit : number, optional
        How far the horizontal axis runs on each side. By default it fits all that is drawn.
    ax : Axes, optional
        Where to draw, such as a panel from :func:`canvas`. By default, a new figure.

    Examples
    --------
    >>> men, women = {"0-19": 400, "20-59": 480, "60+": 80}, {0: 380, 20: 500, 60: 120}
    >>> plot = draw(male=men, female=women)
    >>> plot.patches[1].get_data().values.tolist()
    [19.0, 12.5, 3.0]
    """
    men, women = checks.schedule(male, "male"), checks.schedule(female, "female")
    checks.same_groups(male=men, female=women)
    starts = men.index.to_numpy(float)
    if open_width is None and len(starts) > 1:
        open_width = starts[-1] - starts[-2]
    checks.positive(open_width=open_width, limit=1 if limit is None else limit)
    edges = np.append(starts, starts[-1] + open_width)

    ax = ax or canvas(tr("People per year of age"), tr("Age (years)"), height=4)
    for sex, name, lengths, place in (
        ("male", tr("Men"), -men.to_numpy() / np.diff(edges), 0.02),
        ("female", tr("Women"), women.to_numpy() / np.diff(edges), 0.98),
    ):
        bars = {"fill": True, "color": COLOURS[sex], "alpha": 0.6, "linewidth": 0}
        line = {"color": COLOURS["black"], "linewidth": 1.2, "zorder": 3}
        style: dict[str, Any] = line if outline else bars
        ax.stairs(lengths, edges, orientation="horizontal", **style)
        if not outline:
            side = "left" if sex == "male" else "right"
            label(ax, place, 0.96, name, sex, ha=side, transform=ax.transAxes)

    reach = limit or 1.05 * np.abs(ax.dataLim.intervalx).max() or 1
    ax.set(xlim=(-reach, reach), ylim=(ax.dataLim.y0, 1.06 * ax.dataLim.y1))
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], symmetric=True))
    ax.xaxis.set_major_formatter(_unsigned)
    return ax


def _unsigned(value: float, _position: float) -> str:
    return f"{abs(value):,.10g}".replace(",", " " if abs(value) >= 10_000 else "")
