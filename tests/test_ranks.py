"""`ranks` as a parameter: in a set, in sweeps and files, and in each command."""

import json
import tracemalloc

import numpy as np
import pytest
from hypothesis import given

import mkprob
from mkprob import ParameterError, Parameters
from mkprob.inputs.reading import InputWarning
from tests import oracle

RQC = "-q 2 -m 83 -n 158 --ell 2 -k 79"
SMALL = {"q": 2, "m": 2, "blocks": (3, 2, 2), "k": 1, "s": 4}
P = Parameters(**SMALL, ranks=(2, 0, 1))


def test_a_list_gives_t_and_is_kept_by_a_copy():
    assert (P.t, P.ranks, P.as_dict()["ranks"]) == (3, (2, 0, 1), (2, 0, 1))
    assert Parameters(**P.as_dict()) == Parameters(**SMALL, t=3, ranks=np.array([2, 0, 1])) == P
    assert len({P, P.replace(ranks=(2, 1, 0)), P.replace(ranks=None), P.replace(k=1)}) == 3
    assert P.replace(ranks=(1, 1, 0)).t == 2
    assert P.replace(ranks=None).as_dict() == Parameters(**SMALL, t=3).as_dict()
    assert "ranks" not in P.replace(ranks=None).as_dict()


def test_an_even_spread_follows_t_and_the_blocks():
    p = P.replace(ranks="even")
    assert (p.ranks, p.as_dict()["ranks"]) == ((1, 1, 1), "even")
    assert p.replace(t=5).ranks == (2, 2, 1)
    assert p.replace(blocks=(1, 4, 5), t=6).ranks == (1, 2, 3)
    assert p.replace(ell=1).ranks == (3,)


@given(oracle.small_keywords())
def test_no_profile_is_more_even(keywords):
    p = Parameters(**keywords, ranks="even")
    profiles = oracle.error_profiles(p.replace(ranks=None))
    assert p.ranks in profiles
    assert sorted(p.ranks, reverse=True) == min(sorted(r, reverse=True) for r in profiles)


def test_an_even_spread_lists_no_blocks():
    def peak(ell):
        tracemalloc.start()
        p = Parameters(q=2, m=8, eta=2, ell=ell, k=ell, s=101, t=100, ranks="even")
        mkprob.report(p).render()
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(2**19) < 2**19  # a tuple would take 8 bytes a block


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ranks 4,80", "gives block 2 rank 80, which is above its length 79"),
        ("--ranks 5,4 -m 4", "gives block 1 rank 5, which is above s*m = 4"),
        ("--ranks 4,4 -t 9", "t = 9 contradicts ranks = (4, 4), whose sum is 8"),
        ("--ranks 4,4,4", "ranks has 3 entries, but the code has 2 blocks"),
        ("--ranks 4,-1", "block 2"),
        ("--ranks evn -t 8", "'evn' is neither even nor a list"),
        ("--ranks even", "no t given"),
        ("--ranks t/2,t/2 -t 8", "cannot depend on another parameter; even follows t"),
        ("--ranks 4,4;3,5", "takes one value"),
    ],
)
def test_ranks_that_cannot_be(cli, flags, message):
    base = RQC.replace("-m 83 ", "") if "-m" in flags.split() else RQC
    cli(f"prob {base} -s 1 {flags}").refused(message)


def test_the_library_refuses_text_and_floats():
    for ranks, message in (
        ("2,0,1", "neither 'even' nor"),
        ((2.5, 0, 1), "2.5"),
        (3, "sequence"),
        ({0: 2, 1: 0, 2: 1}, "sequence"),
        ({2, 0, 1}, "sequence"),
    ):
        with pytest.raises(ParameterError, match=message):
            Parameters(**SMALL, ranks=ranks)


def test_sweeps():
    def listed(*source, **values):
        return [(p.ranks, p.t, p.s) for p in mkprob.sweep(*source, **values)]

    both = [((2, 0, 1), 3, 4), ((1, 1, 0), 2, 3)]
    assert listed(**SMALL | {"s": "t+1"}, ranks="2,0,1; 1 1 0") == both
    assert listed(P, ranks=[(2, 0, 1), [1, 1, 0]], s="t+1") == both
    assert listed(P, ranks="Even", t="1..2") == [((1, 0, 0), 1, 4), ((1, 1, 0), 2, 4)]
    assert listed(P, ranks=["even", (0, 2, 1)]) == [((1, 1, 1), 3, 4), ((0, 2, 1), 3, 4)]
    assert listed(P, ranks=[None, "even"]) == listed(P, ranks="uniform;even")
    assert listed(P, ranks=[None, "even"]) == [(None, 3, 4), ((1, 1, 1), 3, 4)]
    assert listed(P, ranks=None) == [(None, 3, 4)]
    assert listed(preset="fig1a", ranks="1,0,0,0,1", s="t") == [((1, 0, 0, 0, 1), 2, 2)]


def test_a_pivot_and_a_caption(cli):
    flags = "table -q 2 -m 2 --blocks 3,2 -k 1 -s 3..4"
    run = cli(f"{flags} --ranks 2,1;1,2 --pivot ranks --columns s,full_rank --exact --format json")
    row, p = run.json()["rows"][0], Parameters(q=2, m=2, blocks=(3, 2), s=3, ranks=(1, 2))
    assert row["full_rank[ranks=(1,2)]"]["fraction"] == str(oracle.full_rank(p))
    assert not run.err
    assert r"$\mathbf{t} = (2,1)$" in cli(f"{flags} --ranks 2,1 --format latex").out
    assert "even block ranks" in cli(f"{flags} --ranks even -t 3 --format latex").out
    pivoted = cli(f"{flags} --ranks uniform;even -t 3 --pivot ranks --format latex").out
    assert "uniform errors" in pivoted and "even ranks" in pivoted
    assert "ranks" in cli(f"{flags} --ranks 2,1;1,2 --columns s,failure").err


@pytest.mark.parametrize("format", ["csv", "json"])
@pytest.mark.filterwarnings("ignore::mkprob.inputs.reading.InputWarning")
def test_a_table_reads_back(tmp_path, format):
    sweep = {"ranks": ["even", (0, 2, 1), None], "s": "3,4"}
    columns = "q,m,blocks,k,s,t,ranks,failure"
    mkprob.table(P, **sweep, columns=columns).save(path := tmp_path / f"table.{format}")
    assert mkprob.sweep(path) == mkprob.sweep(P, **sweep)


def test_parameter_files_and_definitions(tmp_path):
    (rows := tmp_path / "sets.csv").write_text('Ranks,t\n"2,0,1",\n1;1;0,2\neven,4\n,3\n')
    assert [p.ranks for p in mkprob.sweep(rows, **SMALL)] == [(2, 0, 1), (1, 1, 0), (2, 1, 1), None]
    for ranks in ("[2, 0, 1]", '"2,0,1"', "[[2, 0, 1.0]]"):
        sweep = f"q = 2\nm = 2\nblocks = [3, 2, 2]\nk = 1\ns = 4\nranks = {ranks}"
        (path := tmp_path / "table.toml").write_text(f"format_version = 1\n[sweep]\n{sweep}")
        assert mkprob.sweep(path) == [P]


@pytest.mark.parametrize("cells", [("1", "2"), ("best", "2nd of 3")])
def test_an_older_file_whose_column_ranks_is_something_else(tmp_path, cells):
    (rows := tmp_path / "sets.csv").write_text("t,ranks\n2,{}\n3,{}\n".format(*cells))
    with pytest.warns(InputWarning, match="ignoring the columns that name no parameter: 'ranks'"):
        assert mkprob.sweep(rows, **SMALL) == mkprob.sweep(**SMALL, t="2,3")


def test_solve(cli):
    flags = "--target 1e-3 -q 2 -m 4 -n 24 --ell 3 -k 8"
    answer = cli(f"solve t {flags} -s 20 --ranks even --format json").json()["answer"]
    p = Parameters(q=2, m=4, n=24, ell=3, k=8, s=20, t=0, ranks="even")
    assert answer == max(t for t in range(17) if oracle.condition(p.replace(t=t)) >= 0.999)
    cli(f"solve t {flags} -s 20 --ranks 2,2,2").refused("fixes t", "even")
    p = mkprob.solve("s", 1e-3, p, ranks=(3, 2, 2)).parameters
    assert mkprob.failure(p) <= 1e-3 < mkprob.failure(p.replace(s=p.s - 1))


def test_simulate_draws_them_and_its_json_reads_back(cli, tmp_path):
    flags, path = "-q 2 -m 1 --blocks 3,2,2 -k 1 -s 3 --ranks 2,0,1", tmp_path / "runs.json"
    assert cli(f"simulate {flags} --samples 4000 -o", path).status == 0
    rate = json.loads(path.read_text())["results"]["full_rank"]["count"] / 4000
    assert rate == pytest.approx(4 / 7, abs=0.025)  # a uniform error has 0.68
    run = cli(f"table {flags} --columns simulated_full_rank --format csv --simulated", path)
    assert float(run.out.splitlines()[1].split(",")[0]) == rate


def test_verify_and_a_code_of_ones_own():
    p = Parameters(q=2, m=1, blocks=(2, 2), k=1, s=2, ranks=(1, 1))
    result = mkprob.verify(p)
    assert result.agrees
    assert result.checks["full_rank"].enumerated == oracle.full_rank(p)
    assert result.checks["support_guess"].enumerated > 0
    code = mkprob.Code(
        q=2, m=1, blocks=(2, 2), parity_check=[[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1]]
    )
    rates = (
        mkprob.profile_probability(p, r) * mkprob.success_rate(code, 2, ranks=r)
        for r in oracle.profiles(p.blocks, 2)
    )
    assert sum(rates) == mkprob.success_rate(code, 2, 2)


def test_reports_show_the_ranks_and_the_matched_guess(cli):
    text = " ".join(cli(f"assess {RQC} -s 1 --ranks 3,5").out.split())
    assert "ranks = (3,5)" in text
    assert "support_guess (3,76)" in text
    assert "not uniform" not in text
    many = "-q 2 -m 8 --eta 4 --ell 20 -k 30 -s 2 -t 24 --ranks even"
    text = " ".join(cli(f"assess {many}").out.split())
    assert "Block ranks: 2 in 4 blocks, 1 in 16 blocks" in text
    assert "support_guess guesses dim 4 in 4 blocks of rank 2, dim 3 in 2 blocks of rank 1" in text
    assert "Block ranks: (5,4)" in cli(f"prob {RQC} -s 1 -t 9 --ranks even").out


@pytest.mark.parametrize(
    ("flags", "is_advised"),
    [
        (f"{RQC} -s 1 -t 8", True),
        (f"{RQC} -s 1 --ranks 8,0", False),
        (f"{RQC} -s 9 -t 8", False),  # the decoder needs no bet
        ("-q 256 -m 83 -n 158 --ell 2 -k 110 -s 1 -t 4", False),  # the bet is on ranks 2 and 2
        ("-q 2 -m 83 -n 158 --ell 2 -k 100 -s 1 -t 6", True),
        ("-q 2 -m 2 --eta 2 --ell 40 -k 40 -s 1 -t 8", False),
        ("-q 2 -m 1 --eta 1 --ell 8 -k 4 -s 1 -t 2", False),
    ],
)
def test_the_pointer_to_ranks(cli, flags, is_advised):
    lines = [line for line in cli(f"assess {flags}").out.splitlines() if "--ranks" in line]
    assert len(lines) == is_advised


def test_many_kinds_of_block_get_a_short_report(cli):
    blocks = ",".join(map(str, range(4, 20)))
    command = f"assess -q 2 -m 20 --blocks {blocks} -k 90 -s 2 -t 30 --ranks even"
    text = cli(command).out
    assert text.count("\n") < 40
    assert "skipped: the ranks are given" in text
    assert cli(f"{command} --format latex").status == 0
