"""The words and numbers written on a figure or a table, in the reader's language."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.text import Text
from matplotlib.ticker import Formatter, LogFormatter, ScalarFormatter

from ..core import shown


class _Shown(Formatter):
    """Tick labels are written when the figure is drawn, so they are translated on the way."""

    def __init__(self, inner: Formatter) -> None:
        self.inner = inner

    def __call__(self, x: float, pos: int | None = None) -> str:
        return shown(str(self.inner(x, pos)))

    def format_ticks(self, values: list[float]) -> list[str]:
        return [shown(str(text)) for text in self.inner.format_ticks(values)]

    def get_offset(self) -> str:
        return shown(self.inner.get_offset())


def translate(figure: Artist) -> None:
    for part in _written(figure):
        if isinstance(part, Text):
            part.set_text(shown(part.get_text()))
        elif not isinstance(major := part.get_major_formatter(), _Shown):  # Panels may share it.
            part.set_major_formatter(_Shown(major))
            part.set_minor_formatter(_Shown(part.get_minor_formatter()))


def texts(figure: Artist) -> Iterator[str]:
    """All that is written on a figure, but for the numbers along its axes."""
    for part in _written(figure):
        if isinstance(part, Text):
            yield part.get_text()
            continue
        ticks = part.get_major_formatter()
        if not isinstance(getattr(ticks, "inner", ticks), ScalarFormatter | LogFormatter):
            yield from map(str, ticks.format_ticks(list(part.get_majorticklocs())))


def labels(axis: pd.Index) -> pd.Index:
    """A table's row or column labels."""
    levels: list[Any] = []
    for level in map(axis.get_level_values, range(axis.nlevels)):
        # pandas gives a column of decimals the same number of places.
        decimals = level.dtype.kind == "f"
        written = (
            level.to_series().to_string(index=False, header=False).split() if decimals else level
        )
        levels.append(
            pd.Index([shown(str(x)) for x in written], name=level.name and shown(str(level.name)))
        )
    return pd.MultiIndex.from_arrays(levels) if axis.nlevels > 1 else levels[0]


def _written(artist: Artist) -> Iterator[Text | Axis]:
    if isinstance(artist, Text | Axis):
        yield artist
    for child in [artist.label] if isinstance(artist, Axis) else artist.get_children():
        yield from _written(child)
