import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Context, Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import mkprob
from mkprob import ParameterError, Parameters, TooLargeError
from mkprob.arithmetic.exact import Exact
from mkprob.results.certified import constant
from mkprob.results.rounding import Kind
from tests import oracle
from tests.results.inexact import lazy

LARGE = Parameters(q=2, m=64, eta=16, ell=128, k=1024, s=260, t=256)
kinds = st.sampled_from(Kind)
# Denominators of 2s and 5s make ties common.
fractions = st.builds(
    lambda top, twos, fives, other: Fraction(top, 2**twos * 5**fives * other),
    st.integers(-(10**6), 10**6),
    st.integers(0, 12),
    st.integers(0, 12),
    st.sampled_from([1, 1, 3, 10**400]),
)


@given(fractions, st.integers(1, 12), kinds)
def test_digits_equal_the_rounded_fraction(value, digits, kind):
    assert Decimal(f"{lazy(value, kind):.{digits - 1}e}") == oracle.rounded(value, digits, kind)


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        (Fraction(1, 8), Kind.EXACT, "1.2e-01"),
        (Fraction(3, 8), Kind.EXACT, "3.8e-01"),
        (Fraction(995, 1000), Kind.EXACT, "1.0e+00"),
        (Fraction(1, 10), Kind.UPPER_BOUND, "1.0e-01"),
        (Fraction(1, 10), Kind.LOWER_BOUND, "1.0e-01"),
        (Fraction(1, 8) + Fraction(1, 10**500), Kind.EXACT, "1.3e-01"),
        (1 - Fraction(1, 10**500), Kind.LOWER_BOUND, "9.9e-01"),
        (1 + Fraction(1, 10**500), Kind.UPPER_BOUND, "1.1e+00"),
        (Fraction(-121, 1000), Kind.LOWER_BOUND, "-1.3e-01"),
    ],
)
def test_ties_and_near_ties(value, kind, text):
    assert f"{lazy(value, kind):.1e}" == text


specifications = st.tuples(
    *(
        st.sampled_from(choices)
        for choices in (
            ["", "", "<", ">", "^", "=", "*<", "0=", "0>", ",^"],
            ["", "+", "-", " "],
            ["", "#"],
            ["", "0"],
            ["", "1", "9", "14", "16"],
            ["", ",", "_"],
            ["", ".0", ".1", ".3", ".12"],
            "eEfFgG",
        )
    )
).map("".join)


@settings(max_examples=400)
@given(st.floats(1e-30, 1e9) | st.floats(-1e9, -1) | st.just(0.0), specifications)
def test_formats_as_a_float_does(value, specification):
    assert format(lazy(Fraction(value)), specification) == format(value, specification)


def test_a_format_without_digits_lays_out_the_plain_text():
    near_one, logarithm = lazy(1 - Fraction(1, 10**40)), lazy(Fraction(1, 3)).log2()
    assert f"{near_one:>20}" == "     1 - 1.00000e-40"
    assert f"{near_one:*<+20}" == "+1 - 1.00000e-40****"
    assert f"{logarithm:^21}" == f"  {logarithm}  " == "  -1.58496250072116  "
    assert f"{lazy(Fraction(1, 8)):#08.0%}" == format(0.125, "#08.0%")
    with pytest.raises(ParameterError, match="format 'd' is not"):
        f"{near_one:d}"


@given(fractions.filter(lambda x: x > 0), kinds)
def test_floats_and_logarithms(value, kind):
    number = lazy(value, kind)
    if kind is Kind.UPPER_BOUND:
        assert float(number) >= value
    elif kind is Kind.LOWER_BOUND:
        assert float(number) <= value
    else:
        assert float(number) == float(value)
        wide = Context(prec=80)
        truth = wide.divide(wide.ln(oracle.rounded(value, 80)), wide.ln(Decimal(2)))
        assert Decimal(f"{number.log2():.39e}") == Context(prec=40).plus(truth)


def test_a_logarithm_that_is_an_integer_is_not_rounded_outwards():
    assert f"{lazy(Fraction(1, 64), Kind.UPPER_BOUND).log2():.3f}" == "-6.000"
    assert f"{lazy(Fraction(1, 1000), Kind.LOWER_BOUND).log10():.3f}" == "-3.000"
    assert f"{lazy(Fraction(1, 3), Kind.UPPER_BOUND).log2():.3f}" == "-1.584"
    assert lazy(Fraction(0)).log2() == float("-inf")
    with pytest.raises(ParameterError, match="negative"):
        lazy(Fraction(-1, 2)).log2()


def test_extreme_values_print_without_a_fraction(monkeypatch):
    monkeypatch.setattr(Exact, "__init__", None)
    assert str(mkprob.condition_failure(LARGE)) == "1.44493e-14790"
    assert str(mkprob.condition(LARGE)) == "1 - 1.44493e-14790"
    assert str(mkprob.condition_failure(LARGE.replace(ensemble="code", k=8, t=4))).count("e-") == 1
    assert f"{mkprob.condition(LARGE).log2():.2e}" == "-2.08e-14790"
    assert mpmath.nstr(mpmath.mpf(mkprob.condition_failure(LARGE)), 8) == "1.4449286e-14790"
    assert 0 < mkprob.condition_failure(LARGE) < mpq(1, 2) ** 49130
    assert (
        mkprob.condition_lower(LARGE) < mkprob.condition(LARGE) < mkprob.condition_upper(LARGE) < 1
    )
    assert mkprob.failure(LARGE) == mkprob.failure(LARGE)


def test_comparisons_are_exact():
    third = lazy(Fraction(1, 3))
    assert (
        third == Fraction(1, 3) == mkprob.rank_failure(Parameters(q=2, m=1, n=4, eta=1, s=2, t=2))
    )
    assert 1 / 3 < third < Fraction(1, 3) + Fraction(1, 10**300) < float("inf")
    assert Decimal("0.333") < third <= mpq(1, 3)
    assert third > mpmath.mpf(0.25)
    assert third != "1/3"
    assert not lazy(Fraction(0))


def test_a_complement_flips_the_kind():
    p = mkprob.preset("fig5")
    names = ["success", "condition_lower", "condition_upper", "condition_approx"]
    flipped = [getattr(mkprob, name)(p).complement().kind for name in names]
    assert flipped == ["exact", "upper bound", "lower bound", "approximation"]


def test_a_fraction_too_large_is_refused_with_its_size():
    with pytest.raises(TooLargeError, match=r"about \d\.\de\+07 digits.*certified digits"):
        mkprob.condition(LARGE).exact()


@pytest.mark.parametrize("digits", [30, 100, 300, 3000])
def test_many_digits_of_a_number_whose_distance_from_one_is_an_exact_ball(digits):
    for bits in (3 * digits, 10 * digits):
        value = 1 - mpq(1, 2**bits)
        assert Decimal(f"{constant(value):.{digits - 1}e}") == oracle.rounded(value, digits)


def test_ten_thousand_digits():
    p = mkprob.preset("fig6")
    assert Decimal(f"{mkprob.failure(p):.9999e}") == oracle.rounded(
        mkprob.failure(p).exact(), 10_000
    )
    with pytest.raises(TooLargeError):
        f"{mkprob.failure(p):.20000e}"


def test_results_pickle_after_use():
    failure = mkprob.failure(LARGE)
    text, log2 = f"{failure:.30e}", failure.log2()
    assert f"{pickle.loads(pickle.dumps(failure)):.30e}" == text
    assert f"{pickle.loads(pickle.dumps(log2)):.30f}" == f"{log2:.30f}"


def test_threads_get_right_answers_and_leave_the_precision_alone(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 17)
    monkeypatch.setattr(mpmath.mp, "prec", 71)
    gmpy_precision = gmpy2.get_context().precision
    jobs = [
        (mkprob.preset("fig6").replace(t=t), digits) for t in range(2, 14) for digits in (3, 900)
    ]

    def digits_of(job):
        return Decimal(f"{mkprob.failure(job[0]):.{job[1] - 1}e}")

    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(digits_of, jobs))
    assert found == [oracle.rounded(mkprob.failure(p).exact(), digits) for p, digits in jobs]
    assert (flint.ctx.prec, mpmath.mp.prec) == (17, 71)
    assert gmpy2.get_context().precision == gmpy_precision


def test_a_logarithm_compares_as_the_true_value_not_as_its_float():
    above = mkprob.failure(Parameters(q=2, m=64, n=40, eta=1, k=10, s=11, t=10))
    assert above.exact() > Fraction(1, 2**128)
    assert -128 < above.log2() < -127.99999
    assert above.log2() != -128
    assert above.log2() > lazy(Fraction(1, 2**128)).log2() == -128
    hair = mkprob.full_rank(Parameters(q=2**256, m=1024, n=40, eta=1, s=10**5, t=10)).log2()
    assert 0 > hair > -Fraction(1, 10**400)


@pytest.mark.parametrize("kind", Kind)
def test_every_text_of_a_result_near_one_is_ascii(kind):
    near_one = lazy(1 - Fraction(1, 10**40), kind)
    for x in (near_one, 1 * near_one, -near_one, near_one.log2()):
        assert f"{x} {x!r} {x:>30} {x:.3e} {x._latex_()}".isascii()
    assert str(near_one) == "1 - 1.00000e-40"
