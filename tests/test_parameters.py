import pickle

import pytest
from gmpy2 import mpz

from mkprob import ParameterError, Parameters, TooLargeError, preset

BASE = {"q": 2, "m": 2, "n": 12, "eta": 3, "k": 4, "s": 3, "t": 2}


def test_every_description_of_the_blocks_gives_one_set():
    common = {"q": 4, "m": 2, "s": 3, "t": 2}
    shapes = [{"n": 6, "eta": 3}, {"n": 6, "ell": 2}, {"eta": mpz(3), "ell": 2}, {"blocks": [3, 3]}]
    (p,) = {Parameters(**common, **shape) for shape in shapes}
    assert (p.n, p.eta, p.ell, p.blocks, p.metric) == (6, 3, 2, (3, 3), "sum-rank")
    assert Parameters(**common, n=6, metric="hamming").blocks == (1,) * 6
    assert Parameters(**common, n=6, metric="rank").blocks == (6,)
    assert Parameters(**common, blocks=(2, 1, 2)).eta is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"q": 6}, "q = 6 is not a prime power"),
        ({"q": 36}, "q = 36 is not a prime power"),
        ({"q": 1}, "q = 1 is not a prime power"),
        ({"q": -8}, "q = -8 is not a prime power"),
        ({"k": 12}, "k = 12 must be less than n = 12"),
        ({"k": 0}, "k = 0 is too small"),
        ({"eta": 5}, "eta = 5 does not divide n = 12"),
        ({"ell": 5}, "n = 12 contradicts"),
        ({"metric": "hamming"}, "eta = 3 contradicts the hamming metric"),
        ({"blocks": (6, 6)}, "eta = 3 contradicts blocks"),
        ({"blocks": "12"}, "not a sequence"),
        ({"eta": None}, "not determined"),
        ({"t": 13}, "t = 13 is a weight that no error has"),
        ({"s": 1, "t": 9}, "at most 8"),
        ({"d": 10}, "d = 10 is above n - k [+] 1 = 9"),
        ({"s": 2.5}, "s = 2.5 is not an integer"),
        ({"m": True}, "m = True is not an integer"),
        ({"ensemble": "codes"}, "did you mean code"),
    ],
)
def test_bad_input_names_the_value_and_the_cause(change, message):
    with pytest.raises(ParameterError, match=message):
        Parameters(**BASE | change)


@pytest.mark.parametrize(
    ("at_limit", "name"),
    [
        ({"n": 2**20, "eta": 1}, "n"),
        ({"n": 2**20, "eta": 1, "t": 10_000}, "t"),
        ({"n": 2**20, "eta": 2, "t": 2_000}, "t"),
        ({"m": 1024}, "m"),
        ({"s": 100_000}, "s"),
        ({"q": 2**256}, "q"),
    ],
)
def test_limits_are_inclusive(at_limit, name):
    assert getattr(Parameters(**BASE | at_limit), name) == at_limit[name]
    with pytest.raises(TooLargeError, match=f"{name} = .* past the limit"):
        Parameters(**BASE | at_limit | {name: at_limit[name] + 1})


def test_frozen_and_picklable():
    p = Parameters(q=2, m=1, blocks=(2, 1, 2), s=2, t=1, d=2, ensemble="code")
    assert pickle.loads(pickle.dumps(p)) == p == Parameters(**p.as_dict())
    with pytest.raises(AttributeError):
        p.s = 3


def test_replace_keeps_what_the_change_leaves_open():
    p = preset("fig5")
    assert (p.replace(ell=3).eta, p.replace(n=48).eta, p.replace(metric="rank").eta) == (8, 2, 24)
    assert p.replace(metric="rank").replace(n=30).ell == 1
    assert p.replace(blocks=(20, 10)).n == 30
    with pytest.raises(ParameterError, match="did you mean fig"):
        preset("figure5")


@pytest.mark.parametrize(
    ("m", "eta", "ell"), [(1, 4, 1), (8, 40, 1), (2, 3, 8), (5, 3, 4), (3, 7, 3)]
)
def test_d_obeys_the_sum_rank_singleton_bound(m, eta, ell):
    for k in range(1, eta * ell):
        fits = (d for d in range(1, 50) if m * k <= max(m, eta) * (ell * min(m, eta) - d + 1))
        p = Parameters(q=2, m=m, eta=eta, ell=ell, k=k, d=max(fits), s=1, t=0)
        with pytest.raises(ParameterError, match="no code has that minimum distance"):
            p.replace(d=p.d + 1)
