"""JupyterLite, built into the site so that each lesson runs in the reader's browser."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from datetime import UTC, datetime
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any

from sphinx.errors import SphinxError

from demolib.teaching import course, packing

from . import pyodide, wheels

#: JupyterLite's folder in the site.
FOLDER = "lite"
#: What a first visit downloads from a server that compresses nothing. A test measures it.
FIRST_VISIT_MB = 64

_SOURCES = Path(__file__).resolve().parents[2] / "_lite"
_EXTENSIONS = ("jupyterlite-pyodide-kernel", "jupyterlab-widgets")
_MYST = "jupyterlab_myst==2.7.0"
_STAMP = "fingerprint.txt"
_PYTHON = "python"


def build(
    lessons: list[Path],
    site: Path,
    work: Path,
    local: Path | None,
    own: dict[str, bytes] | None = None,
) -> None:
    """Put JupyterLite in ``site``. ``local`` is a Pyodide to serve, in place of the official."""
    target, myst = site / FOLDER, _myst(work)
    stamp, current = target / _STAMP, _fingerprint(myst)
    if stamp.exists() and stamp.read_text() == current:
        print("JupyterLite: unchanged", flush=True)
    else:
        print("JupyterLite: building", flush=True)
        shutil.rmtree(target, ignore_errors=True)
        _build_application(myst, target)
        stamp.write_text(current)
    add_lessons(site, {f"lessons/{lesson.name}": lesson for lesson in lessons})
    add_python(site, local, own)
    print(f"JupyterLite: readers get Python from {'this site' if local else pyodide.OFFICIAL}")


def add_lessons(site: Path, notebooks: dict[str, Path], words: Any = None) -> None:
    """Publish notebooks, by their path in JupyterLite, and the ``words`` of its editions.

    JupyterLite's own build would do this, but takes ten seconds for a changed comma.
    """
    files, index = site / FOLDER / "files", site / FOLDER / "api/contents"
    for name, path in notebooks.items():
        course.save(files / name, path.read_bytes())
    for name in packing.files_under(files).keys() - notebooks.keys():
        (files / name).unlink()

    def model(path: Path) -> dict[str, Any]:
        """An entry of Jupyter's contents API."""
        name = "" if path == files else path.relative_to(files).as_posix()
        changed = datetime.fromtimestamp(path.stat().st_mtime, UTC).isoformat()
        return dict.fromkeys(("content", "format", "mimetype")) | {
            "name": name.rpartition("/")[2],
            "path": name,
            "type": "directory" if path.is_dir() else "notebook",
            "size": None if path.is_dir() else path.stat().st_size,
            "created": changed,
            "last_modified": changed,
            "writable": True,
        }

    shutil.rmtree(index, ignore_errors=True)
    for folder in files.glob("**/"):
        listing = {"format": "json", "content": [model(path) for path in sorted(folder.iterdir())]}
        _write_json(index / folder.relative_to(files) / "all.json", model(folder) | listing)
    settings = json.loads((site / FOLDER / "jupyter-lite.json").read_text(encoding="utf-8"))
    settings["jupyter-config-data"] |= {
        "contentsAllJsonFile": "all.json",
        "courseLessons": {name: _hash(path)[:12] for name, path in notebooks.items()},
        "courseWords": words or {},
    }
    _write_json(site / FOLDER / "jupyter-lite.json", settings)


def add_python(site: Path, local: Path | None, own: dict[str, bytes] | None = None) -> None:
    """Write what the kernel starts from: the loader, the wheels and where to find Pyodide."""
    folder = site / FOLDER / _PYTHON
    shutil.rmtree(folder, ignore_errors=True)
    packages = wheels.write(folder, own or packing.own_files([]))
    shutil.copy(_SOURCES / "loader.js", folder)
    address = pyodide.OFFICIAL
    if local:
        address = f"pyodide-{pyodide.VERSION}/"
        needed = {name for entry in packages.values() for name in entry["depends"]}
        pyodide.copy(local, folder / address, [*pyodide.FOR_THE_KERNEL, *needed - packages.keys()])
    load = [*pyodide.FOR_THE_KERNEL, "demolib"]
    _write_json(folder / "packages.json", {"pyodide": address, "load": load, "packages": packages})


def _myst(work: Path) -> list[Path]:
    """The wheel of jupyterlab-myst. Installed, it would also take over the local JupyterLab."""
    pattern = f"{_MYST.replace('==', '-')}-*.whl"
    if not any(work.glob(pattern)):
        options = ["--no-deps", "--only-binary=:all:", "--retries=1", "--dest", str(work)]
        subprocess.run(
            [sys.executable, "-m", "pip", "download", *options, _MYST], capture_output=True
        )
    found = sorted(work.glob(pattern))
    if not found:
        print(
            f"JupyterLite: pip could not download {_MYST}. The lessons will work, but MyST that "
            "a student writes will show as plain Markdown. Build again with a connection."
        )
    return found


def _fingerprint(myst: list[Path]) -> str:
    sources = sorted(file for file in _SOURCES.rglob("*") if file.is_file())
    hashes = [(file.name, _hash(file)) for file in [Path(__file__), *sources, *myst]]
    versions = [version(name) for name in ("jupyterlite-core", *_EXTENSIONS)]
    return hashlib.sha256(json.dumps([hashes, versions]).encode()).hexdigest()


def _build_application(myst: list[Path], target: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copy(_SOURCES / "jupyter-lite.json", folder)
        extensions = [_SOURCES / "extension", *map(_extension, _EXTENSIONS), *myst]
        options = {
            "output_dir": str(target.resolve()),
            "apps": ["lab"],
            "no_sourcemaps": True,
            "ignore_sys_prefix": ["federated_extensions"],
            "federated_extensions": [str(path.resolve()) for path in extensions],
        }
        _write_json(folder / "jupyter_lite_config.json", {"LiteBuildConfig": options})
        done = subprocess.run(
            [sys.executable, "-m", "jupyterlite_core", "build"],
            cwd=folder,
            env={k: v for k, v in os.environ.items() if not k.startswith("JUPYTERLITE_")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
    if done.returncode:
        raise SphinxError(f"JupyterLite could not be built.\n{done.stdout[-3000:]}")


def _extension(package: str) -> Path:
    """The folder of the JupyterLab extension that an installed package provides."""
    files = distribution(package).files or []
    found = (f for f in files if f.name == "package.json" and "labextensions" in f.parts)
    return Path(next(found).locate()).parent


def _hash(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def _write_json(file: Path, value: Any) -> None:
    course.save(file, json.dumps(value, indent=1))
