"""Each gate fails when it should, on a course of one small lesson with invented numbers."""

import shutil

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from pseudo import write_catalogue

from demolib.core import language
from demolib.teaching import catalogues, cli, course, editions, gates, running
from support import ROOT

pytestmark = pytest.mark.slow

PROSE = "Of 1 250 girls, $q = 0.25$ die: see [rates](rates.ipynb) and `deaths`."
CODE = """\
import pandas as pd
from demolib import canvas, show, table

deaths = pd.Series({"Low risk": 1.5, "Very high risk": 4.5})  # invented
print(f"From {deaths.min()} to {deaths.max()}")
table(deaths.sort_index(), 1)
canvas("Group", "Deaths").plot(deaths.sort_index().to_numpy())
show("Deaths rise.", alt="A line.")"""


@pytest.fixture
def small(tmp_path, monkeypatch):
    monkeypatch.setenv(language.SETTING, str(tmp_path / "translations"))
    monkeypatch.chdir(tmp_path)
    cells = [new_markdown_cell(f"# Small\n\n{PROSE}", id="a"), new_code_cell(CODE, id="b")]
    course.save(tmp_path / "lessons/small.ipynb", course.written(new_notebook(cells=cells)))
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: lessons/small\n")
    shutil.copy(ROOT / "_config.yml", tmp_path)
    catalogues.update("fr", "small", [])
    for name, wanted in editions.Edition(tmp_path, "fr").wanted.items():
        write_catalogue("fr", name, wanted)
    return tmp_path


def translate(english, french, name="small", comment=None):
    catalogue = catalogues.load("fr", name)
    (entry,) = (entry for entry in catalogue if entry.id and entry.id.startswith(english))
    entry.string, entry.user_comments = french, [comment] if comment else []
    catalogues.save("fr", name, catalogue)


def write(root):
    editions.Edition(root, "fr").write(root / "fr")
    return course.read(root / "fr/lessons/small.ipynb")


def test_a_faithful_translation_passes_and_sets_its_language_first(small):
    french = "Voir `deaths` et les [taux](rates.ipynb) : $q = 0{,}25$ des 1\u202f250 filles."
    translate("Of 1 250", french)
    translate("From {", 'De "{deaths.min()}" à {deaths.max()}\\')
    first, text, code = write(small).cells
    assert first.source.endswith('set_language("fr")') and text.source.endswith(french)
    assert code.outputs[0].text == 'De "1.5" à 4.5\\\n'
    assert "1,5" in code.outputs[1].data["text/plain"]


@pytest.mark.parametrize(
    ("english", "french", "fault"),
    [
        ("Deaths rise", "", r"missing: \[b\] 'Deaths rise.'"),
        ("From {", "De {deaths.min()} à {deaths.mean()}", "code of cell b differs"),
        ("From {", "De {deaths.max()} à {deaths.min()}", "code of cell b differs"),
        ("From {", "De {deaths.min():.0f} à {deaths.max()}", "code of cell b differs"),
        ("From {", "De {deaths.min() à", "code of cell b cannot be read"),
        ("Of 1", PROSE.replace("1 250", "1 520"), "lacks the number 1250"),
        ("Of 1", PROSE + " En 1982.", "adds the number 1982"),
        ("Of 1", PROSE.replace("0.25", "0{,}52"), r"lacks the formula \$q=0.25\$"),
        ("Of 1", PROSE.replace("rates.ipynb", "taux.ipynb"), "lacks the link rates.ipynb"),
        ("Of 1", PROSE.replace("`deaths`", "`décès`"), "lacks the code `deaths`"),
        ("Of 1", PROSE + "<script>", "adds the tag <script>"),
    ],
)
def test_the_first_three_gates_stop_before_anything_is_written(small, english, french, fault):
    translate(english, french)
    with pytest.raises(course.CourseError, match=f"small.po: .*{fault}"):
        write(small)
    assert not (small / "fr").exists()


def test_a_listed_exception_lets_that_one_difference_through(small):
    translate("Of 1", PROSE + " En 1982.", comment="differs: 1982")
    assert list(editions.Edition(small, "fr").faults()) == []
    translate("Of 1", PROSE + " En 1982 et 1983.", comment="differs: 1982")
    (fault,) = editions.Edition(small, "fr").faults()
    assert "adds the number 1983" in fault


def test_a_message_must_keep_its_fields_and_a_shown_name_needs_a_word(small):
    translate("Not yet. {reason}", "Pas encore. {raison}", name="interface")
    lesson = small / "lessons/small.ipynb"
    lesson.write_text(lesson.read_text().replace("deaths.sort_index(), 1", "dict(births=1)"))
    faults = "\n".join(editions.Edition(small, "fr").faults())
    assert "interface.po: lacks the field {reason" in faults
    assert "words.po: missing: 'births'" in faults


def test_an_edit_to_the_english_is_stale_until_a_translator_has_seen_it(small, capsys):
    lesson = small / "lessons/small.ipynb"
    translate("Deaths rise", "Les décès augmentent.")
    lesson.write_text(lesson.read_text().replace("Deaths rise.", "Deaths rise fast."))
    with pytest.raises(course.CourseError, match=r"English has changed: \[b\] 'Deaths rise.'"):
        write(small)
    cli.main(["translate", "fr"])
    assert "stale: [b] 'Deaths rise fast.'" in capsys.readouterr().out
    with pytest.raises(course.CourseError, match="stale"):
        write(small)
    catalogue = catalogues.file("fr", "small")
    assert "Les décès augmentent." in catalogue.read_text(encoding="utf-8")
    catalogue.write_bytes(catalogue.read_bytes().replace(b"#, fuzzy\n", b""))
    assert "Les décès augmentent." in write(small).cells[2].source


def test_an_update_throws_no_translation_away(small):
    lesson = small / "lessons/small.ipynb"
    translate("invented", "chiffres inventés")
    lesson.write_text(lesson.read_text().replace("  # invented", ""))
    for _ in range(2):
        cli.main(["translate", "fr"])
    assert "chiffres inventés" in catalogues.file("fr", "small").read_text(encoding="utf-8")
    write(small)


def test_the_fourth_gate_sees_labels_that_sort_the_data_another_way(small):
    translate("Low risk", "Risque faible")
    translate("Very high risk", "Risque considérable")
    with pytest.raises(course.CourseError, match="(?s)outputs differ.*4,5.*differ.*Panel 1"):
        write(small)


def test_the_fourth_gate_sees_a_key():
    ours, theirs = (running.Results([], {"small-q": {"value": q}}, []) for q in (0.25, 0.26))
    assert list(gates.same_run(ours, theirs)) == ["the key of small-q differs"]


def test_the_second_gate_sees_a_name_or_a_number_that_has_changed():
    def faults(code):
        books = [new_notebook(cells=[new_code_cell(source, id="b")]) for source in (CODE, code)]
        return list(gates.same_code(*books, ()))

    assert not faults(CODE.replace("Deaths rise.", "Les décès augmentent."))
    assert faults(CODE.replace("4.5", "4.6")) and faults(CODE.replace("table(", "print("))


def test_a_language_is_added_by_one_command(small, capsys):
    cli.main(["translate", "pt", "small"])
    assert "small.po: missing: [a] 'Small'" in capsys.readouterr().out
    assert {file.stem for file in small.glob("translations/pt/*")} == {
        "small",
        "words",
        "interface",
    }
    with pytest.raises(SystemExit, match="1"):
        cli.main(["translate", "../french"])
    assert "Give a code such as fr" in capsys.readouterr().err
