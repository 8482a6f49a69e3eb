"""Feedback on a student's answer."""

import difflib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import language, later, shown, tr
from ..core.ages import parse_age
from . import answer_key
from .answer_key import Entry, close, not_yet
from .typed_numbers import readings

#: What is said when no rule of the key applies. The site's answer boxes say the same.
MESSAGES = {
    "empty": later("Not attempted yet."),
    "unreadable": later(
        "Not yet. That cannot be read as a number. Write it like 0.25, 0,25 or 1 250."
    ),
    "wrong": later("Not yet. Go over your steps and your units."),
}
#: True while a lesson runs to make its key, which its blank answers must not wait for.
making_the_key = False


@dataclass(frozen=True, repr=False)
class Feedback:
    """A ``status`` (right, wrong, not attempted or unknown) and the ``message`` shown."""

    status: str
    message: str

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        return self.message

    def _ipython_display_(self) -> None:
        """Show nothing at the end of a cell: ``check`` has already printed the message."""


class _WrongForm(Exception):
    """The answer is not the kind of thing that was asked for."""


def check(exercise_id: str, answer: Any) -> Feedback:
    """Say whether ``answer`` is right, wrong or not attempted, without giving it away.

    ``answer`` is a number, a list or array, a Series (matched by its labels) or the text of
    a choice. ``...`` and ``None`` count as not attempted. For a wrong answer, the message
    names the likely mistake where it can. ``check`` never raises an error.

    The message is printed. It is also returned, in an object that is true when the answer
    is right.

    >>> feedback = check("life-table-survivors", ...)
    life-table-survivors: Not attempted yet.
    """
    name = exercise_id if isinstance(exercise_id, str) else "check"
    try:
        entry = {} if making_the_key and _is_blank(answer) else answer_key.find(name)
        if entry is not None:
            feedback = judge(entry, answer)
        elif near := difflib.get_close_matches(name, answer_key.stored(), n=1):
            message = tr("No exercise has this id. Did you mean {name!r}?").format(name=near[0])
            feedback = Feedback("unknown", message)
        else:
            feedback = Feedback(
                "unknown", tr("No exercise has this id. Copy the id from the exercise.")
            )
    except (OSError, ValueError):
        message = tr("The answer key cannot be read. Refresh the lesson, or reinstall demolib.")
        feedback = Feedback("unknown", message)
    print(tr("{exercise}: {feedback}").format(exercise=name, feedback=feedback.message))
    return feedback


def judge(entry: Entry, answer: Any) -> Feedback:
    """The feedback for ``answer``, given one entry of the key."""
    try:
        if _is_blank(answer):
            return Feedback("not attempted", tr(MESSAGES["empty"]))
        if "choices" in entry:
            return _judge_choice(entry, answer)
        if isinstance(entry["value"], list):
            return _judge_array(entry, answer)
        return _judge_number(entry, answer)
    except _WrongForm as problem:
        return Feedback("wrong", not_yet(str(problem)))
    except Exception:  # An answer can be any object, and may fail in any way.
        return Feedback("wrong", not_yet(tr("That is not the kind of answer asked for.")))


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, str):
        return answer.strip() in ("", "...", "…")
    if isinstance(answer, list | tuple):
        return all(item is None or item is ... for item in answer)
    return answer is None or answer is ...


def _first_rule(entry: Entry, matches: Any, otherwise: str) -> Feedback:
    for position, rule in enumerate(answer_key.rules(entry)):
        if matches(rule):
            return Feedback("wrong" if position else "right", rule["message"])
    return Feedback("wrong", otherwise)


def _judge_choice(entry: Entry, answer: Any) -> Feedback:
    def plain(text: Any) -> str:
        return " ".join(language.plain(str(text)).split())

    meant = {plain(name(choice)): choice for name in (shown, str) for choice in entry["choices"]}
    if plain(answer) not in meant:
        choices = ", ".join(repr(shown(choice)) for choice in entry["choices"])
        raise _WrongForm(tr("Answer with one of: {choices}.").format(choices=choices))
    return _first_rule(entry, lambda r: r["value"] == meant[plain(answer)], tr(MESSAGES["wrong"]))


def _judge_number(entry: Entry, answer: Any) -> Feedback:
    if isinstance(answer, str):
        candidates = readings(answer, entry.get("per"), entry.get("label", ""))
        if not candidates:
            return Feedback("wrong", tr(MESSAGES["unreadable"]))
    elif isinstance(answer, tuple) and len(answer) == 2:
        raise _WrongForm(tr("Python read two numbers. In code, the decimal mark is a point."))
    elif (values := _numbers(answer)).size != 1:
        message = tr("One number is asked for, and you gave {count}.")
        raise _WrongForm(message.format(count=values.size))
    else:
        candidates = values.ravel().tolist()

    def matches(rule: Entry) -> bool:
        return bool(close(candidates, rule["value"], rule["within"]).any())

    return _first_rule(entry, matches, tr(MESSAGES["wrong"]))


def _judge_array(entry: Entry, answer: Any) -> Feedback:
    labels, size = entry.get("index"), len(entry["value"])
    if isinstance(answer, Mapping):
        answer = pd.Series(answer)
    if isinstance(answer, pd.DataFrame) and answer.shape[1] == 1:
        answer = answer.iloc[:, 0]
    if labels and isinstance(answer, pd.Series) and len(answer) == size:
        answer = _in_order(answer, labels)
    values = _numbers(answer)
    if values.ndim > 1:
        message = tr("{size} numbers are asked for, and you gave a whole table.")
        raise _WrongForm(message.format(size=size))
    if values.shape != (size,):
        message = tr("{size} numbers are asked for, and you gave {count}.")
        raise _WrongForm(message.format(size=size, count=values.size))
    off = np.flatnonzero(~close(values, entry["value"], entry["within"]))
    first = int(off[0]) if off.size else 0
    reason = (
        tr("{right} of the {size} values are right; the first wrong one is at {at}.")
        if labels
        else tr("{right} of the {size} values are right; the first wrong one is in position {at}.")
    ).format(right=size - off.size, size=size, at=labels[first] if labels else first + 1)
    return _first_rule(
        entry, lambda r: close(values, r["value"], r["within"]).all(), not_yet(reason)
    )


def _in_order(answer: pd.Series, labels: list[Any]) -> pd.Series:
    if set(answer.index) != set(labels):
        if answer.index.equals(pd.RangeIndex(len(labels))):
            return answer  # No labels of its own: read it as a list.
        with suppress(ValueError):
            answer = answer.rename(lambda age: parse_age(age).start)
    if missing := [label for label in labels if label not in answer.index]:
        message = tr("Your Series has no value labelled {missing!r}. Check its index.")
        raise _WrongForm(message.format(missing=missing[0]))
    return answer.loc[labels]


def _numbers(answer: Any) -> np.ndarray:
    if callable(answer):
        raise _WrongForm(tr("That is a function, not its result. Are the brackets () missing?"))
    if np.iscomplexobj(answer):
        raise _WrongForm(tr("That is a complex number. Look for a root of a negative number."))
    values = np.asarray(answer, dtype=float)
    if not np.isfinite(values).all():
        message = tr(
            "There is a missing or infinite value. Look for a division by zero, or for two "
            "Series whose labels do not match."
        )
        raise _WrongForm(message)
    return values
