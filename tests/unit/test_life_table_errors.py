"""Bad input names the age, the cause and the fix."""

import numpy as np
import pandas as pd
import pytest

from demolib import life_expectancy, life_table

GOOD = {0: 0.01, 1: 0.001, 5: 0.05}


def without(ages, missing):
    return pd.Series(0.01, ages).drop(missing)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one .* You gave"),
        ({"mx": GOOD, "qx": GOOD}, "exactly one .* You gave"),
        ({"deaths": GOOD}, "deaths= with exposure="),
        ({"mx": [0.1, 0.2]}, "no ages.*index=ages"),
        ({"mx": pd.DataFrame({"mx": GOOD})}, "whole table.*one column"),
        ({"mx": pd.Series(dtype=float)}, "empty"),
        ({"mx": GOOD | {1: np.nan}}, "missing at age 1. Fill"),
        ({"mx": pd.Series(GOOD | {1: None}, dtype="Float64")}, "missing at age 1"),
        ({"mx": GOOD | {1: "0,1"}}, "text '0,1' at age 1.*decimal point"),
        ({"mx": GOOD | {1: -1}}, "-1 at age 1.*not negative"),
        ({"mx": GOOD | {1: np.inf}}, "inf at age 1.*finite"),
        ({"mx": GOOD | {5: 0}}, r"0 in the open group, 5\+.*younger age"),
        ({"mx": {0: 12.6, 1: 0.6, 5: 144}}, "144 at age 5.*divide by 1000"),
        ({"qx": GOOD | {0: 12.4}}, "qx is 12.4 at age 0.*divide by 1000"),
        ({"qx": {0: 0, 1: 1}}, r"open group, 1\+.*ax=\{1: years\}"),
        ({"lx": {0: 100, 1: 90, 5: 95}}, "lx rises at age 5, to 95"),
        ({"lx": {0: 0, 1: 0}}, "lx is 0 at age 0. Start with survivors"),
        ({"deaths": GOOD, "exposure": GOOD | {1: 0}}, "exposure is 0 at age 1.*Merge"),
        (
            {"deaths": GOOD, "exposure": {0: 1, 5: 1}},
            "A group starts at age 1 in only one of deaths and exposure",
        ),
        ({"mx": pd.Series(0.1, [0, 1, 1, 2])}, "Age 1 appears more than once"),
        ({"mx": pd.Series(0.1, ["0", "1-4", 1, "5+"])}, "Age 1 appears more than once"),
        ({"mx": pd.Series(0.1, ["0-4", "10+"])}, "gap.* 5 to 10"),
        ({"mx": without(range(100), 37)}, "gap: age 37 is missing"),
        ({"mx": without(range(100), 1)}, "gap: age 1 is missing"),
        ({"mx": without(range(100), 98)}, "gap: age 98 is missing"),
        ({"mx": without([0, 1, 2, 3, 4], 3)}, "gap: age 3 is missing"),
        ({"mx": without([0, 1, *range(5, 90, 5)], 15)}, "age 15 is missing.*'10-19'"),
        ({"mx": without([0, 1, *range(5, 90, 5)], 5)}, "gap: age 5 is missing"),
        ({"mx": without([0, 1, 5, 10, 15, 20, 25], 15)}, "gap: age 15 is missing"),
        ({"mx": pd.Series(0.1, ["0-5", "5-10", "10+"])}, "overlaps.*completed years"),
        ({"mx": pd.Series(0.1, ["0+", "5+"])}, "overlaps"),
        ({"mx": pd.Series(0.1, ["0-4", "5-9"])}, r"no open group.*'5\+'"),
        ({"mx": pd.Series(0.1, ["0", "Total"])}, "Cannot read 'Total'"),
        ({"mx": pd.Series(0.1, [-1, 0])}, "Cannot read '-1'"),
        ({"mx": GOOD, "ax": 2.5}, "2.5 at age 0.*1 years wide"),
        ({"mx": GOOD, "ax": {2: 0.5}}, "age 2, where no group"),
        ({"mx": GOOD, "sex": "F"}, "'female', 'male'"),
        ({"mx": GOOD, "radix": 0}, "radix is 0"),
    ],
)
def test_error(arguments, message):
    with pytest.raises(ValueError, match=message):
        life_table(**arguments)


@pytest.mark.parametrize(
    "ages",
    [
        [0, 1, 2, 3, 4, 5, 10, 15, 20],
        [0, 1, 5, 15, 25, 45, 65],
        [0, 1, 5, 10, 15, 20, 25, 35, 45],
        [0, 3, 6, 11, 18, 25, 40, 55, 65, 80],
        [0, 15, 20, 25, 30, 35],
        [0, 28 / 365, 1, 5],
        ["0", "1-4", "5-9", "10-19", "20-24", "25-29", "30-34", "35+"],
    ],
)
def test_uneven_groups_are_not_gaps(ages):
    assert len(life_table(pd.Series(0.01, ages))) == len(ages)


def test_life_expectancy_names_the_column_and_the_age():
    with pytest.raises(ValueError, match=r"mx\['Chad'\] is missing at age 1"):
        life_expectancy(pd.DataFrame({"Mali": GOOD, "Chad": GOOD | {1: np.nan}}))
    with pytest.raises(ValueError, match="No age group starts at 3"):
        life_expectancy(GOOD, age=3)
