import pytest
from hypothesis import given
from hypothesis import strategies as st

import mkprob
from mkprob import ParameterError, Parameters, TooLargeError, textbook
from tests import oracle

field_sizes = st.sampled_from([2, 3, 4, 5, 8, 9, 2**61 - 1])


@given(st.integers(1, 12), st.integers(-1, 13), field_sizes)
def test_q_pascal_rule(n, k, q):
    left, right = (mkprob.gaussian_binomial(n - 1, j, q) for j in (k - 1, k))
    assert mkprob.gaussian_binomial(n, k, q) == left + q ** max(k, 0) * right
    assert mkprob.gaussian_binomial(n, k, q) == oracle.gaussian(n, k, q)


@given(st.integers(0, 8), st.integers(0, 8), field_sizes)
def test_rank_counts_sum_to_all_matrices(rows, cols, q):
    counts = [mkprob.rank_count(rows, cols, rank, q) for rank in range(10)]
    assert sum(counts) == q ** (rows * cols)
    assert counts == [mkprob.rank_count(cols, rows, rank, q) for rank in range(10)]


@given(oracle.small_keywords())
def test_spheres_and_balls_against_listed_profiles(keywords):
    p = Parameters(**keywords)
    assert mkprob.sphere_size(p) == oracle.sphere(p)
    assert mkprob.ball_size(p) == sum(oracle.sphere(p, t) for t in range(p.t + 1))


@given(oracle.small_keywords(longest=6, most_blocks=6))
def test_spheres_sum_to_the_whole_space(keywords):
    p = Parameters(**keywords)
    heaviest = sum(min(n, p.s * p.m) for n in p.blocks)
    total = sum(mkprob.sphere_size(p.replace(t=t)) for t in range(heaviest + 1))
    assert total == mkprob.ball_size(p.replace(t=heaviest)) == p.q ** (p.m * p.s * p.n)


@given(field_sizes, st.integers(1, 7), st.integers(0, 30), st.integers(1, 12))
def test_phi_against_algorithm_2(q, eta, t, ell):
    assert mkprob.phi(q, eta, t, ell) == textbook.algorithm_2(q, eta, t, ell)


@pytest.mark.parametrize(
    ("q", "m", "eta", "ell", "s", "t"),
    [(2, 20, 5, 12, 30, 25), (3, 20, 6, 9, 24, 20), (4, 1, 7, 9, 3, 20), (5, 9, 30, 2, 9, 31)],
)
def test_fast_path_against_the_dynamic_program(q, m, eta, ell, s, t):
    p = Parameters(q=q, m=m, eta=eta, ell=ell, s=s, t=t)
    assert mkprob.sphere_size(p) == textbook.sphere_size(q, m, eta, ell, s, t)
    assert mkprob.full_rank(p).exact() == textbook.full_rank(q, m, eta, ell, s, t)


@pytest.mark.parametrize("q", [2, 3])
def test_unequal_blocks_with_long_rows(q):
    p = Parameters(q=q, m=30, blocks=(3, 5, 1, 3, 4), s=9, t=7)
    assert mkprob.sphere_size(p) == oracle.sphere(p)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: mkprob.gaussian_binomial(4, 2, 6), ParameterError),
        (lambda: mkprob.gaussian_binomial(-1, 2, 2), ParameterError),
        (lambda: mkprob.rank_count(2, 2.0, 1, 2), ParameterError),
        (lambda: mkprob.phi(2, 0, 1, 1), ParameterError),
        (lambda: mkprob.gaussian_binomial(2**40, 2**20, 2), TooLargeError),
        (lambda: mkprob.rank_count(2**40, 1, 1, 3), TooLargeError),
        (lambda: mkprob.phi(2, 2**10, 2**19, 2**10), TooLargeError),
    ],
)
def test_refusals(call, error):
    with pytest.raises(error):
        call()
