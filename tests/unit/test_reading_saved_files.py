"""A file as people save it gives the same table as a clean one. The numbers are invented."""

import datetime
import gzip
import io
import math
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from support.reading import AGES, MEN, WOMEN, assert_expected, notes, typed
from support.reading import read as read

FRENCH = ("Âge", "Hommes", "Femmes")
FRENCH_AGES = ["moins de 1 an", "1 à 4 ans", "5 à 9 ans", "10 à 14 ans", "15 à 64 ans", "65 et +"]


def french(number, space=" "):
    return f"{number:,}".translate(str.maketrans({",": space, ".": ","}))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(read, encoding, end):
    text = typed(";", FRENCH_AGES, FRENCH, lambda n: french(n, "\xa0"))
    assert_expected(read(text.replace("\n", end).encode(encoding)))


@pytest.mark.parametrize("separator", [";", "\t", "|", " ; ", "   ", "\t\t", "\xa0\xa0 "])
@pytest.mark.parametrize("space", ["", " ", "\xa0", "\u202f", "\u2009", "'", "."])
def test_separators_and_thousands(read, separator, space):
    assert_expected(read(typed(separator, FRENCH_AGES, FRENCH, lambda n: french(n, space))))


@pytest.mark.parametrize(
    "text",
    [
        typed(" "),
        typed(", "),
        typed(number=lambda n: f'"{n:,}"'),
        typed(number=lambda n: f'"{french(n)}"'),
        typed(number=lambda n: f"{n:.8e}"),
        typed("\t").replace("0\t1250", "0\t\t1250"),
        "sep=;\n" + typed(";"),
        "Population by age, 2020\n\n" + typed(),
        "Population par âge;;\n;;\n" + typed(";", header=("", "Hommes", "Femmes")),
        "Population par âge\n" + typed("  ", header=("", "Hommes", "Femmes")),
        "Exported,2024\n" + typed(),
        "Source,INSEE\nRows,6\n\n" + typed(),
        ",Population,\n" + typed(),
        typed().replace("Women\n", "Women\nyears,persons,persons\n"),
        typed(header=("Age", "Sex", "")).replace("Sex,\n", "Sex,\n,Men,Women\n"),
        typed().replace("\n5-9", "\n\n,,\n   \n5-9"),
        typed().replace("\n5-9", "\nAge,Men,Women\n5-9"),
        "".join(f",,{line},\n" for line in typed(",,").splitlines()),
        typed() + "\nSource: census of 2020, tables 1, 2, 3\n(1) Provisional\n",
        typed() + "1,Provisional figures\nSource,2020\n",
        typed("  ") + "Source: census 2020\n1 Provisional figures\n",
        typed(header=("Groupe", "Hommes", "Femmes")),
        typed(header=("AGE GROUP", "MALE", "FEMALE")),
        typed(header=("tranche d’âge", "H", "F")),
        typed(header=("Âge révolu", "Nombre d'hommes", "Nombre de femmes")),
        typed(header=("Age", "Masculin", "Féminin")),
        typed(header=("age", "pop_m", "pop_f")),
        "\n".join([typed().splitlines()[0], *typed().splitlines()[:0:-1]]),
        pd.DataFrame({"Age": AGES, "Men": MEN, "Women": WOMEN}).to_csv(),
        pd.DataFrame([MEN, WOMEN], ["Men", "Women"], AGES).to_csv(index_label="Age"),
    ],
)
def test_layouts(read, text):
    assert_expected(read(text))


@pytest.mark.parametrize(
    "ages",
    [
        ["<1", "1–4", "5 – 9", "10—14", "15 to 64", "65 and over"],
        ["Moins d'un an", "De 1 à 4 ans", "05-09", "10-14 ans", "15-64", "65 ans ou plus"],
        ["Under 1", "1-4 years", "5-9 (1)", "10-14*", "15-64", "≥ 65"],
        ["Y_LT1", "Y1-4", "Y5-9", "Y10-14", "Y15-64", "Y_GE65"],
        ["Y_LT1", "Y1-4", "Y5-9", "Y10-14", "Y15-64", "Y_OPEN"],
        ["0", "1", "5", "10", "15", "65 ou +"],
        ["0-1", "1-4", "5-9", "10-14", "15-64", "plus de 64 ans"],
        ["0-1", "1-5", "5-10", "10-15", "15-65", "plus de 65 ans"],
        ["[0-1[", "[1-5[", "[5-10[", "[10-15[", "[15-65[", "65-"],
        ["0", "4-Jan", "9-May", "Oct-14", "15-64", "65+"],
        ["0", "01-avr", "05-sept", "oct.-14", "15-64", "65+"],
        ["0", "01/04/2024", "05/09/2024", "01/10/2014", "15-64", "65+"],
        ["0", "1/4/24", "5/9/24", "10/14/24", "15-64", "65+"],
        ["0", "2024-04-01 00:00:00", "2024-09-05", "2014-10-01", "15-64", "65+"],
        ["0", "45383", "45540", "41913", "15-64", "65+"],
    ],
    ids=lambda ages: ages[1],
)
def test_age_labels(read, ages):
    assert_expected(read(typed(";", ages)))


def test_the_reader_is_told_of_dates(read):
    table = read(typed(";", ["0", "01-avr", "05-sept", "10-14", "15-64", "65+"]))
    assert "'01-avr' as 1-4, '05-sept' as 5-9" in notes(table)


def test_missing_values_and_flags(read):
    cells = [".", ":", "..", ": c", "", "12 b", "13.5p", "14 (1)", "15¹", "16*"]
    table = read("age\tdeaths\n" + "".join(f"{n}\t{cell}\n" for n, cell in enumerate(cells)))
    assert table.deaths.isna().tolist() == [True] * 5 + [False] * 5
    assert table.deaths[5:].tolist() == [12, 13.5, 14, 15, 16]
    assert table.flag.tolist() == ["", "", "", "c", "", "b", "p", "1", "¹", "*"]
    assert "Missing values in deaths: 5 of 10" in notes(table)


def test_years_over_sexes_in_merged_cells(read):
    table = read("Âge;2019;;2020 (p);\n;H;F;H;F\n0-59;1;2;3;4\n60+;5;6;7;8\n")
    assert table.query("year == 2020 and sex == 'male'").value.tolist() == [3, 7]
    assert table.query("year == 2019 and sex == 'female'").value.tolist() == [2, 6]


def test_two_quantities_by_sex_make_two_columns(read):
    table = read(
        ",Décès,,Population,\nAge,Hommes,Femmes,Hommes,Femmes\n0-59,1,2,30,40\n60+,5,6,70,80"
    )
    men = table.query("sex == 'male'")
    assert (men.deaths.tolist(), men.population.tolist()) == ([1, 5], [30, 70])


def test_women_beside_births_are_a_count_and_not_a_sex(read):
    table = read("Age,Women,Births,N\n15-19,900,45,3\n20-24,800,160,4\n")
    assert list(table) == ["age", "n", "women", "births", "number"]


def test_the_end_of_a_group_is_not_taken_for_its_start(read):
    assert read("age_from,age_to,pop\n0,4,10\n5,9,20\n10,14,30\n").age.tolist() == [0, 5, 10]


def test_a_year_written_once_is_copied_down(read):
    table = read("Year,Age,Deaths\n2019,0-59,1\n,60+,2\n2020,0-59,3\n,60+,4\n")
    assert table.year.tolist() == [2019, 2019, 2020, 2020] and "copied down" in notes(table)


def test_one_place_in_two_spellings(read):
    table = read("Pays,Age,Pop\nMALI,0-14,1\nMali,15-59,2\nMali,60+,3\n")
    assert table.country.tolist() == ["Mali"] * 3 and "'MALI' is read as 'Mali'" in notes(table)


def test_codes_keep_their_zeros_and_namibia_is_not_missing(read):
    table = read("dep,geo,age,pop\n01,NA,0+,1\n02,NA,0+,2\n")
    assert (table.dep.tolist(), table.geo.tolist()) == (["01", "02"], ["NA", "NA"])


def test_survivors_and_person_years_in_a_header_of_capitals(read):
    table = read("AGE,LX,DX,LX\n0,1000,100,930\n1+,900,900,54000\n")
    assert (table.lx.tolist(), table.Lx.tolist()) == ([1000, 900], [930, 54000])


def test_our_own_result_is_read_back(read):
    assert_expected(read(read(typed()).to_csv(index=False)))


def test_archives(read):
    assert_expected(read(gzip.compress(typed().encode()), "table.csv.gz"))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("export.csv", typed())
    assert_expected(read(archive.getvalue(), "table.zip"))


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_with_dates_numbers_as_text_and_a_sheet_of_notes(read):
    dates = [datetime.date(2024, 4, 1), datetime.date(2024, 9, 5), datetime.date(2014, 10, 1)]
    rows = zip([None] * 6, [0, *dates, *AGES[4:]], MEN, map(french, WOMEN), strict=True)
    sheet = [["Population par sexe et âge"], [], [None, *FRENCH], *rows, [], ["Source : essai"]]
    assert_expected(read(workbook(Notes=[["Read me"]], Table=sheet), "table.xlsx"))


def test_a_number_in_a_workbook_is_never_ambiguous(read):
    content = workbook(Table=[["Age", "Pop"], ["0-59", 1.251], ["60+", 2.375]])
    assert read(content, "table.xlsx").population.tolist() == [1.251, 2.375]


def test_two_sheets_need_a_choice(read):
    content = workbook(
        **{year: [["Age", "Pop"], ["0+", int(year) + 1]] for year in ("2019", "2020")}
    )
    with pytest.raises(ValueError, match="Several sheets.*sheet='2019'"):
        read(content, "table.xlsx")
    with pytest.raises(ValueError, match=r"Choose sheet= from \['2019', '2020'\]"):
        read(content, "table.xlsx", sheet="2021")
    assert read(content, "table.xlsx", sheet="2020").population.tolist() == [2021]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    values=st.lists(st.integers(0, 10**9), min_size=2, max_size=8),
    decimals=st.integers(0, 4),
    marks=st.sampled_from([",.", ".,", " ,", " .", "_.", "_,"]),
    separator=st.sampled_from([";", "\t", "    "]),
)
def test_numbers_are_read_exactly_or_refused(read, values, decimals, marks, separator):
    numbers = [value / 10**decimals for value in values]
    local = str.maketrans({",": marks[0].strip("_"), ".": marks[1]})
    cells = [f"{number:,.{decimals}f}".translate(local) for number in numbers]
    text = f"Age{separator}Deaths\n" + "".join(f"{n}{separator}{c}\n" for n, c in enumerate(cells))
    try:
        table = read(text)
    except ValueError as error:
        assert "nothing in the file shows" in str(error)
        table = read(text, decimal=marks[1])
    assert table.deaths.tolist() == numbers


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data(), counts=st.lists(st.integers(0, 999), min_size=6, max_size=30))
def test_subtotals_in_any_order_are_never_counted(read, data, counts):
    last = len(counts) - 1
    rows = {str(age): count for age, count in enumerate(counts[:-1])} | {f"{last}+": counts[-1]}
    for start, end in data.draw(st.lists(st.tuples(*[st.integers(0, last)] * 2), max_size=6)):
        if start < end:
            rows[f"{start}-{end}" if end < last else f"{start}+"] = sum(counts[start : end + 1])
    lines = data.draw(st.permutations([f"{label},{count}\n" for label, count in rows.items()]))
    table = read("Age,Deaths\n" + "".join(lines))
    assert table.deaths.tolist() == counts and table.n.tolist() == [1] * last + [math.inf]
    assert len(read("Age,Deaths\n" + "".join(lines), aside=True)) == len(rows) - len(counts)
