from itertools import product
from random import Random

import pytest

from mkprob import TooLargeError
from mkprob.validation.field import field
from mkprob.validation.linear import kernel, multiply, rank, transpose
from mkprob.validation.sampling import random_matrix

FIELDS = [(2, 1), (2, 3), (3, 2), (4, 1), (4, 2), (5, 1), (9, 2), (8, 2), (2, 10), (3, 6), (257, 1)]


@pytest.mark.parametrize(("q", "m"), FIELDS)
def test_field_axioms(q, m):
    F, random = field(q, m), Random(0)
    for _ in range(500):
        a, b, c = (random.randrange(F.size) for _ in range(3))
        assert F.multiply(a, F.add(b, c)) == F.add(F.multiply(a, b), F.multiply(a, c))
        assert F.add(a, F.add(b, c)) == F.add(F.add(a, b), c)
        assert F.add(a, F.negative(a)) == 0
        assert a == 0 or F.multiply(a, F.inverse(a)) == 1


@pytest.mark.parametrize(("q", "m"), FIELDS)
def test_expansion_is_linear_over_the_base_field(q, m):
    F, random = field(q, m), Random(1)
    x, y = random_matrix(F, random, 2, 9, F.size)
    for c in range(q):
        pairs = zip(F.expand([x]), F.expand([y]), strict=True)
        assert F.expand([F.plus_multiple(x, c, y)]) == [F.plus_multiple(u, c, v) for u, v in pairs]


@pytest.mark.parametrize(("q", "m"), [(2, 1), (3, 1), (2, 2)])
def test_rank_and_kernel_against_listed_vectors(q, m):
    F, random = field(q, m), Random(2)
    for rows, width in product(range(1, 4), range(1, 5)):
        matrix = random_matrix(F, random, rows, width, F.size)
        vectors = [F.row(v) for v in product(range(F.size), repeat=width)]
        images = multiply(F, vectors, transpose(F, matrix, width), rows)
        basis = kernel(F, matrix, width)
        assert len(set(images)) == F.size ** rank(F, matrix)
        assert rank(F, basis) == len(basis) == width - rank(F, matrix)
        assert not any(any(images[vectors.index(x)]) for x in basis)


def test_a_large_field_is_refused():
    with pytest.raises(TooLargeError, match=r"GF\(2\^17\)"):
        field(2, 17)
