"""Products of the blocks' weight polynomials in two variables, for exact numbers and for balls.

A polynomial in x and y is a list of rows. Row b is the coefficient of y^b, a polynomial in x.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from mkprob.arithmetic.base import JointGroup, T, V, power_by_squaring

_ROW_OVERHEAD = 2  # the fixed time of a product of rows, in coefficients


def joint_product(
    groups: Sequence[JointGroup[V]],
    total: int,
    top_b: int,
    row: Callable[[list[V]], T],
    sum_of_products: Callable[[list[tuple[T, T]], int], T],
    by_squaring: Callable[[JointGroup[V]], bool],
) -> list[T]:
    """The rows of the product over all blocks, right at x^a y^b if a + b <= total and b <= top_b.

    `row` makes a polynomial in x from its coefficients. `sum_of_products(pairs, top)` returns
    the sum of fg over the pairs (f, g), up to x^top. A group is raised to its power by repeated
    squaring if `by_squaring` says so, and is otherwise multiplied in one block at a time.
    """
    last_row = min(top_b, total)

    def times(left: list[T], right: list[T]) -> list[T]:
        result = []
        for b in range(min(len(left) + len(right) - 1, last_row + 1)):
            pairs = [(left[b - d], right[d]) for d in range(len(right)) if 0 <= b - d < len(left)]
            result.append(sum_of_products(pairs, total - b))
        return result

    factors = []
    for group in groups:
        block = [
            row([group.weight(a, b) for a in range(min(group.max_a, total - b) + 1)])
            for b in range(min(group.max_b, last_row) + 1)
        ]
        if by_squaring(group):
            factors.append(power_by_squaring(block, group.count, times))
        else:
            factors += [block] * group.count
    return reduce(times, factors)


def squaring_pays(group: JointGroup[Any], total: int, top_b: int) -> bool:
    """Whether, in balls, repeated squaring is quicker than one short block at a time."""
    block_size = (min(group.max_b, top_b) + 1) * (group.max_a + 1 + _ROW_OVERHEAD)
    power_size = (top_b + 1) * (total + 1 + _ROW_OVERHEAD)
    return group.count * block_size > group.count.bit_length() * power_size // 2
