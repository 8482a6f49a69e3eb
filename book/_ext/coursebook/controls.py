"""The HTML of a lesson's buttons, sliders and answer boxes. book/_static brings it to life."""

import json
from html import escape
from typing import Any
from urllib.parse import quote

from demolib.exercises import answer_key
from demolib.exercises.checking import MESSAGES

from . import lite


def buttons(notebook: str, binder: str) -> str:
    download = f"../_sources/lessons/{quote(notebook)}"
    links = [_run_in_browser(notebook), f'<a href="{download}" download>Download the notebook</a>']
    if binder:
        target = quote(f"lab/tree/lessons/{notebook}", safe="")
        links.append(f'<a href="{escape(binder)}?urlpath={target}">Run it on Binder</a>')
    links.append('<a href="../book/running.html">How to run it</a>')
    return f'<p class="lesson-buttons">{" ".join(links)}</p>'


def _run_in_browser(notebook: str) -> str:
    # A workspace a lesson, or each would reopen all the earlier ones and start their kernels.
    name = quote(notebook.removesuffix(".ipynb"))
    address = f"../{lite.FOLDER}/lab/index.html?workspace={name}&amp;path=lessons/{name}.ipynb"
    size = f"<small>({lite.FIRST_VISIT_MB}&nbsp;MB to download the first time)</small>"
    return f'<a class="run-in-browser" href="{address}">Run in your browser {size}</a>'


def sliders(specs: list[dict[str, Any]], frames: list[str]) -> str:
    """``frames`` holds an address for each combination, the last slider varying fastest."""
    rows = []
    for spec in specs:
        name, labels, start = escape(spec["name"]), spec["labels"], spec["start"]
        rows.append(
            f'<label><span>{name}</span><input type="range" min="0" max="{len(labels) - 1}" '
            f'value="{start}" aria-label="{name}" data-labels="{_data(labels)}" '
            f'autocomplete="off"><output>{escape(labels[start])}</output></label>'
        )
    return f'<div class="sliders" data-frames="{_data(frames)}">{"".join(rows)}</div>'


def answer_box(exercise_id: str, entry: answer_key.Entry) -> str:
    field = escape(f"answer-{exercise_id}")
    if "choices" in entry:
        options = "".join(f"<option>{escape(choice)}</option>" for choice in entry["choices"])
        control = f'<select id="{field}"><option value="">Choose…</option>{options}</select>'
    else:
        control = f'<input id="{field}" type="text" autocomplete="off" spellcheck="false">'
    judge = {"rules": answer_key.rules(entry), "per": entry.get("per"), "messages": MESSAGES}
    return (
        f'<form class="answer" data-id="{escape(exercise_id)}" data-key="{_data(judge)}">'
        f'<label for="{field}">{escape(entry["label"])}</label>{control}'
        '<button type="submit">Check</button><p role="status"></p></form>'
    )


def _data(value: Any) -> str:
    return escape(json.dumps(value, separators=(",", ":")))
