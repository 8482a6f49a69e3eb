"""What the tests of read_table share."""

import math

import pandas as pd
import pytest

from demolib import read_table

# An invented table, and what every way of writing it must give.
AGES = ["0", "1-4", "5-9", "10-14", "15-64", "65+"]
MEN = [1250, 4800.5, 5900, 15700, 1234567, 310]
WOMEN = [1190, 4650, 5800.25, 15600, 1245678, 420]
EXPECTED = pd.DataFrame(
    {
        "age": [0, 1, 5, 10, 15, 65] * 2,
        "n": [1, 4, 5, 5, 50, math.inf] * 2,
        "sex": ["female"] * 6 + ["male"] * 6,
        "value": WOMEN + MEN,
    }
)


def typed(separator=",", ages=AGES, header=("Age", "Men", "Women"), number=str):
    rows = [header, *zip(ages, map(number, MEN), map(number, WOMEN), strict=True)]
    return "".join(separator.join(row) + "\n" for row in rows)


def assert_expected(table):
    pd.testing.assert_frame_equal(table, EXPECTED)


def notes(table):
    return " ".join(table.attrs["notes"])


@pytest.fixture
def read(tmp_path):
    """Save some text or bytes, and read them."""

    def save_and_read(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return save_and_read
