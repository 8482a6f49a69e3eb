"""Put the numbers in order of population, year, sex and age, and settle their age groups."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import tr
from .cells import Body, Texts, merged
from .groups import Entry, Group, OverlapError, resolve
from .labels import Label, Year, read_year, settle
from .measures import Block, Measures
from .populations import number_populations
from .rows import Rows

KINDS = (
    *("age", "total", "unknown", "unknown sex", "subtotal", "part"),
    *("overlap", "summary", "open", "no age"),
)


class Stack:
    """The file's rows, once for each block of columns. A *cell* is one row in one block."""

    def __init__(self, body: Body, rows: Rows, blocks: list[Block], measures: Measures) -> None:
        self.body, self.rows, self.blocks, self.measures = body, rows, blocks, measures
        self.shape = len(blocks), len(rows.kept)

    def dimension(self, name: str) -> Texts | None:
        """The age, year or sex of each cell, from the header or else from a column."""
        if getattr(self.blocks[0], name):
            values = [getattr(block, name) for block in self.blocks]
            return merged(np.arange(len(values), dtype=np.int16)[:, None], values)
        return getattr(self.rows, name)

    def spread(self, values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values, self.shape).ravel()

    def numbers(self, name: str) -> np.ndarray:
        places, kept = self.measures[name], self.rows.kept
        columns = [
            self.body.numbers[places[block]] if block in places else np.full(self.body.size, np.nan)
            for block in self.blocks
        ]
        if len(kept) < self.body.size:
            columns = [column[kept] for column in columns]
        return np.concatenate(columns, dtype=float)

    def filled(self) -> np.ndarray:
        """Which cells have a number."""
        found = np.zeros(self.shape[0] * self.shape[1], bool)
        for name in self.measures:
            found |= ~np.isnan(self.numbers(name))
        return found

    def flags(self, name: str) -> Texts | None:
        found = [self.body.flags.get(self.measures[name].get(block, -1)) for block in self.blocks]
        if not any(found):
            return None
        codes, values = np.zeros(self.shape, np.int32), [""]
        for block, flags in enumerate(found):
            if flags:
                codes[block] = flags.codes[self.rows.kept].astype(np.int32) + len(values)
                values += flags.values
        return merged(codes, values)

    def line(self, cell: int) -> int:
        return self.body.first_line + int(self.rows.kept[cell % self.shape[1]])

    def text(self, cells: Texts, cell: int) -> str:
        return cells.values[np.broadcast_to(cells.codes, self.shape).flat[cell]]


@dataclass
class Sorted:
    """The cells in the order of the result. A *series* is one population in one year and sex."""

    cells: np.ndarray
    firsts: np.ndarray  # where each series starts
    slots: np.ndarray  # for each cell, its place in ``groups``
    groups: list[Group]
    age: Texts
    keys: list[str]
    remarks: dict[str, tuple[str, int, int]]  # the text, its first cell and how many series

    def by_cell(self, values: list[Any], kind: Any) -> np.ndarray:
        return np.array(values, kind)[self.slots]

    def kinds(self) -> np.ndarray:
        return self.by_cell([KINDS.index(group.kind) for group in self.groups], np.int8)

    def where(self, stack: Stack, cell: int, count: int) -> str:
        """In brackets, the series of ``cell``, and how many are concerned."""
        columns = [stack.rows.others[key] for key in self.keys]
        columns += filter(None, (stack.dimension("year"), stack.dimension("sex")))
        names = ", ".join(filter(None, (stack.text(column, cell) for column in columns)))
        if names and count > 1:
            names = tr("{names}; {count} series in all").format(names=names, count=count)
        return f" ({names})" if names else ""


def sort(stack: Stack, notes: list[str]) -> Sorted:
    """Order the cells, and settle each series' age groups: once for all those that look alike."""
    age = stack.dimension("age")
    assert age is not None
    labels = stack.rows.labels or settle(age.values, notes)
    populations, keys = number_populations(stack.rows)
    cells, firsts = _order(stack, populations, age, labels)

    states = (stack.spread(age.codes).astype(np.int32) * 2 + stack.filled())[cells]
    if (sex := stack.dimension("sex")) and "unknown" in sex.values:
        states += 2 * len(labels) * stack.spread(sex.codes == sex.values.index("unknown"))[cells]
    # Series with the same labels and the same holes have the same sum of random weights.
    weights = np.random.default_rng(0).integers(2**64, size=4 * len(labels), dtype=np.uint64)
    patterns = pd.factorize(np.add.reduceat(weights[states], firsts))[0]
    sizes = np.diff(firsts, append=len(cells))
    result = Sorted(cells, firsts, cells, [], age, keys, {})
    offsets = []
    _, examples, counts = np.unique(patterns, return_index=True, return_counts=True)
    for series, count in zip(examples, counts, strict=True):
        own = slice(firsts[series], firsts[series] + sizes[series])
        codes = [divmod(state % (2 * len(labels)), 2) for state in states[own].tolist()]
        entries = [Entry(age.values[code], labels[code], bool(full)) for code, full in codes]
        try:
            groups, remarks = resolve(entries)
        except OverlapError as error:
            raise _overlap(stack, age, *cells[own][list(error.entries)]) from None
        if states[own.start] >= 2 * len(labels):
            groups, remarks = [group._replace(kind="unknown sex") for group in groups], {}
        offsets.append(len(result.groups))
        result.groups += groups
        for topic, text in remarks.items():
            text, cell, before = result.remarks.get(topic, (text, cells[own.start], 0))
            result.remarks[topic] = text, cell, before + count
    result.slots = np.repeat((np.array(offsets)[patterns] - firsts).astype(cells.dtype), sizes)
    result.slots += np.arange(len(cells), dtype=cells.dtype)
    return result


def _order(
    stack: Stack, populations: np.ndarray, age: Texts, labels: list[Label]
) -> tuple[np.ndarray, np.ndarray]:
    key = populations
    if year := stack.dimension("year"):
        years = [_year(text) for text in year.values]
        key = _refine(key, year, [(y.year, y.territory == "after", y.period) for y in years])
    if sex := stack.dimension("sex"):
        key = _refine(key, sex, sex.values)
    order = [
        (0, label.start, label.end or 0, "") if label.kind == "age" else (1, 0, 0, text)
        for label, text in zip(labels, age.values, strict=True)
    ]
    key = stack.spread(_refine(key, age, order))
    cells = np.argsort(key, kind="stable")
    key = key[cells]
    cells = cells.astype(np.int32 if len(cells) < 2**31 else np.int64)
    if (repeats := np.flatnonzero(key[1:] == key[:-1])).size:
        is_age = stack.spread(age.where([label.kind in ("age", "open") for label in labels]))
        if (repeats := repeats[is_age[cells[repeats]]]).size:
            first = repeats[cells[repeats + 1].argmin()]
            raise _repeat(stack, age, cells[first], cells[first + 1])
    key //= len(labels)
    return cells, np.flatnonzero(np.append(True, key[1:] != key[:-1]))


def _refine(key: np.ndarray, cells: Texts, order: list[Any]) -> np.ndarray:
    ranks = {value: rank for rank, value in enumerate(sorted(set(order)))}
    return key * len(order) + np.array([ranks[value] for value in order], np.int32)[cells.codes]


def _year(text: str) -> Year:
    return read_year(text) or Year(0)


def _repeat(stack: Stack, age: Texts, first: int, second: int) -> ValueError:
    return tr(
        "Lines {a} and {b} are both for age {age!r}, and no year, sex or place tells them apart. "
        "Remove one, or add a column that does. If a column of numeric codes does, name it: "
        "labels=['...']."
    ).error(a=stack.line(first), b=stack.line(second), age=stack.text(age, first))


def _overlap(stack: Stack, age: Texts, first: int, second: int) -> ValueError:
    return tr(
        "The ages {age!r} on line {a} and {other!r} on line {b} overlap, and neither is a subtotal "
        "of other rows. Correct or remove one. Ranges are in completed years: 0-4, 5-9."
    ).error(
        age=stack.text(age, first),
        a=stack.line(first),
        other=stack.text(age, second),
        b=stack.line(second),
    )
