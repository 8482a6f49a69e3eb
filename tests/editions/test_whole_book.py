"""The whole book, in a pseudo-translation: the gates pass, and no English reaches the reader."""

import ast
import functools
import json
import re

import pytest
from bs4 import BeautifulSoup
from pseudo import english_in, write_catalogue

from coursebook import edition as site_of_edition
from demolib import datasets
from demolib.core import language
from demolib.exercises import answer_key
from demolib.exercises.checking import judge
from demolib.figures.mode import FIGURE, SITE
from demolib.teaching import cache, catalogues, course, editions, literals, units, words
from support import LESSONS, PAGES, ROOT

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("pseudo")]

SAME_IN_FRENCH = re.compile(r"Ctrl|Index|Fig\. [\d.]+|© Copyright \d+\.")
NAMES = functools.cache(units.names)  # No lesson changes during these tests.
DATASETS = set(datasets.catalogue().name)


@pytest.fixture(scope="module")
def written(site, tmp_path_factory):
    """The edition and its folder. It passes for French, so that the theme's own words change."""
    folder = tmp_path_factory.mktemp("pseudo")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(language.SETTING, str(folder / "translations"))
        patch.setattr(units, "names", lambda path: set(NAMES(path)))
        for path in editions.english_pages(ROOT):
            write_catalogue("fr", path.stem, units.of(path))
        edition = editions.Edition(ROOT, "fr")
        write_catalogue("fr", language.WORDS, edition.wanted[language.WORDS])
        write_catalogue("fr", language.INTERFACE, catalogues.interface(ROOT))
        edition.write(folder / "fr")  # All four gates.
        yield edition, folder / "fr"


@pytest.fixture(scope="module")
def built(written):
    """Its site. Drawing the pictures again would prove nothing, so the English ones stand in."""
    edition, folder = written
    for path in edition.lessons:
        kept = cache.folder(folder / edition.name(path))
        results = json.loads((kept / cache.RESULTS).read_text())
        for ours, theirs in zip(results["outputs"][1:], edition.english[path].outputs, strict=True):
            for output, english in zip(ours, theirs, strict=True):
                if figure := output.get("data", {}).get(FIGURE):
                    figure |= {"image": english.data[FIGURE]["image"], "frames": []}
        (kept / cache.RESULTS).write_text(json.dumps(results))
        stamp = json.loads((kept / "stamp.json").read_text())
        (kept / "stamp.json").write_text(json.dumps(stamp | {"audience": SITE}))
    return site_of_edition.build_site(edition, folder)


def results(written, path):
    edition, folder = written
    return cache.results(folder / edition.name(path), "draft")


def test_every_page_is_in_it(written):
    assert len(written[0].sources) == len(PAGES) and len(written[0].lessons) == len(LESSONS)


def test_an_escape_is_seen():
    assert english_in("Đéåţĥš, $l_x$ per 1000 (e0)") == ["per"]


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_no_english_in_figures_tables_or_sliders(written, path):
    choices = {c for entry in results(written, path).key.values() for c in entry.get("choices", ())}
    labels = words.shown(results(written, path)) - choices
    assert len(labels) > 10 and [label for label in labels if english_in(label)] == []


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_what_is_printed_is_translated_but_for_names_in_the_code(written, path):
    """Python's own output shows a column or a country as the reader must type it."""
    notebook = course.read(written[1] / "lessons" / path.name)
    trees = [ast.parse(source) for _, source in units.code(notebook)]
    names = {literals.template(node) for tree in trees for node, _ in literals.strings(tree)}
    names |= {node.arg for tree in trees for node in ast.walk(tree) if getattr(node, "arg", None)}
    allowed = set(english_in(" ".join([*names, *units.names(path), "True False inf nan"])))
    outputs = [o for outputs in results(written, path).outputs for o in outputs if "text" in o]
    # What a lesson prints of an example file is that file's own text.
    lines = [] if path.stem == "your-own-data" else [t for o in outputs for t in o.text.split("\n")]
    assert [line for line in lines if set(english_in(line)) - allowed] == []


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_no_english_in_feedback(written, path):
    key = answer_key.read(answer_key.FOLDER / f"{path.stem}.json")
    with language.using("fr"):
        said = [answer_key.said(entry, entry["label"]) for entry in key.values()]
        for entry in key.values():
            said += [rule["message"] for rule in answer_key.rules(entry)]
            said += [judge(entry, odd).message for odd in (..., "?", len, [1, 2], 1e300, 1j)]
    assert [text for text in said if english_in(text)] == []


def readable(page):
    """What a page shows or says aloud, but for code, formulas and the reference for functions."""
    html = re.sub(r"(?s)<pre>.*?</pre>", "", page.read_text(encoding="utf-8"))
    soup = BeautifulSoup(html, "html.parser")
    ids = {section["id"] for section in soup.select("article section[id]")}
    reference = (
        ("dl.py", "article section > p", "table", ".bd-toc-nav") if "api-" in page.name else ()
    )
    for part in soup.select(", ".join(["script, style, code, .math, .dataset > h2", *reference])):
        part.decompose()
    said = ("alt", "title", "aria-label", "placeholder")
    texts = {tag[name] for tag in soup.find_all(True) for name in said if tag.has_attr(name)}
    return {" ".join(text.split()) for text in [*texts, *soup.stripped_strings]}, ids


@pytest.mark.parametrize("name", PAGES)
def test_a_page_keeps_its_addresses_and_none_of_its_words(site, built, name):
    english, anchors = readable(site / f"{name}.html")
    other, same_anchors = readable(built / f"{name}.html")
    # Docutils numbers a heading that repeats another's.
    assert {anchor for anchor in anchors if not re.fullmatch(r"id\d+", anchor)} <= same_anchors
    # The theme's French is in ordinary letters, so look for what has not changed.
    unchanged = {text for text in english & other if english_in(text)}
    assert {text for text in unchanged if not SAME_IN_FRENCH.fullmatch(text)} - DATASETS == set()


def test_scripts_say_nothing_outside_the_catalogue():
    for script in [*ROOT.glob("book/_static/*.js"), *ROOT.glob("book/_lite/extension/**/*.js")]:
        code = re.sub(r"(?m)^\s*//.*|console\.warn.*", "", script.read_text(encoding="utf-8"))
        assert re.findall(r"""(?<!tr\()["`][A-Z(][a-z]+ [a-z][^"`]*""", code) == [], script.name
