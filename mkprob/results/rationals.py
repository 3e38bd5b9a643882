"""Arithmetic on fractions, within the limits on their length and on time."""

import math
import operator
from typing import Any, NamedTuple

from gmpy2 import mpq

from mkprob import limits
from mkprob.arithmetic.timing import multiplication_seconds, reduction_seconds
from mkprob.errors import TooLargeError
from mkprob.results.graph import Formula


def check_fraction(bits: float, seconds: float) -> None:
    """Refuse a fraction whose estimated length or computing time is past the limits."""
    digits = bits * math.log10(2)
    if digits > limits.MAX_FRACTION_DIGITS:
        problem = f"past the limit of {limits.MAX_FRACTION_DIGITS:.0e}"
    elif seconds > limits.MAX_SECONDS:
        problem = f"and take about {seconds:.0f} s, past the limit of {limits.MAX_SECONDS} s"
    else:
        return
    size = f"about {digits:.1e}" if digits < 1e80 else "more than 1e+80"
    raise TooLargeError(
        f"the exact value would have {size} digits, {problem}; ask for certified digits instead"
    )


class Pending(NamedTuple):
    """A fraction as a sum or a product that is not yet carried out, its longest part first.

    Parts are joined once they are of similar length. Adding 10^4 terms to a growing total one by
    one would take quadratic time.
    """

    parts: list[mpq]
    operation: Formula | None = None


class Budget:
    """Arithmetic on fractions within a time limit. Each step's cost is checked just before it runs.

    An estimate for a whole sum would be far too high, as its terms mostly share their denominators.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds_left = seconds

    def spend(self, seconds: float) -> None:
        """Count an estimated time against the limit, and refuse it if too little is left."""
        self._seconds_left -= seconds
        if self._seconds_left < 0:
            raise TooLargeError(
                f"the exact value would take more than the limit of {limits.MAX_SECONDS} s; "
                "ask for certified digits instead"
            )

    def apply(self, operation: Formula, values: list[Pending], *exponent: int) -> Pending:
        """The outcome of an operation. A sum or a product may be left partly undone."""
        if operation is operator.sub:
            operation, values = operator.add, [values[0], Pending([-self.value(values[1])])]
        if operation not in (operator.add, operator.mul):
            return Pending([self._step(operation, *map(self.value, values), *exponent)])
        for value in values:
            if value.operation is not operation:
                self.value(value)
        parts: list[mpq] = []
        for part in sorted(values[0].parts + values[1].parts, key=bit_length, reverse=True):
            while parts and bit_length(parts[-1]) <= 2 * bit_length(part):
                part = self._step(operation, parts.pop(), part)
            parts.append(part)
        return Pending(parts, operation)

    def value(self, pending: Pending) -> mpq:
        """The fraction, with all pending work done. It replaces the parts of `pending`."""
        parts = pending.parts
        while pending.operation and len(parts) > 1:
            parts.append(self._step(pending.operation, parts.pop(), parts.pop()))
        return parts[0]

    def _step(self, operation: Formula, left: mpq, *right: Any) -> mpq:
        """The outcome of one operation on fractions, if its cost is within the limits."""
        if operation is abs:
            return abs(left)
        if operation is operator.pow:
            if right[0] == 0:
                return mpq(1)
            if bit_length(left) == 1:  # 0, 1 or -1, whose powers are short for any exponent
                return left if right[0] % 2 else abs(left)
            bits = math.log2(int(max(abs(left.numerator), left.denominator))) * min(*right, 1e100)
            seconds = multiplication_seconds(bits, bits)
        else:
            short, long = sorted((bit_length(left), bit_length(*right)))
            bits = short + long
            seconds = 5 * multiplication_seconds(short, long) + reduction_seconds(short)
        check_fraction(bits, seconds)
        self.spend(seconds)
        return operation(left, *right)


def bit_length(value: mpq) -> int:
    """The bits of the numerator or of the denominator, whichever is longer."""
    bits: int = max(value.numerator.bit_length(), value.denominator.bit_length())
    return bits
