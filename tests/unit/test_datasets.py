import shutil
import sys

import pandas as pd
import pytest

from demolib import datasets
from support import LESSONS, ROOT, run

FOLDER = ROOT / "demolib/data"
NAMES = datasets.catalogue().name.tolist()


def test_the_catalogue_lists_every_file():
    assert list(datasets.catalogue()) == ["name", "title", "source", "licence"]
    assert sorted(NAMES) == sorted(file.name.split(".")[0] for file in FOLDER.glob("*.csv*"))


def test_the_data_weigh_under_5_mb():
    assert sum(file.stat().st_size for file in FOLDER.iterdir()) < 5_000_000


@pytest.mark.parametrize("name", NAMES)
def test_each_dataset_is_described_and_used(name):
    about, data = datasets.describe(name), datasets.load(name)
    assert all(about[field] for field in ("title", "source", "licence", "caveats"))
    assert list(about["columns"]) == list(data)
    assert any(f'"{name}\\"' in lesson.read_text(encoding="utf-8") for lesson in LESSONS)
    if "year" in data and data.year.max() > 2023:
        last_estimate = {"us_ssa": 2017, "world_population": 2021}.get(name, 2023)
        assert (data.projected == (data.year > last_estimate)).all()


@pytest.mark.parametrize(
    ("name", "rows", "column", "total"),
    [
        ("denmark_mortality", "year == 2012", "deaths", 52_325),
        ("denmark_population", "year == 2013", "population", 5_602_628),
        ("denmark_births", "year == 1946", "births", 96_111),
        ("denmark_lung_cancer", "age > 0", "cases", 76_178),
        ("us_hmd", "year == 2022 and sex == 'female' and age == 0", "ex", 80.28),
        ("world_population", "year == 2020", "population", 7_887_001_000),
        (
            "wpp_crude_rates",
            "country == 'Denmark' and year == 2020",
            "birth_rate",
            0.010459,
        ),
        ("wpp_population", "country == 'World' and year == 2020", "population", 7_887_001_296),
        ("denmark_causes", "period == 1983", "deaths", 287_381),
        ("example_deaths_1964", "age >= 0", "deaths", 22_360),
    ],
)
def test_published_totals(name, rows, column, total):
    assert datasets.load(name).query(rows)[column].sum() == pytest.approx(total, rel=1e-9)


def test_fertility_holds_the_rate_of_2022_and_its_factor():
    row = datasets.load("wpp_fertility").query("country == 'Madagascar' and year == 2020").iloc[2]
    assert (row.age, row.asfr / row.scale) == (20, pytest.approx(0.17921, abs=1e-6))


def test_each_load_is_fresh():
    changed = datasets.load("france_1982")
    changed["ex"] = 0
    assert datasets.load("france_1982").ex.iloc[0] == 74.76


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(ValueError, match="Did you mean 'denmark_births'"):
        datasets.load("danmark births")


@pytest.mark.install
@pytest.mark.skipif(not shutil.which("apt-get"), reason="the Danish data come from Debian")
def test_the_script_rebuilds_the_bundled_files(tmp_path):
    run(sys.executable, "tools/rebuild_data.py", "--output", tmp_path)
    rebuilt = sorted(tmp_path.iterdir())
    assert rebuilt
    for file in rebuilt:
        pd.testing.assert_frame_equal(pd.read_csv(file), pd.read_csv(FOLDER / file.name))
