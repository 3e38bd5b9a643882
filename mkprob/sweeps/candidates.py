"""A sweep as a list of parameter sets."""

from collections.abc import Mapping
from typing import Any

from mkprob.errors import ParameterError, TooLargeError, as_typed
from mkprob.inputs.ranges import Point
from mkprob.parameters import Parameters
from mkprob.sweeps.definition import Source, define
from mkprob.sweeps.grid import points_of


def sweep(source: Source = None, **values: Any) -> list[Parameters]:
    """The parameter sets that `table` would list, less those that do not exist.

    With a `family`, t may be left out. It is then 0, and `size` chooses it.

    >>> [p.ell for p in sweep(q=2, m=2, n=10, ell="1..10", t=4, s="t")]
    [1, 2, 5, 10]
    """
    return candidates(source, values)[0]


def candidates(
    source: Source, values: Mapping[str, Any]
) -> tuple[list[Parameters], dict[str, int]]:
    """The sweep's valid parameter sets, and {first reason: count} for its invalid points."""
    valid, problems = [], []
    for point in points_of(define(source, values), without="t"):
        try:
            valid.append(_with_t(point).parameters())
        except (ParameterError, TooLargeError) as error:
            problems.append(error)
    if not valid:
        raise problems[0]
    return valid, {str(problems[0]): len(problems)} if problems else {}


def _with_t(point: Point) -> Point:
    """The point, with t = 0 if it has a family and no t of its own. A preset's t is not its own."""
    if point.problem or "t" in point.values or isinstance(point.values.get("ranks"), tuple):
        return point
    if point.values.get("family"):
        return point._replace(values=point.values | {"t": 0})
    if "preset" not in point.values:
        raise ParameterError(
            f"no t given: give it, or let size choose it with {as_typed('family')}"
        )
    return point
