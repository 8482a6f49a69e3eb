"""The last section of your-own-data, run on other files than its own."""

import re

import openpyxl
import pytest

from demolib.teaching import course
from support import ROOT

CELLS = [
    c.source for c in course.read(ROOT / "lessons/your-own-data.ipynb").cells if "outputs" in c
]
FIRST = next(at for at, code in enumerate(CELLS) if code.startswith("MY_FILE"))
LAST = next(at for at, code in enumerate(CELLS) if code.startswith("MY_RESULTS"))
AGES = ["0", "1-4", "5-14", "15-59", "60+"]


def table(header, *blocks):
    """A death rate of 0.02 at every age, so that life expectancy is 50."""
    return "\n".join([header, *(block.format(age) for block in blocks for age in AGES)])


def run(tmp_path, text, changes):
    (tmp_path / "mine.csv").write_bytes(text.encode("cp1252"))
    code = "\n".join([CELLS[0].replace("examples.write()", "folder"), *CELLS[FIRST : LAST + 1]])
    for name, value in (changes | {"MY_FILE": "folder / 'mine.csv'"}).items():
        code, count = re.subn(rf"^{name} = .*", f"{name} = {value}", code, flags=re.MULTILINE)
        assert count == 1
    exec(code, {"folder": tmp_path})


@pytest.mark.parametrize(
    ("text", "changes", "sheets"),
    [
        (
            table(
                "Faritra;Âge;Sexe;Isa;Maty", "=1+1;{};H;500;10", "=1+1;{};F;600;12", "B;{};H;9;1"
            ),
            {
                "CHOOSE": "{'faritra': '=1+1'}",
                "PEOPLE": "'isa'",
                "MORTALITY, KIND, PER": "'maty', 'deaths', 1",
            },
            ["population", "female", "male"],
        ),
        (
            table("Âge,Lahy,Vavy,Taux lahy,Taux vavy", "{},500,600,20,20"),
            {
                "PEOPLE": "{'male': 'lahy', 'female': 'vavy'}",
                "MORTALITY, KIND, PER": "{'male': 'taux_lahy', 'female': 'taux_vavy'}, 'mx', 1000",
            },
            ["population", "male", "female"],
        ),
        (
            table("Âge,Taux", "{},0.02"),
            {"PEOPLE": "None", "MORTALITY, KIND, PER": "'taux', 'mx', 1"},
            ["total"],
        ),
        (
            table("Âge,Hommes,Femmes", "{},500,600"),
            {"PEOPLE": "'value'", "MORTALITY, KIND, PER": "None, None, 1"},
            ["population"],
        ),
    ],
)
def test_a_student_s_file_goes_through_to_a_workbook(tmp_path, capsys, text, changes, sheets):
    run(tmp_path, text, changes)
    printed = capsys.readouterr().out
    assert openpyxl.load_workbook(tmp_path / "my_results.xlsx").sheetnames == sheets
    assert printed.count("life expectancy at 0 is 50.0") == len(set(sheets) - {"population"})
    assert ("No pyramid" in printed) == ("population" not in sheets)
    assert "5.000" not in printed


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({}, r"No column is population. Choose: \['isa'\]"),
        ({"PEOPLE": "'isa'"}, "An age appears twice"),
        ({"CHOOSE": "{'year': 1999}"}, "No row is left"),
    ],
)
def test_a_step_that_is_left_as_it_was_says_what_to_change(tmp_path, changes, told):
    with pytest.raises(ValueError, match=told):
        run(tmp_path, table("Année,Âge,Isa", "2010,{},5", "2020,{},6"), changes)
