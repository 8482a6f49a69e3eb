"""Numbers as people type them, in English or in French.

book/_static/answers.js does the same for the site; a browser test holds the two together.
"""

import re

_SUFFIXES = {"%": 100, "‰": 1000}
_DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"


def readings(text: str, per: int | None = None) -> list[float]:
    """What ``text`` may mean: nothing if it is no number, two things if it is like 1,250.

    A final % or ‰ converts to the unit asked for: 1, 100 or 1000 in ``per``.

    >>> readings("0,25"), readings("1 250"), readings("1,250"), readings("25 %", per=1)
    ([0.25], [1250.0], [1.25, 1250.0], [0.25])
    """
    text = re.sub("[−–]", "-", text.strip().lower())
    scale = 1.0
    if text[-1:] in _SUFFIXES:
        text, scale = text[:-1].strip(), (per or 1) / _SUFFIXES[text[-1]]
    # Spaces may follow the sign or separate groups of three digits, but "1 2" is no number.
    text = re.sub(r"(?<=[0-9])[\s'’_](?=[0-9]{3}(?![0-9]))|(?<=^[+-])\s+", "", text)
    forms = [text.replace(",", ".")]
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", text):
        forms.append(text.replace(",", ""))
    elif re.fullmatch(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(\.[0-9]{3}|,[0-9]*)", text):
        forms.append(text.replace(".", "").replace(",", "."))
    return [float(form) * scale for form in forms if re.fullmatch(_DECIMAL, form)]
