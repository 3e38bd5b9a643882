"""Attacks on one row of the error, as the cryptographic-estimators package prices them."""

import math
import warnings
from importlib.metadata import version
from typing import Any, NamedTuple

from mkprob.errors import ParameterError, TooLargeError, needs_extra
from mkprob.parallel import Progress
from mkprob.parameters import Parameters, redundancy

MAX_N = {"hamming": 16_384, "rank": 512}


class Estimates(NamedTuple):
    source: str
    """The package, its version and its estimator."""
    log2_work: dict[str, float]
    """By algorithm. These are the package's floats: estimates, and not certified."""
    skipped: dict[str, str]
    """The algorithms that gave no number, and why."""


def estimates(p: Parameters, progress: Progress | None = None) -> Estimates:
    estimator = _estimator(p)
    algorithms = estimator.algorithms()
    found, skipped = {}, {}
    for done, algorithm in enumerate(algorithms):
        if progress:
            progress(done, len(algorithms))
        name = type(algorithm).__name__
        try:
            with warnings.catch_warnings(action="ignore"):  # overflows inside its optimisers
                bits = float(algorithm.time_complexity())
        except Exception as error:  # one algorithm's failure should not lose the others
            skipped[name] = str(error) or type(error).__name__
            continue
        if math.isfinite(bits):
            found[name] = bits
        else:
            skipped[name] = "it does not apply to these parameters"
    source = f"cryptographic-estimators {version('cryptographic-estimators')}"
    return Estimates(f"{source}, {type(estimator).__name__}", found, skipped)


def _estimator(p: Parameters) -> Any:
    redundancy(p)
    if p.metric not in MAX_N:
        raise ParameterError(
            "cryptographic-estimators covers the Hamming and rank metrics, not the sum-rank metric"
        )
    if p.n > MAX_N[p.metric]:
        raise TooLargeError(f"n = {p.n} is past the limit of {MAX_N[p.metric]} for the estimators")
    with needs_extra("estimators", "--estimators"):
        from cryptographic_estimators.RankSDEstimator import RankSDEstimator
        from cryptographic_estimators.SDEstimator import SDEstimator
        from cryptographic_estimators.SDFqEstimator import SDFqEstimator
    Q = p.q**p.m
    try:
        if p.metric == "rank":  # here w is the exponent of matrix multiplication, not the weight
            return RankSDEstimator(q=p.q, m=p.m, n=p.n, k=p.k, r=min(p.t, p.m))
        if Q == 2:
            return SDEstimator(n=p.n, k=p.k, w=p.t)
        return SDFqEstimator(n=p.n, k=p.k, w=p.t, q=Q)
    except (ValueError, ArithmeticError) as error:
        raise ParameterError(f"cryptographic-estimators refuses this set: {error}") from None
