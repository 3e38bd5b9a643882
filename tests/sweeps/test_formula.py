"""`formula -q` over lists and ranges, and the counts as columns."""

import csv

import pytest

import mkprob
from tests import oracle


def rows(run):
    assert run.status == 0, run.err
    return list(csv.reader(run.out.splitlines()))


def test_gaussian_binomials_over_k_and_q(cli):
    heading, *found = rows(cli("formula gaussian_binomial -n 6 -k 0..6 -q 2,3 --format csv"))
    assert heading == ["q", "k", "gaussian_binomial"]
    expected = [[q, k, oracle.gaussian(6, k, q)] for q in (2, 3) for k in range(7)]
    assert [list(map(int, row)) for row in found] == expected


def test_a_range_may_depend_on_an_earlier_argument(cli):
    _, *found = rows(cli("formula gaussian_binomial -n 1..2 -k 0..n -q 2 --format csv"))
    assert [row[2] for row in found] == ["1", "1", "1", "3", "1"]


def test_rank_counts_sum_to_all_matrices(cli):
    _, *found = rows(cli("formula rank_count --rows 3 --cols 4 --rank 0..3 -q 5 --format csv"))
    assert sum(int(count) for _, count in found) == 5**12


def test_phi_counts_every_choice_of_a_subspace_in_each_block(cli):
    result = cli("formula phi --eta 2 --ell 3 -t 0..6 -q 2 --format json").json()
    assert result["parameters"] == {"q": 2, "n": 6, "eta": 2, "ell": 3}
    assert sum(int(row["phi"]["value"]) for row in result["rows"]) == (1 + 3 + 1) ** 3


def test_an_argument_beside_a_set_follows_each_set(cli):
    flags = "-q 2 -m 1 -n 5 --eta 1 -s 2 -t 2,3 --rank 0..t --exact --format csv"
    heading, *found = rows(cli(f"formula rank_probability {flags}"))
    assert (heading[:2], len(found)) == (["t", "rank"], 3 + 4)
    for t, rank, value in found:
        p = mkprob.Parameters(q=2, m=1, n=5, eta=1, s=2, t=int(t))
        assert value == str(oracle.rank_probability(p, int(rank)))


def test_several_profiles(cli):
    flags = "-q 2 -m 1 --blocks 2,2 -s 2 -t 2 --profile 2,0;1,1;0,2 --exact --format csv"
    _, *found = rows(cli(f"formula profile_probability {flags}"))
    assert [value for _, value in found] == ["2/31", "27/31", "2/31"]  # of 6 + 9 * 9 + 6 errors


def test_a_row_that_does_not_apply_keeps_its_reason(cli):
    _, *found = rows(cli("formula gaussian_binomial -n 2 -k 1 -q 5..7 --format csv"))
    assert found == [["5", "6", ""], ["6", "", "q = 6 is not a prime power"], ["7", "8", ""]]


def test_a_bound_in_a_table_says_so_and_rounds_outwards(cli):
    run = cli("formula rank_failure_bound -q 3 -m 1 -n 4 --eta 1 -t 1 -s 1,2 --digits 2")
    assert "0.34" in run.out
    assert "is an upper bound on rank_failure, rounded up" in run.out


@pytest.mark.parametrize("extension", ["txt", "csv", "json", "md", "tex"])
def test_every_format(cli, tmp_path, extension):
    path = tmp_path / f"g.{extension}"
    assert cli("formula gaussian_binomial -n 6 -k 0..6 -q 2,3 -o", path).status == 0
    assert "33880" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("gaussian_binomial -n 6 -k 0..6", "with -q it gives a table"),
        ("gaussian_binomial -n 8,192 -k 2", "8192 is written without commas"),
        ("gaussian_binomial -n 6 -k 0..6 -q 6", "q = 6 is not a prime power"),
        ("gaussian_binomial -n 1..1000 -k 1..1000 -q 2", "past the limit of 100000"),
        ("error_words --preset fig5 -q 2 -s 1..20 --weight 1..9000", "limit of 100000"),
        ("rank_count --rows 3 --cols 4 --rank 0..t -q 2", "t"),
        ("phi --eta 2 --ell 3 -t 0..6 -q 2 --rank 1..2", "phi does not use it"),
    ],
)
def test_refusals(cli, flags, message):
    cli(f"formula {flags}").refused(message)


def test_the_counts_are_columns_too():
    columns = "gaussian_binomial(n,t),rank_count(s*m,n,t)"
    (row,) = mkprob.table(q=3, m=2, n=4, ell=1, s=1, t=2, columns=columns, exact=True).records()
    assert list(row.values()) == [oracle.gaussian(4, 2, 3), oracle.matrices(2, 4, 2, 3)]


@pytest.mark.parametrize(
    ("column", "message"),
    [("rank_count(2)", "needs rows, cols, rank"), ("profile_probability", "mkprob formula")],
)
def test_a_column_needs_its_arguments(cli, column, message):
    cli("table --preset fig5 --columns", column).refused(message)


@pytest.mark.parametrize("command", ["formula", "table", "plot"])
def test_help_says_where_the_paper_has_a_quantity(cli, command):
    assert ["phi", "Algorithm", "2"] in map(str.split, cli(f"{command} --help").out.splitlines())
