"""demolib as people install it, away from the checkout."""

import sys
import zipfile
from pathlib import Path

import nbformat
import pytest

from coursebook import running, solutions
from demolib.teaching import cli
from support import LESSONS, ROOT, copy_of_checkout, fresh_environment, run

USES_THE_DATA_AND_THE_KEY = """
import demolib
print(demolib.__file__, len(demolib.datasets.load("france_1982")))
demolib.check("growth-yaounde", 7.7)
"""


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
        cells = running.read(lesson).cells
        nbformat.validate(running.read(handout))
        assert running.read(handout).cells == [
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


def test_a_handout_builds_with_its_answer_boxes_and_reruns_only_what_changed(tmp_path):
    cli.main(["copy", str(tmp_path), "--no-solutions"])
    toc = "format: jb-book\nroot: lessons/growth\nchapters:\n- file: lessons/rates\n"
    (tmp_path / "_toc.yml").write_text(toc)
    build = (Path(sys.executable).with_name("jupyter-book"), "build", ".", "-q")
    assert run(*build, cwd=tmp_path).count(": running") == 2
    page = (tmp_path / "_build/html/lessons/growth.html").read_text(encoding="utf-8")
    assert 'data-id="growth-yaounde"' in page and "Solution to exercise" not in page

    lesson = running.read(tmp_path / "lessons/rates.ipynb")
    lesson.cells.append(nbformat.v4.new_code_cell("print(6 * 7007)"))
    nbformat.write(lesson, tmp_path / "lessons/rates.ipynb")
    printed = run(*build, cwd=tmp_path)
    assert "rates: running" in printed and "growth: unchanged" in printed
    assert "42042" in (tmp_path / "_build/html/lessons/rates.html").read_text(encoding="utf-8")


def test_copy_onto_a_file_says_what_to_do(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(SystemExit, match="1"):
        cli.main(["copy", str(tmp_path / "notes")])
    assert "Choose a folder" in capsys.readouterr().err
    assert (tmp_path / "notes").read_text() == "mine"


def test_the_methods_load_no_notebook_library():
    code = "import sys, demolib; print({'matplotlib', 'IPython'} & set(sys.modules))"
    assert run(sys.executable, "-c", code).strip() == "set()"


@pytest.mark.install
def test_the_wheel_copies_runs_and_builds_the_course(tmp_path):
    run(
        sys.executable,
        "-m",
        "build",
        "--outdir",
        tmp_path,
        copy_of_checkout(tmp_path / "src"),
    )
    (wheel,) = tmp_path.glob("*.whl")
    programs = fresh_environment(tmp_path / "env")
    run(programs / "pip", "install", f"{wheel}[book]")
    run(programs / "demolib", "copy", "my course", cwd=tmp_path)

    course = tmp_path / "my course"
    config = course / "_config.yml"
    config.write_text(config.read_text().replace('url: ""', "url: https://github.com/a/b"))
    run(programs / "jupyter-book", "build", "my course", "--warningiserror", cwd=tmp_path)
    for lesson in LESSONS:
        page = (course / f"_build/html/lessons/{lesson.stem}.html").read_text(encoding="utf-8")
        assert '<figure class="plot' in page
        assert "https://mybinder.org/v2/gh/a/b/HEAD?urlpath=lab" in page
    (for_the_browser,) = course.glob("_build/html/lite/python/*/demolib-*.whl")
    packed = zipfile.ZipFile(for_the_browser).namelist()
    assert "demolib/keys/life-table.json" in packed
    assert not [name for name in packed if name.startswith("demolib/course/")]
    run(programs / "jupyter", "execute", "lessons/life-table.ipynb", cwd=course)


@pytest.mark.install
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_installing_from_git(tmp_path):
    programs = fresh_environment(tmp_path / "env")
    run(programs / "pip", "install", f"git+{ROOT.as_uri()}")
    printed = run(programs / "python", "-c", USES_THE_DATA_AND_THE_KEY, cwd=tmp_path)
    assert "site-packages" in printed and " 101\n" in printed and "Right." in printed
    run(programs / "demolib", "copy", "course", cwd=tmp_path)
    run(programs / "python", "-c", "import ipykernel, ipywidgets", cwd=tmp_path)
    assert (tmp_path / "course/lessons/life-table.ipynb").exists()
    assert (tmp_path / "course/book/_ext/coursebook/page.py").exists()
