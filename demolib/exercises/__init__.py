"""Checked exercises: the answer key, and the feedback that it gives."""

from .._paths import on_first_use

__all__ = ["answer_key", "checking"]
__getattr__ = on_first_use(__name__)
