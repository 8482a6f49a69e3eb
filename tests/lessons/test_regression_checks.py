"""The checks on the lessons can fail: change a lesson, and see that they notice."""

import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import demolib
from coursebook import cache, running
from demolib.exercises import answer_key
from demolib.figures import mode
from support import ROOT


def changed_lesson(folder, old, new):
    lesson = running.read(ROOT / "lessons/life-table.ipynb")
    (cell,) = (cell for cell in lesson.cells if old in cell.source)
    cell.source = cell.source.replace(old, new)
    nbformat.write(lesson, folder / "life-table.ipynb")
    return folder / "life-table.ipynb"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("gap = (france.ex", "gap = (0.01 + france.ex"),
        ("linear.plot(mx,", "linear.plot(mx.mask(mx.index == 70, 1.01 * mx),"),
        ("changed.lx,", "changed.lx + 50 * (multiply_by == 3),"),
    ],
    ids=["a number", "one point of a curve", "one frame of a slider"],
)
def test_nbval_fails_in_the_one_cell_that_moved(tmp_path, old, new):
    path = changed_lesson(tmp_path, old, new)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", path]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "Cell outputs differ" in done.stdout
    assert " 1 failed, " in done.stdout


def test_a_changed_solution_makes_the_key_stale(tmp_path):
    path = changed_lesson(tmp_path, "threshold = 1000 / 74.47", "threshold = 1000 / 70")
    fresh = running.run(path, mode.TEST).key
    assert [i for i in fresh if fresh[i] != answer_key.stored()[i]] == ["life-table-threshold"]


def notebook(path, *cells):
    nbformat.write(new_notebook(cells=list(cells)), path)
    return path


def test_a_solution_leaves_nothing_behind(tmp_path):
    solution = new_markdown_cell("```python\nx = y = 2\n```", metadata={"tags": ["solution"]})
    after = new_code_cell("print(x, 'y' in globals())")
    path = notebook(tmp_path / "a.ipynb", new_code_cell("x = 1"), solution, after)
    assert running.run(path, mode.TEST).outputs[-1][0].text == "1 False\n"


@pytest.mark.parametrize("code", ["1 / 0", "import warnings; warnings.warn('careful')"])
def test_an_error_or_a_warning_stops_the_build(tmp_path, code):
    with pytest.raises(running.LessonError, match="a.ipynb (failed|printed a warning)"):
        cache.fill([notebook(tmp_path / "a.ipynb", new_code_cell(code))], tmp_path)


def test_the_cache_follows_code_and_data_but_not_prose(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    (tmp_path / "reading").mkdir()
    monkeypatch.setattr(demolib, "__file__", str(tmp_path / "__init__.py"))

    def fingerprint(prose="Text", code="1"):
        cells = new_markdown_cell(prose), new_code_cell(code)
        return cache.fingerprint(notebook(tmp_path / "a.ipynb", *cells))

    seen = [fingerprint(), fingerprint(code="2")]
    assert fingerprint(prose="Other text") == seen[0]
    for file in ("growth.py", "reading/ages.py", "data/births.csv"):
        (tmp_path / file).write_text("changed")
        seen.append(fingerprint())
    assert len(set(seen)) == 5
