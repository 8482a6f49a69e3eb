"""Kernels started by the tests, nbval's included, write their figures as text."""

import os

from demolib.figures import mode

os.environ[mode.VARIABLE] = mode.TEST
