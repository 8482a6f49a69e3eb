"""What applies to the lessons and the doctests too: the two parts of the suite, and its skips."""

import gc
import os
from collections import Counter

import pytest

from demolib.figures import mode

# Kernels started by the tests, nbval's included, write their figures as text.
os.environ[mode.VARIABLE] = mode.TEST
# The workers have a core each.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Figures and pages are many small objects, which Python would keep searching for garbage.
gc.set_threshold(50_000)


def pytest_addoption(parser):
    about = "run one part of the suite, unless tests are chosen by name, -k or -m"
    parser.addoption("--part", choices=("quick", "more", "built", "install"), help=about)


def part(config):
    chosen = config.option.keyword or config.option.markexpr or config.option.file_or_dir
    return None if chosen else config.option.part


def pytest_ignore_collect(collection_path, config):
    """Notebooks and doctests are all in the quick part, and slow to collect."""
    outside = not collection_path.is_relative_to(config.rootpath / "tests")
    return True if part(config) not in (None, "quick") and outside else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    def is_quick(item):
        marks = {mark.name for mark in item.iter_markers()}
        needs = getattr(item, "fixturenames", ())
        return not {"slow", "install", "browser", "site"} & {*marks, *needs}

    def parts(item):
        """What is not quick is `more`, which has two halves: installing, and what is built here."""
        half = "install" if item.get_closest_marker("install") else "built"
        return ["quick"] if is_quick(item) else ["more", half]

    if part(config):
        items[:] = [item for item in items if part(config) in parts(item)]
    # A notebook's cells must run in order, on one worker. Small tests travel better by the file.
    for item in filter(is_quick, items):
        item.add_marker(pytest.mark.xdist_group(item.path.name))


def unexpected(reason, root):
    """A skip is expected only for want of what a clone of the repository may not have."""
    absent = {
        "../shared": not (root.parent / "shared").exists(),
        "git history": not (root / ".git").exists() or (root / ".git/shallow").exists(),
    }
    return not any(lacking and name in reason for name, lacking in absent.items())


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and not hasattr(session.config, "workerinput"):
        reasons = Counter(str(report.longrepr[2]) for report in reporter.stats.get("skipped", ()))
        for reason in (r for r in reasons if unexpected(r, session.config.rootpath)):
            reporter.write_line(f"\nCI fails on {reasons[reason]} unexpected skips. {reason}")
            session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
