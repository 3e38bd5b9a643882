from fractions import Fraction


def holds(ball, value):
    """Whether the ball contains the rational value, decided without any rounding."""
    if not ball.is_finite():
        return False
    ends = (part.man_exp() for part in (ball.mid(), ball.rad()))
    middle, radius = (int(mantissa) * Fraction(2) ** int(exponent) for mantissa, exponent in ends)
    return abs(Fraction(int(value.numerator), int(value.denominator)) - middle) <= radius
