"""The feedback that a student gets, and the key behind it."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demolib import check
from demolib.exercises import answer_key
from demolib.exercises.answer_key import key
from demolib.exercises.typed_numbers import readings

STORED = answer_key.stored()


@pytest.fixture
def small_key(monkeypatch):
    entries = {
        **key("q", 0.25, "", per=1, mistakes={"A rate, not a probability.": 0.29}),
        **key("birth rate", 12.093, "", within=0.01, per=1000),
        **key("years", 34.657, ""),
        **key("count", 1250, ""),
        **key(
            "lx",
            pd.Series({0: 1.0, 1: 0.9, 5: 0.8}),
            "",
            mistakes={"Shift.": [0.9, 0.8, 0]},
        ),
        **key(
            "shape",
            "square",
            "",
            choices=["square", "circle"],
            mistakes={"Round.": "circle"},
        ),
    }
    monkeypatch.setattr(answer_key, "stored", lambda: entries)


@pytest.mark.usefixtures("small_key")
class TestFeedback:
    @pytest.mark.parametrize(
        ("exercise", "answer"),
        [
            *[("q", a) for a in (0.25, 0.251, np.float32(0.25), "0,25", "25 %", [0.25])],
            *[("count", a) for a in (1250, 1250.0, "1 250", "1,250", pd.Series([1250]))],
            ("birth rate", "12,09 ‰"),
            ("years", 34.7),
            ("lx", [1, 0.9, 0.8]),
            ("lx", np.array([1, 0.9, 0.8])),
            ("lx", pd.Series([1, 0.9, 0.8])),
            ("lx", pd.Series({5: 0.8, 0: 1, 1: 0.9})),
            ("lx", pd.Series({"5+": 0.8, "0": 1, "1-4": 0.9})),
            ("shape", " Square "),
        ],
    )
    def test_right(self, exercise, answer, capsys):
        assert check(exercise, answer).status == "right"
        assert capsys.readouterr().out == f"{exercise}: Right.\n"

    @pytest.mark.parametrize("answer", [..., None, "", [], [..., ...]])
    @pytest.mark.parametrize("exercise", ["q", "lx", "shape"])
    def test_not_attempted(self, exercise, answer):
        assert check(exercise, answer).status == "not attempted"

    @pytest.mark.parametrize(
        ("exercise", "answer", "hint"),
        [
            ("q", 250, "value per thousand; give it per unit"),
            ("q", 25, "value in per cent; give it per unit"),
            ("q", -0.25, "sign"),
            ("q", 0.29, "A rate, not a probability"),
            ("q", 0.253, "close"),
            ("q", 0, "Go over your steps"),
            ("q", (0, 25), "decimal mark is a point"),
            ("q", np.nan, "missing or infinite"),
            ("q", [1, 2, 3], "One number"),
            ("q", "a quarter", "cannot be read"),
            ("q", np.mean, "brackets"),
            ("birth rate", 0.0121, "value per unit; give it per thousand"),
            ("years", 0.347, "100 times too small"),
            ("count", 1251, "Go over"),
            ("lx", [0.9, 0.8, 0], "Shift"),
            ("lx", [1000, 900, 800], "1000 times too large"),
            ("lx", [1, 0.9], "3 numbers .* gave 2"),
            ("lx", [1, 0.9, 0.7], "2 of the 3 .* at 5"),
            ("lx", pd.Series({5: 1, 1: 0.9, 0: 0.8}), "1 of the 3"),
            ("lx", pd.Series({0: 1, 1: 0.9, 10: 0.8}), "no value labelled 5"),
            ("shape", "circle", "Round"),
            ("shape", 3, "one of: 'square', 'circle'"),
        ],
    )
    def test_wrong(self, exercise, answer, hint):
        feedback = check(exercise, answer)
        assert feedback.status == "wrong" and not feedback
        assert re.search(hint, feedback.message)

    def test_unknown_id(self):
        assert "Did you mean 'years'" in check("year", 1).message
        assert check(["years"], 1).status == "unknown"


class Unprintable:
    def __str__(self):
        raise RuntimeError

    __float__ = __len__ = __str__


@given(
    st.sampled_from(sorted(STORED)),
    st.recursive(
        st.floats() | st.integers() | st.text() | st.binary() | st.complex_numbers(),
        lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
        max_leaves=5,
    )
    | st.sampled_from([Unprintable(), pd.DataFrame(), pd.NA, {1, 2}, 10**400, range(3)]),
)
def test_check_never_raises(exercise, answer):
    assert check(exercise, answer).status in ("right", "wrong", "not attempted")


@pytest.mark.parametrize("exercise", STORED)
def test_each_stored_exercise(exercise):
    entry = STORED[exercise]
    assert check(exercise, entry["value"])
    assert entry["mistakes"], "Foresee at least one mistake."
    assert answer_key.mistakes_that_pass(entry) == []
    for mistake in entry["mistakes"]:
        feedback = check(exercise, mistake["value"])
        assert feedback.status == "wrong"
        assert mistake["message"] in feedback.message
    # No message gives the answer away.
    said = " ".join(rule["message"] for rule in answer_key.rules(entry))
    if "choices" in entry:
        assert not re.search(rf"\b{entry['value']}\b", said)
    elif not isinstance(entry["value"], list):
        numbers = [float(n) for n in re.findall(r"\d+(?:\.\d+)?", re.sub("1000? times", "", said))]
        assert not answer_key.close(numbers, entry["value"], entry["within"]).any()


def test_a_mistake_that_would_pass_is_refused():
    with pytest.raises(ValueError, match="'The rate.' would pass as right"):
        key("q", 0.00943, "", mistakes={"The rate.": 0.00947})
    assert answer_key.mistakes_that_pass(
        {"value": 1, "within": 0.1, "mistakes": [{"message": "m", "value": 1.05}]}
    ) == ["m"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" 0,25 ", [0.25]),
        ("0,250", [0.25]),
        (",5", [0.5]),
        ("1\u202f250,5", [1250.5]),
        ("1\u00a0250\u00a0000", [1_250_000]),
        ("1,250.5", [1250.5]),
        ("1.250,5", [1250.5]),
        ("1.250.000", [1_250_000]),
        ("1.250", [1.25, 1250]),
        ("− 3", [-3]),
        ("2,5E-3", [0.0025]),
        *[(text, [0.8]) for text in ("4/5", "4 / 5", "SMR = 0,8", "about 0.8")],
        *[(text, [4.8e24]) for text in ("4.8 x 10^24", "4,8×10²⁴", "4.8*10**24")],
        *[(text, [4.0]) for text in ("region 4", "Région 4", "4 children per woman")],
        ("moins 4", [-4.0]),
        ("18 mille", [18000.0]),
        *[(text, []) for text in ("4/0", "1/2/3", "4 or 5", "not 4", "4k", "10^", "< 4")],
        *[(text, []) for text in ("1 2", "1,2,3", "nan", "inf", "0x10", "1+1", "%", "<b>1</b>")],
    ],
)
def test_typed_numbers(text, expected):
    assert readings(text) == expected


@pytest.mark.parametrize(
    ("exercise", "typed", "right"),
    [
        ("fertility-rates-mean-age", "30,6 years", True),
        ("fertility-rates-mean-age", "30,6 ans", True),
        ("fertility-rates-mean-age", "30,6 months", False),
        ("standardisation-town", "12,25 pour mille", True),
        ("standardisation-town", "1.225 per cent", True),
        ("standardisation-town", "12.25 %", False),
        ("fertility-rates-highest", "region 4", True),
        ("standardisation-factory", "4/5", True),
        ("counting-people-one-in", "4.8 x 10^24", True),
        ("counting-people-inhabitants", "18.000", True),
        ("age-structure-sex-ratio", "87.1 per 100 women", True),
        ("your-own-data-children", "11,39 millions", True),
        ("your-own-data-children", "11,39 milliards", False),
    ],
)
def test_an_answer_as_it_is_written_in_an_exercise_book(exercise, typed, right):
    assert bool(check(exercise, typed)) == right


def test_feedback_does_not_send_to_a_solution_that_a_handout_lacks():
    assert "solution" not in check("growth-yaounde", 1234.5).message
