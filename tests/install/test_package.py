"""demolib as people install it, away from the checkout."""

import sys
import zipfile

import pytest
from packaging.requirements import Requirement

import make
from support import ROOT, copy_of_checkout, fresh_environment, install, run, share_downloads

pytestmark = pytest.mark.install

USES_THE_DATA_AND_THE_KEY = """
import demolib, ipykernel, ipywidgets
print(demolib.__file__, len(demolib.datasets.load("france_1982")))
demolib.check("growth-yaounde", 7.7)
demolib.set_language("fr")
demolib.check("life-table-threshold", 13.4)
"""


def test_from_git_from_the_wheel_and_from_a_copy(tmp_path):
    """One environment gains packages in the order that a reader would need them."""
    source, programs = copy_of_checkout(tmp_path / "src"), fresh_environment(tmp_path / "env")

    def works():
        said = run(programs / "python", "-c", USES_THE_DATA_AND_THE_KEY, cwd=tmp_path)
        return all(part in said for part in ("site-packages", " 101\n", "Right.", "Exact."))

    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    for step in (["init"], ["add", "."], [*author, "commit", "--message=Test"]):
        run("git", *step, cwd=source)
    install(programs, f"git+{source.as_uri()}")
    assert works()
    lessons = ("sources-of-data", "counting-people")
    run(programs / "demolib", "copy", "my course", "--lessons", *lessons, cwd=tmp_path)
    course = tmp_path / "my course"
    assert "new outputs" not in run(programs / "demolib", "refresh", cwd=course)

    run(sys.executable, "-m", "build", "--outdir", tmp_path, source)
    (wheel,) = tmp_path.glob("*.whl")
    run(programs / "pip", "uninstall", "--yes", "demolib")
    install(programs, f"{wheel}[book]")
    settings = (course / "_config.yml").read_text()
    (course / "_config.yml").write_text(settings.replace('url: ""', "url: https://github.com/a/b"))
    (course / "book/_ext/coursebook/__init__.py").write_text("raise SystemExit('not installed')")
    share_downloads(course)
    run(programs / "jupyter-book", "build", "my course", "--warningiserror", cwd=tmp_path)
    for lesson in lessons:
        page = (course / f"_build/html/lessons/{lesson}.html").read_text(encoding="utf-8")
        assert '<figure class="plot' in page
        assert "https://mybinder.org/v2/gh/a/b/HEAD?urlpath=lab" in page
    (for_the_browser,) = course.glob("_build/html/lite/python/*/demolib-*.whl")
    packed = zipfile.ZipFile(for_the_browser).namelist()
    assert "demolib/exercises/keys/life-table.json" in packed
    assert not [name for name in packed if name.startswith("demolib/course/")]

    # The package that a copy carries, as its list of requirements names it.
    run(programs / "pip", "uninstall", "--yes", "demolib")
    carried = (course / "requirements-lab.txt").read_text().split()[-1]
    install(programs, carried, cwd=course)
    assert works()
    run(programs / "jupyter", "execute", "lessons/sources-of-data.ipynb", cwd=course)


@pytest.mark.parametrize("minor", [make.PYTHONS[0][1], make.PYTHONS[1][1] - 1, make.PYTHONS[1][1]])
def test_each_python_has_wheels_of_the_compiled_packages(tmp_path, minor):
    """At both ends of the range of Pythons that each pin serves."""
    lines = (ROOT / "requirements-lab.txt").read_text().splitlines()
    pins = [
        Requirement(line) for line in lines if line.startswith(("numpy", "scipy", "pandas", "matp"))
    ]
    python = {"python_version": f"3.{minor}"}
    wanted = [f"{p.name}{p.specifier}" for p in pins if not p.marker or p.marker.evaluate(python)]
    options = ["--dry-run", "--no-deps", "--only-binary=:all:", f"--target={tmp_path}"]
    options += [f"--python-version=3.{minor}", "--platform=win_amd64", "--ignore-requires-python"]
    assert len(wanted) == 4
    assert "Would install" in run(sys.executable, "-m", "pip", "install", *options, *wanted)
