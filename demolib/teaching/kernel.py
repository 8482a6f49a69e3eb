"""The process in which lessons run. It reads a job a line, and answers with a line.

Importing the numerical libraries takes longer than most lessons. So on Linux they are imported
once, and each lesson gets a fork, in which demolib is still to be imported. nbval, in a real
Jupyter kernel, is the check that this gives the same outputs.
"""

import faulthandler
import gc
import io
import json
import os
import signal
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

_SECONDS_A_CELL = 600
_AHEAD = "pandas scipy.integrate scipy.stats matplotlib.pyplot ipywidgets"
_outputs: list[dict[str, Any]] = []


class _Stream(io.TextIOBase):
    """As in a stored notebook, all that a cell prints is one output."""

    def __init__(self, name: str) -> None:
        self.name = name

    def write(self, text: str) -> int:
        if text and not any(output.get("name") == self.name for output in _outputs):
            _outputs.append({"output_type": "stream", "name": self.name, "text": ""})
        for output in _outputs:
            if output.get("name") == self.name:
                output["text"] += text
        return len(text)


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_more: Any, **_options: Any) -> None:
        _outputs.append({"output_type": "display_data", "data": data, "metadata": metadata or {}})


class _Hook(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        result = {"data": format_dict, "metadata": md_dict or {}, "execution_count": None}
        _outputs.append({"output_type": "execute_result", **result})


class _Shell(InteractiveShell):
    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        _outputs.append({"output_type": "error", "traceback": stb})


def _show_warning(message: Any, category: type, file: str, line: int, *_more: Any) -> None:
    """A lesson may show a mistake on purpose, so demolib's own warnings are only printed."""
    if category.__module__.startswith("demolib."):
        print(f"Warning: {message}")
    else:
        sys.stderr.write(warnings.formatwarning(message, category, file, line))


def _run(job: dict[str, Any]) -> dict[str, Any]:
    """The outputs of each cell, up to the first error, and the paths that were read or sought."""
    read, made = set[str](), set[str]()

    def watch(event: str, details: tuple[Any, ...]) -> None:
        if event in ("open", "os.scandir") and isinstance(details[0], str | os.PathLike):
            writes = event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR)
            (made if writes else read).add(os.path.abspath(details[0]))

    os.environ.clear()
    os.environ.update(job["environment"])
    os.chdir(job["folder"])
    sys.path.append(job["folder"])
    settings = Config(HistoryManager={"enabled": False}, InteractiveShell={"colors": "nocolor"})
    shell = _Shell.instance(config=settings, display_pub_class=_Publisher, displayhook_class=_Hook)
    warnings.showwarning = _show_warning  # type: ignore[assignment]
    sys.addaudithook(watch)
    import_module("pandas").set_option("display.max_columns", 20)  # as under Jupyter
    import_module("demolib.exercises.checking").making_the_key = True  # type: ignore[attr-defined]
    cells = []
    for code in job["cells"]:
        faulthandler.dump_traceback_later(_SECONDS_A_CELL, exit=True)
        with redirect_stdout(_Stream("stdout")), redirect_stderr(_Stream("stderr")):
            done = shell.run_cell(code, store_history=True)
        cells.append(_outputs[:])
        _outputs.clear()
        if not done.success:
            break
    modules = {
        getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())
    }
    return {"cells": cells, "read": sorted({*read, *filter(None, modules), __file__} - made)}


def _answer(line: str) -> None:
    job = json.loads(line)
    Path(job["answer"]).write_text(json.dumps(_run(job)))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A lesson must neither read the jobs nor write among the replies.
    jobs, replies, sys.stdin = sys.stdin, os.fdopen(os.dup(1), "w"), io.StringIO()
    os.dup2(2, 1)
    if sys.platform != "linux":
        return _answer(jobs.readline())
    list(map(import_module, _AHEAD.split()))
    gc.freeze()
    gc.set_threshold(50_000)  # A figure is many small objects.
    for line in jobs:
        if not (child := os.fork()):
            return _answer(line)
        os.waitpid(child, 0)
        print("ready", file=replies, flush=True)


if __name__ == "__main__":
    main()
