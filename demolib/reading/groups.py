"""Which of one population's age labels are its age groups, and how wide each is."""

import math
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from ..core import tr
from ..core.ages import AgeGroup, unlabelled_gaps
from .labels import OLDEST, Label


class Entry(NamedTuple):
    text: str
    label: Label
    filled: bool  # whether it has a number


class Group(NamedTuple):
    """``kind`` is "age" for a row of the result, or else why the row is set aside."""

    kind: str
    start: float = math.nan
    end: float = math.nan


class OverlapError(ValueError):
    """Two labels, given by their positions, cover the same ages."""

    def __init__(self, first: int, second: int) -> None:
        self.entries = first, second


def resolve(entries: list[Entry]) -> tuple[list[Group], dict[str, str]]:
    """A group for each entry, and remarks by topic."""
    remarks: dict[str, str] = {}
    spans = _spans(entries, remarks)
    chosen = _finest(spans, entries)
    groups = [Group(entry.label.kind) for entry in entries]
    kept = [spans[row] for row in chosen]
    edges = {edge for span in kept for edge in span}
    gaps = [(a[1], b[0]) for a, b in pairwise(kept) if a[1] < b[0]]
    for row, (start, end) in spans.items():
        groups[row] = Group("age", start, end)
        if row in chosen:
            continue
        met = [other for other in chosen if spans[other][0] < end and start < spans[other][1]]
        inside = len(met) == 1 and spans[met[0]][0] <= start and end <= spans[met[0]][1]
        uncovered = start < kept[0][0] or end > kept[-1][1]
        uncovered |= any(low < end and start < high for low, high in gaps)
        if entries[row].filled and (uncovered or (start, end) in kept):
            raise OverlapError(met[0], row)
        kind = "part" if inside else "subtotal" if {start, end} <= edges else "overlap"
        groups[row] = Group(kind, start, end)
    if gaps:
        start, end = gaps[0]
        one, many = (
            tr("No row covers age {first:g}"),
            tr("No row covers ages {first:g} to {last:g}"),
        )
        remarks["gap"] = (one if end == start + 1 else many).format(first=start, last=end - 1)
    if len(kept) > 1 and (last := kept[-1])[1] < math.inf:
        text = entries[chosen[-1]].text
        if kept[0][0] == 0:
            remarks["closed"] = tr(
                "The last age, {text!r}, is not marked as open, but life_table and the pyramid "
                "will take it to hold everyone older"
            ).format(text=text)
        elif last[1] - last[0] != kept[-2][1] - kept[-2][0]:
            remarks["closed"] = tr(
                "The last group, {text!r}, is not as wide as the one before: only n shows this, "
                "not age"
            ).format(text=text)
    if len(kept) > 4 and kept[0] in ((0, 15), (0, 20)) and 40 <= kept[-1][0] <= 55:
        remarks["mothers"] = tr(
            "{label!r} starts at age 0. If these are fertility rates, relabel it with the ages "
            "that it stands for, such as {first:g}-{last:g}"
        ).format(label=entries[chosen[0]].text, first=kept[0][1] - 5, last=kept[0][1] - 1)
    return groups, remarks


def _spans(entries: list[Entry], remarks: dict[str, str]) -> dict[int, tuple[float, float]]:
    """The exact ages at which each age label starts and ends."""
    ages = {row: entry.label for row, entry in enumerate(entries) if entry.label.kind == "age"}
    ends = _bare_ends(list(ages.values()))
    spans = {row: (age.start, age.end or ends[age.start]) for row, age in ages.items()}
    if wide := [
        row for row, age in ages.items() if not age.end and ends[age.start] > age.start + 1
    ]:
        start, end = spans[wide[0]]
        remarks["bare"] = tr(
            "Each age is read as the start of a group: {start:g} stands for {start:g}-{last:g}"
        ).format(start=start, last=end - 1)
    for row, entry in enumerate(entries):
        if entry.label.kind == "open":
            # Eurostat's open group starts after the last age that this population reports.
            closed = [other for other in ages if spans[other][1] < math.inf]
            reported = [other for other in closed if entries[other].filled and entry.filled]
            if reported or (closed and not entry.filled):
                start = max(spans[other][1] for other in reported or closed)
                spans[row] = start, math.inf
                if entry.filled:
                    remarks["open"] = tr(
                        "{label!r} starts after the last age that has a number, such as {start:g} "
                        "and over"
                    ).format(label=entry.text, start=start)
    return spans


def _bare_ends(ages: list[Label]) -> dict[float, float]:
    """Beside ranges, a bare number is one year. Otherwise it runs to the next one."""
    starts = sorted({age.start for age in ages})
    bare = {age.start for age in ages if age.end is None}
    ranges = [age for age in ages if age.end and age.start + 1 < age.end < math.inf]
    if not bare or len(starts) == 1 or any(age.start or age.start in bare for age in ranges):
        return {start: start + 1 for start in starts}
    ends = dict(pairwise(starts))
    groups = [AgeGroup(start, None) for start in starts]
    ends |= {group.start: end for group, end, _ in unlabelled_gaps(groups)}
    steps = [ends[start] - start for start in starts[:-1]]
    if len(steps) > 5 and set(steps[:-1]) == {1} and starts[-2] > 5:  # a hole before the last age
        ends[starts[-2]] = starts[-2] + 1
    return ends | {starts[-1]: starts[-1] + ends[starts[-2]] - starts[-2]}


def _finest(spans: dict[int, tuple[float, float]], entries: list[Entry]) -> list[int]:
    """Groups that do not overlap, cover the most ages with numbers, and are the most numerous."""
    rows = sorted(spans, key=lambda row: spans[row][::-1])
    if all(spans[a][1] <= spans[b][0] for a, b in pairwise(rows)):
        return rows
    ends = [spans[row][1] for row in rows]
    best: list[tuple[tuple[float, float, int], list[int]]] = [((0, 0, 0), [])]
    for row in rows:
        start, end = spans[row]
        (filled, covered, count), chain = best[bisect_right(ends, start)]
        years = min(end, OLDEST + 2) - start
        score = filled + years * entries[row].filled, covered + years, count + 1
        best.append((score, [*chain, row]) if score > best[-1][0] else best[-1])
    return best[-1][1]
