"""Methods, data and notebook helpers for the demography course."""

# ruff: noqa: F401
import sys
from typing import TYPE_CHECKING

from ._paths import OldPaths, on_first_use

if TYPE_CHECKING:  # For editors, which cannot follow _EXPORTS.
    from .core.growth import doubling_time, growth_rate, person_years
    from .core.language import set_language
    from .core.lifetable import life_expectancy, life_table
    from .data import datasets
    from .dynamics.reproduction import intrinsic_rate, net_reproduction
    from .exercises.checking import check
    from .fertility import total_fertility
    from .figures import lexis
    from .figures.display import show, table
    from .figures.plots import COLOURS, canvas, label
    from .figures.sliders import explore
    from .mortality.survival import kaplan_meier
    from .reading import read_table
    from .reading.saving import save_table
    from .structure.heaping import bachi, myers, un_accuracy, whipple

# Each name is imported on first use: a script that only calculates loads neither matplotlib nor
# IPython, and a lesson depends only on the modules that it uses.
_EXPORTS = {
    "core.growth": "doubling_time growth_rate person_years",
    "core.language": "set_language",
    "core.lifetable": "life_expectancy life_table",
    "data": "datasets",
    "dynamics.reproduction": "intrinsic_rate net_reproduction",
    "exercises.checking": "check",
    "fertility": "total_fertility",
    "figures": "lexis",
    "figures.display": "show table",
    "figures.plots": "COLOURS canvas label",
    "figures.sliders": "explore",
    "mortality.survival": "kaplan_meier",
    "reading": "read_table",
    "reading.saving": "save_table",
    "structure.heaping": "bachi myers un_accuracy whipple",
}
_HOMES = {name: home for home, names in _EXPORTS.items() for name in names.split()}

__all__ = sorted(_HOMES)
__getattr__ = on_first_use(__name__, _HOMES)
sys.meta_path.append(OldPaths())


def __dir__() -> list[str]:
    return __all__
