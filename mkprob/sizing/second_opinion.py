"""Attacks on one word of the error code, as the cryptographic-estimators package prices them."""

import math
import warnings
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from importlib.metadata import version
from typing import Any, NamedTuple

from mkprob import parallel
from mkprob.errors import needs_extra
from mkprob.parameters import Parameters, redundancy
from mkprob.sizing.estimates.estimate import Assumptions
from mkprob.sizing.estimates.light_words import typical_error_distance
from mkprob.sizing.estimates.max_minors import one_row

PACKAGE = "cryptographic-estimators"
DOES_NOT_APPLY = "it does not apply to these parameters"
MAX_N = {"hamming": 16_384, "rank": 512}


class Estimates(NamedTuple):
    source: str
    """The package, its version, and the instance that it was given."""
    log2_work: dict[str, float]
    """By algorithm. These are the package's floats: estimates, and not certified."""
    skipped: dict[str, str]
    """The algorithms that gave no number, or else the whole package, and why."""


class _CannotPrice(Exception):
    pass


def estimates(
    sets: Sequence[Parameters],
    assumed: Assumptions,
    executor: Executor | None = None,
    progress: parallel.Progress | None = None,
) -> list[Estimates]:
    """One for each set. A task is one algorithm, as a single one can take a minute."""
    estimator_classes()
    source = f"{PACKAGE} {version(PACKAGE)}"
    results: dict[Parameters, Estimates] = {}
    tasks = []
    for p in sets:
        try:
            name, keywords = _instance(p, assumed)
            tasks += [(p, algorithm) for algorithm in _algorithms(name, keywords)]
        except _CannotPrice as reason:
            results[p] = Estimates(source, {}, {PACKAGE: str(reason)})
        else:
            instance = ", ".join(f"{key}={value}" for key, value in keywords.items())
            results[p] = Estimates(f"{source}, {name}({instance})", {}, {})
    prices = parallel.run(partial(_price, assumed), tasks, executor, progress)
    for (p, algorithm), price in zip(tasks, prices, strict=True):
        if isinstance(price, str):
            results[p].skipped[algorithm] = price
        else:
            results[p].log2_work[algorithm] = price
    return [results[p] for p in sets]


def estimator_classes() -> dict[str, Any]:
    with needs_extra("estimators", "--estimators"):
        from cryptographic_estimators.RankSDEstimator import RankSDEstimator
        from cryptographic_estimators.SDEstimator import SDEstimator
        from cryptographic_estimators.SDFqEstimator import SDFqEstimator
    return {kind.__name__: kind for kind in (RankSDEstimator, SDEstimator, SDFqEstimator)}


def _instance(p: Parameters, assumed: Assumptions) -> tuple[str, dict[str, Any]]:
    """The problem of a single row to which the s rows reduce."""
    k = p.n - redundancy(p)
    if p.metric not in MAX_N:
        raise _CannotPrice("it covers the Hamming and rank metrics, not the sum-rank metric")
    if p.n > MAX_N[p.metric]:
        raise _CannotPrice(f"n = {p.n} is past the limit of {MAX_N[p.metric]} for it")
    if p.s > p.t:
        raise _CannotPrice(f"s = {p.s} is above t = {p.t}, so the rows do not reduce to one")
    if p.t > p.n - k:
        raise _CannotPrice(f"t = {p.t} is above n - k = {p.n - k}")
    if p.metric == "rank":
        n, r = one_row(p)
        if r >= p.m:
            raise _CannotPrice(f"t - s + 1 = {r} is not below m = {p.m}")
        return "RankSDEstimator", {"q": p.q, "m": p.m, "n": n, "k": k, "r": r, "w": assumed.omega}
    weight = assumed.error_distance or typical_error_distance(p)
    # Its defaults would price any of the false solutions, and of a syndrome that is zero.
    planted = {"n": p.n, "k": k + p.s - 1, "w": weight, "nsolutions": 0}
    if (Q := p.q**p.m) == 2:
        return "SDEstimator", planted
    return "SDFqEstimator", planted | {"q": Q, "is_syndrome_zero": False}


def _algorithms(name: str, keywords: dict[str, Any]) -> dict[str, Any]:
    try:
        estimator = estimator_classes()[name](**keywords)
    except (ValueError, ArithmeticError) as error:
        raise _CannotPrice(f"{name} refuses the problem of one row ({error})") from None
    return {type(algorithm).__name__: algorithm for algorithm in estimator.algorithms()}


def _price(assumed: Assumptions, task: tuple[Parameters, str]) -> float | str:
    """log2 of the algorithm's work, or why there is none."""
    p, name = task
    algorithm = _algorithms(*_instance(p, assumed))[name]
    try:
        with warnings.catch_warnings(action="ignore"):  # overflows inside its optimisers
            bits = float(algorithm.time_complexity())
    except Exception as error:  # one algorithm's failure should not lose the others
        return f"it failed ({str(error) or type(error).__name__})"
    return bits if math.isfinite(bits) else DOES_NOT_APPLY
