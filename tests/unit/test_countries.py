import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demolib import datasets
from demolib.data import countries

ROWS = list(datasets.load("countries").fillna("").itertuples())
SHARED = {"Congo"}


def names(row):
    listed = [row.country, row.english, row.french, *row.other_names.split("|")]
    return [name for name in listed if name and name not in SHARED]


def test_the_list_is_that_of_the_un_data():
    places = datasets.load("wpp_population").query("not region").country
    assert sorted(row.country for row in ROWS) == sorted(set(places))


def test_every_name_and_code_finds_its_own_country():
    for row in ROWS:
        codes = row.codes.split()
        for name in [*names(row), *codes, int(codes[2])]:
            assert countries.find(name).key == row.country, name


@given(st.sampled_from(ROWS), st.data())
def test_case_accents_and_spacing_do_not_matter(row, data):
    name = data.draw(st.sampled_from([*names(row), *row.codes.split()]))
    name = data.draw(st.sampled_from([str.lower, str.upper, str.title]))(name)
    split = unicodedata.normalize("NFD", name)
    name = data.draw(st.sampled_from([name, split, split.encode("ascii", "ignore").decode()]))
    name = name.replace("-", " ").replace("'", "\N{RIGHT SINGLE QUOTATION MARK}")
    assert countries.find(f" {name}\N{NO-BREAK SPACE}").key == row.country


@pytest.mark.parametrize(
    ("code", "written"),
    {
        "NER": ["Niger", "le Niger", "Republic of the Niger", "NE", 562],
        "NGA": ["Nigéria", "Federal Republic of Nigeria", "ng", "566"],
        "COD": ["RDC", "Congo-Kinshasa", "republique democratique du congo", "Congo, Dem. Rep."],
        "COG": ["Congo Brazzaville", "République du Congo", "Congo, Rep.", "CG"],
        "GIN": ["Guinée", "Guinea", "Guinée-Conakry"],
        "GNB": ["Guinea Bissau", "guinee-bissau"],
        "GNQ": ["Guinée équatoriale", "Equatorial Guinea"],
        "PNG": ["Papouasie-Nouvelle-Guinée"],
        "KOR": ["Republic of Korea", "Corée du Sud", "République de Corée"],
        "PRK": ["North Korea", "République populaire démocratique de Corée"],
        "NAM": ["NA", "Namibie"],
        "AND": ["and", "Andorre"],
        "DEU": ["de", "Allemagne"],
        "AFG": [4, "4", "004"],
        "USA": ["U.S.A.", "États-Unis d’Amérique", "the United States"],
        "LCA": ["St. Lucia", "Ste-Lucie"],
        "GUF": ["Guyane"],
        "MUS": ["Île Maurice"],
    }.items(),
)
def test_names_as_people_write_them(code, written):
    assert [countries.find(name).code for name in written] == [code] * len(written)


@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("Congo", ["COD", "COG"]),
        ("le congo", ["COD", "COG"]),
        ("Kongo", ["COD", "COG"]),
        ("Korea", ["KOR", "PRK"]),
        ("COREE", ["KOR", "PRK"]),
        ("Saint-Martin", ["MAF", "SXM"]),
        ("Îles Vierges", ["VGB", "VIR"]),
        ("Nigera", ["NER", "NGA"]),
        ("Guinee Bisau", ["GNB", "GIN"]),
        ("New Guinea", ["PNG"]),
        ("Madagaskar", ["MDG"]),
        ("Alemagne", ["DEU"]),
        ("United", ["GBR", "USA", "ARE"]),
    ],
)
def test_a_doubtful_name_is_refused_with_suggestions(name, offered):
    with pytest.raises(ValueError, match="could mean|Did you mean") as error:
        countries.find(name)
    assert all(f"({code})" in str(error.value) for code in offered)


@pytest.mark.parametrize("name", ["World", "Antarctica", "the", "?", "ZZ", 999, -4, "x" * 5000])
def test_an_unknown_name_points_to_the_list(name):
    with pytest.raises(ValueError, match=r'datasets.load\("countries"\)'):
        countries.find(name)


@pytest.mark.parametrize("name", ["", "  ", None, ..., True, 4.5, ["Mali", "Niger"]])
def test_what_is_not_a_name_gets_an_example(name):
    with pytest.raises(ValueError, match="Give one name or ISO code"):
        countries.find(name)
