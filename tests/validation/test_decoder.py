from itertools import product
from random import Random

import pytest
from gmpy2 import mpq

import mkprob
from mkprob import Code, Decoded, DecodingFailure, ParameterError, Parameters, TooLargeError
from mkprob.validation import field, linear
from mkprob.validation.sampling import random_error, random_matrix

# The examples of arXiv:2409.18488, with α = 2, α + 1 = 3, α^2 = 4 and so on.
EXAMPLE_1 = Code(
    q=2, m=3, blocks=(2, 2, 2),
    parity_check=[[1, 0, 0, 0, 5, 2], [0, 1, 0, 0, 1, 4], [0, 0, 1, 0, 2, 2], [0, 0, 0, 1, 7, 3]],
)  # fmt: skip
EXAMPLE_2 = Code(
    q=2, m=2, blocks=(2, 2, 2),
    parity_check=[[1, 0, 0, 3, 0, 2], [0, 1, 0, 1, 0, 1], [0, 0, 1, 2, 0, 0], [0, 0, 0, 0, 1, 3]],
)  # fmt: skip


def test_example_1_decodes():
    received = [[5, 4, 4, 4, 6, 3], [2, 6, 0, 6, 1, 3], [3, 2, 2, 1, 4, 1]]
    assert mkprob.decode(EXAMPLE_1, received) == Decoded(
        codeword=((5, 1, 1, 1, 6, 3), (3, 6, 4, 2, 1, 3), (0, 0, 1, 2, 4, 1)),
        error=((0, 5, 5, 5, 0, 0), (1, 0, 4, 4, 0, 0), (3, 2, 3, 3, 0, 0)),
    )
    assert mkprob.minimum_distance(EXAMPLE_1) == 4  # the paper says 3


def test_example_2_fails():
    result = mkprob.decode(EXAMPLE_2, [[2, 2, 3, 1, 3, 1], [3, 1, 0, 1, 1, 2], [2, 3, 2, 0, 3, 1]])
    assert isinstance(result, DecodingFailure)
    assert "weight 4" in result.reason


@pytest.mark.parametrize(("q", "m"), [(2, 8), (3, 4), (4, 4), (9, 2), (2, 12), (5, 4)])
def test_codewords_come_back_with_a_redundant_parity_check_matrix(q, m):
    p, random = Parameters(q=q, m=m, blocks=(3, 1, 4, 2), k=3, s=6, t=4), Random(q)
    F = field.field(q, m)
    H = random_matrix(F, random, 7, p.n, F.size)
    G = linear.kernel(F, H, p.n)
    code = Code(q=q, m=m, blocks=p.blocks, parity_check=[*H, H[0], [0] * p.n])
    for _ in range(5):
        C = linear.multiply(F, random_matrix(F, random, p.s, len(G), F.size), G, p.n)
        Y = [F.plus_multiple(c, 1, e) for c, e in zip(C, random_error(p, random), strict=True)]
        assert mkprob.decode(code, Y).codeword == tuple(map(tuple, C))


def test_erasures_rescue_an_error_without_full_rank():
    code = Code(q=2, m=1, blocks=[1] * 4, parity_check=[[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1]])
    assert isinstance(mkprob.decode(code, [[1, 1, 0, 0]]), DecodingFailure)
    assert mkprob.decode(code, [[1, 1, 0, 0]], erasures=[[1, 0, 0, 0]]).error == ((1, 1, 0, 0),)


def test_success_rate_of_ones_own_code():
    guaranteed = Parameters(q=2, m=3, blocks=(2, 2, 2), d=4, s=1, t=1)
    assert mkprob.success_rate(EXAMPLE_1, s=1, t=1) == mkprob.success(guaranteed).exact() == 1
    repetition = [[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1]]
    code = Code(q=2, m=1, blocks=[1] * 4, parity_check=repetition)
    assert mkprob.success_rate(code, s=2, t=2) == mpq(2, 3)  # the two columns differ
    with pytest.raises(TooLargeError):
        mkprob.success_rate(EXAMPLE_1, s=3, t=3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[[1, 2, 3]]], "3 entries, not n = 6"),
        ([[[0, 0, 0, 0, 0, 8]]], r"outside GF\(8\)"),
        ([[[0, 0, 0, 0, 0, 0.5]]], "not an integer"),
        ([[]], "no rows"),
        ([[[0] * 6], [[1, 0, 1, 0, 0, 0]]], "one block"),
    ],
)
def test_bad_matrices(arguments, message):
    with pytest.raises(ParameterError, match=message):
        mkprob.decode(EXAMPLE_1, *arguments)


def test_minimum_distance_against_every_vector():
    F = field.field(2, 2)
    H = linear.transpose(F, [F.row(row) for row in EXAMPLE_2.parity_check], 6)
    words = (F.row(v) for v in product(range(4), repeat=6) if any(v))
    codewords = [w for w in words if not any(linear.multiply(F, [w], H, 4)[0])]
    weights = [sum(linear.rank_profile(F, [w], (2, 2, 2))) for w in codewords]
    assert mkprob.minimum_distance(EXAMPLE_2) == min(weights)
