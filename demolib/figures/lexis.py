"""Lexis diagrams: dates across, ages up, on equal scales."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.patches import Polygon
from matplotlib.patheffects import withStroke

from ..core import checks, tr
from .plots import COLOURS, canvas, label

#: One completed year, or the first and last of several: ``(15, 19)`` is five years wide.
Band = float | tuple[float, float] | None


def diagram(
    years: tuple[int, int],
    ages: tuple[int, int],
    *,
    step: int = 1,
    height: float = 4.2,
    ax: Axes | None = None,
) -> Axes:
    """Draw the grid between two 1 Januaries and two exact ages, with a line every ``step``.

    Returns the axes, which the other functions draw on.
    """
    checks.finite(step=step)
    pairs = all(np.shape(x) == (2,) and np.asarray(x).dtype.kind in "fiu" for x in (years, ages))
    if not (pairs and years[0] < years[1] and ages[0] < ages[1] and step > 0):
        raise tr(
            "Cannot draw years {years} by ages {ages} in steps of {step}. Give each as (first, "
            "last), in rising order, and a positive step."
        ).error(years=years, ages=ages, step=step)
    ax = ax or canvas(tr("Date (lines mark 1 January)"), tr("Exact age (years)"), height=height)
    dates, birthdays = (np.arange(low, high + 1, step) for low, high in (years, ages))
    ax.set(xticks=dates, yticks=birthdays, xlim=years, ylim=ages, aspect="equal")
    ax.grid(color="#B5B5B5")
    ax.spines[["top", "right"]].set(visible=True, color="#B5B5B5")
    births = np.arange(years[0] - birthdays[-1], years[1] - ages[0], step)
    diagonals = [[(born + age, age) for age in ages] for born in births]
    ax.add_collection(LineCollection(diagonals, colors="#CFCFCF", linewidths=0.8, zorder=0.6))
    return ax


def shade(
    ax: Axes,
    *,
    year: Band = None,
    age: Band = None,
    cohort: Band = None,
    text: object = "",
    colour: str = "green",
    **style: Any,
) -> np.ndarray:
    """Shade where a calendar year, a completed age and a birth cohort meet.

    One of the three gives a band, two a square or a parallelogram, and all three a
    triangle. Each is a number, or ``(first, last)`` for several years. ``text``, usually
    the count of events, goes in the middle. Returns the corners as (date, age) rows: none,
    if the three do not meet inside the diagram.
    """
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
    for band, direction in ((year, (1, 0)), (age, (0, 1)), (cohort, (1, -1))):
        if band is not None:
            first, last = _ends(band)
            corners = _keep_positive(corners, corners @ direction - first)
            corners = _keep_positive(corners, last + 1 - corners @ direction)
    if len(corners) < 3:
        return corners[:0]
    edge = COLOURS.get(colour, colour)
    style = {"facecolor": to_rgba(edge, 0.25), "edgecolor": edge, "linewidth": 1.2, **style}
    ax.add_patch(Polygon(corners, **style))
    x, y = corners.mean(axis=0)
    # An edge in the colour of the shading keeps grid lines out of the digits.
    ground = 0.25 * np.array(to_rgb(edge)) + 0.75
    halo = [withStroke(linewidth=5, foreground=ground)]
    label(ax, x, y, _written(text), ha="center", fontsize=10, path_effects=halo)
    return corners


def life_line(
    ax: Axes,
    born: float,
    end: float,
    *,
    start: float | None = None,
    died: bool = True,
    colour: str = "black",
) -> None:
    """Draw a life, from birth (or an arrival at ``start``) to ``end``, all dates in years.

    A death is a cross. An arrival or a departure inside the diagram is a hollow circle.
    """
    first = born if start is None else start
    checks.finite(born=born, start=first, end=end)
    if not born <= first <= end:
        message = tr("born, start and end must be in that order: got {dates}.")
        raise message.error(dates=(born, first, end))
    ink = COLOURS.get(colour, colour)
    ax.plot([first, end], [first - born, end - born], color=ink, linewidth=1.6)
    hollow: dict[str, Any] = {"marker": "o", "markerfacecolor": "white"}
    if start is not None:
        ax.plot(start, start - born, color=ink, **hollow)
    ending = {"marker": "X", "markersize": 8, "markeredgewidth": 0} if died else hollow
    ax.plot(end, end - born, color=ink, **ending)


def count_on_date(ax: Axes, date: float, age: float, text: object) -> None:
    """Mark the people of a completed ``age`` on a ``date``: a vertical segment."""
    checks.finite(date=date, age=age)
    _segment(ax, [date, date], [age, age + 1], text, "purple", rotation=90)


def count_at_birthday(
    ax: Axes, cohort: float, age: float, text: object, colour: str = "orange"
) -> None:
    """Mark the members of a ``cohort`` who reach an exact ``age``: a horizontal segment."""
    checks.finite(cohort=cohort, age=age)
    _segment(ax, [cohort + age, cohort + age + 1], [age, age], text, colour, rotation=0)


def surface(values: pd.DataFrame, title: str, *, height: float = 4.6, **style: Any) -> Axes:
    """Colour each square by its value: a row a single age, a column a single year.

    ``title`` labels the colour scale, and ``style`` goes to matplotlib's ``pcolormesh``.
    """
    values = values.sort_index().sort_index(axis="columns")
    if any(axis.dtype.kind not in "fiu" or (np.diff(axis) != 1).any() for axis in values.axes):
        raise tr(
            "The ages and the years must be numbers that rise by 1. Use data.pivot(index='age', "
            "columns='year', values=...), with none missing."
        ).error()
    ax = canvas(tr("Year"), tr("Age (years)"), height=height, aspect="equal")
    edges = [np.append(axis, axis[-1] + 1) for axis in (values.columns, values.index)]
    mesh = ax.pcolormesh(*edges, values.to_numpy(), **style)
    ax.figure.colorbar(mesh, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label=title)
    return ax


def _ends(band: Any) -> tuple[float, float]:
    """A list or a range serves too, if it names every year of the band."""
    if not np.ndim(band):
        band = band, band
    elif not isinstance(band, tuple) or len(band) != 2:
        listed = np.sort(band)
        if listed.dtype.kind not in "fiu" or not listed.size or (np.diff(listed) != 1).any():
            raise tr(
                "Cannot shade {band} at once. Give one number, or (first, last) for a run of "
                "years, and shade the others apart."
            ).error(band=band)
        band = listed[0], listed[-1]
    checks.pair(band=band)
    return band[0], band[1]


def _keep_positive(corners: np.ndarray, side: np.ndarray) -> np.ndarray:
    """Cut a convex polygon along a line, given each corner's signed distance from it."""
    kept = []
    for here in range(len(corners)):
        there = (here + 1) % len(corners)
        if side[here] >= 0:
            kept.append(corners[here])
        if side[here] * side[there] < 0:
            along = side[here] / (side[here] - side[there])
            kept.append(corners[here] + along * (corners[there] - corners[here]))
    return np.round(np.reshape(kept, (-1, 2)), 9)


def _segment(
    ax: Axes, x: list[float], y: list[float], text: object, colour: str, rotation: int
) -> None:
    ink = COLOURS.get(colour, colour)
    ax.plot(x, y, color=ink, linewidth=4, solid_capstyle="butt", clip_on=False, zorder=4)
    box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": ink}
    style: dict[str, Any] = {
        "ha": "center",
        "rotation": rotation,
        "bbox": box,
        "fontsize": 10,
    }
    label(ax, sum(x) / 2, sum(y) / 2, _written(text), **style)


def _written(text: Any) -> str:
    if not pd.api.types.is_number(text):
        return str(text)
    return f"{text:,.0f}".replace(",", " " if abs(text) >= 10_000 else "")
