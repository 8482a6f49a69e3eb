"""Nothing is guessed or dropped in silence. The numbers are invented."""

import gzip
import math
import sys
import time

import pytest

from demolib import read_table
from demolib.reading import files
from support import run
from support.reading import notes, typed
from support.reading import read as read

CENSUS = "Âge;Effectif\n0-14;40\n15-59;50\n60+;8\ndont 75+;2\nNon déclaré;2\nEnsemble;100\n"


def test_totals_and_unknown_ages_are_told_every_time_and_can_be_had(read, capsys):
    for _ in range(2):
        assert read(CENSUS).effectif.tolist() == [40, 50, 8]
        printed = capsys.readouterr()
        assert "'Ensemble'" in printed.out and "aside=True" in printed.out and not printed.err
    aside = read(CENSUS, aside=True)
    assert dict(zip(aside.kind, aside.effectif, strict=True)) == {
        "total": 100,
        "unknown": 2,
        "summary": 2,
    }
    assert "Non déclaré" in notes(read(CENSUS, quiet=True)) and not capsys.readouterr().out


def test_a_clean_file_has_no_notes(read, capsys):
    assert not notes(read(typed())) and not capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("Age,Pop\n0-4,1\n10-14,2\n15+,3", "No row covers ages 5 to 9"),
        ("Age,Pop\n0,1\n1,1\n2,1\n4,1\n5,1\n6+,1", "No row covers age 3"),
        ("Age,Pop\n0-39,1\n40-79,2\n80-84,3", "'80-84', is not marked as open"),
        ("Age,Rate\n30-34,1\n35-39,2\n40-49,3", "'40-49', is not as wide"),
        ("Age,Pop\n0,1\n5,2\n10+,3", "0 stands for 0-4"),
        ("Age,Pop\n0-4,1\n,7\n5+,3", "1 with no age"),
        ("Age,Pop\n0-4,1\nAdults\n5+,3", "Skipped line 3"),
        ("Age,Pop\n0-4,-999\n5+,3", "Negative values"),
        ("En milliers\nAge,Pop\n0-4,1\n5+,3", "'En milliers'"),
        ("Âge;Taux pour 1 000\n15-19;1\n20-24;3", "'pour 1 000'"),
        ("Age;Pop\n0-4;1,250\n5+;1,25", "Read '1,250' as 1.25, because the file also has '1,25'"),
        (
            "Age;A;B\n" + "".join(f"{age};1,5;11,190\n" for age in range(9)),
            "Read '11,190' as 11.19",
        ),
        ("Age (months),Deaths\n0,5\n1,2", "ages are in 'months'"),
        ("Age,Pop\n14 ans ou moins,5\n15-64,9\n65+,1", "ages 0 to 14"),
        ("Age,Rate\n<20,1\n20-24,1\n25-29,1\n30-39,1\n40-49,1", "such as 15-19"),
        ("Age,Men,Women\n,2100,2050\n0-4,100,50\n5+,2000,2000", "2 with no age"),
        ("Sex,Age,Pop\nF,0+,1\nUnknown,0+,2", "1 for unknown sex"),
        ("Age,M,F,Ratio\n0-4,2,1,2\n5+,3,3,1", "ratio names no sex"),
    ],
)
def test_notes(read, text, told):
    assert told in notes(read(text))


def test_a_missing_row_does_not_widen_the_one_before(read):
    assert set(read("Age,Pop\n0,1\n1,1\n2,1\n4,1\n5,1\n6,1").n) == {1}


def test_a_group_is_kept_when_its_single_ages_are_incomplete(read):
    text = "Age,Pop\n0,1\n0-4,9\n5-6,4\n5,2\n6,..\n7,1\n8,1\n7-8,2\n9+,5"
    assert read(text).population.tolist() == [9, 4, 1, 1, 5]
    assert read(text, aside=True).kind.tolist() == ["part", "part", "part", "subtotal"]


def test_a_comment_does_not_hide_a_subtotal(read):
    table = read("Age,Pop,Origin\n0,1,count\n1,2,count\n0-1,3,sum\n2+,5,count\n")
    assert table.population.tolist() == [1, 2, 5]


def test_a_numbering_of_the_rows_does_not_hide_a_subtotal(read):
    table = read("ID,Age,Pop\n1,0,1\n2,1,2\n3,0-1,3\n4,2+,5\n")
    assert table.population.tolist() == [1, 2, 5]


def test_each_population_has_its_own_groups(read):
    table = read("Group,Age,Pop\nA,0,1\nA,1,2\nA,0-1,3\nA,2+,4\nB,0-1,5\nB,2+,6\n")
    assert table.n.tolist() == [1, 1, math.inf, 2, math.inf] and "select by group" in notes(table)


@pytest.mark.parametrize(
    ("text", "message", "options", "values"),
    [
        ("Age;Pop\n0-4;1,250\n5+;980", "Line 2.*'1,250'.*decimal=", {"decimal": "."}, [1250, 980]),
        ("Age;Pop\n0-4;1,250\n5+;980", "if it means 1.25", {"decimal": ","}, [1.25, 980]),
        ("Age,Pop\n0-4,980\n5+,1.000", "Line 3.*'1.000'.*decimal=", {"decimal": ","}, [980, 1000]),
        ("Sexe,Age,Pop\n1,0+,5\n2,0+,6", "sexes=", {"sexes": {1: "male", 2: "female"}}, [6, 5]),
        ("Sex,Age,Pop\nH,0+,5\nM,0+,6", "'M'.*sexes=", {"sexes": {"M": "female"}}, [6, 5]),
        ("Ward,Age,Pop\n1,0+,5\n2,0+,6", "Lines 2 and 3.*labels=", {"labels": ["Ward"]}, [5, 6]),
        ("Edad,Pop\n0,5\n1,6", "age='...'", {"age": "edad"}, [5, 6]),
        (
            "Pays,Age,Pop\nРоссия,0+,5".encode("cp1251"),
            "Line 2.*encoding=",
            {"encoding": "cp1251"},
            [5],
        ),
    ],
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(read, text, message, options, values):
    with pytest.raises(ValueError, match=message):
        read(text)
    assert read(text, **options).population.tolist() == values


def test_a_doubt_far_down_a_long_file_is_found(read):
    rows = "".join(f"{year};{age};7\n" for year in range(1900, 2000) for age in range(100))
    with pytest.raises(ValueError, match="Line 10002 has '1.250'"):
        read(f"Year;Age;Pop\n{rows}2000;0;1.250\n")
    assert read(f"Year;Age;Pop\n{rows}2000;0;1.250\n2000;1;0.5\n").population.iloc[-2] == 1.25


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("Age,Pop\n", "no table by age"),
        ("0-4,5\n5-9,6\n10+,7\n", "needs a header"),
        ("Age,Pop\n0-4,1,250\n5+,980", "Line 2 has a cell with no header"),
        ("Age,Pop\n" + "0,1\n" * 400 + "5+,1,250", "Line 402 has a cell with no header"),
        ("Age  Men  Women\n0-4  1  2\n5-9  3\n10+  5  6", "Line 3 has fewer cells"),
        ('Age,Pop\n0-4,1\n"5-9,2\n10+,3\n', "quotation mark opens on line 3"),
        ("Age,Pop\n0-4,1\n5-9,2O\n10+,3", "Line 3 has '2O'"),
        ("Age,Pop\n0-4,1\n5+,about 500 people", "Line 3 has 'about 500 people'"),
        ("Age,Pop\n0-4,12k\n5+,3k", "no table by age|'12k'"),
        ("Age,Pop,Deaths\n0-4,12k,1\n5+,3k,2", "Line 2 has '12k'"),
        ("Age,Pop\n0-4,1\n5+,inf", "Line 3 has an infinite"),
        ("Age;Pop\n0-4;1,5\n5-9;2,5\n10+;3.5", "Line 4 has '3.5'"),
        ("Age,Pop\nO-4,1\n5-9,2\n10+,3", "Line 2 has 'O-4' for an age"),
        ("Age,Pop\nInfants,1800\n1-9,2\n10+,3", "Line 2 has 'Infants' for an age"),
        ("Year,O-4,5-9,10-14,15-19,20+\n2020,1,2,3,4,5", "'O-4' in the header"),
        ("Age,Pop\n0-4,True\n5-9,2\n10+,3", "Line 2 has 'True'"),
        ("Age,Pop\n0-4,1\n5-9,2\n1O+,3", "Line 4 has '1O\\+' for an age"),
        ("Age,Pop\n0,1\n1,2\n999,3", "'999' for an age.*Unknown"),
        ("Age,Pop\n0-4,1\n7.5,2\n10+,3", "not its middle"),
        ("Age,Pop\n0-4,1\n3-Jul,2\n10+,3", "made a date"),
        ("Age,Pop\n0-4,1\n4-9,2\n10+,3", "overlap"),
        ("Age,Pop\n0,1\n<1,2\n1+,3", "overlap"),
        ("Age,Pop\n0+,1\nWomen\n0+,2", "Lines 2 and 4 are both"),
        ("Year,Age,M,F\n2019,0+,1,2\nYear,Age,F,M\n2020,0+,3,4", "Line 3.*second table"),
        ("Age,Pop,Age,Deaths\n0+,1,0+,2", "side by side"),
        ("Age,Pop,Pop\n0+,1,2", "Columns 2 and 3"),
        ("Year,Age,Pop\n2019,0-4,1\n19,5+,2", "Line 3 has '19' for the year"),
        ("Age,Pop\nTotal,5", "aside=True"),
        ("<!DOCTYPE html><title>Log in</title>", "log in"),
        (b"%PDF-1.7", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged, or has a password"),
        (
            CENSUS.replace(";50", ";5"),
            "add up to 55, unknown ages included, .* says 100",
        ),
        (b"PK\x03\x04 and no more", "damaged"),
        (gzip.compress(typed().encode() * 9, mtime=0)[:-30], "cut short"),
        ("Âge,Pop,Pays\n0+,5,".encode() + "Bénin".encode("cp1252"), "encoding="),
        ("Âge,Décès\n0+,5".encode("mac_roman"), "encoding="),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(read, text, message):
    with pytest.raises(ValueError, match=f"^table.csv: .*({message})"):
        read(text)


def test_a_wrong_name_gets_a_suggestion(tmp_path):
    (tmp_path / "census.csv").write_text(typed())
    with pytest.raises(FileNotFoundError, match="Did you mean 'census.csv'"):
        read_table(tmp_path / "Census.cvs")
    with pytest.raises(ValueError, match="is a folder"):
        read_table(tmp_path)


def test_a_file_past_the_limit_is_refused_at_once(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(files.SIZE_LIMIT + 1)
    start = time.process_time()
    with pytest.raises(ValueError, match="more than 2 GB"):
        read_table(tmp_path / "huge.csv")
    assert time.process_time() - start < 0.2
    (tmp_path / "huge.csv").unlink()


def test_the_limit_is_on_the_unpacked_size(read, monkeypatch):
    monkeypatch.setattr(files, "SIZE_LIMIT", 1000)
    large, small = gzip.compress(b"0" * 5000), gzip.compress(b"0")
    for content in (large, large + small):  # The second states only the size of its last part.
        with pytest.raises(ValueError, match="which is the limit"):
            read(content)


def test_a_csv_needs_no_other_package(tmp_path):
    (tmp_path / "a.csv").write_bytes(typed().replace("Age", "Âge").encode("cp1252"))
    code = (
        "import sys; sys.modules.update(openpyxl=None, charset_normalizer=None, matplotlib=None);"
        "import demolib; print(len(demolib.read_table('a.csv', quiet=True)))"
    )
    assert run(sys.executable, "-c", code, cwd=tmp_path).strip() == "12"
