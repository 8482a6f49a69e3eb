"""What the build makes for JupyterLite, and the server for it. No browser is needed."""

import json
import re
import socket
import subprocess
import sys
import urllib.request
import zipfile
from importlib.metadata import distribution

import pytest
from sphinx.errors import ConfigError, SphinxError

from coursebook import lite, pyodide, serve, wheels
from demolib.teaching import packing
from support import ROOT, run


@pytest.fixture
def distribution_of_pyodide(tmp_path, monkeypatch):
    """A stand-in with the right names and nothing in them."""
    folder = tmp_path / "pyodide"
    folder.mkdir()
    names = [*wheels.FROM_PYODIDE, *pyodide.FOR_THE_KERNEL, "six", "statsmodels"]
    packages = {name: {"file_name": f"{name}.whl", "depends": ["six"]} for name in names}
    for file in [*pyodide._RUNTIME, *(f"{name}.whl" for name in names)]:
        (folder / file).write_text(f'"{pyodide.VERSION}"')
    (folder / "pyodide-lock.json").write_text(json.dumps({"packages": packages}))
    monkeypatch.setenv(pyodide.SETTING, str(folder))
    return folder


def test_the_wheels_are_enough_to_import_demolib_and_its_dependencies(tmp_path):
    entries = wheels.write(tmp_path / "wheels", packing.own_files([]))
    assert {"demolib", "ipywidgets", "comm"} <= entries.keys()
    assert not {"ipykernel", "jupyterlab", "numpy"} & entries.keys()
    assert {"numpy", "pandas", "scipy", "matplotlib"} <= set(entries["demolib"]["depends"])
    for entry in entries.values():
        zipfile.ZipFile(tmp_path / "wheels" / entry["file_name"]).extractall(tmp_path / "unpacked")
    assert not list(tmp_path.rglob("*.so"))
    names = [name for entry in entries.values() for name in entry["imports"]]
    code = f"for name in {names}: print(__import__(name).__file__)"
    found = run(sys.executable, "-c", code, cwd=tmp_path / "unpacked").splitlines()
    assert len(found) == len(names) and all("unpacked" in file for file in found)
    assert wheels.write(tmp_path / "again", packing.own_files([])) == entries


def test_a_compiled_dependency_is_refused():
    with pytest.raises(SphinxError, match="kiwisolver, which is compiled"):
        wheels._installed_files(distribution("kiwisolver"))


def test_a_changed_lesson_is_published_without_building_the_application(tmp_path, monkeypatch):
    built, lesson = [], tmp_path / "lesson.ipynb"

    def application(myst, target):
        built.append(target.mkdir())
        (target / "jupyter-lite.json").write_text('{"jupyter-config-data": {}}')

    monkeypatch.setattr(lite, "_myst", lambda work: [])
    monkeypatch.setattr(lite, "_build_application", application)
    monkeypatch.setattr(lite, "add_python", lambda *given: None)
    settings = set()
    for text, name in [("first", "a"), ("second", "a"), ("second", "b")]:
        (lesson := lesson.with_stem(name)).write_text(text)
        lite.build([lesson], tmp_path, tmp_path, None)
        assert [file.read_text() for file in tmp_path.glob("lite/files/lessons/*")] == [text]
        listed = json.loads((tmp_path / "lite/api/contents/lessons/all.json").read_text())
        assert [entry["path"] for entry in listed["content"]] == [f"lessons/{name}.ipynb"]
        settings.add((tmp_path / "lite/jupyter-lite.json").read_text())
    assert len(built) == 1 and len(settings) == 3


def test_the_setting_copies_only_what_is_needed_and_can_be_undone(
    tmp_path, distribution_of_pyodide
):
    python = tmp_path / "lite/python"
    lite.add_python(tmp_path, pyodide.local())
    copied = python / json.loads((python / "packages.json").read_text())["pyodide"]
    assert (copied / "scipy.whl").exists() and (copied / "six.whl").exists()
    assert not (copied / "statsmodels.whl").exists()
    lite.add_python(tmp_path, None)
    assert json.loads((python / "packages.json").read_text())["pyodide"] == pyodide.OFFICIAL
    assert not copied.exists()


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("pyodide.asm.wasm", None, "has no pyodide.asm.wasm"),
        ("scipy.whl", None, "has no scipy.whl"),
        ("pyodide.mjs", '"0.29.0"', "holds another version"),
        ("pyodide-lock.json", '{"packages": {}}', "lacks the package"),
    ],
)
def test_an_unusable_distribution_is_named(
    tmp_path, distribution_of_pyodide, file, content, message
):
    (distribution_of_pyodide / file).unlink()
    if content:
        (distribution_of_pyodide / file).write_text(content)
    with pytest.raises(ConfigError, match=f"DEMOLIB_PYODIDE names .*{message}"):
        lite.add_python(tmp_path, pyodide.local())


@pytest.mark.parametrize("page", ["README.md", "book/running.md", "docs/jupyterlite.md"])
def test_the_docs_state_the_size_on_the_button(page):
    assert re.search(rf"\b{lite.FIRST_VISIT_MB}\sMB", (ROOT / page).read_text(encoding="utf-8"))


def test_serve(tmp_path):
    (tmp_path / "index.html").write_text("the site")
    (tmp_path / "python.mjs").touch()
    command = [sys.executable, serve.__file__, "--site", tmp_path, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            assert fetch(address).read() == b"the site"
            headers = fetch(f"{address}python.mjs").headers
            assert headers["Content-Type"] == "text/javascript"
            assert headers["Cache-Control"] == "no-cache"
        finally:
            server.terminate()


def test_serve_says_what_is_wrong(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = str(busy.getsockname()[1])
        command = [sys.executable, serve.__file__, "--site", tmp_path, "--port", port]
        for advice in ("python make.py book", "give another with --port"):
            done = subprocess.run(command, capture_output=True, text=True, timeout=60)
            assert done.returncode == 1 and advice in done.stderr
            (tmp_path / "index.html").touch()
