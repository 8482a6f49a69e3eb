"""demolib and its pure-Python dependencies as wheels for the browser.

They are packed again from what is installed here, so the build needs neither a checkout nor a
connection, and the browser runs the very versions that made the site.
"""

import hashlib
from importlib.metadata import Distribution, distribution
from pathlib import Path, PurePosixPath
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from sphinx.errors import SphinxError

from demolib.teaching import packing

#: Compiled, or tied to the browser's kernel: Pyodide has its own.
FROM_PYODIDE = {"numpy", "pandas", "scipy", "matplotlib", "pillow", "ipython", "traitlets"}
# ipywidgets asks for these, but they hold only JavaScript, which JupyterLite serves.
_JAVASCRIPT = {"widgetsnbextension", "jupyterlab-widgets"}
_BROWSER = {
    "sys_platform": "emscripten",
    "platform_system": "Emscripten",
    "os_name": "posix",
    "python_version": "3.14",
    "python_full_version": "3.14.0",
    "extra": "",
}


def write(folder: Path, own: dict[str, bytes]) -> dict[str, dict[str, Any]]:
    """Write the wheels, with demolib's ``own`` files. Returns entries for Pyodide's lock file."""
    entries: dict[str, dict[str, Any]] = {}
    wanted = ["demolib"]
    while wanted:
        name = wanted.pop()
        if name not in entries and name not in FROM_PYODIDE:
            entries[name] = _write_one(name, folder, own)
            wanted += entries[name]["depends"]
    return entries


def _write_one(name: str, folder: Path, own: dict[str, bytes]) -> dict[str, Any]:
    installed = distribution(name)
    files = own if name == "demolib" else _installed_files(installed)
    imports = {path.split("/")[0].removesuffix(".py") for path in files if path.endswith(".py")}
    file_name, content = packing.wheel(installed, files)
    digest = hashlib.sha256(content).hexdigest()
    # Addressed by content, so that a browser never takes an older release from its cache.
    address = f"{digest[:12]}/{file_name}"
    (folder / address).parent.mkdir(parents=True, exist_ok=True)
    (folder / address).write_bytes(content)
    return {
        "name": name,
        "version": installed.version,
        "file_name": address,
        "sha256": digest,
        "package_type": "package",
        "install_dir": "site",
        "imports": sorted(imports),
        "depends": _needs(installed),
    }


def _needs(installed: Distribution) -> list[str]:
    required = map(Requirement, installed.requires or [])
    names = {r.name for r in required if r.marker is None or r.marker.evaluate(_BROWSER)}
    return sorted(set(map(canonicalize_name, names)) - _JAVASCRIPT)


def _installed_files(installed: Distribution) -> dict[str, bytes]:
    listed = {str(file): file for file in installed.files or []}
    files = {}
    for path, file in listed.items():
        outside = file.parts[0] == ".." or file.parts[0].endswith(".dist-info")
        if outside or {"__pycache__", "tests"} & set(file.parts):
            continue
        if file.suffix not in (".so", ".pyd"):
            files[path] = file.read_binary()
            continue
        # mypyc compiles modules for speed, and leaves their source beside them.
        source = PurePosixPath(path).with_name(file.name.split(".")[0] + ".py")
        if str(source) not in listed and not source.stem.endswith("__mypyc"):
            raise SphinxError(
                f"demolib needs {installed.name}, which is compiled ({path}) and cannot be packed "
                "for the browser. If Pyodide has it, add it to FROM_PYODIDE in "
                "book/_ext/coursebook/wheels.py; if not, use a pure-Python package."
            )
    return files
