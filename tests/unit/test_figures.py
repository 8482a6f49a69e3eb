"""Lexis geometry, a figure's text form, tables and sliders."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demolib import canvas, explore, show, table
from demolib.figures import lexis, mode, sliders
from demolib.figures.figure_text import summarise

plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def area(corners):
    x, y = corners.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.mark.parametrize(
    ("where", "corners"),
    [
        ({"year": 1980, "age": 2}, {(1980, 2), (1981, 2), (1981, 3), (1980, 3)}),
        ({"year": 1980, "age": 2, "cohort": 1978}, {(1980, 2), (1981, 2), (1981, 3)}),
        ({"year": 1980, "age": 2, "cohort": 1977}, {(1980, 2), (1980, 3), (1981, 3)}),
        ({"cohort": 1978, "age": 1}, {(1979, 1), (1980, 1), (1981, 2), (1980, 2)}),
        ({"cohort": 1978, "year": 1980}, {(1980, 1), (1981, 2), (1981, 3), (1980, 2)}),
        (
            {"year": (1977, 1978), "age": (0, 3)},
            {(1977, 0), (1979, 0), (1979, 4), (1977, 4)},
        ),
        ({"year": 1980, "age": 2, "cohort": 1979}, set()),
    ],
)
def test_lexis_shapes(where, corners):
    plot = lexis.diagram((1975, 1985), (0, 5))
    assert set(map(tuple, lexis.shade(plot, **where))) == corners


@settings(max_examples=20)
@given(st.integers(1975, 1984), st.integers(0, 4))
def test_two_cohorts_share_each_square_equally(year, age):
    plot = lexis.diagram((1975, 1985), (0, 5))
    shares = [
        area(lexis.shade(plot, year=year, age=age, cohort=year - age + k)) for k in (-2, -1, 0, 1)
    ]
    plt.close()
    assert shares == [0, 0.5, 0.5, 0]


def test_a_year_is_as_long_across_as_up():
    plot = lexis.diagram((1900, 2000), (0, 30), step=10)
    plot.figure.canvas.draw()
    across, up = np.diff(plot.transData.transform([(1900, 0), (1910, 10)]), axis=0)[0]
    assert across == pytest.approx(up)


@pytest.mark.parametrize(
    "draw",
    [
        lambda plot, y: plot.plot(y),
        lambda plot, y: plot.semilogy(y * np.logspace(-8, 0, y.size)),
        lambda plot, y: plot.bar(range(y.size), y),
        lambda plot, y: plot.barh(range(y.size), y),
        lambda plot, y: plot.scatter(range(y.size), y),
        lambda plot, y: plot.fill_between(range(y.size), y),
        lambda plot, y: plot.stairs(y),
        lambda plot, y: plot.vlines(range(y.size), 0, y),
        lambda plot, y: plot.pcolormesh(y.reshape(10, 10)),
        lambda plot, y: plot.imshow(y.reshape(10, 10)),
    ],
)
def test_the_text_form_moves_with_one_point_but_not_with_rounding_noise(draw):
    def text(y):
        plot = canvas("x", "y")
        draw(plot, y)
        return summarise([plot.figure])

    y = np.linspace(1, 2, 100)
    moved, swapped = y.copy(), y.copy()
    moved[20] *= 1.01
    swapped[[30, 60]] = y[[60, 30]]
    assert text(y * (1 + 1e-14)) == text(y)
    assert text(moved) != text(y) != text(swapped)


def test_table_rounds_by_column_and_leaves_years_whole(capsys):
    table(pd.DataFrame({"year": [1982], "lx": [99057.4], "q": [-0.00001]}), {"q": 3})
    assert capsys.readouterr().out.splitlines()[1].split() == [
        "0",
        "1982",
        "99",
        "057",
        "0.000",
    ]


def test_table_takes_two_levels_of_labels(capsys):
    table(
        pd.DataFrame({"year": [2012], "sex": ["male"], "ex": [77.96]}).set_index(["year", "sex"]), 1
    )
    assert capsys.readouterr().out.split()[-3:] == ["2012", "male", "78.0"]


def line(slope=2):
    canvas("x", "y").plot([0, slope])


def test_a_live_slider_starts_at_the_default_redraws_and_keeps_text_as_text(monkeypatch):
    shown = []
    monkeypatch.setenv(mode.VARIABLE, mode.READER)
    monkeypatch.setattr(sliders, "display", shown.append)
    explore(line, slope=[1, 2, 3], caption="a <b> c")
    slider, picture = shown[0].children
    before = picture.value
    assert slider.label == "2" and "a &lt;b&gt; c" in before
    slider.label = "3"
    assert picture.value != before
    assert plt.get_fignums() == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: explore(line), "nothing to vary"),
        (lambda: explore(line, slope=3), "two values or more"),
        (lambda: explore(line, slop=[1, 2]), "must match the arguments"),
        (lambda: explore(line, slope=range(500)), "500 frames"),
        (lambda: show("caption", "alt"), "no figure"),
        (lambda: lexis.diagram((1990, 1980), (0, 5)), "rising order"),
        (
            lambda: lexis.surface(pd.DataFrame(1, [0, 5], [1990]), ""),
            "The ages and the years must be numbers that rise by 1",
        ),
    ],
)
def test_error(call, message):
    with pytest.raises(ValueError, match=message):
        call()
