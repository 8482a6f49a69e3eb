"""Find a country by its English or French name, or by its ISO code."""

import difflib
import re
from functools import cache
from numbers import Integral
from typing import NamedTuple

from ..core import language, tr
from . import datasets

# Words that may be left out of a name.
_SMALL_WORDS = {"the", "of", "and", "island", "islands"} | {
    *("le", "la", "les", "l", "de", "du", "des", "d", "et", "ile", "iles")
}
_ABBREVIATIONS = {"st": "saint", "ste": "sainte", "dem": "democratic", "rep": "republic"}

# Countries that are taken for one another, and the names that could mean any of the group.
_LOOKALIKES = {
    ("COD", "COG"): ["Congo"],
    ("KOR", "PRK"): ["Korea", "Corée"],
    ("MAF", "SXM"): ["Saint Martin"],
    ("VGB", "VIR"): ["Virgin Islands", "Îles Vierges"],
    ("ASM", "WSM"): [],
    ("DMA", "DOM"): [],
    ("GIN", "GNB", "GNQ", "PNG"): [],
    ("GUF", "GUY"): [],
    ("NER", "NGA"): [],
    ("SDN", "SSD"): [],
    ("SVK", "SVN"): [],
}


class Country(NamedTuple):
    """A country's names. It prints as its English name and its code."""

    #: The name in the ``country`` column of the datasets.
    key: str
    english: str
    french: str
    #: The ISO 3166 alpha-3 code.
    code: str

    def __str__(self) -> str:
        return f"{self.english} ({self.code})"


def find(name: str | int) -> Country:
    """The country with this English or French name, or this ISO 3166 code.

    Common and official names are known, and codes of two letters, three letters or digits.
    Case, accents, punctuation, word order and words such as "the" do not matter. Nothing is
    guessed: a near miss, or a name that two countries share, raises an error with suggestions.

    >>> print(find("cote d'ivoire"), find("Allemagne"), find(562), sep=", ")
    Côte d'Ivoire (CIV), Germany (DEU), Niger (NER)
    >>> find("Congo")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ValueError: 'Congo' could mean Democratic Republic of the Congo (COD) or Republic of the ...
    """
    if isinstance(name, bool) or not isinstance(name, str | Integral) or not str(name).strip():
        raise tr(
            'The country is {name!r}. Give one name or ISO code in quotes, such as "Senegal", '
            '"Sénégal" or "SEN".'
        ).error(name=name)
    by_code, by_name = _index()
    code = str(name).replace(".", "").strip().upper()
    code = code.zfill(3) if code.isdigit() else code
    if code in by_code:
        return by_code[code]
    words = _words(str(name))
    for group, shared in _LOOKALIKES.items():
        if any(sorted(words) == sorted(_words(each)) for each in shared):
            first, second = (by_code[member] for member in group)
            message = tr("{name!r} could mean {first} or {second}. Give one of those codes.")
            raise message.error(name=name, first=first, second=second)
    for known, country in by_name.items():
        if sorted(known) == sorted(words):
            return country
    near = ", ".join(map(str, _suggestions(words)))
    hint = near and tr("Did you mean {countries}?").format(countries=near) + " "
    raise tr(
        "No country in the UN's data has the name or code {name!r}. {hint}They are listed in "
        'datasets.load("countries"); regions are not among them.'
    ).error(name=name, hint=hint)


def lookalikes(country: Country) -> list[Country]:
    """The other countries for which this one is often mistaken.

    >>> [other.english for other in lookalikes(find("Niger"))]
    ['Nigeria']
    """
    groups = [group for group in _LOOKALIKES if country.code in group]
    return [find(code) for group in groups for code in group if code != country.code]


def _words(name: str) -> tuple[str, ...]:
    # Initials are joined, so that U.S. reads as US.
    plain = re.sub(r"\b(\w)\.", r"\1", language.plain(name))
    found = re.findall(r"[^\W_\N{MODIFIER LETTER APOSTROPHE}]+", plain)
    return tuple(_ABBREVIATIONS.get(word, word) for word in found if word not in _SMALL_WORDS)


@cache
def _index() -> tuple[dict[str, Country], dict[tuple[str, ...], Country]]:
    by_code: dict[str, Country] = {}
    by_name: dict[tuple[str, ...], Country] = {}
    for row in datasets.load("countries").fillna("").itertuples():
        codes = row.codes.split()
        country = Country(row.country, row.english, row.french, codes[1])
        names = [row.country, row.english, row.french, *filter(None, row.other_names.split("|"))]
        by_code |= dict.fromkeys(codes, country)
        by_name |= dict.fromkeys(map(_words, names), country)
    return by_code, by_name


def _suggestions(words: tuple[str, ...]) -> list[Country]:
    """The countries spelt nearly so, or else named with these words, and their lookalikes."""
    by_code, by_name = _index()
    spelt = {" ".join(known): country for known, country in by_name.items()}
    for group, shared in _LOOKALIKES.items():
        spelt |= {" ".join(_words(each)): by_code[group[0]] for each in shared}
    text = " ".join(words)
    found = [spelt[near] for near in difflib.get_close_matches(text, spelt, n=3, cutoff=0.75)]
    if len(text) >= 4:
        found += [country for known, country in spelt.items() if f" {text}" in f" {known}"]
    best = list(dict.fromkeys(found))[:6]
    return list(dict.fromkeys([*best, *(other for each in best for other in lookalikes(each))]))
