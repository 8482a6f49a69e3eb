"""The HTML of a lesson's buttons, sliders and answer boxes. book/_static brings it to life."""

import json
from html import escape
from typing import Any
from urllib.parse import quote

from sphinx.config import Config

from demolib.core import language
from demolib.core.language import shown, tr
from demolib.exercises import answer_key
from demolib.exercises.checking import MESSAGES

from . import lite


def buttons(notebook: str, config: Config) -> str:
    download = f"../_sources/lessons/{quote(notebook)}"
    home = "" if "book/running" in config.external_site_map else config.english_site
    help_page = f"../{home}book/running.html"
    links = [_run_in_browser(notebook, config.english_site, help_page)]
    links.append(f'<a href="{download}" download>{escape(tr("Download the notebook"))}</a>')
    if config.binder_url:
        target = quote(f"lab/tree/lessons/{notebook}", safe="")
        address = f"{escape(config.binder_url)}?urlpath={target}"
        links.append(f'<a href="{address}">{escape(tr("Run it on Binder"))}</a>')
    links.append(f'<a href="{help_page}">{escape(tr("How to run it"))}</a>')
    return f'<p class="lesson-buttons">{" ".join(links)}</p>'


def _run_in_browser(notebook: str, english_site: str, help_page: str) -> str:
    # A workspace a lesson, or each would reopen all the earlier ones and start their kernels.
    name, own = quote(notebook.removesuffix(".ipynb")), [language.current()] if english_site else []
    query = f"workspace={'-'.join([*own, name])}&amp;path={'/'.join([*own, 'lessons', name])}.ipynb"
    size = tr("({size}\u00a0MB to download the first time)").format(size=lite.FIRST_VISIT_MB)
    from_disk = [
        f"{help_page}#from-a-folder-on-your-computer",
        tr("(not from a file on disk: see how)"),
    ]
    return (
        f'<a class="run-in-browser" href="../{english_site}{lite.FOLDER}/lab/index.html?{query}" '
        f'data-from-disk="{_data(from_disk)}">{escape(tr("Run in your browser"))} '
        f"<small>{escape(size)}</small></a>"
    )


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
        names = {"": tr("Choose…")} | {choice: shown(choice) for choice in entry["choices"]}
        options = (f'<option value="{escape(c)}">{escape(n)}</option>' for c, n in names.items())
        control = f'<select id="{field}">{"".join(options)}</select>'
    else:
        control = f'<input id="{field}" type="text" autocomplete="off" spellcheck="false">'
    messages = {case: tr(message) for case, message in MESSAGES.items()}
    judge = {"rules": answer_key.rules(entry), "per": entry.get("per"), "messages": messages}
    judge["label"] = entry["label"]
    return (
        f'<form class="answer" data-id="{escape(exercise_id)}" data-key="{_data(judge)}">'
        f'<label for="{field}">{escape(answer_key.said(entry, entry["label"]))}</label>{control}'
        f'<button type="submit">{escape(tr("Check"))}</button><p role="status"></p></form>'
    )


def _data(value: Any) -> str:
    return escape(json.dumps(value, separators=(",", ":")))
