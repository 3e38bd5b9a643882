import pytest

import mkprob
from mkprob.sizing import selection

RANGES = "-q 2 -m 4 --metric hamming -n 60..120:20 -k n/4..n/2:10 -s 1..3 -t floor(s*(n-k)/(s+2))"


@pytest.mark.parametrize("ciphertext", ["mceliece", "niederreiter"])
@pytest.mark.parametrize(
    "ranges",
    [
        {"m": "2,4", "eta": 1, "n": "40..100:20", "k": "n/4..n/2:5", "t": "(n-k)//2,(n-k)//3"},
        {"m": "4,8", "eta": "1,2", "n": "24,32,40", "k": "n/4,n/2", "t": "s*(n-k)//(s+1)"},
    ],
)
def test_pruning_lists_what_assessing_everything_would(ranges, ciphertext, monkeypatch):
    monkeypatch.setattr(selection, "_WAVE", 16)
    candidates, sizes = mkprob.sweep(q=2, s="1,3", **ranges), {}
    for p in candidates:
        result = mkprob.assess(p)
        if result.security_at_most >= 35 and result.any_decoder_at_most >= 1:
            sizes[p] = result.sizes[0], getattr(result.sizes, f"{ciphertext}_ciphertext_bits")
    expected = {
        p
        for p, own in sizes.items()
        if not any(a <= own[0] and b <= own[1] and (a, b) != own for a, b in sizes.values())
    }
    found = mkprob.size(candidates, 35, ciphertext=ciphertext)
    assert {result.parameters for result in found.sets} == expected
    assert 0 < len(expected) < len(sizes) < len(candidates)
    assert len(found.sets) + sum(found.rejected.values()) == len(set(candidates))


def test_a_weight_that_nobody_can_correct_does_not_qualify():
    found = mkprob.size([mkprob.preset("mceliece348864").replace(t=300)], 128)
    assert (found.sets, found.rejected) == ([], {selection.UNDECODABLE: 1})


def test_command(cli):
    run = cli(f"size --security 50 {RANGES} --format json")
    assert run.status == 0
    assert all(found["security_at_most"] >= 50 for found in run.json()["sets"])
    assert cli(f"size --security 50 {RANGES} --format json --jobs 2").out == run.out
    assert "never a proof" in cli(f"size --security 50 {RANGES}").out


def test_command_when_none_qualifies(cli):
    run = cli(f"size --security 256 {RANGES}")
    assert run.status == 1
    assert "None of the 36 candidates qualifies" in run.out
    cli("size --security 80 --preset fig1a").refused("no k given")


def test_the_nearest_miss_bounds_every_broken_candidate():
    candidates = mkprob.sweep(q=2, m=1, n="200..400:100", eta=1, k="n/2", s="1,2", t="n/10")
    best = max(mkprob.assess(p).security_at_most for p in candidates)
    assert best <= mkprob.size(candidates, 128).nearest_miss < best + 10
