"""The growth of one species, and of two that compete or hunt."""

from .._paths import on_first_use

__all__ = ["competition", "harvesting", "logistic", "predation", "two_species"]
__getattr__ = on_first_use(__name__)
