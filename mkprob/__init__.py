"""Exact probabilities for the Metzner-Kapturowski decoder of interleaved sum-rank-metric codes."""

from mkprob.errors import ParameterError, TooLargeError
from mkprob.parameters import Parameters
from mkprob.presets import PRESETS, preset
from mkprob.version import __version__

__all__ = ["PRESETS", "ParameterError", "Parameters", "TooLargeError", "__version__", "preset"]
