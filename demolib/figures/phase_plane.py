"""Drawing the phase plane of two species: flow, isoclines, equilibria and trajectories."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..core import tr
from ..species.two_species import System, equilibria, separatrix
from .plots import COLOURS

#: The colours of the first and the second species, and of their isoclines.
SPECIES = (COLOURS["green"], COLOURS["orange"])

_HEAD = "-|>,head_length=0.55,head_width=0.18"


def draw(ax: Axes, model: System, arrows: int = 13) -> None:
    """Draw the flow, the isoclines and the equilibria within the present limits of ``ax``.

    The first species' isocline is solid and the second's dashed. A stable equilibrium is a
    filled dot, a centre a cross, and any other a hollow dot. A saddle between two competitors
    gets its dotted separatrix. The flow has ``arrows`` arrows a side, which show direction alone.
    """
    box = np.array([ax.get_xlim()[1], ax.get_ylim()[1]])
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    ax.grid(False)
    if arrows:
        _flow(ax, model, box, arrows)
    for rate, (across, up), colour, dashes in zip(
        model.rates, model.effects, SPECIES, ("-", "--"), strict=True
    ):
        if up:
            x = np.array([0, box[0]])
            ax.plot(x, -(rate + across * x) / up, dashes, color=colour)
        elif across:
            ax.plot([-rate / across] * 2, [0, box[1]], dashes, color=colour)
    if len(divide := separatrix(model, box)):
        ax.plot(*divide.T, ":", color=COLOURS["purple"])
    for x, y, kind in equilibria(model).itertuples(index=False):
        if x <= box[0] and y <= box[1]:
            fill = "black" if kind.startswith("stable") else "white"
            marker = "+" if kind == "centre" else "o"
            ax.plot(x, y, marker, color="black", mfc=fill, ms=8, clip_on=False, zorder=4)


def path(ax: Axes, points: ArrayLike, colour: str = "black", at: float = 0.4, **style: Any) -> None:
    """Draw a trajectory, given as two columns, with an arrowhead ``at`` a share of its length."""
    xy, colour = np.asarray(points, dtype=float), COLOURS.get(colour, colour)
    if xy.ndim != 2 or xy.shape[1] != 2 or len(xy) < 2:
        raise tr("A trajectory needs two columns, one a species, and two rows or more.").error()
    ax.plot(*xy.T, **{"color": colour, "linewidth": 1.3, **style})
    box = np.array([np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim())])
    travelled = np.linalg.norm(np.diff(xy, axis=0) / box, axis=1).cumsum()
    if travelled[-1] > 0.02:
        step = np.searchsorted(travelled, at * travelled[-1])
        tip = xy[step : step + 2].mean(axis=0)
        head = {"arrowstyle": _HEAD, "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 0}
        ax.annotate("", tuple(tip), tuple(xy[step]), arrowprops={**head, "mutation_scale": 16})


def _flow(ax: Axes, model: System, box: np.ndarray, arrows: int) -> None:
    steps = (np.arange(arrows) + 0.5) / arrows
    points = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) * box
    velocity = points * model.growth(points)
    speed = np.linalg.norm(velocity / box, axis=1, keepdims=True)
    shown = np.divide(velocity, speed * arrows * 2, out=np.zeros_like(velocity), where=speed > 0)
    scale: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches"}
    ax.quiver(*points.T, *shown.T, color="#B4B4B4", pivot="mid", width=0.012, headwidth=4, **scale)
