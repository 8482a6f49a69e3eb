"""The checks that a file makes on its own reading: its totals, and the rows that were left out."""

import numpy as np

from ..core import tr
from . import words
from .tidy import KINDS, Sorted, Stack

# Rows of these kinds hold numbers that the result lacks, and that no other row accounts for.
_LOST = ("overlap", "no age", "part")


def check_rows(stack: Stack, found: Sorted) -> None:
    """Many such rows mean that the ages were misread."""
    if not any(group.kind in _LOST for group in found.groups):
        return
    kinds, filled = found.kinds(), stack.filled()[found.cells]
    lost = found.cells[np.isin(kinds, [KINDS.index(kind) for kind in _LOST]) & filled]
    count, kept = (len(cells) // len(stack.blocks) for cells in (lost, kinds[kinds == 0]))
    if len(lost) > (kinds == 0).sum() / 3 and len(lost) > 2:
        raise tr(
            "Only {kept} rows can be kept, and {count} would be set aside, such as {label!r} on "
            "line {line}: they have no age, or overlap others. Keep one set of age groups, in "
            "completed years: 0-4, 5-9. To see those rows, give aside=True."
        ).error(
            kept=kept or (kinds == 0).sum(),
            count=count or len(lost),
            label=stack.text(found.age, lost[0]),
            line=stack.line(lost[0]),
        )


def compare(stack: Stack, found: Sorted, *, strict: bool) -> list[str]:
    """Notes on totals that do not add up. If ``strict``, it is an error when most do not.

    One total that fails is a misprint, for the reader to find. Most of them is a misreading.
    """
    notes: list[str] = []
    for results in (_by_age(stack, found), _by_sex(stack)):
        notes += [note for note, _, _ in results if note]
        if strict and sum(wrong for _, wrong, _ in results) > sum(n for *_, n in results) / 2:
            raise tr(
                "{mismatch} Most of the file's totals fail, so it may have been misread. Look for "
                "a misprint, a missing row or a header over the wrong column. If the file really "
                "is so, give totals=False."
            ).error(mismatch=notes[-1])
    return notes


def _by_age(stack: Stack, found: Sorted) -> list[tuple[str, int, int]]:
    """For each column: a note, how many totals fail, and how many there are.

    Counts add up to their total. Rates do not, but their total is no larger than each.
    """
    if not any(group.kind == "total" for group in found.groups):
        return []
    results, kinds = [], found.kinds()
    is_total = kinds == KINDS.index("total")
    counted = (kinds == 0) | (kinds == KINDS.index("unknown"))
    single = np.add.reduceat(is_total, found.firsts, dtype=int) == 1
    sizes = np.diff(found.firsts, append=len(kinds))
    for name in stack.measures:
        values = stack.numbers(name)[found.cells]
        stated = np.add.reduceat(np.where(is_total, values, 0), found.firsts)
        complete = ~np.logical_or.reduceat(np.isnan(values) & (kinds == 0), found.firsts)
        values = np.where(counted, np.nan_to_num(values), 0)
        sums, largest = (f.reduceat(values, found.firsts) for f in (np.add, np.maximum))
        rounding = np.minimum(sizes / 2, stated / 100) + stated / 10_000
        counts = single & (stated > largest) & (largest > 1)
        wrong, note = counts & (abs(sums - stated) > rounding), ""
        if wrong.any():
            first = int(wrong.argmax())
            where = found.where(stack, found.cells[found.firsts[first]], wrong.sum())
            note = tr(
                "In {name}, the ages add up to {sum:.10g}, unknown ages included, but the "
                "total says {total:.10g}{where}."
            ).format(name=name, sum=sums[first], total=stated[first], where=where)
        # Empty cells explain a sum that falls short, and they have a note of their own.
        complete &= not words.names_rates(name)
        results.append((note, (wrong & complete).sum(), (counts & complete).sum()))
    return results


def _by_sex(stack: Stack) -> list[tuple[str, int, int]]:
    """The same for columns of women, men and both, with room for rounding and unknown sex."""
    results = []
    for name, places in stack.measures.items():
        for block in (block for block in places if block.sex == "total"):
            trio = [places.get(block._replace(sex=sex)) for sex in ("female", "male", "total")]
            if None in trio:
                continue
            rows = stack.rows.kept[:10_000]  # A header that is out of place shows at once.
            women, men, both = (abs(stack.body.numbers[place or 0][rows]) for place in trio)
            counts = both > 1.05 * np.maximum(women, men)
            wrong, note = counts & (abs(women + men - both) > 1.5 + both / 20), ""
            if wrong.any():
                row = wrong.argmax()
                note = tr(
                    "In {name}, women and men add up to {sum:.10g} on line {line}, but the total "
                    "says {total:.10g}."
                ).format(name=name, sum=(women + men)[row], line=stack.line(row), total=both[row])
            results.append((note, wrong.sum(), counts.sum()))
    return results
