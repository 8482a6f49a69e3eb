"""Sphinx writes only the pages whose source has changed. Here is when it must do more."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

import demolib
from demolib.core import language


def _digest(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()


def _stamp(app: Sphinx) -> Path:
    """There only when the last build ended without a warning, which would else be said once."""
    return Path(app.doctreedir, f"course-{app.builder.name}.json")


def read_again(app: Sphinx, env: BuildEnvironment, *_changed: Any) -> list[str]:
    """Every page, if the code, the words or the list of datasets have changed."""
    package, stamp = Path(demolib.__file__).parent, _stamp(app)
    code = [*Path(__file__).parent.glob("*.py"), *package.glob("teaching/*.py")]
    code += [
        *package.glob("exercises/*.py"),
        package / "core/language.py",
        Path(app.srcdir, "_toc.yml"),
    ]
    now = _digest(
        [*code, *package.glob("data/*.toml"), *language.folder().glob(f"{app.config.language}/*")]
    )
    state = vars(app)["digests"] = json.loads(stamp.read_text()) if stamp.exists() else {}
    stamp.unlink(missing_ok=True)
    before, state["code"] = state.get("code"), now
    return [] if before == now else sorted(env.found_docs)


def write_again(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Every page, if a title, an anchor or a script has changed: any page may point to those."""
    titles = {name: title.astext() for name, title in sorted(env.titles.items())}
    anchors = [sorted(env.metadata[name].get("myst_slugs", ())) for name in titles]
    menus = [
        [link["anchorname"] for link in env.tocs[name].findall(nodes.reference)] for name in titles
    ]
    static = _digest(file for file in Path(app.srcdir).glob("book/_static/*") if file.is_file())
    now = hashlib.sha256(repr([titles, anchors, menus, static]).encode()).hexdigest()
    state = vars(app)["digests"]
    before, state["menus"] = state.get("menus"), now
    return [] if before == now else sorted(env.found_docs)


def remember(app: Sphinx, error: Exception | None) -> None:
    if error is None and not app._warncount:
        _stamp(app).write_text(json.dumps(vars(app)["digests"]))
