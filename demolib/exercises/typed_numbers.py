"""Numbers as people type them, in English or in French.

book/_static/answers.js does the same for the site; a browser test holds the two together.
"""

import re

_BEFORE = (
    r"^(?:[^=]*=|[≈~]|(?:about|environ|in|en|r[ée]gion|case|cas|[aâ]ge|year|ann[ée]e|day|jour) ?:?)"
)
_PER = {
    100: r"%|per ?cent|pour ?cent|(?:per|pour|p\.) ?100(?![ ,.]?\d)",
    1000: r"‰|per thousand|pour mille|(?:per|pour|p\.) ?1[ ,.]?000(?![ ,.]?\d)",
}
_SIZES = {
    1e3: r"\b(?:thousands?|mille|milliers?)\b",
    1e6: r"\bmillions?\b",
    1e9: r"\b(?:billions?|milliards?)\b",
}
_TIMES = ("years?|yrs?|ans?|années?", "months?|mois", "weeks?|semaines?", "days?|jours?")
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"


def readings(text: str, per: int | None = None, label: str = "") -> list[float]:
    """What ``text`` may mean: nothing if it is no number, two things if it is like 1,250.

    It may be a fraction, have a power of ten, and be followed by its unit. Per cent and per
    thousand are converted to ``per`` (1, 100 or 1000), and millions to what the question's
    ``label`` asks for. A unit of time that is not the label's gives nothing.

    >>> readings("0,25"), readings("1 250"), readings("1,250"), readings("25 %", per=1)
    ([0.25], [1250.0], [1.25, 1250.0], [0.25])
    >>> readings("30,6 years"), readings("4/5"), readings("4.8 x 10^3"), readings("region 4")
    ([30.6], [0.8], [4800.0], [4.0])
    """
    text = " ".join(re.sub("[−–]", "-", text.lower()).split())
    text = re.sub("^(?:minus|moins) ", "-", re.sub(_BEFORE, "", text).strip())
    text = re.sub("[⁰¹²³⁴-⁹⁻]+", lambda power: "^" + power[0].translate(_LOWERED), text)
    text = re.sub(r" ?[x×*·] ?10 ?(?:\^|\*\*) ?\(?([+-]?[0-9]+)\)?", r"e\1", text, count=1)
    number, unit = re.findall(r"((?:[-+0-9.,/ '’_]|e(?=[+-]?[0-9]))*)(.*)", text)[0]
    top, *under = (_plain(part.strip()) for part in number.split("/"))
    if len(under) > 1:
        return []
    bottoms, scales = under[0] if under else [1], _scales(unit, per, label.lower())
    return [x / y * scale for scale in scales for x in top for y in bottoms if y]


def _scales(unit: str, per: int | None, label: str) -> list[float]:
    scale = 1.0
    for base, said in _PER.items():
        if re.search(said, unit):
            scale *= (per or (base if re.search(said, label) else 1)) / base
            unit = re.sub(said, "", unit, count=1)
    wanted = next((size for size, said in _SIZES.items() if re.search(said, label)), 1)
    for size, said in _SIZES.items():
        scale *= size / wanted if re.search(said, unit) else 1
    asked, given = ({t for t in _TIMES if re.search(rf"\b({t})\b", x)} for x in (label, unit))
    # A lone letter may stand for thousands or millions, or be a slip of the finger.
    in_words = re.fullmatch("[a-zà-ÿœ '’./€$-]*", unit) and not re.fullmatch("[a-z]", unit)
    return [scale] if in_words and not (asked and given - asked) else []


def _plain(text: str) -> list[float]:
    # Spaces may follow the sign or separate groups of three digits, but "1 2" is no number.
    text = re.sub(r"(?<=[0-9])[ '’_](?=[0-9]{3}(?![0-9]))|(?<=^[+-]) ", "", text)
    forms = [text.replace(",", ".")]
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", text):
        forms.append(text.replace(",", ""))
    elif re.fullmatch(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?", text):
        forms.append(text.replace(".", "").replace(",", "."))
    return [float(form) for form in forms if re.fullmatch(_DECIMAL, form)]
