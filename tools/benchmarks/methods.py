"""The methods, against a peer library or a plain loop."""

import ast
from collections.abc import Callable, Iterator
from functools import partial
from time import perf_counter
from typing import Any

import nbformat
import numpy as np
import pandas as pd

from demolib import kaplan_meier, life_expectancy, life_table
from demolib.fertility import henry

from .measuring import ROOT, Figure, peak_megabytes, scaling, seconds, speed_up

LIVES, SCHEDULES, WOMEN = 1_000_000, 10_000, 100_000


def simulated_lives(count: int, tied: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Ages at exit, deaths and ages at entry. Tied ages are whole months."""
    random = np.random.default_rng(1958)
    entry = random.uniform(60, 90, count)
    death, departure = random.exponential(12, count), random.uniform(0, 25, count)
    time = entry + np.minimum(death, departure)
    if tied:
        entry, time = np.floor(12 * entry), np.ceil(12 * time)
    return time, (death <= departure).astype(int), entry


def simulated_schedules(count: int) -> pd.DataFrame:
    """Death rates at ages 0 to 100, with a column a population."""
    random = np.random.default_rng(1825)
    ages = np.arange(101)[:, None]
    childhood = random.uniform(0.003, 0.15, count) * np.exp(-1.5 * ages)
    ageing = random.uniform(2e-5, 8e-5, count) * np.exp(random.uniform(0.085, 0.095, count) * ages)
    return pd.DataFrame(childhood + 0.0003 + ageing)


def measure_kaplan_meier() -> Iterator[Figure]:
    from lifelines import KaplanMeierFitter

    for kind in ("continuous", "tied"):
        name = f"kaplan_meier, {kind}"
        few, many = (simulated_lives(count, kind == "tied") for count in (LIVES // 10, LIVES))
        # The larger goes first, or the smaller would pay for growing the heap and flatter it.
        large, small = (seconds(partial(kaplan_meier, *lives), 15) for lives in (many, few))
        time, event, entry = many
        peer = KaplanMeierFitter()
        theirs = seconds(partial(peer.fit, time, event, entry=entry), 3)
        ours = kaplan_meier(*many).survival
        np.testing.assert_allclose(ours, peer.survival_function_.iloc[:, 0][ours.index], atol=1e-9)
        yield speed_up(f"{name}: speed-up over lifelines", large, theirs, 5)
        memory = peak_megabytes(partial(kaplan_meier, *many))
        yield Figure(f"{name}: peak memory", memory, "MB", "under", 300)
        yield scaling(name, small, large)


def measure_life_expectancy() -> Iterator[Figure]:
    few, many = simulated_schedules(SCHEDULES // 10), simulated_schedules(SCHEDULES)
    large, small = (seconds(partial(life_expectancy, mx), 15) for mx in (many, few))
    start = perf_counter()
    one_by_one = [life_table(mx=many[column]).ex.iloc[0] for column in many]
    loop = perf_counter() - start
    np.testing.assert_allclose(life_expectancy(many), one_by_one)
    yield speed_up("life_expectancy: speed-up over a loop of life_table", large, loop, 100)
    yield scaling("life_expectancy", small, large)


def lesson_function(lesson: str, name: str) -> Callable[..., Any]:
    """A function exactly as a lesson defines it. It must use nothing else from the lesson."""
    notebook = nbformat.read(ROOT / f"lessons/{lesson}.ipynb", as_version=4)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    for node in ast.parse(code).body:
        if isinstance(node, ast.FunctionDef) and node.name == name:
            namespace: dict[str, Any] = {}
            exec(ast.unparse(node), namespace)
            return namespace[name]
    raise SystemExit(f"The lesson {lesson} does not define {name}.")


def measure_henry() -> Iterator[Figure]:
    """The lesson's loop and the package, on the same model and as many lives."""
    model: dict[str, Any] = {"fecundability": 0.2, "marriage": 25, "dead_time": 12}
    one_life, random = lesson_function("fecundability", "one_life"), np.random.default_rng(1953)
    simulate = partial(henry.simulate, WOMEN, seed=1953, **model)

    def loop() -> list[int]:
        return [len(one_life(random, **model)) for _ in range(WOMEN)]

    ours, theirs = seconds(simulate, 15), seconds(loop, 3)
    np.testing.assert_allclose(henry.per_woman(simulate()).births, np.mean(loop()), atol=0.02)
    yield speed_up("henry.simulate: speed-up over the lesson's loop", ours, theirs, 30)
    yield Figure("henry.simulate: peak memory", peak_megabytes(simulate), "MB", "under", 500)
