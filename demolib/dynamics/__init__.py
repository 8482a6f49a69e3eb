"""Reproduction, stable populations and projection."""

from .._paths import on_first_use

__all__ = ["convergence", "outlook", "projection", "reproduction", "stable", "subpopulations"]
__getattr__ = on_first_use(__name__)
