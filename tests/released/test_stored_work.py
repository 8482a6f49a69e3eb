"""The notebooks and the folders of a release, taken from git, on today's package."""

import ast
import io
import json
import subprocess
import zipfile
from pathlib import Path

import pytest

from demolib.figures import mode
from demolib.teaching import course, running, units
from support import BUILD, PROGRAMS, ROOT, add_exercise, run, share_downloads

pytestmark = pytest.mark.slow

FORMAT_1 = "225284d"
RECORDS = sorted(Path(__file__).parent.glob("*.json"))
NOTEBOOKS = [
    (record.stem, page.removeprefix("_sources/"))
    for record in RECORDS
    for page in json.loads(record.read_text(encoding="utf-8"))["pages"]
    if page.startswith("_sources/")
]


def unpack(commit, folder, *paths):
    done = subprocess.run(
        ["git", "archive", "--format=zip", commit, *paths], cwd=ROOT, capture_output=True
    )
    if done.returncode:
        pytest.skip(f"needs the git history, for {commit}")
    zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder)


def apart_from_imports(path):
    """A notebook's statements, and the very objects that it imports, by name."""
    statements, imported = [], {}
    for _, source in units.code(course.read(path)):
        for node in ast.parse(source).body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                exec(ast.unparse(node), {}, imported)
            else:
                statements.append(ast.dump(node))
    return statements, {name: id(thing) for name, thing in imported.items()}


@pytest.mark.parametrize(("commit", "name"), NOTEBOOKS)
def test_a_released_notebook_runs_for_a_reader_with_its_solutions(tmp_path, commit, name):
    unpack(commit, tmp_path, name)
    old, new = (apart_from_imports(folder / name) for folder in (tmp_path, ROOT))
    # Code that is today's but for its imports is run by nbval, and needs only those to agree.
    assert old == new or running.run(tmp_path / name, mode.READER).key


def test_a_copy_in_format_1_refreshes_and_builds_as_it_is(tmp_path):
    unpack(FORMAT_1, tmp_path, "book", "_config.yml", "lessons/counting-people.ipynb")
    share_downloads(tmp_path)
    lesson = tmp_path / "lessons/counting-people.ipynb"
    assert "demolib" not in course.read(lesson).metadata
    add_exercise(lesson, "counting-people-mine")
    (tmp_path / "book/mine.md").write_text("# Mine\n\n```{route}\ncounting-people\n```\n")
    pages = ("lessons/counting-people", "book/api-species", "book/api-fertility", "book/data")
    chapters = "".join(f"- file: {page}\n" for page in pages)
    (tmp_path / "_toc.yml").write_text(f"format: jb-book\nroot: book/mine\nchapters:\n{chapters}")
    run(PROGRAMS / "demolib", "refresh", cwd=tmp_path)
    # Links to the pages that were left out give warnings.
    run(*(part for part in BUILD if part != "--warningiserror"), cwd=tmp_path)

    def page(name):
        return (tmp_path / f"_build/html/{name}.html").read_text(encoding="utf-8")

    assert '<figure class="plot' in page(pages[0]) and '"counting-people-mine"' in page(pages[0])
    assert 'id="demolib.logistic.three_points"' in page(pages[1])
    assert 'id="demolib.fertility.total_fertility"' in page(pages[2])
    assert 'id="france-1982"' in page(pages[3]) and "1 lessons, about 1 hours" in page("book/mine")
