"""Record what a release offers, so that tests/released can hold later ones to it.

    python tools/record_release.py CHECKOUT > tests/released/COMMIT.json

CHECKOUT is a clone at that release. Its demolib is the one that is described.
"""

import importlib
import inspect
import json
import pkgutil
import re
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

_GENERATED_PAGES = ["index.html", "search.html", "genindex.html", "lite/lab/index.html"]


def describe(thing: Any) -> list[str] | None:
    """The parameters of a function or a record, with their kinds and defaults."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return None
    return [
        f"{p.name} {p.kind.name.lower()}" + ("" if p.default is p.empty else f" = {p.default!r}")
        for p in inspect.signature(thing).parameters.values()
    ]


def names(root: Path) -> dict[str, dict[str, list[str] | None]]:
    """Every module, with those of its names that the book documents."""
    pages = "".join(page.read_text(encoding="utf-8") for page in root.glob("book/api*.md"))
    whole = re.findall(r"automodule:: (\S+)", pages)
    package, found = importlib.import_module("demolib"), {}
    named = {*package.__all__, *re.findall(r"auto(?:function|data):: \S+\.(\w+)", pages), "key"}
    below = [info.name for info in pkgutil.walk_packages(package.__path__, "demolib.")]
    for path in ["demolib", *below]:
        module = importlib.import_module(path)
        source = inspect.getsource(module)
        own = [
            name
            for name, thing in vars(module).items()
            if getattr(thing, "__module__", None) == path
            or (name.isupper() and re.search(rf"^[\w, ]*\b{name}\b[\w, ]*=", source, re.MULTILINE))
        ]
        public = sorted(name for name in getattr(module, "__all__", own) if name[0] != "_")
        found[path] = {
            n: describe(getattr(module, n)) for n in public if path in whole or n in named
        }
    return found


def commands(root: Path) -> dict[str, list[str]]:
    """By command, the choices and options that its help lists."""

    def offered(*command: str) -> list[str]:
        usage = subprocess.check_output([sys.executable, *command, "--help"], cwd=root, text=True)
        choices = ",".join(re.findall(r"\{([\w,-]+)\}", usage)).split(",")
        return sorted({*filter(None, choices), *re.findall(r"--[a-z-]+", usage)})

    demolib = ("-c", "from demolib.cli import main; main()")
    found = {"demolib": offered(*demolib)}
    for name in [name for name in found["demolib"] if name[0] != "-"]:
        found[f"demolib {name}"] = offered(*demolib, name)
    for script in ("book/_ext/coursebook/serve.py", "tools/benchmark.py", "tools/rebuild_data.py"):
        found[script] = offered(script)
    return found | {"make.py": sorted(runpy.run_path(str(root / "make.py"))["COMMANDS"])}


def record(root: Path) -> dict[str, Any]:
    sys.path.insert(0, str(root))
    datasets = importlib.import_module("demolib.datasets")
    pages = re.findall(r"(?:root|file): (\S+)", (root / "_toc.yml").read_text(encoding="utf-8"))
    lessons = [page for page in pages if page.startswith("lessons/")]
    return {
        "names": names(root),
        "datasets": {name: list(datasets.load(name)) for name in datasets.catalogue().name},
        "exercises": list(importlib.import_module("demolib.answer_key").stored()),
        "pages": [
            *_GENERATED_PAGES,
            *(f"{page}.html" for page in pages),
            *(
                f"{folder}/{page}.ipynb"
                for page in lessons
                for folder in ("_sources", "lite/files")
            ),
        ],
        "commands": commands(root),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    text = json.dumps(record(Path(sys.argv[1]).resolve()), indent=1, ensure_ascii=False)
    # A list of words on one line, so that the file can be read.
    print(re.sub(r'\[\n +((?:"[^\n]*\n +)+)\]', lambda m: f"[{' '.join(m[1].split())}]", text))
