"""Whom the kernel is working for."""

import os

from ..core import checks

VARIABLE = "DEMOLIB_MODE"
#: Figures are live; text for nbval; that text, words and pictures; the same without pictures.
READER, TEST, SITE, DRAFT = "reader", "test", "site", "draft"
#: The output type in which a figure travels from the kernel to the site's build.
FIGURE = "application/vnd.demolib.figure+json"


def current() -> str:
    mode = os.environ.get(VARIABLE) or READER
    checks.choice((READER, TEST, SITE, DRAFT), **{VARIABLE: mode})
    return mode
