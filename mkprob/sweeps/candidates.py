"""A sweep as a list of parameter sets."""

from collections.abc import Mapping
from typing import Any

from mkprob.errors import ParameterError, TooLargeError
from mkprob.parameters import Parameters
from mkprob.sweeps.definition import Source, define
from mkprob.sweeps.grid import points_of


def sweep(source: Source = None, **values: Any) -> list[Parameters]:
    """The parameter sets that `table` would list, less those that do not exist.

    >>> [p.ell for p in sweep(q=2, m=2, n=10, ell="1..10", t=4, s="t")]
    [1, 2, 5, 10]
    """
    return candidates(source, values)[0]


def candidates(
    source: Source, values: Mapping[str, Any]
) -> tuple[list[Parameters], dict[str, int]]:
    """The sweep's valid parameter sets, and {first reason: count} for its invalid points."""
    valid, problems = [], []
    for point in points_of(define(source, values)):
        try:
            valid.append(point.parameters())
        except (ParameterError, TooLargeError) as error:
            problems.append(error)
    if not valid:
        raise problems[0]
    return valid, {str(problems[0]): len(problems)} if problems else {}
