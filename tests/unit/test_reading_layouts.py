"""Layouts that can be misread: real files with their spot values, and a small case of each kind."""

import gzip
import io
import json
import sys
import tracemalloc
import zipfile

import openpyxl
import pandas as pd
import pytest
from openpyxl.styles import PatternFill

from demolib import life_table, read_table, save_table
from demolib.reading import files, peek
from support import ROOT
from support.reading import assert_expected, notes, typed
from support.reading import read as read

MORE = ROOT.parent / "shared/formats/more"
SAMPLES = (
    [pytest.param(s, id=s["file"]) for s in json.loads((MORE / "expected.json").read_bytes())]
    if MORE.exists()
    else [pytest.param(None, marks=pytest.mark.skip(reason="needs ../shared/formats"))]
)


def lines(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize("sample", SAMPLES)
def test_spot_values(sample):
    table = read_table(MORE / sample["file"], quiet=True, **sample["kwargs"])
    for spot in sample["spots"]:
        wanted = {key: spot[key] for key in ("age", "year", "sex") if spot[key] is not None}
        wanted |= spot.get("where", {})
        rows = table[(table[list(wanted)] == pd.Series(wanted)).all(axis="columns")]
        assert rows[spot.get("column", "value")].tolist() == [pytest.approx(spot["value"])]
    if sample["file"].startswith("nchs"):
        qx = table.set_index("age")[sample["spots"][0]["column"]]
        assert life_table(qx=qx, sex="female").ex[0] == pytest.approx(81.25, abs=0.01)
    if "qmort" in sample["file"] or "quotients" in sample["file"]:
        assert "reached during the year" in notes(table)


@pytest.mark.parametrize(
    ("labels", "ages"),
    [
        ("0-1 1-2 2-3 3-4 4+", [0, 1, 2, 3, 4]),
        ("0–1 1–2 2–3 3–4", [0, 1, 2, 3]),
        ("0-1 1-2 2-5 5-10 10+", [0, 1, 2, 5, 10]),
        ("60-61 61-62 62-63 63+", [60, 61, 62, 63]),
        ("0-1 2-3 4-5 6+", [0, 2, 4, 6]),
    ],
)
def test_ranges_of_exact_ages(read, labels, ages):
    table = read("Age,qx\n" + "".join(f"{label},0.01\n" for label in labels.split()))
    assert table.age.tolist() == ages and (table.age + table.n)[:-1].tolist() == ages[1:]


@pytest.mark.parametrize(
    "other",
    ["Age unknown", "Median age", "Mean age of mothers", "Âge médian (ans)", "Age non déclaré"],
)
@pytest.mark.parametrize("groups", ["0-4,5-9,10-14,15+", "Age 0,Age 5,Age 10,Age 15+"])
def test_ages_across_beside_a_header_that_says_age(read, groups, other):
    last = f"Region,{groups},{other} / North,600,610,620,630,15 / South,20,21,22,23,3"
    first = f"Region,{other},{groups} / North,15,600,610,620,630 / South,3,20,21,22,23"
    for text in (last, first):
        north = read(lines(text)).query("region == 'North'")
        assert north.set_index("age").value.to_dict() == {0: 600, 5: 610, 10: 620, 15: 630}


def test_numbers_across_are_not_ages_when_ages_run_down(read):
    table = read(lines("Age,0,1,2,3 / 15-19,9,3,1,0 / 20-24,4,5,3,1 / 25-29,2,3,5,3"))
    assert table.age.tolist() == [15, 20, 25]


@pytest.mark.parametrize("upper", ["Urbain;;;Rural;;", ";Urbain;;;Rural;", ";;Urbain;;;Rural"])
def test_a_heading_anywhere_over_its_columns(read, upper):
    sexes = "Hommes;Femmes;Total"
    table = read(lines(f"Âge;{upper} / ;{sexes};{sexes} / 0-4;10;20;30;1;2;3 / 5+;10;20;30;1;2;3"))
    assert table.query("age == 0")[["sex", "urbain", "rural"]].to_numpy().tolist() == [
        ["female", 20, 2],
        ["male", 10, 1],
        ["total", 30, 3],
    ]


@pytest.mark.parametrize("named", range(3))
@pytest.mark.parametrize("years", ["2010,,,,2020,,,", ",2010,,,,2020,,"])
def test_three_rows_of_header(read, years, named):
    rows = [years, "Urbain,,Rural,,Urbain,,Rural,", "H,F,H,F,H,F,H,F"]
    header = " / ".join(f"{'Âge' * (n == named)},{row}" for n, row in enumerate(rows))
    table = read(lines(f"{header} / 0-4,1,2,3,4,5,6,7,8 / 5+,1,2,3,4,5,6,7,8"))
    found = table.query("age == 5").set_index(["year", "sex"])
    assert found.urbain[2020, "male"] == 5 and found.rural[2010, "female"] == 4


def test_places_that_differ_only_by_case(read):
    table = read(
        lines("Location,LocID,Age,Pop / Europe,908,0-4,7 / Europe,908,5+,8")
        + lines("EUROPE,917,0-4,7 / EUROPE,917,5+,8")
    )
    assert table.query("location == 'Europe'").population.sum() == 15


@pytest.mark.parametrize(
    ("title", "sex"),
    [
        ("Ministère de la Femme et de la Famille / Population totale par âge", None),
        ("Commission des droits de l'homme - Population par âge", None),
        ("Organisation des femmes du Mali / Population par âge", None),
        ("Population by age (source: Men's Health Foundation)", None),
        ("Ministère de la Population et de la Femme", None),
        ("Femmes du Sénégal en 2013", "female"),
        ("National Survey of Women's Health / Household population", None),
        ("Ministère de la Femme / Population masculine, hommes par âge", "male"),
        ("Institut national de la statistique - Femmes par âge", "female"),
    ],
)
def test_the_sex_of_the_data_and_not_of_their_publisher(read, title, sex):
    table = read(lines(f"{title.replace(',', '')} / Âge,Effectif / 0-4,1 / 5+,2"))
    assert table.get("sex", [None])[0] == sex


@pytest.mark.parametrize(
    "unit", ["('000)", "(x 1000)", "×1 000", "(in 000s)", "’000", "(1,000)", "en millier"]
)
def test_thousands_in_a_title(read, unit):
    assert "not converted" in notes(read(f"Population {unit}\n{typed(';')}"))


@pytest.mark.parametrize(
    "text",
    [
        "Âge,Hommes,Femmes / Dakar,, / 0-4,1,2 / 5+,3,4 / Thiès,, / 0-4,5,6 / 5+,7,8",
        "Âge,Hommes,Femmes / Dakar,4,6 / 0-4,1,2 / 5+,3,4 / Thiès,12,14 / 0-4,5,6 / 5+,7,8",
        "Âge,Hommes,Femmes / Dakar / 0-4,1,2 / 5+,3,4 / Total,4,6 /  / Thiès / 0-4,5,6 / 5+,7,8",
        "Group,Âge,Hommes,Femmes / Dakar,,, / ,0-4,1,2 / ,5+,3,4 / Thiès,,, / ,0-4,5,6 / ,5+,7,8",
        "Group,Âge,Hommes,Femmes / Dakar,0-4,1,2 / ,5+,3,4 / Total Dakar,,4,6 / Thiès,0-4,5,6 / "
        ",5+,7,8 / Total Thiès,,12,14",
        "Group,Âge,Hommes,Femmes / Dakar,Total,4,6 / ,0-4,1,2 / ,5+,3,4 / Thiès,Total,12,14 / "
        ",0-4,5,6 / ,5+,7,8",
        "Âge,Hommes,Femmes / ,Dakar, / 0-4,1,2 / 5+,3,4 / ,Thiès, / 0-4,5,6 / 5+,7,8",
        "Group,Sexe,0-4,5-9,10+ / Dakar,H,1,3,0 / ,F,2,4,0 / Thiès,H,5,7,0 / ,F,6,8,0",
    ],
)
def test_groups_that_are_written_once(read, text):
    men = read(lines(text)).query("sex == 'male' and age < 10").set_index(["group", "age"]).value
    assert men.to_dict() == {("Dakar", 0): 1, ("Dakar", 5): 3, ("Thiès", 0): 5, ("Thiès", 5): 7}


@pytest.mark.parametrize(
    ("first", "second", "column", "values"),
    [("Hommes", "Femmes", "sex", ["female", "male"]), ("2020", "2010", "year", [2010, 2020])],
)
def test_headings_that_are_sexes_or_years(read, first, second, column, values):
    table = read(lines(f"Âge,Pop / {first}, / 0-4,1 / 5+,3 / {second}, / 0-4,5 / 5+,7"))
    assert table.query("age == 0")[column].tolist() == values
    assert table.population.tolist() == [5, 7, 1, 3]


def test_a_code_that_some_places_lack_is_not_copied_down(read):
    table = read(lines("ISO,Name,0-4,5-9,10+ / MLI,Mali,1,2,3 / ,Sahel,1,2,3 / NER,Niger,1,2,3"))
    assert set(table.query("name == 'Sahel'").iso) == {""}


def test_eurostat_with_countries_as_the_columns(read):
    text = "unit,sex,age,time\\geo\tBE \tFR \nNR,F,Y_LT1,2011\t180 \t1200 \nNR,F,Y1,2011\t20 \t99"
    assert read(text)[["age", "year", "be", "fr"]].iloc[1].tolist() == [1, 2011, 20, 99]


def test_codes_of_places_that_look_like_years(read):
    codes = range(1491, 1503)
    table = read(f"Age,{','.join(f'Ward {code}' for code in codes)}\n0+{',7' * len(codes)}")
    assert table.filter(like="ward").shape == (1, 12)


def test_many_rows_set_aside_are_an_error(read):
    text = lines("Age,Pop / 0-1,5 / 1-3,5 / 2-3,5 / 3-5,5 / 4-5,5 / 5-7,5 / 6-7,5 / 8+,5")
    with pytest.raises(ValueError, match="3 would be set aside"):
        read(text)
    assert len(read(text, aside=True)) == 3


@pytest.mark.parametrize(
    "text",
    [
        "Age,Pop / 0-4,10 / 5+,20 / Total,90",
        "Age,Men,Women,Total / 0-4,10,20,300 / 5+,10,20,300",
    ],
)
def test_totals_that_fail_are_an_error(read, text):
    with pytest.raises(ValueError, match="total says.*totals=False"):
        read(lines(text))
    assert "total says" in notes(read(lines(text), totals=False))


def test_a_total_of_rates_is_no_sum(read):
    for header in ("Âge,Taux", "Taux de fécondité / Âge,Urbain"):
        assert len(read(lines(f"{header} / 15-19,61 / 20-24,72 / 25-29,52 / Ensemble,131"))) == 3


def test_a_centred_heading_beside_one_that_has_none_below(read):
    sexes = "Hommes;Femmes;Total"
    text = f"Âge;Foyers;;Urbain;;;Rural; / ;;{sexes};{sexes} / 0+;9;10;20;30;1;2;3"
    men = read(lines(text)).query("sex == 'male'")
    assert men[["foyers", "urbain", "rural"]].iloc[0].tolist() == [9, 10, 1]


def test_one_misprint_is_left_for_the_reader_to_find(read):
    table = read(lines("Age,Men,Women / 0-4,10,10 / 5+,29,20 / Total,30,30"))
    assert "add up to 39" in notes(table)


def as_ods(rows):
    def cell(text):
        if text.replace(".", "").isdigit():
            return f'<table:table-cell office:value-type="float" office:value="{text}"/>'
        words = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string">{words}</table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheet = f'<table:table table:name="A">{body}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{sheet}</office:spreadsheet>")
    return file.getvalue()


def as_xls(rows):
    import xlwt

    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            sheet.write(r, c, float(text) if r and c else text)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("kind", [as_ods, as_xls])
def test_other_workbooks(read, kind, monkeypatch):
    content = kind([line.split(",") for line in typed().splitlines()])
    assert_expected(read(content))
    with pytest.raises(ValueError, match="damaged"):
        read(content[: len(content) // 3])
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ValueError, match="in the browser.*save it as CSV"):
        read(content)


@pytest.mark.parametrize("version", [114, 117, 118])
def test_a_stata_file_is_named(read, version):
    file = io.BytesIO()
    pd.DataFrame({"age": [0, 5], "pop": [1, 2]}).to_stata(file, version=version)
    with pytest.raises(ValueError, match="Stata"):
        read(file.getvalue())


def test_a_colour_in_the_last_column_adds_no_columns(tmp_path, capsys):
    book = openpyxl.Workbook()
    for row in (["Age", "Pop"], ["0-4", 1], ["5-9", 2], ["10+", 3]):
        book.active.append(row)
    book.active["XFD1"].fill = PatternFill("solid", fgColor="FFFF00")
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx").population.tolist() == [1, 2, 3]
    peek(tmp_path / "a.xlsx")
    assert capsys.readouterr().out.startswith("Age\tPop\n0-4\t1\n")


def test_ages_beyond_the_end_of_the_header(read):
    assert read(lines("Men,Women / 1,2,0-4 / 3,4,5+")).age.tolist() == [0, 5, 0, 5]


def test_a_gzip_that_is_too_large_is_refused_in_little_memory(read, monkeypatch):
    monkeypatch.setattr(files, "SIZE_LIMIT", 300_000_000)
    content = gzip.compress(bytes(20_000_000), 1) * 16
    tracemalloc.start()
    with pytest.raises(ValueError, match="which is the limit"):
        read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000_000


def test_a_large_gzip_is_read_whole(read, monkeypatch):
    monkeypatch.setattr(files, "_AT_ONCE", 20)
    assert_expected(read(gzip.compress(typed().encode())))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_peek_finds_the_encoding(tmp_path, capsys, encoding):
    (tmp_path / "a.csv").write_bytes("Âge;Décès\n0;5\n".encode(encoding))
    peek(tmp_path / "a.csv")
    assert capsys.readouterr().out == "Âge;Décès\n0;5\n"


@pytest.mark.parametrize("label", ["=1+1", "+1+1", "-1+1", "@SUM(1)", " =1+1"])
def test_a_saved_label_stays_text(tmp_path, label):
    table = pd.DataFrame({label: [label], "n": [-1.5]}, pd.Index([label], name="region"))
    sheet = openpyxl.load_workbook(save_table(table, tmp_path / "a.xlsx")).active
    assert [[cell.data_type for cell in row] for row in sheet] == [["s"] * 3, ["s", "s", "n"]]
    assert sheet["A2"].value == label
    text = save_table(table, tmp_path / "a.csv", decimal=",").read_text(encoding="utf-8-sig")
    assert text.splitlines() == [f"region;'{label};n", f"'{label};'{label};-1,5"]


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv"])
def test_saving_replaces_nothing_and_can_be_read_back(tmp_path, read, name):
    (tmp_path / name).write_text("mine")
    saved = save_table(read(typed()), tmp_path / name)
    assert saved.stem == "a-2" and (tmp_path / name).read_text() == "mine"
    assert_expected(read_table(saved))
