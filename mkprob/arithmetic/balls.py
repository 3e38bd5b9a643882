"""Ball arithmetic: every number is an interval that provably holds the true value.

Use it inside `working_precision`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any, NamedTuple

from gmpy2 import mpq

from mkprob.arithmetic.backend import arb, arb_poly
from mkprob.arithmetic.base import Arithmetic, Blocks, JointBlocks, T, power_by_squaring

Arb = Any
Polynomial = Any


class Ball:
    """A ball around x, and another around 1 - x.

    Subtracting a probability from 1 cancels its leading digits, and 1 - 10^-14790 has 49,000
    bits of them. So each operation also works out the complement, from sums of positive terms.
    """

    __slots__ = ("rest", "value")

    def __init__(self, value: Arb, rest: Arb | None = None) -> None:
        self.value = value
        self.rest = 1 - value if rest is None else rest

    @staticmethod
    def around(value: int | mpq) -> "Ball":
        top, bottom = int(value.numerator), int(value.denominator)
        return Ball(arb(top) / bottom, arb(bottom - top) / bottom)

    def __add__(self, other: "Ball") -> "Ball":
        return Ball(self.value + other.value)

    def __sub__(self, other: "Ball") -> "Ball":
        return Ball(_tighter(self.value - other.value, other.rest - self.rest))

    def __mul__(self, other: "Ball") -> "Ball":
        return Ball(self.value * other.value, self.rest + self.value * other.rest)

    def __truediv__(self, other: "Ball") -> "Ball":
        return Ball(self.value / other.value, (self.rest - other.rest) / other.value)

    def __pow__(self, exponent: "int | Ball") -> "Ball":
        if isinstance(exponent, int) and exponent < 2:
            return self if exponent else Ball(arb(1))
        times = arb(exponent) if isinstance(exponent, int) else exponent.value
        if not abs(self.rest) < 0.75:
            return Ball(self.value**times)
        logarithm = times * (-self.rest).log1p()
        return Ball(logarithm.exp(), -logarithm.expm1())

    def complement(self) -> "Ball":
        return Ball(_tighter(self.rest, 1 - self.value), _tighter(self.value, 1 - self.rest))

    def log(self, base: int) -> "Ball":
        value = _tighter(self.value, 1 - self.rest)
        if base == 2 and value.is_exact() and abs(self.rest) > 0.25:
            mantissa, exponent = value.man_exp()
            if mantissa == 1:
                return Ball(arb(exponent))
        natural = value.log()
        if abs(self.rest) < 0.25:
            natural = _tighter(natural, (-self.rest).log1p())
        return Ball(natural / arb(base).log())


def _tighter(first: Arb, second: Arb) -> Arb:
    return second if second.rad() < first.rad() or not first.is_finite() else first


class _Split(NamedTuple):
    """A weight polynomial in two parts: the share that the factors keep, and the rest."""

    kept: Polynomial
    lost: Polynomial


class Balls(Arithmetic[Ball]):
    def __init__(self, q: int, precision: int) -> None:
        self._q = arb(q)
        self._q_bits = q.bit_length() - 1
        self.precision = precision

    def number(self, value: int | mpq) -> Ball:
        return Ball(arb(value)) if isinstance(value, int) else Ball.around(value)

    def power(self, exponent: int) -> Ball:
        return Ball(self._q**exponent)

    def binomial(self, n: int, k: int) -> Ball:
        return Ball(arb.bin_uiui(n, k))

    def log2_q(self) -> Ball:
        return Ball(self._q).log(2)

    def negligible(self, exponent: int) -> bool:
        return exponent * self._q_bits > self.precision

    def almost_one(self) -> Ball:
        return Ball(1 + _within(arb(2) ** -self.precision))

    def _prefers_counts(self) -> bool:
        return False

    def _independent(self, count: int, dimension: int, degree: int) -> Ball:
        # The q-binomial theorem turns the product into an alternating series whose terms fall
        # like q^(-i^2/2), so its length depends on the precision and not on `count`.
        step = self._q**-degree
        first = self._q ** (degree * (count - 1 - dimension))
        term, lost, rising, falling = arb(-1), arb(0), arb(1), step**count
        for i in range(count):
            term *= -first * (rising - falling) / (1 - rising * step)
            if self.negligible(degree * (i * (dimension - count) + i * (i + 1) // 2) - 1):
                lost += _within(term)
                break
            lost += term
            rising *= step
        return Ball(1 - lost, lost)

    def _gaussian(self, n: int, k: int, degree: int) -> Ball:
        ratio = self._independent(k, n, degree).value / self._independent(k, k, degree).value
        return Ball(self._q ** (degree * k * (n - k)) * ratio)

    def alternating_mean(
        self,
        count: int,
        weight: Callable[[int], Ball],
        value: Callable[[int], Ball],
        decay: Callable[[int], int],
    ) -> Ball:
        needed = self.terms_needed(count, decay)
        tail = _within(self._q ** -decay(needed)) if needed < count else 0
        kept = lost = arb(0)
        for j in range(needed):
            share, term = weight(j).value * ((-1) ** j if j else 1 + tail), value(j)
            kept += share * term.value
            lost += share * term.rest
        return Ball(kept, lost)

    def _weights(self, group: Blocks[Ball], top: int) -> list[Arb]:
        q, weights = self._q, [arb(1)]
        for a in range(min(group.max_rank, top)):
            weight = weights[-1] * (q ** (group.size - a) - 1) / (q ** (a + 1) - 1)
            weights.append(weight if group.rows is None else weight * (q**group.rows - q**a))
        if group.factor:
            return [weight * group.factor(a).value for a, weight in enumerate(weights)]
        return weights

    def _halves(self, groups: Sequence[Blocks[Ball]], top: int) -> tuple[Polynomial, Polynomial]:
        powers = [(arb_poly(self._weights(group, top)), group.count) for group in groups]
        return _two_factors(powers, lambda left, right: (left * right).truncate(top + 1))

    def _profile_sum(self, groups: Sequence[Blocks[Ball]], total: int) -> Ball:
        return Ball(_coefficient(*self._halves(groups, total), total))

    def _profile_sums(self, groups: Sequence[Blocks[Ball]], top: int) -> Callable[[int], Ball]:
        left, right = self._halves(groups, top)
        series = left * right
        return lambda total: Ball(series[total])

    def _profile_mean(self, groups: Sequence[Blocks[Ball]], total: int) -> Ball:
        def times(left: _Split, right: _Split) -> _Split:
            if left is right:
                lost = left.lost * (2 * left.kept + left.lost)
            else:
                lost = left.lost * (right.kept + right.lost) + left.kept * right.lost
            return _Split((left.kept * right.kept).truncate(total + 1), lost.truncate(total + 1))

        def split(group: Blocks[Ball]) -> _Split:
            assert group.factor
            weights = self._weights(replace(group, factor=None), total)
            pairs = [(weight, group.factor(a)) for a, weight in enumerate(weights)]
            return _Split(
                arb_poly([weight * factor.value for weight, factor in pairs]),
                arb_poly([weight * factor.rest for weight, factor in pairs]),
            )

        left, right = _two_factors([(split(group), group.count) for group in groups], times)
        kept = _coefficient(left.kept, right.kept, total)
        lost = _coefficient(left.lost, right.kept + right.lost, total)
        lost += _coefficient(left.kept, right.lost, total)
        return Ball(kept / (kept + lost), lost / (kept + lost))

    def _joint_profile_sums(
        self, groups: Sequence[JointBlocks[Ball]], total: int, top_b: int
    ) -> Callable[[int, int], Ball]:
        times = partial(_joint_product, total=total, top_b=top_b)
        sums = [arb_poly([1])]
        for group in groups:
            rows = [
                arb_poly([group.weight(a, b).value for a in range(min(group.max_a, total - b) + 1)])
                for b in range(min(group.max_b, top_b) + 1)
            ]
            if squaring_pays(group, total, top_b):
                sums = times(sums, power_by_squaring(rows, group.count, times))
            else:
                sums = reduce(times, [rows] * group.count, sums)
        return lambda a, b: Ball(sums[b][a] if b < len(sums) else arb(0))


def _two_factors(powers: list[tuple[T, int]], times: Callable[[T, T], T]) -> tuple[T, T]:
    """A product of at least two blocks, short of its last and dearest multiplication."""
    if len(powers) > 1:
        *others, last = (power_by_squaring(base, count, times) for base, count in powers)
        return reduce(times, others), last
    base, count = powers[0]
    half = power_by_squaring(base, count // 2, times)
    return half, times(half, base) if count % 2 else half


def _coefficient(left: Polynomial, right: Polynomial, degree: int) -> Arb:
    """One coefficient of a product."""
    span = range(max(0, degree - right.degree()), min(degree, left.degree()) + 1)
    return sum((left[a] * right[degree - a] for a in span), arb(0))


def squaring_pays(group: JointBlocks[Any], total: int, top_b: int) -> bool:
    """Whether a few dense products beat a sparse one for each block."""
    one_by_one = group.count * (min(group.max_b, top_b) + 1) * (group.max_a + 3)
    return one_by_one > group.count.bit_length() * (top_b + 1) * (total + 3) // 2


def _joint_product(
    left: list[Polynomial], right: list[Polynomial], total: int, top_b: int
) -> list[Polynomial]:
    """The product of two polynomials in y whose coefficients are polynomials in x."""
    result = [arb_poly()] * min(len(left) + len(right) - 1, top_b + 1)
    for b, first in enumerate(left):
        for d, second in enumerate(right[: top_b + 1 - b]):
            result[b + d] += first * second
    return [row.truncate(total + 1 - b) for b, row in enumerate(result)]


def _within(radius: Arb) -> Arb:
    """The ball around 0 that holds radius and -radius."""
    return arb(0, radius.abs_upper())
