"""Products of the blocks' weight polynomials in two variables, for exact numbers and for balls.

A polynomial in x and y is a list of rows. Row b is the coefficient of y^b, a polynomial in x.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from mkprob.arithmetic.base import JointBlocks, T, V, power_by_squaring

_ROW_OVERHEAD = 2  # the fixed time of a product of rows, in coefficients


def joint_product(
    groups: Sequence[JointBlocks[V]],
    total: int,
    top_b: int,
    row: Callable[[list[V]], T],
    add_product: Callable[[T, T, T, int], T],
) -> list[T]:
    """The rows of the product over all blocks, right at x^a y^b if a + b <= total and b <= top_b.

    `row` makes a polynomial in x from its coefficients. `add_product(p, f, g, top)` returns
    p + fg up to x^top.
    """
    last_row = min(top_b, total)

    def times(left: list[T], right: list[T]) -> list[T]:
        result = [row([]) for _ in range(min(len(left) + len(right) - 1, last_row + 1))]
        for b, first in enumerate(left):
            for d, second in enumerate(right[: last_row + 1 - b]):
                result[b + d] = add_product(result[b + d], first, second, total - b - d)
        return result

    factors = []
    for group in groups:
        block = [
            row([group.weight(a, b) for a in range(min(group.max_a, total - b) + 1)])
            for b in range(min(group.max_b, last_row) + 1)
        ]
        if squaring_pays(group, total, top_b):
            factors.append(power_by_squaring(block, group.count, times))
        else:
            factors += [block] * group.count
    return reduce(times, factors)


def squaring_pays(group: JointBlocks[Any], total: int, top_b: int) -> bool:
    """Whether repeated squaring is quicker than multiplying in one short block at a time."""
    block_size = (min(group.max_b, top_b) + 1) * (group.max_a + 1 + _ROW_OVERHEAD)
    power_size = (top_b + 1) * (total + 1 + _ROW_OVERHEAD)
    return group.count * block_size > group.count.bit_length() * power_size // 2
