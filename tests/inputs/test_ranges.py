import pytest

from mkprob import ParameterError, TooLargeError
from mkprob.inputs.ranges import parse_axes, points

BASE = {"q": 2, "m": 2, "n": 12, "eta": 2, "s": 4, "t": 4}


def swept(*names, **given):
    found = points(parse_axes(BASE | given))
    return [tuple(point.values.get(name) for name in names) for point in found]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("1,5,10", [1, 5, 10]),
        ("512..700:64", [512, 576, 640]),
        ("3..1:-1", [3, 2, 1]),
        ("t..t+2, 2^4", [4, 5, 6, 16]),
        ("max(t, 5), ell", [5, 6]),
        (range(2, 4), [2, 3]),
        ([1, "t"], [1, 4]),
    ],
)
def test_values_of_one_parameter(value, expected):
    assert [s for (s,) in swept("s", s=value)] == expected


def test_a_parameter_follows_those_it_depends_on():
    assert swept("t", "s", s="1,2", t="s..2") == [(1, 1), (2, 1), (2, 2)]


def test_a_point_that_cannot_be_worked_out_is_kept():
    found = points(parse_axes(BASE | {"s": "3,4", "t": "s/2"}))
    assert "floor or ceil" in str(found[0].problem)
    assert found[1].parameters().t == 2


@pytest.mark.parametrize(
    ("given", "error", "cause"),
    [
        ({"s": "1..10^9"}, TooLargeError, "1000000000 points"),
        ({"s": "1..2^200"}, TooLargeError, "points"),
        ({"s": "t..t+999", "t": "1..1000"}, TooLargeError, "limit of 100000"),
        ({"s": "t", "t": "s"}, ParameterError, "circular"),
        ({"s": "5..1"}, ParameterError, "count down"),
        ({"s": "1..5:0"}, ParameterError, "step of 0"),
        ({"s": "1...5"}, ParameterError, "not a range"),
        ({"s": "k"}, ParameterError, "k, which is not given"),
        ({"s": 2.5}, ParameterError, "2.5"),
    ],
)
def test_refusals(given, error, cause):
    with pytest.raises(error, match=cause):
        swept(**given)
