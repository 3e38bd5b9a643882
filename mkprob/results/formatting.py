"""Writing out numbers that round themselves: by a format specification, or for a reader."""

import re
from collections.abc import Callable
from typing import NamedTuple

from mkprob.checks import integer
from mkprob.errors import ParameterError, brief
from mkprob.limits import MAX_DIGITS
from mkprob.results.rounding import Digits, Kind, Rounding

_SPECIFICATION = re.compile(
    r"(?P<align>.?[<>^])?(?P<sign>[-+ ])?(?P<width>[1-9]\d{0,5})?"
    r"(?:\.(?P<precision>\d{1,9}))?(?P<type>[eEfFgG%])?"
)


def format_number(round_: Callable[[Rounding], Digits], kind: Kind, specification: str) -> str:
    """What `format` gives for a float with the types e, f, g and %, but with certified digits."""
    if not (parts := _SPECIFICATION.fullmatch(specification)):
        raise ParameterError(
            f"format {brief(specification)} is not [[fill]align][sign][width][.precision][e|f|g|%]"
        )
    style = parts["type"] or "g"
    precision = integer("digits", int(parts["precision"] or 6), limit=MAX_DIGITS)
    if style in "eE":
        digits = round_(Rounding(kind, precision + 1))
        text = digits.scientific() if digits.mantissa else f"{0:.{precision}e}"
    elif style in "fF":
        text = round_(Rounding(kind, lowest=-precision)).fixed()
    elif style == "%":
        digits = round_(Rounding(kind, lowest=-precision - 2))
        text = Digits(digits.mantissa, digits.exponent + 2).fixed() + "%"
    else:
        digits = round_(Rounding(kind, precision or 1)).trimmed()
        is_fixed = -4 <= digits.leading_exponent < (precision or 1)
        text = digits.fixed() if is_fixed else digits.scientific()
    if parts["sign"] in ("+", " ") and not text.startswith("-"):
        text = parts["sign"] + text
    text = text.upper() if style.isupper() else text
    return format(text, (parts["align"] or ">") + (parts["width"] or ""))


class Shown(NamedTuple):
    """A number for a reader: x, or with `from_one` 1 - x; x is the digits, or 2 to their power."""

    digits: Digits
    from_one: bool = False
    is_whole: bool = False
    power_of_two: bool = False

    def text(self) -> str:
        x = f"2^{self.digits.fixed()}" if self.power_of_two else self.digits.general()
        if self.from_one:
            return f"1 − {x if self.power_of_two else self.digits.scientific()}"
        return x

    def latex(self, scientific: bool = False) -> str:
        if self.power_of_two:
            x = f"2^{{{self.digits.fixed()}}}"
        elif self.digits.reads_well_fixed and not (self.from_one or scientific):
            x = self.digits.fixed()
        else:
            x = rf"{self.digits.significand()} \cdot 10^{{{self.digits.leading_exponent}}}"
        return f"1 - {x}" if self.from_one else x
