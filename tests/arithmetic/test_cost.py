import pytest

import mkprob
from mkprob import Parameters
from mkprob.arithmetic.cost import Cost
from mkprob.arithmetic.exact import Exact
from mkprob.results.certified import evaluate

SETS = [
    Parameters(q=2, m=13, n=400, eta=1, k=350, s=37, t=28),
    Parameters(q=3, m=7, n=40, ell=1, k=15, s=14, t=12),
    Parameters(q=2, m=10, eta=5, ell=20, k=60, s=30, t=25),
    Parameters(q=5, m=3, blocks=(9, 4, 4, 7, 2), k=6, s=9, t=8, ensemble="code"),
]


@pytest.mark.parametrize("p", SETS)
@pytest.mark.parametrize("name", ["full_rank", "condition", "failure", "condition_lower"])
def test_the_estimated_size_is_near_the_true_one(p, name):
    number = getattr(mkprob, name)(p)
    true_bits = max(part.bit_length() for part in evaluate(Exact(p.q), number).parts())
    assert 0.8 * true_bits < evaluate(Cost(p.q, None), number).bits < 2.5 * true_bits
