"""Figures, tables and sliders, for a notebook and for the site."""

from .._paths import on_first_use

__all__ = ["display", "lexis", "phase_plane", "plots", "pyramids", "sliders"]
__getattr__ = on_first_use(__name__)
