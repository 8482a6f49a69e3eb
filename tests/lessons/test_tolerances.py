"""An answer that is asked for to some digit is right to that digit, unless there is a reason."""

import re

import numpy as np
import pytest

from demolib.exercises import answer_key
from demolib.exercises.checking import judge

KEY = answer_key.stored()
PLACES = {"one": 1, "two": 2, "three": 3, "four": 4}

# Where a last digit that is off has an innocent cause, and changes no conclusion.
EXCUSED = {
    "it is a sum, a difference or a ratio of results that the student has rounded": """
        age-heaping-myers annuities-premium annuities-gap annuities-standard-premium
        causes-of-death-middle-ages causes-of-death-old-ages causes-of-death-violent
        causes-of-death-respiratory forecasting-mortality-denmark forecasting-mortality-last-year
        infant-mortality-triangles projection-stand-still stationary-population-death-rate
        stationary-population-lifespan stationary-population-by-age stationary-population-by-left
        stationary-population-shares your-own-data-fall""",
    "a calculator's next step magnifies the rounding of a rate, a logarithm or a root": """
        ageing-high ageing-low annuities-instalment cohort-fertility-translation
        cohort-fertility-together competition-eigenvalue convergence-period convergence-half-life
        forecasting-mortality-halving forecasting-mortality-crossing growth-2050
        lotka-equation-second lotka-equation-cut marriage-and-fertility-models-control
        marriage-and-fertility-models-start marriage-and-fertility-models-by-18
        model-life-tables-alpha model-life-tables-l50 model-life-tables-peul mortality-laws-level
        mortality-laws-ageing mortality-laws-no-ageing un-model-life-tables-q30""",
    "a length of time may be rounded in more than one way": """
        growth-town rates-two-months life-table-e65 predator-prey-first-period""",
    "it may come from a simulation": """
        fecundability-losses fertility-control-abortions fertility-control-natural
        fertility-control-stopping mortality-laws-scale""",
}
LOOSE = {name for names in EXCUSED.values() for name in names.split()}


def last_digit(label):
    if match := re.search(r"to (\w+) decimals?", label):
        return 10 ** -PLACES[match[1]]
    if match := re.search(r"nearest (\w+)", label):
        return {"ten": 10, "hundred": 100, "thousand": 1000}.get(match[1], 1)
    return None


ROUNDED = [name for name, entry in KEY.items() if last_digit(entry["label"])]


@pytest.mark.parametrize("name", ROUNDED)
def test_the_last_digit_counts(name):
    entry, unit = KEY[name], last_digit(KEY[name]["label"])
    exact = np.array(entry["value"]) / unit
    assert judge(entry, (np.round(exact) * unit).tolist())
    # Either side of an exact half is a right rounding.
    off = [np.ceil(exact + 0.5001) * unit, np.floor(exact - 0.5001) * unit]
    assert name in LOOSE or not any(judge(entry, wrong.tolist()) for wrong in off)


def test_every_excuse_is_for_a_rounded_answer():
    assert set(ROUNDED) >= LOOSE


@pytest.mark.parametrize(("name", "wrong"), [("highest", 1.0), ("per-man", 2.05)])
def test_a_last_digit_that_changes_the_meaning(name, wrong):
    assert not judge(KEY[f"reproduction-{name}"], wrong)
