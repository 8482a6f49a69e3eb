"""The checks on the lessons can fail: change a lesson, and see that they notice."""

import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from demolib.exercises import answer_key
from demolib.figures import mode
from demolib.teaching import cache, course, running
from support import ROOT


def changed_lesson(folder, *changes):
    lesson = course.read(ROOT / "lessons/life-table.ipynb")
    for old, new in changes:
        (cell,) = (cell for cell in lesson.cells if old in cell.source)
        cell.source = cell.source.replace(old, new)
    nbformat.write(lesson, folder / "life-table.ipynb")
    return folder / "life-table.ipynb"


def test_nbval_fails_in_the_cells_that_moved_and_no_other(tmp_path):
    """A number, one point of a curve, and one frame of a slider."""
    path = changed_lesson(
        tmp_path,
        ("gap = (france.ex", "gap = (0.01 + france.ex"),
        ("linear.plot(mx,", "linear.plot(mx.mask(mx.index == 70, 1.01 * mx),"),
        ("changed.lx,", "changed.lx + 50 * (multiply_by == 3),"),
    )
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", path]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.count("Cell outputs differ") >= 3 and " 3 failed, " in done.stdout


def test_a_changed_solution_makes_the_key_stale(tmp_path):
    path = changed_lesson(tmp_path, ("threshold = 1000 / 74.47", "threshold = 1000 / 70"))
    fresh = running.run(path, mode.TEST).key
    assert [i for i in fresh if fresh[i] | {"lesson": "life-table"} != answer_key.find(i)] == [
        "life-table-threshold"
    ]


def notebook(path, *cells):
    course.save(path, course.written(new_notebook(cells=list(cells))))
    return path


def test_a_solution_leaves_nothing_behind(tmp_path):
    solution = new_markdown_cell("```python\nx = y = 2\n```", metadata={"tags": ["solution"]})
    after = new_code_cell("print(x, 'y' in globals())")
    path = notebook(tmp_path / "a.ipynb", new_code_cell("x = 1"), solution, after)
    assert running.run(path, mode.TEST).outputs[-1][0].text == "1 False\n"


@pytest.mark.parametrize(
    "code", ["1 / 0", "import warnings; warnings.warn('careful')", "import os; os._exit(3)"]
)
def test_an_error_or_a_warning_stops_the_build(tmp_path, code):
    with pytest.raises(course.CourseError, match="a.ipynb (failed|printed a warning)"):
        cache.fill([notebook(tmp_path / "lessons/a.ipynb", new_code_cell(code))])


def test_one_lesson_leaves_nothing_to_the_next(tmp_path):
    code = "import pandas as pd; print(hasattr(pd, 'mark')); pd.mark = 1"
    path = notebook(tmp_path / "a.ipynb", new_code_cell(code))
    assert [running.run(path, mode.TEST).outputs[0][0].text for _ in "12"] == ["False\n"] * 2


def test_a_lesson_runs_again_only_when_its_code_or_what_it_read_has_changed(tmp_path):
    code = (
        "import os, helper\n"
        "print(open('counts.csv').read(), helper.N, os.path.exists('other.csv'))\n"
        "try: open('later.csv').close()\n"
        "except OSError: pass"
    )

    def runs(prose="Text", more=""):
        cells = new_markdown_cell(prose), new_code_cell(code), new_code_cell(more)
        return cache.update(notebook(tmp_path / "lessons/a.ipynb", *cells))

    course.save(tmp_path / "lessons/counts.csv", "1")
    course.save(tmp_path / "lessons/helper.py", "N = 1")
    assert runs() and not runs() and not runs(prose="Other text")
    for name, read in [
        ("unread.csv", False),
        ("counts.csv", True),
        ("helper.py", True),
        ("later.csv", True),
    ]:
        course.save(tmp_path / "lessons" / name, "N = 22")
        assert runs() == read, name
    assert runs(more="1")


def test_a_lesson_depends_on_its_own_modules_and_data_alone():
    read = cache.results(ROOT / "lessons/life-table.ipynb", mode.DRAFT).read
    names = {Path(path).name for path in read}
    assert {"lifetable.py", "ax_rules.py", "denmark_mortality.csv.gz", "us_1977.toml"} <= names
    assert not {"laws.py", "henry.py", "halley.csv", "halley.toml", "data", "rates.json"} & names
