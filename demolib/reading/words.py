"""What the words of a header or a label mean, in English and in French."""

import re
import unicodedata
from functools import lru_cache

from ..core import language

SEXES = ("female", "male", "total")

_SEX_WORDS = {
    "female": "females?|women|femmes?|feminins?|feminines?|filles?|girls?",
    "male": "males?|men|hommes?|masculins?|masculines?|garcons?|boys?",
    "total": "(?:les )?deux sexes|both sexes(?: combined)?|both|all sexes|tous sexes|"
    "sexes reunis|totale?s?|ensemble",
}
_SEX_LETTERS = {"f": "female", "w": "female", "m": "male", "h": "male", "t": "total"}
_FILLERS = re.compile(r"\b(?:nombre|number|of|de|des|du|d|en|in|sexe?|sexes)\b")
# A clause of a title is about the data if it has one of the first words, and none of the second.
_ABOUT_DATA = (
    r"\b(popul\w+|effectifs?|nombre|number|ages?|aged|agee?s|sexe?|tables?|deaths?|deces|mortal\w+|"
    r"life|vie|surviv\w+|rates?|taux|quotients?|exposures?|fertility|fecondite)\b"
)
_ABOUT_OTHERS = (
    r"\b(minist\w+|direction|departe?ment|institute?|office|agenc[ey]|bureau|commission|conseil|"
    r"council|secretariat|association|fonds|fund|onu|un women|enquete|survey)\b"
)

# A column's role, by its header with the spaces taken out. The first that fits is taken.
_ROLES = {
    "width": "agegrpspan|agespan|ageintervaln?|ageint|width|amplitude",
    "bookkeeping": "sortorder|index|varid|sexid|loctypeid|parentid|parentcode|midperiod|"
    "agegrpstart|agestart|sdmxcode|dataflow|lastupdate|structure(id|name)?|openinterval",
    "year": "years?|yr|annees?|an|time|timeperiod|periode?|calendaryear|anneecivile|date|"
    "referencedate.*|annee(de|du)(deces|recensement|reference)",
    "sex": "sexe?s?|gender|genre",
    "cohort": "cohorte?|generation|anneedenaissance|yearofbirth|birthyear|birthcohort",
    "remark": "(value|obs|conf)?(footnotes?|notes?|flags?|status|comments?|commentaires?)|"
    ".+flag|source(year)?|age(de)?(to|end|fin|max|upper)|(end|max|upper)age",
    "key": "loc(id|ation|ationcode|typename)|country.*|pays|geo(id)?|area|zone|region.*|reg|"
    "dep(artement)?|dept|province|district|commune|milieu|variant|scenario|recordtype|"
    "reliability|unit|freq|iso[23].*|code.*|.*code|id|territory|triangle",
}
_NAMES = {
    "obs_value": "value",
    "valeur": "value",
    "obs_flag": "flag",
    "pop": "population",  # table.pop is a method of pandas
    "deces": "deaths",
    "death": "deaths",
    "naissances": "births",
    "exposition": "exposure",
    "personnes_annees": "exposure",
    "person_years": "exposure",
    "pays": "country",
    "loc_id": "locid",
    "region_subregion_country_or_area": "location",
    "n": "number",  # n is the width of an age group
}


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower-case words with no accents and no punctuation.

    >>> fold("Groupe d'âges (1)"), fold("PopFemale2020")
    ('groupe d ages', 'pop female 2020')
    """
    text = re.sub(r"\(\d\)|[¹²³⁰-⁹]", "", text).replace("%", " percent ")
    plain = re.sub(
        r"(pop|population|deaths?|exposures?)(female|male|total)", r"\1 \2", language.plain(text)
    )
    plain = re.sub(r"(?<=[a-z])(?=\d{4}(?!\d))", " ", plain)
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", plain)))


def role(header: str) -> str | None:
    squashed = fold(header).replace(" ", "")
    return next((name for name, known in _ROLES.items() if re.fullmatch(known, squashed)), None)


def names_age(header: str) -> bool:
    found = re.search(r"\b(ages?|agegrp|agegroups?|agerev|aged?100|ardy)\b|^x$", fold(header))
    return bool(found) and role(header) is None


def names_index(label: str) -> bool:
    initials = re.fullmatch(r"(?!PLUS|OVER|MORE|OLD)[A-Z]{2,5}( ?\(.*\))?", label)
    named = r"\b(rates?|taux|ratio|rapport|index|indice|expectancy|esperance)\b"
    return bool(initials or re.search(named, fold(label)))


def names_rates(text: str) -> bool:
    """A total of rates is no sum, so it cannot show a misreading."""
    return bool(re.search(r"\b(rates?|taux|quotients?|asfr|(per|pour) (1|mille|thou))", fold(text)))


def is_title(text: str) -> bool:
    return bool(re.search(r"\b(by|par|selon)\b", fold(text))) or len(fold(text).split()) > 9


def column_name(header: str) -> str:
    """A name that can follow a dot. Only lx and Lx are told apart by their case.

    >>> column_name("Décès"), column_name("Number of person-years lived L(x,n)")
    ('deaths', 'Lx')
    """
    symbol = re.fullmatch(r"(?:.* |n)?([a-zA-Z]) ?\([xX](?:, ?[nN])?\)|n?([a-zA-Z])_?[xX]", header)
    if symbol and (letter := symbol[1] or symbol[2]).lower() in "mqpldtesa":
        if letter == "L" and "x" in header:
            return "Lx"
        return f"{letter.upper() if letter in 'tTS' else letter.lower()}x"
    name = fold(header).replace(" ", "_")
    return _NAMES.get(name, name)


def symbol(header: str) -> str | None:
    """A life table's symbol anywhere in a header.

    >>> symbol("Survivantes S(x) à l'âge x")
    'Sx'
    """
    found = re.search(r"\b[mqpldteLTS]\(x\)", header)
    return column_name(found[0]) if found else None


def sex_of(label: str) -> str | None:
    """The sex that a whole cell names."""
    word = fold(label.partition(":")[0])
    if word in ("t", "all", "tous", "persons", "btsx"):
        return "total"
    found = (sex for sex, known in _SEX_WORDS.items() if re.fullmatch(f"(sexe )?({known})", word))
    return _SEX_LETTERS.get(word) or next(found, None)


def split_sex(words: str, *, letters: bool) -> tuple[str | None, str]:
    """The one sex that folded ``words`` name, and the other words.

    >>> split_sex("nombre de deces femmes", letters=False)
    ('female', 'deces')
    """
    known = dict(_SEX_WORDS)
    if letters:
        for letter, sex in _SEX_LETTERS.items():
            known[sex] += f"|^{letter}|{letter}$"
    found = [sex for sex in SEXES if re.search(rf"\b({known[sex]})\b", words)]
    if len(found) == 2 and "total" in found:  # "Total, women"
        words = re.sub(rf"\b({known[found.pop()]})\b", "", words)
    if len(found) != 1:
        return None, words
    return found[0], without_fillers(re.sub(rf"\b({known[found[0]]})\b", "", words))


def without_fillers(words: str) -> str:
    return " ".join(_FILLERS.sub("", words).split())


def sex_in_title(title: list[str]) -> str | None:
    """The one sex that the title gives to the data, and not to their publisher or their survey."""
    clauses = [fold(part) for line in title for part in re.split(r" [-–—/|] |[:;,()]", line)]
    sexes = "|".join(_SEX_WORDS.values())
    words = " ".join(
        clause
        for clause in clauses
        if re.search(rf"{_ABOUT_DATA}|^(\w+ )?({sexes})\b(?! s\b)", clause)
        and not re.search(_ABOUT_OTHERS, clause)
    )
    words = re.sub(r"\b(per|pour|par) [\d ]*\w+", "", words)  # "per 100 women"
    found = [sex for sex in SEXES[:2] if re.search(rf"\b({_SEX_WORDS[sex]})\b", words)]
    if re.search(r"both sexes|deux sexes|life tables \w+ \w+ total", words):
        found.append("total")
    return found[0] if len(found) == 1 else None
