"""A pseudo-translation: every letter becomes one that English lacks, so what escapes shows."""

import re
import string

from demolib.teaching import catalogues

LETTERS = str.maketrans(
    string.ascii_letters, "åƀçđéƒĝĥîĵķļɱñöþǫŕšţûṽŵẋýžÅƁÇĐÉƑĜĤÎĴĶĻṀÑÖÞǪŔŠŢÛṼŴẊÝŽ"
)
_KEPT = re.compile(
    r"(\$\$[^$]+\$\$|\$[^$]+\$|`[^`]+`|\]\([^)]+\)|</?[a-z][^<>]*>|&\w+;|\{(?:[^{}]|\{[^{}]*\})*\})"
)


def disguised(text):
    parts = _KEPT.split(text)
    parts[::2] = (re.sub(r"(?<=\d)\.(?=\d)", ",", part).translate(LETTERS) for part in parts[::2])
    return "".join(parts)


def write_catalogue(code, name, units):
    catalogue = catalogues.load(code, name)
    for unit in units:
        catalogue.add(unit.text, disguised(unit.text), context=unit.context or None)
    catalogues.save(code, name, catalogue)


def english_in(text):
    """The words that were not translated. A formula or a lone letter is in no language."""
    return re.findall(r"[A-Za-z]{2,}", re.sub(r"\$[^$]+\$", "", text))
