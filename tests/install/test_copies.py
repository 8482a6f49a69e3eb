"""The folder that `demolib copy` makes, and what a teacher can do in it."""

import errno
import json
import re
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from demolib.teaching import cli, course, solutions
from support import BUILD, LESSONS, PROGRAMS, ROOT, add_exercise, run, share_downloads, stored_key


def test_copy_keeps_a_readers_work(tmp_path, capsys):
    cli.main(["copy", str(tmp_path)])
    mine, lost = tmp_path / "lessons/growth.ipynb", tmp_path / "lessons/rates.ipynb"
    mine.write_text("my work")
    lost.unlink()
    cli.main(["copy", str(tmp_path)])
    assert mine.read_text() == "my work"
    assert lost.read_bytes() == (ROOT / "lessons/rates.ipynb").read_bytes()
    assert "Wrote 1 files" in capsys.readouterr().out
    assert not list(tmp_path.rglob("__pycache__"))


def test_a_handout_loses_its_solutions_and_nothing_else(tmp_path):
    cli.main(["copy", str(tmp_path), "--no-solutions"])
    for lesson in LESSONS:
        handout = tmp_path / "lessons" / lesson.name
        cells = course.read(lesson).cells
        nbformat.validate(course.read(handout))
        assert course.read(handout).cells == [
            c for c in cells if not solutions.tagged(c, "solution")
        ]
        assert "<!-- key" not in handout.read_text(encoding="utf-8")
    cli.main(["copy", str(tmp_path), "--no-solutions"])  # Again: there is nothing to warn of.


def test_a_handout_over_a_full_copy_says_that_solutions_remain(tmp_path, capsys):
    cli.main(["copy", str(tmp_path)])
    with pytest.raises(SystemExit, match="1"):
        cli.main(["copy", str(tmp_path), "--no-solutions"])
    assert f"{len(LESSONS)} of the files that were kept still hold" in capsys.readouterr().err
    assert (tmp_path / "lessons" / LESSONS[0].name).read_bytes() == LESSONS[0].read_bytes()


@pytest.mark.slow
def test_a_teacher_adds_a_checked_exercise_and_builds_only_what_changed(tmp_path):
    cli.main(["copy", str(tmp_path), "--no-solutions", "--lessons", "sources-of-data"])
    share_downloads(tmp_path)
    toc, lessons = tmp_path / "_toc.yml", tmp_path / "lessons"
    assert course.lessons(tmp_path) == [lessons / "sources-of-data.ipynb"]
    # The test of the wheel builds the other pages, links to which give warnings here.
    build = [part for part in BUILD if part != "--warningiserror"]
    toc.write_text(
        "format: jb-book\nroot: book/index\nchapters:\n- file: lessons/sources-of-data\n"
    )
    assert run(*build, cwd=tmp_path).count(": ran in") == 1
    site = tmp_path / "_build/html"
    page = (site / "lessons/sources-of-data.html").read_text(encoding="utf-8")
    assert 'data-id="sources-of-data-' in page and "Solution to exercise" not in page

    # An exercise in one of our lessons, and a lesson of the teacher's own.
    own = new_notebook(
        cells=[new_markdown_cell("# Our town"), new_code_cell("from demolib import check")]
    )
    own.metadata["demolib"] = {"format": 2, "minutes": 20, "needs": [], "blurb": "Close to home."}
    course.save(lessons / "town.ipynb", course.written(own))
    add_exercise(lessons / "town.ipynb", "town-doubling")
    add_exercise(lessons / "sources-of-data.ipynb", "sources-of-data-mine")
    toc.write_text(toc.read_text() + "- file: lessons/town\n")
    package = {file: file.read_bytes() for file in ROOT.glob("demolib/exercises/keys/*")}
    assert run(PROGRAMS / "demolib", "refresh", cwd=lessons).count(": ran in") == 2
    assert package == {file: file.read_bytes() for file in ROOT.glob("demolib/exercises/keys/*")}
    assert "```text\n35.0\n```" in course.read(lessons / "town.ipynb").cells[-1].source
    code = "from demolib import check as c; c('town-doubling', 140); c('sources-of-data-mine', 35)"
    said = run(sys.executable, "-c", f"{code}; c('growth-yaounde', 7.7)", cwd=lessons)
    assert re.findall(": (.*)", said) == ["Not yet. Divide.", "Right.", "Right."]

    assert ": ran in" not in run(*build, cwd=tmp_path)
    assert 'data-id="town-doubling"' in (site / "lessons/town.html").read_text(encoding="utf-8")
    assert "Close to home." in (site / "book/index.html").read_text(encoding="utf-8")
    assert "Our town" in (site / "search.html").read_text(encoding="utf-8"), "the menu"
    (for_the_browser,) = site.glob("lite/python/*/demolib-*.whl")
    keys = zipfile.Path(for_the_browser, "demolib/exercises/keys/")
    both = json.loads((keys / "sources-of-data.json").read_bytes())["exercises"]
    assert (keys / "town.json").exists()
    assert set(both) == {*stored_key("sources-of-data"), "sources-of-data-mine"}


@pytest.mark.parametrize(
    ("exercise", "change", "message"),
    [
        ("town-a", ('key(\\"town-a', 'key(\\"town-b'), "no solution calls key('town-a'"),
        ("growth-yaounde", ("", ""), "the lesson growth already has the id"),
        ("town-a", ("70 / 2", "70 / 0"), "ZeroDivisionError"),
        ("town-a", ('"cells"', "cells"), "cannot be read as a notebook"),
    ],
)
def test_refresh_names_a_fault_and_changes_nothing(
    tmp_path, monkeypatch, capsys, exercise, change, message
):
    path = tmp_path / "lessons/town.ipynb"
    course.save(
        path, course.written(new_notebook(cells=[new_code_cell("from demolib import check")]))
    )
    add_exercise(path, exercise)
    path.write_text(before := path.read_text().replace(*change))
    (tmp_path / "_toc.yml").write_text("root: lessons/town")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="1"):
        cli.main(["refresh"])
    assert message in capsys.readouterr().err
    assert path.read_text() == before and list(path.parent.iterdir()) == [path]


def test_refresh_outside_a_course_says_where_to_go(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="1"):
        cli.main(["refresh"])
    assert "the one that holds _toc.yml" in capsys.readouterr().err


def test_a_copy_holds_whatever_its_pages_cite(tmp_path):
    cli.main(["copy", str(tmp_path)])
    cited = set()
    for page in [*tmp_path.rglob("*.md"), *tmp_path.rglob("*.ipynb")]:
        text = re.sub(
            r"`\[.*?\)`|```markdown[^`]*", "", page.read_text(encoding="utf-8")
        )  # examples of links
        cited |= {
            page.parent / link for link in re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))[#)]", text)
        }
        if page.parent.name in ("book", "lessons") or page.name == "LICENSE.md":
            files = re.findall(r"`(?:python )?([\w./-]+\.(?:md|py|yml|toml)|\S+GPL\S+txt)\b", text)
            cited |= {tmp_path / name for name in files}
    assert {
        tmp_path / name for name in ("make.py", "docs/publishing.md", "licences/GPL-2.txt")
    } <= cited
    assert [path for path in cited if not path.exists()] == []


@pytest.mark.parametrize(
    ("fault", "status", "said"),
    [
        (KeyboardInterrupt(), "130", "Run the command again"),
        (OSError(errno.ENOSPC, "Full"), "1", "Full"),
    ],
)
def test_an_interrupted_copy_leaves_no_half_file_and_can_be_finished(
    tmp_path, monkeypatch, capsys, fault, status, said
):
    def stop_half_way(path, data, write=Path.write_bytes):
        if "rates" in path.name:
            write(path, data[:100])
            raise fault
        return write(path, data)

    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=status):
        patch.setattr(Path, "write_bytes", stop_half_way)
        cli.main(["copy", str(tmp_path)])
    assert said in capsys.readouterr().err and not list(tmp_path.glob("lessons/*rates*"))
    cli.main(["copy", str(tmp_path)])
    assert all((tmp_path / "lessons" / p.name).read_bytes() == p.read_bytes() for p in LESSONS)


def test_a_notebook_that_an_older_copy_cut_short_is_named_and_kept(tmp_path, capsys):
    course.save(tmp_path / "lessons/rates.ipynb", (ROOT / "lessons/rates.ipynb").read_bytes()[:500])
    cli.main(["copy", str(tmp_path)])
    assert "rates.ipynb is cut short" in capsys.readouterr().out
    assert (tmp_path / "lessons/rates.ipynb").stat().st_size == 500


@pytest.mark.parametrize(
    ("path", "windows", "typed"),
    [
        (r"C:\Users\Awa\cours", True, r"C:\Users\Awa\cours"),
        (r"C:\Mes cours\l'an 1", True, '"C:\\Mes cours\\l\'an 1"'),
        ("R&D", True, '"R&D"'),
        ("my course", False, "'my course'"),
    ],
)
def test_a_path_is_quoted_for_the_readers_terminal(path, windows, typed):
    assert cli.quoted(path, windows) == typed


def test_copy_onto_a_file_says_what_to_do(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(SystemExit, match="1"):
        cli.main(["copy", str(tmp_path / "notes")])
    assert "Choose a folder" in capsys.readouterr().err
    assert (tmp_path / "notes").read_text() == "mine"
