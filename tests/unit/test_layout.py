"""The shape of the package and of the suite, and what is generated from the lessons."""

import ast
import re
import shutil
import subprocess
import sys
from importlib import import_module
from importlib.util import resolve_name
from string import Formatter

import pytest

import demolib
from demolib._paths import OLD_PATHS
from demolib.teaching import course, refresh
from support import ROOT, readers_environment, run

ROWS = {
    "core": 1,
    "species": 2,
    **dict.fromkeys(("mortality", "structure", "data", "figures", "exercises"), 3),
    **dict.fromkeys(("fertility", "reading"), 4),
    "dynamics": 6,
    "teaching": 7,
}
SOURCES = sorted(ROOT.glob("demolib/*/*.py"))


def imported_folders(source, folder):
    """Those of demolib that a module imports, inside a function too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = "." * getattr(node, "level", 0) + (getattr(node, "module", "") or "")
            base = base and resolve_name(base, f"demolib.{folder}") + "."
            names = (f"{base}{alias.name}.".split(".") for alias in node.names)
            yield from (parts[1] for parts in names if parts[0] == "demolib")


def wrong_way(source, folder):
    others = set(imported_folders(source, folder)) - {folder, "_paths"}
    return {other for other in others if ROWS.get(other, 9) >= ROWS[folder]}


def test_imports_go_to_lower_rows_only():
    assert {file.parent.name for file in SOURCES} == set(ROWS)
    found = {f.name: wrong_way(f.read_text(encoding="utf-8"), f.parent.name) for f in SOURCES}
    assert {name: folders for name, folders in found.items() if folders} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from ..dynamics import stable",
        "from .. import data",
        "import demolib.figures.plots",
        "from demolib import table",
    ],
)
def test_an_import_the_wrong_way_is_seen(line):
    assert wrong_way(f"def later():\n    {line}", "mortality")


@pytest.mark.parametrize("package", ["demolib", *(f"demolib.{folder}" for folder in ROWS)])
def test_all_that_a_folder_lists_exists(package):
    module = import_module(package)
    assert module.__all__ and all(getattr(module, name) is not None for name in module.__all__)


def test_editors_are_told_of_every_export_and_no_module_is_left_at_the_top():
    tree = ast.parse((ROOT / "demolib/__init__.py").read_text(encoding="utf-8"))
    (block,) = (node for node in tree.body if isinstance(node, ast.If))
    assert sorted(name.name for line in block.body for name in line.names) == demolib.__all__
    assert sorted(file.name for file in ROOT.glob("demolib/*.py")) == ["__init__.py", "_paths.py"]


def test_an_old_path_is_the_same_module_as_the_new():
    assert all(import_module(old) is import_module(new) for old, new in OLD_PATHS.items())


def test_no_method_loads_a_notebook_library():
    others = ("figures", "teaching")
    names = [f"demolib.{f.parent.name}.{f.stem}" for f in SOURCES if f.parent.name not in others]
    code = (
        f"import sys; list(map(__import__, {names}))\n"
        "print('scipy.stats' in sys.modules, {'matplotlib', 'IPython'} & set(sys.modules))"
    )
    assert run(sys.executable, "-c", code).strip() == "True set()"


def test_every_error_is_a_message_that_is_given_its_fields():
    for file in (file for file in SOURCES if file.parent.name != "teaching"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            code = ast.unparse(node) if isinstance(node, ast.Call) else ""
            assert not re.match(r"""(ValueError|warnings\.warn)\(f?["'][^{]""", code), code
            if re.match(r"""tr\(["'].*\)\.(error|format)\(""", code) and isinstance(
                node.func, ast.Attribute
            ):
                text = node.func.value.args[0].value
                fields = {field for _, field, *_ in Formatter().parse(text) if field is not None}
                assert fields == {word.arg for word in node.keywords}, code


def test_the_readme_lists_the_lessons():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert refresh.with_table_of_lessons(readme, ROOT) == readme, "Run: python make.py refresh"
    assert all(f"(lessons/{path.name})" in readme for path in course.lessons(ROOT))


def test_the_docs_import_from_todays_paths():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("book/*.md"), *ROOT.glob("docs/*.md")]:
        text = page.read_text(encoding="utf-8")
        named = re.findall(r"(?:from|import|::) (demolib\.\w+)", text)
        imported = re.findall(r"from demolib import (\w+)", text)
        named += [f"demolib.{name}" for name in imported if name not in demolib.__all__]
        assert not set(named) & OLD_PATHS.keys(), page.name


@pytest.mark.parametrize(
    ("reason", "shared", "status"),
    [("no Chromium", False, 1), ("needs ../shared", False, 0), ("needs ../shared", True, 1)],
)
def test_an_unexpected_skip_fails_ci(tmp_path, reason, shared, status):
    course.save(
        tmp_path / "clone/test_a.py", f"import pytest\ndef test_a(): pytest.skip({reason!r})"
    )
    shutil.copy(ROOT / "conftest.py", tmp_path / "clone")
    if shared:
        (tmp_path / "shared").mkdir()
    environment = readers_environment(CI="true", PYTEST_DISABLE_PLUGIN_AUTOLOAD=1)
    done = subprocess.run(
        [sys.executable, "-m", "pytest"],
        cwd=tmp_path / "clone",
        env=environment,
        capture_output=True,
    )
    assert b"1 skipped" in done.stdout and done.returncode == status
