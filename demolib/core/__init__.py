"""What every method rests on: ages, the life table, growth, input checks and the language."""

from .._paths import on_first_use

__all__ = ["ages", "growth", "lifetable"]
__getattr__ = on_first_use(__name__)
