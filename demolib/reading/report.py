"""What the reader should know about a file that has been read."""

import re
import sys
import textwrap

import numpy as np
import pandas as pd

from ..core import later, tr
from . import words
from .headers import Column
from .tidy import KINDS, Sorted, Stack

_ASIDE = {
    "total": later("{count} for totals"),
    "unknown": later("{count} for unknown ages"),
    "unknown sex": later("{count} for unknown sex"),
    "subtotal": later("{count} for subtotals"),
    "part": later("{count} inside a wider group"),
    "overlap": later("{count} across other groups"),
    "summary": later("{count} for summaries"),
    "open": later("{count} for an open group with no ages before it"),
    "no age": later("{count} with no age"),
}
_UNITS = re.compile(
    r"(?i)\b(?:(?:in|en) )?(?:thousands?|milliers?|millions?)\b|‰|\b1[ ,.]?000 (?:person|hab)\w+|"
    r"\((?:in |en )?['’]?0{3}['’]?s?\)|"
    r"['’]000s?\b(?<!\d['’]000)|(?:\bx|×|\*) ?1[ ,.]?000(?:[ ,.]?000)?\b|\(1[ ,.]?000s?\)|"
    r"\b(?:per|pour|p\.) (?:1[ ,.]?0{2,3}(?:[ ,.]?000)?|10[ ,.]?000|mille|thousand|cent)\b"
)


def about_rows(stack: Stack, found: Sorted) -> list[str]:
    """Rows set aside, and oddities in the age groups."""
    notes = []
    if any(group.kind != "age" for group in found.groups):
        kinds = found.kinds()
        parts = []
        for kind, count in enumerate(np.bincount(kinds)):
            if kind and count:
                example = stack.text(found.age, found.cells[np.argmax(kinds == kind)])
                parts.append(
                    tr(_ASIDE[KINDS[kind]]).format(count=count) + f" ({example!r})" * bool(example)
                )
        note = tr("Rows set aside: {rows}. To get them, give aside=True.")
        notes.append(note.format(rows=", ".join(parts)))
    for topic, (text, cell, count) in found.remarks.items():
        everywhere = count == len(found.firsts) or topic == "bare"
        notes.append(f"{text}{'' if everywhere else found.where(stack, cell, count)}.")
    return notes


def about_result(result: pd.DataFrame, stack: Stack, keys: list[str]) -> list[str]:
    notes = []
    for name in stack.measures:
        values = result[name].to_numpy()
        if missing := np.isnan(values).sum():
            note = tr("Missing values in {name}: {missing} of {count}. They are NaN.")
            notes.append(note.format(name=name, missing=missing, count=len(values)))
        if negative := (values < 0).sum():
            note = tr(
                "Negative values in {name}: {negative}. Are they a code for missing data, or "
                "the left side of a pyramid?"
            )
            notes.append(note.format(name=name, negative=negative))
    if flags := [name for name in result if re.fullmatch("(.+_)?flag", name)]:
        note = tr("Some numbers carry a flag: see the column {column}.")
        notes.append(note.format(column=flags[0]))
    if "territory" in result and "territory" not in stack.rows.others:
        note = tr(
            "A year written with - and + is there twice, for a change of borders. Select "
            "territory != 'before' to keep the new ones."
        )
        notes.append(note)
    if "period" in result:
        notes.append(tr("year is the first year of each period: see the column period."))
    if keys:
        note = tr("The file holds several populations: select by {columns}.")
        notes.append(note.format(columns=", ".join(keys)))
    return notes


def about_text(title: list[str], columns: list[Column], footer: list[str]) -> list[str]:
    """Units and conventions, as far as the words around the numbers show them."""
    notes = []
    headers = [column.header for column in columns]
    known = {words.fold(header).replace(" ", "") for header in headers}
    if unit := _UNITS.search(" | ".join([*title, *headers, *footer])):
        note = tr("The file says {unit!r}. Its numbers are as written, not converted.")
        notes.append(note.format(unit=unit[0]))
    elif {"locid", "agegrp"} <= known and "mx" not in known:
        note = tr(
            "The UN's own files count people in thousands, and fertility per 1000 women. The "
            "numbers are as written, not converted."
        )
        notes.append(note)
    if re.search(r"\(cohort \d+x\d+\)", " ".join(title)):
        notes.append(tr("These are cohort data: year is the year of birth."))
    ages = [words.fold(column.header) for column in columns if column.role == "age"]
    above = words.fold(" ".join(title))
    if re.search("ardy|atteint|reached", "".join(ages)) or re.search(
        "ages? (atteint|reached)", above
    ):
        notes.append(tr("The ages are those reached during the year, not completed ages."))
    if unit := re.search(r"\b(months?|mois|weeks?|semaines?|days?|jours?)\b", "".join(ages)):
        note = tr("The ages are in {unit!r}, but the course's functions take years.")
        notes.append(note.format(unit=unit[0]))
    if footer:
        first = textwrap.shorten(footer[0], 50, placeholder="...")
        one = tr("Skipped 1 line of text under the table: {text!r}.")
        many = tr("Skipped {count} lines of text under the table: {text!r}.")
        notes.append((many if footer[1:] else one).format(count=len(footer), text=first))
    return notes


def tell(name: str, notes: list[str]) -> None:
    """Printed, because a warning would be shown only the first time, and looks like a fault."""
    lines = [textwrap.fill(note, 78, initial_indent="- ", subsequent_indent="  ") for note in notes]
    say([tr("Notes on {name}:").format(name=name), *lines])


def say(lines: list[str]) -> None:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print("\n".join(lines).encode(encoding, "replace").decode(encoding))
