"""Exact probabilities for the Metzner-Kapturowski decoder of interleaved sum-rank-metric codes."""

from mkprob.arithmetic.probability import Probability
from mkprob.counting import ball_size, gaussian_binomial, phi, rank_count, sphere_size
from mkprob.errors import ParameterError, TooLargeError
from mkprob.parameters import Parameters
from mkprob.presets import PRESETS, preset
from mkprob.probabilities.bounds import condition_approx, condition_lower, condition_upper
from mkprob.probabilities.decoding import condition, condition_failure, failure, regime, success
from mkprob.probabilities.profiles import profile_probability
from mkprob.probabilities.rank import (
    full_rank,
    full_rank_given_profile,
    rank_failure,
    rank_failure_bound,
)
from mkprob.reports.report import report
from mkprob.reports.table import Table
from mkprob.version import __version__

__all__ = [
    "PRESETS",
    "ParameterError",
    "Parameters",
    "Probability",
    "Table",
    "TooLargeError",
    "__version__",
    "ball_size",
    "condition",
    "condition_approx",
    "condition_failure",
    "condition_lower",
    "condition_upper",
    "failure",
    "full_rank",
    "full_rank_given_profile",
    "gaussian_binomial",
    "phi",
    "preset",
    "profile_probability",
    "rank_count",
    "rank_failure",
    "rank_failure_bound",
    "regime",
    "report",
    "sphere_size",
    "success",
]
