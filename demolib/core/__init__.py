"""What every method rests on: ages, the life table, growth, input checks and the language."""

from .._paths import on_first_use
from . import checks, guards
from .ages import Schedule, read_schedule, refuse
from .language import later, shown, tr

__all__ = ["Schedule", "checks", "guards", "later", "read_schedule", "refuse", "shown", "tr"]
__getattr__ = on_first_use(__name__)
