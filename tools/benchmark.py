"""Measure speed and memory against the project's targets.

    python tools/benchmark.py [kaplan-meier | life-expectancy | henry | read-table]
    python tools/benchmark.py [page-weight | build]
    python tools/benchmark.py turnaround    (over an hour, so only when it is named)
    python tools/benchmark.py lessons [LESSON ...]

Run it on an idle machine. It exits with status 1 if a target is missed.
"""

import argparse
import os
import platform
import sys
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path

from benchmarks.lessons import measure_lessons
from benchmarks.measuring import ROOT, Figure
from benchmarks.methods import (
    LIVES,
    SCHEDULES,
    WOMEN,
    measure_henry,
    measure_kaplan_meier,
    measure_life_expectancy,
)
from benchmarks.reading import LINES, measure_read_table
from benchmarks.site import measure_build, measure_page_weight
from benchmarks.turnaround import measure_turnaround


def hardware() -> str:
    processor, cpuinfo = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    for line in cpuinfo.read_text().splitlines() if cpuinfo.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    parts = [processor, f"{os.cpu_count()} logical cores"]
    if hasattr(os, "sysconf"):
        parts.append(f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 1e9:.1f} GB")
        parts.append(f"load {os.getloadavg()[0]:.1f}")
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "pandas", "lifelines"))
    software = f"{platform.system()}, Python {platform.python_version()}, {packages}"
    return f"{', '.join(parts)}\n{software}"


def main(arguments: list[str]) -> int:
    lessons = {path.stem: path for path in sorted(ROOT.glob("lessons/*.ipynb"))}
    parts: dict[str, Callable[[], Iterator[Figure]]] = {
        "kaplan-meier": measure_kaplan_meier,
        "life-expectancy": measure_life_expectancy,
        "henry": measure_henry,
        "read-table": measure_read_table,
        "page-weight": measure_page_weight,
        "build": measure_build,
        "turnaround": measure_turnaround,
        "lessons": lambda: measure_lessons([lessons[name] for name in chosen.lesson or lessons]),
    }
    parser = argparse.ArgumentParser(description="Measure speed and memory against the targets.")
    parser.add_argument("part", nargs="?", choices=list(parts), help="by default, most")
    parser.add_argument("lesson", nargs="*", help="after 'lessons', the ones to run")
    chosen = parser.parse_args(arguments)
    if chosen.lesson and chosen.part != "lessons":
        parser.error("Choose one part. Only 'lessons' takes names after it.")
    if unknown := [name for name in chosen.lesson if name not in lessons]:
        parser.error(f"No lesson is called {unknown[0]}. Choose from: {', '.join(lessons)}.")

    print(hardware())
    print(f"Full size: {LIVES:,} lives with late entry; {SCHEDULES:,} schedules of 101 ages;")
    print(f"{WOMEN:,} reproductive lives; files of {LINES:,} lines.\n")
    missed = 0
    for part in [chosen.part] if chosen.part else [p for p in parts if p != "turnaround"]:
        for figure in parts[part]():
            print(figure, flush=True)
            missed += not figure.met
    print(f"\nTargets missed: {missed}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
