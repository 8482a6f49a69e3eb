"""Structure by age and sex: its indices, age heaping and standardisation."""

from .._paths import on_first_use
from .summaries import compare, indices, mean_age, median_age, regroup

__all__ = ["compare", "heaping", "indices", "mean_age", "median_age", "regroup", "standardisation"]
__getattr__ = on_first_use(__name__)
