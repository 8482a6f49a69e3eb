"""What a release offered still works. tools/record_release.py writes each release's record."""

import json
from importlib import import_module
from pathlib import Path

import pytest

import record_release
from demolib import check, datasets
from support import PAGES, ROOT

RECORDS = sorted(Path(__file__).parent.glob("*.json"))


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def accepts_old_calls(old, new):
    """The old parameters come first, unchanged, and any new one is optional."""
    return new[: len(old)] == old and all(" = " in p or " var_" in p for p in new[len(old) :])


@pytest.mark.parametrize(
    ("now", "fine"),
    [
        (lambda mx, age=0: 0, True),
        (lambda mx, age=0, *, sex=None: 0, True),
        (lambda rates, age=0: 0, False),
        (lambda mx, age=1: 0, False),
        (lambda mx, *, age=0: 0, False),
        (lambda mx, sex=None, age=0: 0, False),
        (lambda mx, age=0, *, sex: 0, False),
    ],
)
def test_a_changed_signature_is_noticed(now, fine):
    old = record_release.describe(lambda mx, age=0: 0)
    assert accepts_old_calls(old, record_release.describe(now)) == fine


def test_every_name_is_at_its_old_path_with_its_signature(release):
    for path, names in release["names"].items():
        module = import_module(path)
        parent, _, child = path.rpartition(".")
        assert not parent or getattr(import_module(parent), child) is module
        for name, old in names.items():
            new = record_release.describe(getattr(module, name))
            assert old is None or accepts_old_calls(old, new), f"{path}.{name}"


def test_every_dataset_has_its_columns_in_their_order(release):
    for name, columns in release["datasets"].items():
        assert list(datasets.load(name))[: len(columns)] == columns, name


def test_every_exercise_id_is_known(release):
    assert [i for i in release["exercises"] if check(i, ...).status != "not attempted"] == []


def test_every_page_is_in_the_table_of_contents(release):
    pages = [page for page in release["pages"] if page.startswith(("book/", "lessons/"))]
    assert set(pages) <= {f"{page}.html" for page in PAGES}


def test_every_address_is_on_the_site(release, site):
    assert [page for page in release["pages"] if not (site / page).is_file()] == []


def test_every_command_has_its_options(release):
    now = record_release.commands(ROOT)
    for command, options in release["commands"].items():
        assert set(options) <= set(now[command]), command


def test_the_command_s_module_still_offers_copy_course():
    from demolib.cli import copy_course

    from demolib.teaching import copying

    assert copy_course is copying.copy_course
