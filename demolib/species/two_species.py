r"""Two species whose growth rates are straight-line functions of both their numbers.

.. math:: \frac{1}{N_i} \frac{dN_i}{dt} = r_i + A_{i1} N_1 + A_{i2} N_2

``competition.model`` and ``predation.model`` each make such a :class:`System`. The functions
here solve it and examine its equilibria.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from ..core import checks, tr

__all__ = ["System", "trajectory", "jacobian", "equilibria", "separatrix"]

_MOST_SLOPES = 2_000_000
_ROUNDING = 1e-12


class System(NamedTuple):
    """The growth ``rates`` :math:`r_i` in an empty habitat, and the ``effects`` :math:`A_{ij}`."""

    rates: np.ndarray
    effects: np.ndarray
    names: tuple[str, str] = ("N1", "N2")

    def growth(self, sizes: np.ndarray) -> np.ndarray:
        """Both growth rates per head, at one pair of sizes or at each row of an array."""
        return self.rates + sizes @ self.effects.T


def trajectory(model: System, start: ArrayLike, times: ArrayLike) -> pd.DataFrame:
    """Both populations at each of ``times``, from the sizes ``start`` at the first of them.

    The equations are solved for the logarithms of the sizes, so a rare species keeps its
    precision and never turns negative. One that starts at zero stays there.

    >>> doubling = System(np.array([np.log(2), 0]), np.zeros((2, 2)))
    >>> trajectory(doubling, (5, 7), [0, 3]).loc[3].round(6).tolist()
    [40.0, 7.0]
    """
    _check(model)
    first, t = read_numbers(start, "start", zero=True), read_times(times)
    present = first > 0
    alive = System(model.rates[present], model.effects[present][:, present])
    sizes = np.zeros((len(t), 2))
    if present.any():
        logs = np.log(first[present])
        solved = integrate(lambda _, x: alive.growth(np.exp(x)), (t[0], t[-1]), logs, t_eval=t)
        sizes[:, present] = np.exp(solved.y.T)
    return pd.DataFrame(sizes, pd.Index(t, name="time"), list(model.names))


def jacobian(model: System, point: ArrayLike) -> np.ndarray:
    """The slope of :math:`dN_i/dt` against :math:`N_j` at ``point``, in row i and column j."""
    _check(model)
    sizes = read_numbers(point, "point", zero=True)
    return np.diag(model.growth(sizes)) + sizes[:, None] * model.effects


def equilibria(model: System) -> pd.DataFrame:
    """The equilibria with no negative size, and the ``kind`` that the Jacobian gives each.

    The kinds are ``saddle``, ``centre``, and a ``stable`` or ``unstable`` ``node`` or
    ``spiral``. With an eigenvalue of zero the Jacobian cannot tell, and the kind is
    ``undecided``. If the two isoclines coincide, every point on them is an equilibrium, and
    only the two ends are listed.
    """
    _check(model)
    (r1, r2), ((a11, a12), (a21, a22)) = model.rates, model.effects
    points = {"neither": np.zeros(2)}
    for i, name in enumerate(model.names):
        if model.rates[i] * model.effects[i, i] < 0:
            points[f"{name} alone"] = np.eye(2)[i] * -model.rates[i] / model.effects[i, i]
    if determinant := difference(a11 * a22, a12 * a21):
        both = np.array([difference(a12 * r2, a22 * r1), difference(a21 * r1, a11 * r2)])
        if (both / determinant > 0).all():
            points["both"] = both / determinant
    found = pd.DataFrame(list(points.values()), list(points), list(model.names))
    return found.assign(kind=[_kind(model, point) for point in points.values()])


def _kind(model: System, point: np.ndarray) -> str:
    # The growth rate of a species that is present is zero, whatever rounding makes of it.
    crowding = zip(model.rates, -model.effects @ point, point, strict=True)
    growth = [0.0 if size else difference(rate, loss) for rate, loss, size in crowding]
    (a, b), (c, d) = np.diag(growth) + point[:, None] * model.effects
    trace, determinant = difference(a, -d), difference(a * d, b * c)
    if determinant <= 0:
        return "saddle" if determinant else "undecided"
    if trace == 0:
        return "centre"
    shape = "spiral" if difference(trace**2, 4 * determinant) < 0 else "node"
    return f"{'stable' if trace < 0 else 'unstable'} {shape}"


def separatrix(model: System, limits: ArrayLike) -> np.ndarray:
    """Points along the two trajectories that end at the saddle where both species are present.

    They are followed back until they near the origin or pass ``limits``, the largest sizes of
    interest. The array has no rows if there is no such saddle within the limits.
    """
    box, saddles = read_numbers(limits, "limits"), equilibria(model).query("kind == 'saddle'")
    point = saddles.drop(columns="kind").reindex(["both"]).to_numpy(dtype=float)[0]
    if not (point < box).all():
        return np.empty((0, 2))
    values, vectors = np.linalg.eig(jacobian(model, point))
    inwards = vectors[:, values.real.argmin()].real / box
    nudge = 1e-4 * (point / box).min() * inwards / np.linalg.norm(inwards) * np.sign(inwards[0])

    def backwards(_: float, x: np.ndarray) -> np.ndarray:
        # At a steady speed across the box: in real time it would take for ever to start.
        velocity = x * model.growth(x * box)
        return -velocity / np.linalg.norm(velocity)

    def leaves(_: float, x: np.ndarray) -> float:
        return min(1.01 - x.max(), x.max() - 0.01 * (point / box).max())

    halves = []
    for side in (-1, 1):
        x = point / box + side * nudge
        path = integrate(backwards, (0, 4), x, events=stop_at(leaves), dense_output=True)
        halves.append(path.sol(np.linspace(0, path.t[-1], 50)).T[::side] * box)
    return np.vstack(halves)


def integrate(
    slopes: Callable[[float, np.ndarray], Any],
    span: tuple[float, float],
    start: ArrayLike,
    most: int = _MOST_SLOPES,
    **options: Any,
) -> Any:
    """SciPy's ``solve_ivp`` to about eleven digits. It raises rather than stop short or hang."""
    calls = 0

    def counted(t: float, x: np.ndarray) -> Any:
        nonlocal calls
        calls += 1
        if calls > most:
            raise tr(
                "The equations need too many steps to get past time {t:g}. Ask for a shorter span, "
                "and check that the rates and the times are in the same unit."
            ).error(t=t)
        return slopes(t, x)

    options = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-12, **options}
    # A trial step may overflow. The solver then tries a shorter one.
    with np.errstate(over="ignore", invalid="ignore"):
        solved = solve_ivp(counted, span, start, **options)
    if not solved.success:
        raise tr(
            "A population grows too large to be written as a number. Ask for a shorter span, or "
            "give it a carrying capacity."
        ).error()
    return solved


def stop_at(event: Any, direction: int = 0) -> Any:
    """Mark a function so that ``solve_ivp`` stops where it crosses zero."""
    event.terminal, event.direction = True, direction
    return event


def difference(a: float, b: float) -> float:
    """``a - b``, or exactly zero if only rounding separates them."""
    return 0.0 if abs(a - b) <= _ROUNDING * max(abs(a), abs(b)) else float(a - b)


def read_numbers(
    values: Any, name: str, shape: tuple[int, ...] = (2,), *, zero: bool = False
) -> np.ndarray:
    """A pair of finite numbers, or one if ``shape`` is empty: positive, or also ``zero``."""
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.shape != shape and shape:
        message = tr("{name} is {value!r}. Give two numbers, one for each species.")
        raise message.error(name=name, value=values)
    if numbers.shape != shape:
        checks.finite(**{name: values})
    if (bad := ~np.isfinite(numbers) | (numbers < 0 if zero else numbers <= 0)).any():
        name = f"{name}[{bad.argmax()}]" if shape else name
        (checks.not_negative if zero else checks.positive)(**{name: numbers[bad][0]})
    return numbers


def read_times(times: Any, name: str = "times") -> np.ndarray:
    return checks.times(times, name)


def _check(model: System) -> None:
    checks.made_by("competition.model or predation.model", System, model=model)
