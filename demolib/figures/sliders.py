"""Figures with sliders: live widgets under a kernel, frames drawn ahead for the site."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from html import escape
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from ..core import shown, tr
from . import mode
from .display import figure_html, publish_frames, take_figure
from .plots import COLOURS

# Every combination of values is a picture for the site to draw and to serve.
_MOST_FRAMES = 200


def explore(
    draw: Callable[..., Any], *, caption: str = "", alt: str = "", **values: Iterable[Any]
) -> None:
    """Show a figure with a slider for each argument of ``draw``.

    Parameters
    ----------
    draw : function
        Draws a new figure from keyword arguments. A slider starts at its argument's
        default, if it has one.
    caption, alt : str
        As in :func:`show`.
    **values : range, list or array
        The values that each slider steps through, as in ``year=range(1950, 2021, 10)``.
        Underscores in the name become spaces on the slider.
    """
    steps = _checked_steps(draw, values)
    parameters = inspect.signature(draw).parameters
    start = [_start(parameters.get(name), options) for name, options in steps.items()]
    sliders = [
        {
            "name": shown(name.replace("_", " ")),
            "labels": [shown(_label(x)) for x in row],
            "start": at,
        }
        for (name, row), at in zip(steps.items(), start, strict=True)
    ]
    caption, alt = shown(caption), shown(alt or caption)
    alt = alt or tr("A figure that changes with the sliders.")

    def frame(positions: Iterable[int]) -> Figure:
        chosen = zip(steps, positions, strict=True)
        return take_figure(draw(**{name: steps[name][at] for name, at in chosen}))

    if mode.current() == mode.READER:
        _show_widgets(sliders, lambda at: figure_html(frame(at), caption, alt))
        return
    lengths = [len(options) for options in steps.values()]
    if math.prod(lengths) > _MOST_FRAMES:
        raise tr(
            "These sliders make {count} frames, and the site takes at most {most_frames}. Use "
            "fewer values."
        ).error(count=math.prod(lengths), most_frames=_MOST_FRAMES)
    positions = list(itertools.product(*map(range, lengths)))
    about = {"caption": caption, "alt": alt, "sliders": sliders}
    publish_frames(map(frame, positions), about, positions.index(tuple(start)))


def _checked_steps(draw: Callable[..., Any], values: dict[str, Any]) -> dict[str, list[Any]]:
    if not values:
        raise tr("There is nothing to vary. Add a slider, as in year=range(1950, 2021).").error()
    try:
        inspect.signature(draw).bind(**values)
    except TypeError as error:
        message = tr("The sliders must match the arguments of draw: {error}.")
        raise message.error(error=error) from None
    steps = {}
    for name, options in values.items():
        listed = isinstance(options, Iterable) and not isinstance(options, str)
        steps[name] = list(options) if listed else []
        if len(steps[name]) < 2:
            raise tr(
                "{name} is {options!r}, but a slider needs two values or more. Give a list, a "
                "range or an array."
            ).error(name=name, options=options)
    return steps


def _start(parameter: inspect.Parameter | None, options: list[Any]) -> int:
    labels = [_label(option) for option in options]
    default = _label(parameter.default) if parameter else None
    return labels.index(default) if default in labels else 0


def _label(value: Any) -> str:
    return f"{round(value, 12):z.10g}" if isinstance(value, float) else str(value)


def _show_widgets(sliders: list[dict[str, Any]], render: Callable[..., str]) -> None:
    controls = [
        ipywidgets.SelectionSlider(
            description=slider["name"],
            options=[(text, at) for at, text in enumerate(slider["labels"])],
            value=slider["start"],
            continuous_update=False,
            style={"description_width": "9em", "handle_color": COLOURS["sky"]},
            layout={"width": "95%", "max_width": "620px"},
        )
        for slider in sliders
    ]
    render = lru_cache(maxsize=_MOST_FRAMES)(render)
    picture = ipywidgets.HTML(render(tuple(control.value for control in controls)))

    def redraw(_change: object) -> None:
        try:
            picture.value = render(tuple(control.value for control in controls))
        except Exception as error:  # Jupyter would hide it, and leave the old picture up.
            picture.value = f"<pre>{escape(f'{type(error).__name__}: {error}')}</pre>"

    for control in controls:
        control.observe(redraw, "value")
    display(ipywidgets.VBox([*controls, picture]))
