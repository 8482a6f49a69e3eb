"""Mortality, beyond the ordinary life table."""

from .._paths import on_first_use

__all__ = [
    "annuities", "causes", "cohorts", "forecasting", "infants", "laws", "model_tables", "moments",
    "stationary", "survival", "un_tables",
]  # fmt: skip
__getattr__ = on_first_use(__name__)
