"""The answer key: how a solution records its result, and how an answer is judged by it."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core import checks, later, shown, tr

#: One JSON file a lesson, written by ``demolib refresh`` and never by hand.
FOLDER = Path(__file__).parent / "keys"
#: In a copy of the course, the folder beside the notebooks that holds the teacher's keys.
OWN = "answer-keys"
#: The version of what is stored: a key, a lesson's metadata, a catalogue.
FORMAT = 2

Entry = dict[str, Any]

_SIGN = later("The size is right, but look at the sign.")
# By the unit asked for, what to say of an answer that is so many times the right one.
_SLIPS: dict[int | None, dict[float, str]] = {
    1: {
        100: later("That looks like a value in per cent; give it per unit."),
        1000: later("That looks like a value per thousand; give it per unit."),
    },
    100: {
        0.01: later("That looks like a value per unit; give it in per cent."),
        10: later("That looks like a value per thousand; give it in per cent."),
    },
    1000: {
        0.001: later("That looks like a value per unit; give it per thousand."),
        0.1: later("That looks like a value in per cent; give it per thousand."),
    },
    None: {
        1000: later("That is 1000 times too large. Was something per thousand, not per unit?"),
        0.001: later("That is 1000 times too small. Was something per thousand, not per unit?"),
        100: later("That is 100 times too large. Was something in per cent, not per unit?"),
        0.01: later("That is 100 times too small. Was something in per cent, not per unit?"),
    },
}
_DEFAULT_TOLERANCE = 0.005  # relative: three significant digits always pass


def key(
    exercise_id: str,
    answer: Any,
    label: str,
    *,
    within: float | None = None,
    per: int | None = None,
    choices: Sequence[str] = (),
    mistakes: Mapping[str, Any] | None = None,
) -> dict[str, Entry]:
    """Make the key's entry for one answer, from the value that the solution computed.

    Parameters
    ----------
    exercise_id : str
        What the student passes to ``check``.
    answer : number, array, Series or str
        The right answer; a str must be among ``choices``.
    label : str
        The words above the answer box on the site, with the unit.
    within : float, optional
        The error allowed. By default 0.5 % of the answer, and none for a whole count.
    per : {1, 100, 1000}, optional
        For a rate or a share: whether it is asked per unit, in per cent or per thousand.
    mistakes : dict, optional
        For each foreseen mistake, what to tell the student, and the value that it gives.
    """
    checks.choice(_SLIPS, per=per)
    entry: Entry = {"label": label}
    if choices:
        if not {answer, *(mistakes or {}).values()} <= set(choices):
            message = tr("{exercise_id}: the answer and mistakes must be among the choices.")
            raise message.error(exercise_id=exercise_id)
        entry |= {"choices": list(choices), "value": answer}
    else:
        values = np.asarray(answer)
        if values.dtype.kind not in "fiu" or values.ndim > 1 or not np.isfinite(values).all():
            message = tr("{exercise_id}: give finite numbers, or list the choices.")
            raise message.error(exercise_id=exercise_id)
        default = abs(values) * (_DEFAULT_TOLERANCE if values.dtype.kind == "f" else 0)
        entry |= {
            "value": _stored(values),
            "within": _stored(default if within is None else within),
        }
        if isinstance(answer, pd.Series):
            entry["index"] = answer.index.tolist()
        if per is not None:
            entry["per"] = per
    entry["mistakes"] = [
        {"message": message, "value": value if choices else _stored(value)}
        for message, value in (mistakes or {}).items()
    ]
    if passing := mistakes_that_pass(entry):
        raise tr(
            "{exercise_id}: the mistake {mistake!r} would pass as right. Ask for more digits with "
            "within=, or choose data on which the mistake shows."
        ).error(exercise_id=exercise_id, mistake=passing[0])
    return {exercise_id: entry}


def mistakes_that_pass(entry: Entry) -> list[str]:
    """Foreseen mistakes that the tolerance would accept, as they are or once rounded."""

    def passes(value: Any) -> bool:
        if "choices" in entry:
            return value == entry["value"]
        return bool(close(value, entry["value"], np.multiply(entry["within"], 2)).all())

    return [mistake["message"] for mistake in entry["mistakes"] if passes(mistake["value"])]


def close(answer: Any, value: Any, within: Any) -> np.ndarray:
    """Which numbers lie within tolerance, allowing for the digits that the key drops."""
    return np.abs(np.subtract(answer, value)) <= within + 1e-9 * np.abs(value) + 1e-12


def rules(entry: Entry) -> list[Entry]:
    """What to say for which value, in the order to try. The first rule is the right answer.

    ``check`` and the site's answer boxes both go down this list, so they cannot disagree.
    """
    right = {"value": entry["value"], "message": tr("Right.")}
    foreseen = [{**m, "message": not_yet(said(entry, m["message"]))} for m in entry["mistakes"]]
    if "choices" in entry:
        return [right, *foreseen]
    value, within = np.array(entry["value"], float), np.array(entry["within"], float)

    def rule(target: Any, tolerance: Any, message: str) -> Entry:
        return {"value": _stored(target), "within": _stored(tolerance), "message": message}

    found = [{**right, "within": entry["within"]}]
    for mistake in foreseen:
        size = np.abs(mistake["value"])
        scaled = within * size / np.where(value == 0, 1, np.abs(value))
        tolerance = np.maximum(scaled, np.minimum(within, 0.05 * size))
        # A mistake is still known when it is rounded less carefully, unless another lies near.
        others = (other["value"] for other in foreseen if other is not mistake)
        if not any(close(other, mistake["value"], 4 * tolerance).all() for other in others):
            tolerance = 2 * tolerance
        found.append(rule(mistake["value"], tolerance, mistake["message"]))
    for factor, message in {-1: _SIGN, **_SLIPS[entry.get("per")]}.items():
        found.append(rule(value * factor, 2 * within * abs(factor), not_yet(tr(message))))
    nearly = tr("Not yet, but close. Keep more digits as you go, and round only at the end.")
    return [*found, rule(value, 3 * within, nearly)]


def said(entry: Entry, text: str) -> str:
    """An entry's label or message. A key is the same in every language, until it is shown."""
    return shown(tr(text, entry["lesson"]) if "lesson" in entry else text)


def not_yet(reason: str) -> str:
    return tr("Not yet. {reason}").format(reason=reason)


def read(file: Path) -> dict[str, Entry]:
    """One lesson's key. Each entry names that lesson."""
    content = json.loads(file.read_text(encoding="utf-8"))
    if not (isinstance(content, dict) and content.get("format") == FORMAT):
        message = tr("{file} is not a key that this demolib can read. Refresh the lesson.")
        raise message.error(file=file)
    return {name: entry | {"lesson": file.stem} for name, entry in content["exercises"].items()}


def written(entries: dict[str, Entry]) -> str:
    """The text of a file that :func:`read` reads."""
    return json.dumps({"format": FORMAT, "exercises": entries}, indent=1, ensure_ascii=False) + "\n"


def stored(beside: Path = Path()) -> dict[str, Entry]:
    """Every exercise's entry, by id. A key ``beside`` the notebooks outranks the package's."""
    files = [*sorted(FOLDER.glob("*.json")), *sorted((beside / OWN).glob("*.json"))]
    return {name: entry for file in files for name, entry in read(file).items()}


def find(exercise_id: str) -> Entry | None:
    """An id starts with its lesson's name, so there is seldom need to read every key."""
    words = exercise_id.split("-")
    for folder, size in product((Path(OWN), FOLDER), range(len(words) - 1, 0, -1)):
        with suppress(OSError, KeyError):
            return read(folder / f"{'-'.join(words[:size])}.json")[exercise_id]
    return stored().get(exercise_id)


def _stored(values: Any) -> Any:
    """Plain numbers of ten digits, which are the same on every machine."""
    if np.ndim(values):
        return [_stored(value) for value in np.asarray(values)]
    return float(f"{float(values):.10g}")
