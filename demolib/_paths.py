"""How demolib's modules are found: on first use, and at the paths that they were released at."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# By folder, the modules that were released as demolib.NAME. A renamed one is OLD:NEW.
_MOVED = {
    "core": "ages growth intervals:ax_rules lifetable lifetable_inputs",
    "data": "countries datasets profile",
    "dynamics": "convergence projection reproduction stable subpopulations",
    "exercises": "answer_key checking typed_numbers",
    "fertility": "henry marital_fertility marriage parity tempo",
    "figures": "display figure_text lexis mode phase_plane plots pyramids sliders",
    "mortality": "annuities causes cohorts components:un_tables forecasting infants laws "
    "model_tables moments stationary survival",
    "species": "competition harvesting logistic predation series_fitting two_species "
    "two_species_fit",
    "structure": "heaping standardisation",
    "teaching": "cli",
}
OLD_PATHS = {
    f"demolib.{name.split(':')[0]}": f"demolib.{folder}.{name.split(':')[-1]}"
    for folder, names in _MOVED.items()
    for name in names.split()
}


class OldPaths:
    """An importer that answers an old path with the very module that is at the new one."""

    def find_spec(self, name: str, *_where: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in OLD_PATHS else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(OLD_PATHS[module.__name__])


def on_first_use(package: str, homes: dict[str, str] | None = None) -> Callable[[str], Any]:
    """A ``__getattr__`` that imports the package's modules, and names from their ``homes``."""

    def find(name: str) -> Any:
        if homes and name in homes:
            return getattr(import_module(f"{package}.{homes[name]}"), name)
        if name.isidentifier() and find_spec(f"{package}.{name}"):
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
