"""How long each lesson takes to run."""

import os
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import nbformat
import zmq
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from traitlets.config import Config

from demolib.figures import mode

from .measuring import Figure


def measure_lessons(paths: list[Path]) -> Iterator[Figure]:
    """Run All as a reader: live figures, no solutions, and the kernel's start-up counted."""
    encryption = Config(KernelManager={"transport_encryption": "auto"} if zmq.has("curve") else {})
    for path in paths:
        client = NotebookClient(
            nbformat.read(path, as_version=4),
            kernel_name="python3",
            timeout=600,
            config=encryption,
            resources={"metadata": {"path": str(path.parent)}},
        )
        start = perf_counter()
        try:
            client.execute(env={**os.environ, mode.VARIABLE: mode.READER})
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            yield Figure(path.stem, None, "s", "under", 10, str(error).strip().splitlines()[-1])
        else:
            yield Figure(path.stem, perf_counter() - start, "s", "under", 10)
