"""The bundled datasets, and countries by name."""

from .._paths import on_first_use

__all__ = ["countries", "datasets", "profile"]
__getattr__ = on_first_use(__name__)
