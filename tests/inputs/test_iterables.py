import itertools
from array import array

import pytest

import mkprob
from mkprob import ParameterError, TooLargeError

np = pytest.importorskip("numpy")
pd = pytest.importorskip("pandas")
pl = pytest.importorskip("polars")


class Once:
    """Not an iterator, but it can be read only once."""

    def __init__(self):
        self.passes = [[14, 15, 16]]

    def __iter__(self):
        return iter(self.passes.pop())


SAME = {
    "array": lambda: np.arange(14, 17),
    "bytes of numpy": lambda: np.arange(14, 17, dtype=np.uint8),
    "column": lambda: np.arange(14, 17).reshape(3, 1),
    "mixed list": lambda: [np.int32(14), np.array(15), "t+2"],
    "pandas": lambda: pd.Series([14, 15, 16], index=[7, 8, 9], dtype="Int64"),
    "polars": lambda: pl.Series([14, 15, 16]),
    "generator": lambda: (s for s in (14, 15, 16)),
    "once": Once,
    "set": lambda: {16, 15, 14},
    "keys": lambda: dict.fromkeys([14, 15, 16]).keys(),
    "standard array": lambda: array("i", [14, 15, 16]),
}


@pytest.mark.parametrize("name", SAME)
def test_any_iterable_is_its_list(name, tmp_path):
    def results(make):
        mkprob.plot(tmp_path / "a.tex", preset="fig5", s=make())
        table = mkprob.table(preset="fig5", s=make()).render("json")
        return table, mkprob.sweep(preset="fig5", s=make()), (tmp_path / "a.tex").read_bytes()

    assert results(SAME[name]) == results(lambda: [14, 15, 16])


def test_a_generator_serves_every_row_of_a_file(tmp_path):
    (tmp_path / "a.csv").write_text("t\n10\n11\n")
    sets = mkprob.sweep(tmp_path / "a.csv", preset="fig5", s=iter([14, 15]))
    assert [(p.t, p.s) for p in sets] == [(10, 14), (10, 15), (11, 14), (11, 15)]


def test_numpy_integers_never_overflow():
    given = {"q": 251, "m": 100, "n": 120, "eta": 2, "k": 60, "s": 50, "t": 50, "digits": 20}
    small = {name: np.uint8(value) for name, value in given.items()}
    assert mkprob.table(**small).render("json") == mkprob.table(**given).render("json")


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        (np.array([2, 2, 3]), [(2, 2, 3)]),
        (iter([2, 2, 3]), [(2, 2, 3)]),
        (np.array([[2, 3], [1, 4]]), [(2, 3), (1, 4)]),
        (((i, 5 - i) for i in (2, 1)), [(2, 3), (1, 4)]),
    ],
)
def test_blocks(blocks, expected):
    assert [p.blocks for p in mkprob.sweep(q=2, m=2, s=2, t=2, blocks=blocks)] == expected


@pytest.mark.parametrize(
    "make",
    [
        lambda p, i: mkprob.report(p, digits=i(3)),
        lambda p, i: mkprob.table(preset="fig5", digits=i(3)),
        lambda p, i: mkprob.report(mkprob.simulate(p, i(5), seed=i(3))),
        lambda p, i: mkprob.report(mkprob.size([p], i(1))),
        lambda p, i: mkprob.report(mkprob.assess(p, omega=i(3), error_distance=i(1))),
    ],
)
def test_numpy_integers_as_settings(make):
    p = mkprob.Parameters(q=2, m=2, n=8, eta=1, k=2, s=2, t=2)
    assert make(p, np.uint8).render("json") == make(p, int).render("json")


def in_itself():
    values = []
    values.append(values)
    return values


@pytest.mark.parametrize(
    ("value", "error", "cause"),
    [
        (np.linspace(14, 16, 3), ParameterError, "astype"),
        (np.array([True, False]), ParameterError, "not an integer"),
        (pd.Series([14, None], dtype="Int64"), ParameterError, "<NA> is not an integer"),
        (pd.DataFrame({14: [15]}), ParameterError, "whole DataFrame"),
        ({14: 15}, ParameterError, "whole dict"),
        (b"14", ParameterError, "not an integer"),
        (iter([]), ParameterError, "can be read only once"),
        (itertools.count(1), TooLargeError, "limit of 100000"),
        (itertools.repeat([]), TooLargeError, "limit of 100000"),
        (in_itself(), TooLargeError, "nested"),
    ],
)
def test_refusals(value, error, cause):
    with pytest.raises(error, match=cause):
        mkprob.sweep(preset="fig5", s=value)
