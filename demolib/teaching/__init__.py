"""The ``demolib`` command: copies of the course, stored results and editions."""

from .._paths import on_first_use

__all__ = ["cli"]
__getattr__ = on_first_use(__name__)
