"""Logarithms at and near whole numbers, against powers of the base and Python's decimals."""

import math
import operator
import pickle
import statistics
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from gmpy2 import mpfr, mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

import mkprob
from mkprob import ParameterError, Parameters, TooLargeError, limits
from mkprob.results import logarithm as logarithms
from mkprob.results.rounding import Kind
from tests.results.inexact import lazy

UPPER, LOWER = Kind.UPPER_BOUND, Kind.LOWER_BOUND
RELATIONS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)
WIDE = Context(prec=200)


@st.composite
def near_whole_numbers(draw, kinds=tuple(Kind)):
    """A logarithm, the whole number that it is near, and its true value to 200 digits."""
    base, whole = draw(st.sampled_from([2, 10])), draw(st.integers(-130, 130) | st.integers(-1, 1))
    gap = draw(st.sampled_from([-1, 0, 1])) * Fraction(1, 3 ** draw(st.integers(1, 120)))
    number = lazy(Fraction(base) ** whole * (1 + gap), draw(st.sampled_from(kinds)))
    excess = WIDE.ln(WIDE.divide((1 + gap).numerator, gap.denominator))
    truth = WIDE.add(whole, WIDE.divide(excess, WIDE.ln(base)))
    return number.log2() if base == 2 else number.log10(), whole, truth


@given(near_whole_numbers())
def test_comparisons_are_those_of_the_true_value(case):
    log, whole, truth = case
    nearest = float(truth)
    others = [(x, whole) for x in (whole, mpz(whole), flint.fmpz(whole), lazy(whole))]
    others += [(lazy(Fraction(10) ** whole).log10(), whole), (nearest, Decimal(nearest))]
    others += [(lazy(x), Decimal(x)) for x in (float(log), nearest)]
    for relation in RELATIONS:
        for other, value in others:
            assert relation(log, other) == relation(truth, value)
            if not isinstance(other, mpz):
                assert relation(other, log) == relation(value, truth)
        assert relation(-log, -whole) == relation(truth.copy_negate(), -whole)


@given(near_whole_numbers([Kind.EXACT, Kind.APPROXIMATION]))
def test_libraries_that_read_only_the_float_find_the_side_of_a_whole_number(case):
    log, whole, truth = case
    for relation in RELATIONS:
        for cls in (Fraction, Decimal, mpz, mpq, mpfr, np.float64, np.int64, mpmath.mpf):
            assert relation(cls(whole), log) == relation(whole, truth)
        assert relation(log - whole, 0) == relation(truth, whole)
    assert (np.floor(log), log // 1) == (math.floor(truth),) * 2
    assert math.nextafter(log, -math.inf) < truth < math.nextafter(log, math.inf)
    if not float(truth).is_integer():
        assert float(log) == float(truth)


@given(near_whole_numbers([UPPER, LOWER]))
def test_the_float_of_a_bound_is_the_next_one_outwards(case):
    log, _, truth = case
    if log.kind is LOWER:
        log, truth = -log, truth.copy_negate()
    assert log.kind is UPPER
    assert math.nextafter(log, -math.inf) < truth <= float(log)


@given(near_whole_numbers(), st.integers(-2, 20))
def test_roundings_follow_the_true_value_and_the_kind(case, places):
    log, whole, truth = case
    for function in (math.floor, math.ceil, math.trunc, int, bool):
        assert function(log) == function(truth)
        assert type(function(log)) is type(function(truth))
    assert log.is_integer() == (truth == whole)
    mode = {UPPER: ROUND_CEILING, LOWER: ROUND_FLOOR}.get(log.kind, ROUND_HALF_EVEN)
    assert (round(log), type(round(log))) == (truth.quantize(1, mode, WIDE), int)
    rounded, digits = round(log, places), truth.quantize(Decimal(1).scaleb(-places), mode, WIDE)
    assert type(rounded) is float
    if {UPPER: float(digits) < truth, LOWER: float(digits) > truth}.get(log.kind):
        assert rounded == float(log)
    else:
        assert rounded == float(digits)


@pytest.mark.parametrize("side", [-1, 1])
def test_logarithms_of_two_bases_between_the_same_two_floats(side):
    power = Fraction(WIDE.power(10, WIDE.divide(WIDE.ln(3), WIDE.ln(2))))
    for first, second in [(UPPER, LOWER), (LOWER, UPPER)]:
        log2, log10 = lazy(3, first).log2(), lazy(power + Fraction(side, 10**30), second).log10()
        for relation in RELATIONS:
            assert relation(log2, log10) == relation(0, side)
            assert relation(log10, log2) == relation(side, 0)


def test_a_security_level_is_not_met_by_rounding():
    log = mkprob.failure(Parameters(q=2, m=64, n=40, eta=1, k=10, s=11, t=10)).log2()
    assert not Fraction(-128) >= log
    assert not -log >= 128
    assert (math.ceil(log), math.floor(-log), math.floor(abs(log))) == (-127, 127, 127)
    assert f"{-log:.22f}" == f"{log:.22f}".removeprefix("-") != f"{128:.22f}"
    assert pickle.loads(pickle.dumps(-log)) == -log == -(+log)


def test_a_rounded_bound_is_a_bound():
    bits = lazy(Fraction(2**91.6014), UPPER).log2()
    assert (round(bits), round(bits, 1), round(-bits, 1), round(bits, -1)) == (92, 91.7, -91.7, 100)
    for number in range(3, 40, 2):
        for places in (15, 16, 10**9):
            up, low = (lazy(number, kind).log2() for kind in (UPPER, LOWER))
            assert round(low, places) < low == up < round(up, places)


def test_abs_keeps_a_kind_only_where_the_quantity_has_the_same_sign():
    for value, kind in [(Fraction(1, 3), UPPER), (Fraction(3), LOWER)]:
        assert abs(lazy(value, kind).log2()).kind is LOWER
        assert type(abs(lazy(1 / value, kind).log2())) is float


def test_the_logarithm_of_zero_behaves_as_minus_infinity():
    log, finite = lazy(0).log2(), lazy(Fraction(1, 3)).log10()
    assert log == -math.inf == round(log, 2) == -abs(log) == lazy(0).log10()
    assert log < finite and finite > log and log < lazy(-5) and log < -(10**400)
    assert (f"{log:>6}", hash(log), log.is_integer()) == ("  -inf", hash(-math.inf), False)
    with pytest.raises(OverflowError):
        math.floor(log)


def test_a_logarithm_beyond_the_floats_that_have_a_fraction():
    log = (lazy(2) ** 2**60 * Fraction(4, 3)).log2()
    assert (float(log), math.floor(log), math.ceil(log)) == (2.0**60, 2**60, 2**60 + 1)
    assert log > 2**60


def test_a_logarithm_below_every_float_is_not_zero():
    log = lazy(1 - Fraction(1, 10**400)).log2()
    assert float(log) == -5e-324
    assert round(lazy(1 - Fraction(1, 10**310)).log2(), 312) == -1.44e-310
    assert log > Fraction(-2, 10**400) and log < Fraction(-1, 10**400)


def test_equal_logarithms_hash_alike():
    assert len({lazy(Fraction(1, 3), kind).log2() for kind in Kind}) == 1
    assert lazy(8, UPPER).log2() in {3}


def test_a_side_that_is_too_close_to_call_leaves_the_nearest_float(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FRACTION_DIGITS", 100)
    monkeypatch.setattr("mkprob.results.lazy._MAX_PRECISION", 500)
    log = lazy(8 + Fraction(1, 3**1000)).log2()
    assert float(log) == 3
    assert 2.9 < log < 3.1
    with pytest.raises(TooLargeError, match="too close to call"):
        math.floor(log)


def test_a_tie_with_an_irrational_result_is_too_close_to_call(monkeypatch):
    monkeypatch.setattr(logarithms, "_MAX_COMPARED_BITS", 512)
    log2_of_q = mkprob.Probability(3, lambda ar: ar.log2_q())
    with pytest.raises(TooLargeError, match="too close to call"):
        operator.eq(lazy(3).log2(), log2_of_q)


def test_what_is_not_one_number_is_refused():
    with pytest.raises(ParameterError, match="not exactly one number"):
        operator.lt(lazy(3).log2(), mpmath.e)


def test_statistics_of_logarithms_are_plain_floats():
    logs = [lazy(Fraction(1, n)).log2() for n in (3, 5, 8)]
    for function in (statistics.mean, statistics.variance, statistics.stdev, statistics.fmean):
        for data in (logs, [*logs, 0.5, 1]):
            assert function(data) == function([float(x) for x in data])
            assert type(function(data)) is float
