import math
from collections import Counter
from itertools import product

import pytest

from mkprob.arithmetic import balls
from mkprob.arithmetic.backend import working_precision
from mkprob.arithmetic.balls import Balls
from mkprob.arithmetic.base import JointGroup
from mkprob.arithmetic.exact import Exact

SHAPES = [(3, 2, 1), (2, 1, 3)]  # count, max_a, max_b


def weight(a, b):
    return 2 + 3 * a - 7 * b + a * b


def listed_sums():
    blocks = [
        list(product(range(max_a + 1), range(max_b + 1)))
        for count, max_a, max_b in SHAPES
        for _ in range(count)
    ]
    sums = Counter()
    for ranks in product(*blocks):
        sums[tuple(map(sum, zip(*ranks, strict=True)))] += math.prod(weight(*r) for r in ranks)
    return sums


@pytest.mark.parametrize("squaring", [False, True])
@pytest.mark.parametrize(("total", "top_b"), [(0, 0), (1, 4), (5, 0), (6, 3), (20, 12)])
def test_joint_sums_equal_those_of_the_listed_profiles(total, top_b, squaring, monkeypatch):
    def sums(ar):
        groups = [JointGroup(*shape, lambda a, b: ar.number(weight(a, b))) for shape in SHAPES]
        return ar.joint_profile_sums(groups, total, top_b)

    monkeypatch.setattr(balls, "squaring_pays", lambda *_: squaring)
    with working_precision(128):
        exact, rounded, truth = sums(Exact(2)), sums(Balls(2, 128)), listed_sums()
        for b in range(top_b + 1):
            for a in range(total - b + 1):
                assert exact(a, b).reduced() == truth[a, b]
                assert rounded(a, b).value == truth[a, b]
