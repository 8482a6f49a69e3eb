"""Labels that are written once for many rows: as a heading above them, or beside the first."""

import re

import numpy as np

from ..core import tr
from .cells import Body, Texts, merged
from .labels import Label, read_label


def from_rows(age: Texts, body: Body, filled: np.ndarray) -> tuple[Texts | None, Texts]:
    """Words among the ages, or alone on a row, are headings if the ages start again after each.

    Returns them as a column, and the ages without them. A heading with numbers is a total.
    """
    given, alone = age, age.where([not text for text in age.values]) & ~filled
    for cells in body.unread.values() if alone.any() else ():
        moved = alone & cells.where([bool(text) for text in cells.values])
        codes = np.where(moved, cells.codes.astype(np.int32) + len(age.values), age.codes)
        age = merged(codes, [*age.values, *cells.values])
    labels = [read_label(text) for text in age.values]
    if all(label.kind not in ("text", "total") for label in labels):
        return None, given
    starts = np.array([label.start for label in labels])[age.codes]
    is_total = age.where([label.kind == "total" for label in labels])
    rows = np.flatnonzero(age.where([x.kind == "text" for x in labels]) | (is_total & ~filled))
    aged = np.flatnonzero(~np.isnan(starts))
    if len(rows) < 2 or not len(aged):
        return None, given
    rows = rows[rows < aged[-1]]
    following = aged[aged.searchsorted(rows)]
    opens = (starts[following] == starts[aged[0]]) & (np.diff(following, append=-1) != 0)
    rows = rows[opens]
    if len(rows) < 2 or rows[0] > aged[0] or len(rows) != (starts == starts[aged[0]]).sum():
        return None, given
    names = age.codes[rows][np.maximum(rows.searchsorted(np.arange(len(starts)), "right") - 1, 0)]
    codes = age.codes.astype(np.int32)
    codes[rows] = len(age.values) + filled[rows]
    for cells in body.unread.values():
        cells.codes[rows[alone[rows]]] = cells.values.index("")
    everywhere = np.arange(len(codes))
    return Texts(names, age.values).at(everywhere), merged(codes, [*age.values, "", "Total"])


def totals_beside(age: Texts, columns: dict[str, Texts], first: Texts | None) -> Texts:
    """A row with no age is a total if its first cell says so. "Total Dakar" is Dakar's."""
    if first is None or first is age:
        return age
    says_total = [read_label(text).kind == "total" and len(text) > 1 for text in first.values]
    if not any(says_total):
        return age
    unread = age.where([not read_label(text).readable for text in age.values])
    # The last line may have the sum of the ages, where the others have nothing.
    unread[:-1] &= age.where([not text for text in age.values])[:-1]
    totals = first.where(says_total) & unread
    for name in (name for name, cells in columns.items() if cells is first):
        owners = [re.sub(r"^\S+\W+", "", text) for text in first.values]
        known = set(first.values) - {""}
        pairs = zip(first.values, owners, says_total, strict=True)
        columns[name] = merged(first.codes, [o if t and o in known else v for v, o, t in pairs])
    codes = np.where(totals, len(age.values), age.codes)
    return merged(codes, [*age.values, "Total"]).at(np.arange(len(codes))) if totals.any() else age


def filled_down(
    cells: Texts, age: Texts | None, labels: list[Label], name: str, notes: list[str], runs: int = 1
) -> Texts:
    """A column that is written only where a run of ages begins, or on rows that are not ages.

    Without ``age``, the ages run across, and any row may begin a run.
    """
    if "" not in cells.values:
        return cells
    written = cells.codes != cells.values.index("")
    aged = age.where([x.kind in ("age", "open") for x in labels]) if age else np.ones_like(written)
    if written[aged].all() or written.sum() < runs or not written[: aged.argmax() + 1].any():
        return cells
    if age and (age.codes[written & aged] != age.codes[aged.argmax()]).any():
        return cells
    note = tr("The column {name} is written once for several rows, and was copied down.")
    notes.append(note.format(name=name))
    return Texts(cells.codes[written][np.maximum(written.cumsum() - 1, 0)], cells.values)
