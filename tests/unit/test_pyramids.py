import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex

from demolib import COLOURS
from demolib.figures import pyramids

MEN = {"0": 10, "1-4": 36, "5-14": 80, "15+": 300}
WOMEN = {"15+": 340, "5-14": 78, "1-4": 35, "0": 9}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_areas_are_the_counts_with_men_on_the_left():
    plot = pyramids.draw(male=MEN, female=WOMEN, open_width=60)
    men, women = (patch.get_data() for patch in plot.patches)
    assert men.edges.tolist() == [0, 1, 5, 15, 75]
    assert men.values * np.diff(men.edges) == pytest.approx([-10, -36, -80, -300])
    assert women.values * np.diff(women.edges) == pytest.approx([9, 35, 78, 340])
    colours = [to_hex(patch.get_facecolor()).upper() for patch in plot.patches]
    assert colours == [COLOURS["male"], COLOURS["female"]]


def test_the_axis_is_symmetrical_and_shows_no_minus_sign():
    plot = pyramids.draw(male=MEN, female=WOMEN, limit=50)
    assert plot.get_xlim() == (-50, 50)
    assert plot.xaxis.get_major_formatter()(-20_000, 0) == "20 000"


def test_an_outline_goes_over_the_bars_and_the_axis_fits_both():
    plot = pyramids.draw(male=MEN, female=WOMEN)
    pyramids.draw(male={0: 900, 10: 50}, female={0: 10, 10: 10}, outline=True, ax=plot)
    assert [patch.get_fill() for patch in plot.patches] == [True, True, False, False]
    assert plot.get_xlim()[0] < -90 and plot.get_ylim()[1] >= 25
    assert [text.get_text() for text in plot.texts] == ["Men", "Women"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"female": {0: 1, 5: 1, 15: 1}}, "A group starts at age 1 in only one of male and female"),
        ({"male": {0: 1, 1: -1}}, "male is -1 at age 1"),
        ({"open_width": 0}, "open_width is 0"),
        ({"male": {0: 1}, "female": {0: 1}}, "open_width is None"),
        ({"limit": -5}, "limit is -5"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        pyramids.draw(**{"male": MEN, "female": WOMEN} | changes)
