"""`solve` and `size` for the key owner's decoder, against plain scans."""

from fractions import Fraction

import pytest

import mkprob
from mkprob import ParameterError, Parameters, decryption_failure

RS = Parameters(q=2, m=8, n=256, eta=1, k=112, s=3, t=100, family="lrs")
GOPPA = Parameters(q=3, m=1, n=243, eta=1, k=143, s=4, t=19, family="goppa")
SEARCH = "size --security 50 --family goppa --metric hamming -q 2,31 -m 1 -n 300..1200:150"
SEARCH += " -k 0.6*n..0.8*n:30 -s 1..3"


def meets(p, target, **change):
    try:
        return decryption_failure(p.replace(**change)) <= target
    except ParameterError:
        return False


@pytest.mark.parametrize("target", [Fraction(1, 2**20), Fraction(1, 2**128)])
@pytest.mark.parametrize("unknown", "smtk")
@pytest.mark.parametrize("p", [RS, GOPPA])
def test_solve_is_a_scan(p, unknown, target):
    values = range(1, 200) if unknown in "sm" else range(p.n - 1, 0, -1)
    expected = next((v for v in values if meets(p, target, **{unknown: v})), None)
    solution = mkprob.solve(unknown, target, p)
    assert solution.answer == expected
    assert expected is None or solution.failure <= target


@pytest.mark.parametrize("name", [name for name in mkprob.PRESETS if name.startswith("mceliece")])
def test_one_row_gives_the_t_of_classic_mceliece(cli, name):
    data = cli(f"solve t --target 2^-128 --preset {name} --family goppa --format json").json()
    assert (data["answer"], data["quantity"]) == (mkprob.preset(name).t, "decryption_failure")
    assert data["warning"] is None


def test_solve_says_when_no_value_will_do():
    assert "past the radius" in mkprob.solve("s", 0.5, RS, t=144).reason
    assert "some errors fail" in mkprob.solve("s", 0, RS).reason


@pytest.mark.parametrize("p", [RS, mkprob.preset("fig5").replace(t=4)])
def test_a_result_is_a_target_that_its_own_set_meets(p):
    target = decryption_failure(p) if p.family else mkprob.failure(p)
    solution = mkprob.solve("t", target, p)
    assert solution.answer == p.t
    assert f"about {target}" in mkprob.report(solution).render()
    assert target.value in mkprob.report(solution).render("json")


def test_size_gives_each_set_the_greatest_t(cli):
    data = cli(f"{SEARCH} --failure 2^-30 --ciphertext niederreiter --format json").json()
    assert data["sets"]
    assert len(data["sets"]) + sum(data["rejected"].values()) == data["candidates"]
    assert any("mu = 2" in reason for reason in data["rejected"])
    for found in data["sets"]:
        p = Parameters(**found["parameters"])
        assert decryption_failure(p) <= 2**-30 < decryption_failure(p.replace(t=p.t + 1))
        assert found["decryption_failure"]["kind"] == decryption_failure(p).kind
        assert mkprob.assess(p).security_estimate >= 50
        assert not found["warnings"]


def test_the_default_limit_is_the_security_level(cli):
    assert cli(f"{SEARCH} --format json").json()["failure"] == f"1/{2**50}"


def test_size_counts_the_sets_that_cannot_be_built_or_decrypted():
    sets = [RS.replace(t=108), RS.replace(n=288, k=136), RS]
    found = mkprob.size(sets, 100)
    assert [result.parameters for result in found.sets] == [RS]
    assert found.rejected == {
        "its decryption failure is above the limit": 1,
        "a Reed–Solomon code needs n <= q^m": 1,
    }


@pytest.mark.parametrize(
    ("q", "m", "n", "k", "reason"),
    [
        (2, 8, 256, 112, "mu = 1"),
        (31, 1, 900, 700, "mu = 2"),
        (9, 1, 700, 500, "mu = 3"),
        (3, 2, 700, 500, "mu = 3"),
        (11, 1, 1000, 700, ""),
        (31, 1, 900, 850, ""),  # not wild
    ],
)
def test_size_leaves_out_weak_goppa_keys(q, m, n, k, reason):
    found = mkprob.size(mkprob.sweep(family="goppa", q=q, m=m, n=n, eta=1, k=k, s=2), 10)
    assert (len(found.sets), reason in "".join(found.rejected)) == (not reason, True)


def test_t_is_chosen_for_a_preset_and_a_file_but_not_within_a_range(cli, tmp_path):
    def chosen(flags, *more):
        run = cli(
            f"size --security 20 --failure 2^-128 --family goppa --format json {flags}", *more
        )
        return {found["parameters"]["t"] for found in run.json()["sets"]}

    (path := tmp_path / "codes.csv").write_text("q,m,n,eta,k,s\n2,1,3488,1,2720,4\n")
    assert chosen("--preset mceliece348864 -s 4") == chosen("--from", path) == {78}
    assert chosen("--preset mceliece348864 -s 4 -t 0..40:40") == {40}


def test_a_limit_or_an_open_t_needs_a_family(cli):
    flags = "size --security 20 -q 2 -m 1 -n 400 --eta 1 -k 200 -s 1"
    cli(f"{flags} -t 20 --failure 2^-20").refused("--failure", "--family goppa")
    cli(flags).refused("no t given", "--family")


@pytest.mark.parametrize(
    ("lengths", "edges"),
    [("500..700:100", {"n": "least"}), ("300..500:100", {"n": "greatest"}), ("400..600:100", {})],
)
def test_a_set_at_the_edge_of_a_range_says_so(lengths, edges):
    found = mkprob.size(mkprob.sweep(q=2, m=1, n=lengths, eta=1, k="n/2", s=1, t="n/10"), 60)
    assert found.edges == [edges]
    assert ("at the edge" in mkprob.report(found).render()) == bool(edges)


def test_latex_has_the_search_in_comments(cli):
    lines = cli(f"{SEARCH} --format latex").out.splitlines()
    comments = " ".join(line for line in lines if line.startswith("%"))
    printed = " ".join(line for line in lines if not line.startswith("%"))
    for phrase in ("Left out", "candidates", "searched"):
        assert phrase in comments and phrase not in printed
    assert "heuristic estimate" in printed
