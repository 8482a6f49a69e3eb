"""Building and hosting JupyterLite, for its tests."""

import contextlib
import functools
import os
import threading
from http.server import SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from coursebook import lite, pyodide, serve
from support import ROOT

needs_pyodide = pytest.mark.skipif(
    not os.environ.get(pyodide.SETTING),
    reason=f"needs a Pyodide in {pyodide.SETTING}, which .ci/run assembles with ../shared",
)


def build(lessons, site, local=None, own=None):
    lite.build(lessons, site, ROOT / "_build/downloads", local, own)
    return site


@contextlib.contextmanager
def hosted(site):
    """Serve ``site`` as GitHub Pages does: under a sub-path, to be cached for ten minutes.

    Yields its address, and the size of each file sent, by path.
    """
    sent = {}

    class Handler(serve.Handler):
        def end_headers(self):
            self.send_header("Cache-Control", "max-age=600")
            SimpleHTTPRequestHandler.end_headers(self)

        def copyfile(self, source, output):
            file = Path(self.translate_path(self.path))
            sent[file.relative_to(site).as_posix()] = file.stat().st_size
            with contextlib.suppress(ConnectionError):
                super().copyfile(source, output)

    with serve.Server(("127.0.0.1", 0), functools.partial(Handler, directory=site.parent)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{host.server_port}/{site.name}", sent
        finally:
            host.shutdown()
