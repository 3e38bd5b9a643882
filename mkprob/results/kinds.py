"""The kind of an expression: how it stands to the same expression of the true quantities.

The quantity that a number bounds lies between that number and a second limit, its *far end*. That
is 0 for an upper bound, as the package bounds nothing negative, and 1 for a lower bound on a
probability. An operation that is monotonic over these ranges gives a bound again, and its value at
the operands' far ends is the far end of that bound.
"""

import operator

from mkprob.errors import TooLargeError
from mkprob.results.graph import Operation, fold
from mkprob.results.lazy import Lazy, constant, operation
from mkprob.results.rounding import Kind

Derived = tuple[Kind, Lazy | None]
"""A kind and a far end, which is None if the range of the quantity is unbounded."""

_NO_BOUND: Derived = Kind.APPROXIMATION, None


def kind_of(number: Lazy) -> Kind:
    """The kind that the number was given, or else the one that follows from its operands."""
    if number._kind is not None:
        return number._kind
    return fold(number, lambda node: bool(node._kind or node._derived_kind), _step)[0]


def _step(node: Lazy, known: list[Derived]) -> Derived:
    if node._kind is not None:
        return node._kind, _far_end(node)
    if node._derived_kind is None:
        node._derived_kind = _derived(node._operation, known)
    return node._derived_kind


def _far_end(node: Lazy) -> Lazy | None:
    """The far end of a number that was given its kind."""
    if node._kind is Kind.UPPER_BOUND and not node._is_operation:
        return constant(Lazy, 0)
    if node._kind is Kind.LOWER_BOUND and node._is_probability:
        return constant(Lazy, 1)
    return None


def _derived(step: Operation, known: list[Derived]) -> Derived:
    """The kind and the far end of an operation, from those of its operands."""
    values, kinds = step.operands, [kind for kind, _ in known]
    if all(kind is Kind.EXACT for kind in kinds):
        return Kind.EXACT, None
    sides = set()  # for each inexact operand, the kind that it alone would give the outcome
    for index, kind in enumerate(kinds):
        if kind is not Kind.EXACT:
            slope = _slope(step, index, known)
            if slope is None:
                return _NO_BOUND
            if slope:
                sides.add(kind if slope > 0 else kind.flipped())
    if not sides:
        return Kind.EXACT, None
    if len(sides) > 1 or Kind.APPROXIMATION in sides:
        return _NO_BOUND
    ends = [x if kind is Kind.EXACT else end for x, (kind, end) in zip(values, known, strict=True)]
    return sides.pop(), _at_the_ends(step, ends)


def _slope(step: Operation, index: int, known: list[Derived]) -> int | None:
    """The sign of the operation's derivative in one operand, or None if that sign may change."""

    def sign(index: int) -> int | None:
        return _sign_throughout(step.operands[index], *known[index])

    match step.operator:
        case operator.add:
            return 1
        case operator.sub:
            return -1 if index else 1
        case operator.mul:
            return sign(1 - index)
        case operator.truediv:
            if index == 0:
                return sign(1)
            dividend = sign(0)
            if dividend == 0:
                return 0
            if dividend is None or sign(1) is None:  # a divisor that changes sign passes a pole
                return None
            return -dividend
        case operator.pow if not step.exponent:
            return 0
        case operator.pow if step.exponent and step.exponent % 2:
            return 1
    return sign(0)  # an even power, or abs


def _sign_throughout(value: Lazy, kind: Kind, end: Lazy | None) -> int | None:
    """The sign that a value shares with every quantity that it may stand for, or None.

    It is 1 if none of them is negative, -1 if none is positive, and 0 for an exact 0.
    """
    if kind is Kind.APPROXIMATION:
        return None
    try:
        if kind is Kind.EXACT:
            return value._sign()
        towards_quantity = 1 if kind is Kind.LOWER_BOUND else -1
        if end is not None and end._sign() != towards_quantity:  # the range stops at 0 or before
            return -towards_quantity
        if value._sign() != -towards_quantity:  # the range starts at 0 or beyond
            return towards_quantity
        return None
    except TooLargeError:  # too close to 0 to call
        return None


def _at_the_ends(step: Operation, ends: list[Lazy | None]) -> Lazy | None:
    """The operation's value at its operands' far ends, or None if that is unbounded."""
    if step.operator is operator.truediv:
        if ends[1] is None:
            return constant(Lazy, 0)
        if not _sign_throughout(ends[1], Kind.EXACT, None):
            return None
    bounded = [end for end in ends if end is not None]
    if len(bounded) < len(ends):
        return None
    return operation(Lazy, step.operator, *bounded, exponent=step.exponent)
