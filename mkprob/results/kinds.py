"""The kind of an expression: exact, a bound on the same expression of the true quantities, or not.

The quantity behind a bound lies between the bound and a far end: 0 under an upper bound, as the
package bounds nothing negative, and 1 over a lower bound on a probability. An operation that moves
one way over that whole range gives a bound again, and its value at the far ends is the new far end.
"""

import operator

from mkprob.errors import TooLargeError
from mkprob.results.graph import fold, operands
from mkprob.results.lazy import Lazy, constant
from mkprob.results.rounding import Kind

Derived = tuple[Kind, Lazy | None]
"""A kind and a far end, which is None if there is no end."""

_NO_BOUND: Derived = Kind.APPROXIMATION, None


def kind_of(number: Lazy) -> Kind:
    if number._kind is not None:
        return number._kind
    return fold(number, lambda node: bool(node._kind or node._derived_kind), _step)[0]


def _step(node: Lazy, known: list[Derived]) -> Derived:
    if node._kind is not None:
        return node._kind, _far_end(node)
    if node._derived_kind is None:
        node._derived_kind = _derived(node, known)
    return node._derived_kind


def _far_end(node: Lazy) -> Lazy | None:
    if node._kind is Kind.UPPER_BOUND and not node._is_operation:
        return constant(Lazy, 0)
    if node._kind is Kind.LOWER_BOUND and node._is_probability:
        return constant(Lazy, 1)
    return None


def _derived(node: Lazy, known: list[Derived]) -> Derived:
    values, kinds = operands(node), [kind for kind, _ in known]
    if all(kind is Kind.EXACT for kind in kinds):
        return Kind.EXACT, None
    pulls = set()
    for index, kind in enumerate(kinds):
        if kind is not Kind.EXACT:
            slope = _slope(node, index, known)
            if slope is None:
                return _NO_BOUND
            if slope:
                pulls.add(kind if slope > 0 else kind.flipped())
    if not pulls:
        return Kind.EXACT, None
    if len(pulls) > 1 or Kind.APPROXIMATION in pulls:
        return _NO_BOUND
    ends = [x if kind is Kind.EXACT else end for x, (kind, end) in zip(values, known, strict=True)]
    return pulls.pop(), _at_the_ends(node, ends)


def _slope(node: Lazy, index: int, known: list[Derived]) -> int | None:
    """Whether the operation rises (1), falls (-1) or stays (0) as that operand grows."""

    def sign(index: int) -> int | None:
        return _sign_throughout(operands(node)[index], *known[index])

    match node._formula:
        case operator.add:
            return 1
        case operator.sub:
            return -1 if index else 1
        case operator.mul:
            return sign(1 - index)
        case operator.truediv:
            if index == 0:
                return sign(1)
            top = sign(0)
            # A divisor that may change its sign has a pole in its range.
            return top and sign(1) and -top
        case operator.pow if node._arguments[1] == 0:
            return 0
        case operator.pow if node._arguments[1] % 2:
            return 1
    return sign(0)  # an even power, or abs


def _sign_throughout(value: Lazy, kind: Kind, end: Lazy | None) -> int | None:
    """1 if neither the value nor its quantity is negative, -1 if neither is positive; 0 for 0."""
    if kind is Kind.APPROXIMATION:
        return None
    try:
        if kind is Kind.EXACT:
            return value._sign()
        side = 1 if kind is Kind.LOWER_BOUND else -1  # where the quantity lies
        if end is not None and end._sign() != side:
            return -side
        return None if value._sign() == -side else side
    except TooLargeError:  # too close to 0 to call
        return None


def _at_the_ends(node: Lazy, ends: list[Lazy | None]) -> Lazy | None:
    if node._formula is operator.truediv:
        if ends[1] is None:
            return constant(Lazy, 0)
        if not _sign_throughout(ends[1], Kind.EXACT, None):
            return None
    if any(end is None for end in ends):
        return None
    return Lazy(node._q, node._formula, *ends, *node._arguments[len(ends) :])
