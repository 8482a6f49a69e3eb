"""What every lesson must have. nbval compares their outputs; this file does the rest."""

import ast
import copy
import re
import subprocess
import sys

import nbformat
import pytest

import demolib
from demolib._paths import OLD_PATHS
from demolib.exercises import answer_key
from demolib.teaching import cache, course, running, solutions, units
from demolib.teaching.solutions import checked_ids, tagged
from support import LESSONS, ROOT, stored_key

pytestmark = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def code_cells(path):
    return [cell for cell in course.read(path).cells if cell.cell_type == "code"]


def nearly(value):
    """Allow for the last digits of a fit, which depend on the processor."""
    if isinstance(value, dict):
        return {name: nearly(item) for name, item in value.items()}
    if isinstance(value, list):
        return [nearly(item) for item in value]
    return pytest.approx(value, rel=1e-7) if isinstance(value, float) else value


def test_it_is_in_the_book(path):
    assert f"file: lessons/{path.stem}\n" in (ROOT / "_toc.yml").read_text()
    nbformat.validate(course.read(path))


def test_it_needs_only_earlier_lessons(path):
    order = [lesson.stem for lesson in course.lessons(ROOT)]
    assert set(course.about(path).needs) <= set(order[: order.index(path.stem)])


def test_its_opening_box_says_what_its_metadata_say(path):
    about, box = course.about(path), course.from_format_1(course.read(path).cells[0].source)
    assert course.read(path).metadata.demolib.format == answer_key.FORMAT
    assert box == {"minutes": about.minutes, "needs": about.needs} and 40 < len(about.blurb) < 200


def test_it_imports_from_todays_paths(path):
    for _, code in units.code(course.read(path)):
        for line in (n for n in ast.walk(ast.parse(code)) if isinstance(n, ast.ImportFrom)):
            names = {name.name for name in line.names} - set(demolib.__all__)
            assert not {line.module, *(f"{line.module}.{n}" for n in names)} & OLD_PATHS.keys()


def test_nbval_compares_every_cell_and_no_image_is_stored(path):
    for count, cell in enumerate(code_cells(path), start=1):
        assert cell.execution_count == count, "Run: python make.py refresh"
        assert "nbval" not in (cell.source + str(cell.metadata)).lower()
        for output in cell.outputs:
            assert set(output.get("data", ())) <= {"text/plain", "text/html"}
            assert not re.search(r"base64|np\.(float|int)64", str(output))


def test_figures_have_a_caption_and_alt_text_and_their_code_is_folded(path):
    figures = 0
    for cell in code_cells(path):
        for call in ast.walk(ast.parse(cell.source)):
            if isinstance(call, ast.Call) and ast.unparse(call.func) in ("show", "explore"):
                figures += 1
                named = {keyword.arg for keyword in call.keywords}
                assert named >= ({"alt"} if call.func.id == "show" else {"alt", "caption"})
        folded_in_lab = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert tagged(cell, "hide-input") == folded_in_lab
    assert 4 <= figures <= 8


def test_each_exercise_has_an_answer_cell_and_a_folded_solution(path):
    cells = course.read(path).cells
    parts = ("exercise", "answer", "solution")
    order = [part for cell in cells for part in parts if tagged(cell, part)]
    assert 4 <= len(order) / 3 <= 6 and order == [*parts] * (len(order) // 3)
    exercises, answers, worked = ([c for c in cells if tagged(c, part)] for part in parts)
    for number, (exercise, solution) in enumerate(zip(exercises, worked, strict=True), 1):
        assert exercise.source.startswith(f"### Exercise {number}. ")
        assert solution.cell_type == "markdown"
        assert solution.source.startswith(f"<details>\n<summary>Solution to exercise {number}<")
        assert solution.source.endswith("</details>")
    ids = [exercise_id for cell in answers for exercise_id in checked_ids(cell.source)]
    assert ids == list(stored_key(path.stem))
    assert all(exercise_id.startswith(f"{path.stem}-") for exercise_id in ids)


def test_run_all_shows_no_answer(path):
    for cell in code_cells(path):
        if tagged(cell, "answer"):
            printed = "".join(map(solutions.plain_text, cell.outputs)).splitlines()
            assert printed == [f"{i}: Not attempted yet." for i in checked_ids(cell.source)]


def test_the_key_and_the_solutions_outputs_are_not_stale(path):
    """The build's run serves, if there has been one."""
    lesson, results = course.read(path), cache.results(path, "draft")
    made = {name: entry | {"lesson": path.stem} for name, entry in results.key.items()}
    assert made == nearly(stored_key(path.stem))
    fresh = running.with_stored_outputs(copy.deepcopy(lesson), results)
    assert [cell.source for cell in fresh.cells] == [cell.source for cell in lesson.cells]


def test_the_solutions_pass_ruff(path):
    """ruff does not look inside Markdown cells, so hand it their code."""
    cells = course.read(path).cells
    code = ["from demolib.exercises.answer_key import key"]
    for cell in cells:
        if cell.cell_type == "code":
            code.append(cell.source)
        elif tagged(cell, "solution"):
            shown = solutions.code_blocks(cell.source)
            assert all(len(line) <= 80 for line in "\n".join(shown).splitlines())
            code += [*shown, solutions.key_code(cell.source)]
    command = [sys.executable, "-m", "ruff", "check", "--ignore=E501,F811"]
    done = subprocess.run(
        [*command, "--stdin-filename", path.with_suffix(".py")],
        input="\n".join(code) + "\n",
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
