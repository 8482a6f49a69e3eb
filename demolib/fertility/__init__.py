"""Fertility: rates, cohorts, parity and marriage."""

from .._paths import on_first_use
from .schedules import mean_age_at_childbearing, total_fertility
from .schedules import read_fertility as read_fertility

__all__ = [
    "henry", "marital_fertility", "marriage", "mean_age_at_childbearing", "parity", "tempo",
    "total_fertility",
]  # fmt: skip
__getattr__ = on_first_use(__name__)
