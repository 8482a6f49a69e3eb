"""make.py, in a folder whose lists of requirements are empty, so that nothing is downloaded."""

import shutil
import sys

import pytest

import make
from support import ROOT, run

SET_UP = "import make; make.set_up('requirements-lab.txt'); make.run(make.PIP, '--version')"


@pytest.mark.slow
def test_a_moved_folder_is_set_up_again(tmp_path):
    first, moved = tmp_path / "old/my course", tmp_path / "my course"
    first.mkdir(parents=True)
    shutil.copy(ROOT / "make.py", first)
    (first / "requirements-lab.txt").touch()
    assert "Installing" in run(sys.executable, "-c", SET_UP, cwd=first)
    assert "Installing" not in run(sys.executable, "-c", SET_UP, cwd=first)
    said = run(sys.executable, "-c", SET_UP, cwd=first.rename(moved))
    assert "has moved" in said and "Installing" in said and f"from {moved}" in said


@pytest.mark.parametrize("version", [(3, 10, 9), (3, 16, 0)])
def test_a_python_without_wheels_is_refused_before_anything_is_made(tmp_path, monkeypatch, version):
    monkeypatch.setattr(make, "PIP", tmp_path / "pip")
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="from 3.11 to 3.15"):
        patch.setattr(make.sys, "version_info", version)
        make.main(["lab"])


def test_a_student_installs_nothing_of_the_site_or_the_tests(monkeypatch):
    installed = []
    monkeypatch.setattr(make, "set_up", installed.append)
    monkeypatch.setattr(make, "run", lambda *command: None)
    make.main(["lab"])
    (wanted,) = [(ROOT / name).read_text().lower() for name in installed]
    assert "jupyterlab" in wanted
    assert not [
        word for word in ("-r ", "sphinx", "jupyter-book", "lite", "test=") if word in wanted
    ]
