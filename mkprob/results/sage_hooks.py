"""The methods by which SageMath converts a result or a logarithm.

Without them Sage would read the six digits of `str`. Sage is never imported: a hook is given the
field to convert to, or finds it among the modules that the user has loaded.
"""

import math
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

from gmpy2 import mpq

from mkprob.checks import integer
from mkprob.errors import ParameterError, TooLargeError
from mkprob.results.ordering import Ordered
from mkprob.results.rounding import Digits, Kind, Rounding, direction


class SageHooks(Ordered):
    """A real number that each of Sage's number fields can take to its own precision."""

    kind: Any
    _round: Callable[[Rounding], Digits]
    _mathematics: Callable[[], str]
    """The number in LaTeX."""
    _as_fraction: Callable[[], mpq]
    """The number as a fraction. It raises TypeError or ParameterError if it is none."""

    def numerical_approx(self, prec: Any = None, digits: Any = None, algorithm: Any = None) -> Any:
        """In SageMath: the number to `prec` bits or to `digits` digits, rounded as its kind says.

        `algorithm` is part of Sage's signature, and has no effect.
        """
        if prec is None and digits is not None:  # as Sage does, with one digit to spare
            prec = int((integer("digits", digits, 1) + 1) * math.log2(10)) + 1
        bits = 53 if prec is None else integer("prec", prec, 1)
        return self._mpfr_(_loaded("rings.real_mpfr").RealField(bits))

    n = numerical_approx

    def _mpfr_(self, field: Any) -> Any:
        """For `RealField`. Its default, to nearest, leaves the direction to the kind."""
        if self._is_minus_infinity():
            return field(-math.inf)
        mode = {"RNDD": "f", "RNDU": "c", "RNDZ": "d", "RNDA": "u"}.get(field.rounding_mode(), "n")
        return _scaled(field, self._bits(direction(mode, self), field.precision()))

    def _real_mpfi_(self, field: Any) -> Any:
        """For `RealIntervalField`: the narrowest interval around the number."""
        if self._is_minus_infinity():
            return field(-math.inf)
        low, high = self._ends(field.precision())
        return field(_scaled(field.lower_field(), low), _scaled(field.upper_field(), high))

    def _arb_(self, field: Any) -> Any:
        """For `RealBallField`: a ball around the narrowest interval."""
        if self._is_minus_infinity():
            return field(_loaded("rings.infinity").minus_infinity)
        low, high = (field(int(m)) << e for m, e in self._ends(field.precision()))
        return low.union(high)

    def _complex_mpfr_(self, field: Any) -> Any:
        return field(self.numerical_approx(field.precision()))

    def _complex_mpfi_(self, field: Any) -> Any:
        return field(self._real_mpfi_(field.real_field()))

    def _acb_(self, field: Any) -> Any:
        return field(self._arb_(field.base_ring()))

    def _rational_(self) -> Any:
        return _loaded("rings.rational").Rational(self._as_fraction())

    def _algebraic_(self, field: Any) -> Any:
        return field(self._rational_())

    def _integer_(self, ring: Any = None) -> Any:
        # Most results are plainly no integers, and their fractions may be out of reach.
        low = self._bits(Kind.LOWER_BOUND, 64)
        if low.exponent < 0 and low != self._bits(Kind.UPPER_BOUND, 64):
            raise TypeError(f"{self!r} is not an integer")
        return _loaded("rings.integer").Integer(self._rational_())

    def _symbolic_(self, ring: Any) -> Any:
        """For `SR`: the fraction, or failing that a constant that Sage evaluates as it does pi."""
        if self._is_minus_infinity():
            return ring(_loaded("rings.infinity").minus_infinity)
        try:
            return ring(self._rational_())
        except (TypeError, ParameterError, TooLargeError):
            return _symbolic_constant(self)

    def _latex_(self) -> str:
        label = "" if self.kind is Kind.EXACT else rf"\quad\text{{({self.kind})}}"
        return self._mathematics() + label

    def _bits(self, kind: Kind, precision: int) -> Digits:
        return self._round(Rounding(kind, int(precision), base=2))

    def _ends(self, precision: int) -> tuple[Digits, Digits]:
        """The nearest binary numbers of this length on either side, where those can be told."""
        try:
            return self._bits(Kind.LOWER_BOUND, precision), self._bits(Kind.UPPER_BOUND, precision)
        except TooLargeError:  # too close to one of them to call, so the neighbours of that one
            mantissa, exponent = self._bits(Kind.EXACT, precision)
            return Digits(mantissa - 1, exponent), Digits(mantissa + 1, exponent)


def _loaded(module: str) -> Any:
    if (found := sys.modules.get(f"sage.{module}")) is None:
        raise ImportError(
            f"this needs SageMath's sage.{module}, which is not loaded; "
            "for digits without Sage, use a format such as f'{x:.29e}'"
        )
    return found


def _scaled(field: Any, digits: Digits) -> Any:
    """mantissa * 2^exponent in a `RealField` that holds the mantissa."""
    mantissa = field(int(digits.mantissa))
    number = mantissa << digits.exponent
    if number >> digits.exponent != mantissa:
        raise TooLargeError(f"a number near 2^{digits.exponent} is past the exponents of {field}")
    return number


def _symbolic_constant(number: SageHooks) -> Any:
    """The number's constant in `SR`. Sage knows constants by name, so each number has its own."""
    known, name = _loaded("symbolic.constants").constants_name_table, f"<{number}>"
    while name in known and known[name].number is not number:
        name += "'"
    return (known.get(name) or _constant_class()(name, number)).expression()


@cache
def _constant_class() -> Any:
    class Constant(_loaded("symbolic.constants").Constant):  # type: ignore[misc]
        def __init__(self, name: str, number: Any) -> None:
            self.number = number
            super().__init__(name, latex=rf"\langle {number._mathematics()} \rangle", domain="real")

        def __richcmp__(self, other: Any, relation: int) -> bool:
            """Sage leaves the comparison of two constants to themselves."""
            compare = _loaded("structure.richcmp").richcmp
            if isinstance(other, Constant):
                return bool(compare(self.number, other.number, relation))
            if not hasattr(other, "expression"):
                return NotImplemented  # type: ignore[no-any-return]
            return bool(compare(self.expression() - other.expression(), 0, relation))

        def __float__(self) -> float:
            return float(self.number)

        def _mpfr_(self, field: Any) -> Any:
            return field(self.number)

        _real_mpfi_ = _arb_ = _complex_mpfr_ = _complex_mpfi_ = _acb_ = _mpfr_

    return Constant
