import math
import sys
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mkprob
from mkprob import ParameterError, Parameters, assess
from mkprob.sizing.costs import ATTACKS
from mkprob.sizing.guess_search import best_guess, first_guess
from tests import oracle


def valid_guesses(attack, p):
    if attack == "column_guess":
        guesses = product(range(p.s * p.m + 1), repeat=p.ell)
        most = p.s * p.m * (p.n - p.k)
        return [g for g in guesses if sum(map(int.__mul__, g, p.blocks)) <= most]
    most = p.n - p.k - (attack == "guess_and_decode")
    return [g for g in product(*(range(n + 1) for n in p.blocks)) if sum(g) <= most]


def by_definition(attack, p, guess):
    if attack == "guess_and_decode":
        return oracle.guess_and_decode(p, guess)
    shapes = [
        (v, n) if attack == "column_guess" else (p.s * p.m, v)
        for v, n in zip(guess, p.blocks, strict=True)
    ]
    inside = sum(
        math.prod(oracle.matrices(*shape, a, p.q) for shape, a in zip(shapes, ranks, strict=True))
        for ranks in oracle.profiles(p.blocks, p.t)
    )
    return Fraction(inside, oracle.sphere(p))


@pytest.mark.parametrize("attack", ATTACKS)
@given(oracle.small_keywords(most_blocks=3), st.data())
def test_formula_is_its_definition(attack, keywords, data):
    p = Parameters(**keywords)
    guess = data.draw(st.sampled_from(valid_guesses(attack, p)))
    expected = by_definition(attack, p, guess)
    chance = getattr(mkprob, attack)
    assert f"{chance(p, guess):.14e}" == f"{float(oracle.rounded(expected, 15)):.14e}"
    assert chance(p, guess).exact() == expected


@pytest.mark.parametrize("attack", ATTACKS)
@settings(max_examples=30)
@given(oracle.small_keywords(longest=3, most_blocks=3))
def test_search_finds_the_best_of_all_guesses(attack, keywords):
    p = Parameters(
        **keywords
        | {"s": 1 + keywords["s"] % 3, "t": min(keywords["t"], 2, len(keywords["blocks"]))}
    )
    best = max(by_definition(attack, p, guess) for guess in valid_guesses(attack, p))
    found = assess(p).attacks[attack]
    assert by_definition(attack, p, found.guess) == found.probability.exact()
    assert found.probability.exact() >= best * Fraction(999_999, 10**6)


@pytest.mark.parametrize("attack", ["support_guess", "guess_and_decode"])
@pytest.mark.parametrize(
    "p",
    [
        Parameters(q=2, m=8, eta=3, ell=6, k=8, s=2, t=6),
        Parameters(q=2, m=2, eta=4, ell=5, k=6, s=1, t=5),
        Parameters(q=3, m=4, blocks=(5, 4, 2, 2, 1), k=4, s=2, t=5),
        Parameters(q=2, m=1, eta=1, ell=60, k=20, s=3, t=9),
        Parameters(q=2, m=12, eta=30, ell=1, k=10, s=3, t=8),
    ],
)
def test_local_search_does_as_well_as_trying_all(attack, p):
    local, every = (best_guess(attack, p, exhaustive=most) for most in (0, 10**4))
    assert local.probability.exact() == every.probability.exact()


@pytest.mark.parametrize(("s", "v", "bits"), [(10, 312, 92.25), (20, 302, 58.89), (40, 282, 17.10)])
def test_interleaving_erodes_security(s, v, bits):
    attacks = assess(Parameters(q=2, m=8, n=1024, eta=1, k=700, t=80, s=s)).attacks
    assert f"{attacks['support_guess'].tries.log2():.2f}" == "143.63"
    assert sum(attacks["guess_and_decode"].guess) == v
    assert f"{attacks['guess_and_decode'].tries.log2():.2f}" == f"{bits:.2f}"


@pytest.mark.parametrize(
    ("name", "key_bytes"),  # as liboqs lists them
    [
        ("348864", 261120),
        ("460896", 524160),
        ("6688128", 1044992),
        ("6960119", 1047319),
        ("8192128", 1357824),
    ],
)
def test_classic_mceliece(cli, name, key_bytes):
    result = cli(f"assess --preset mceliece{name} --format json").json()
    n, k, t = (result["parameters"][key] for key in "nkt")
    assert result["sizes"]["public_key_bytes"] == key_bytes
    prange = math.log2(math.comb(n, t)) - math.log2(math.comb(n - k, t))
    attack = result["attacks"]["support_guess"]
    assert attack["log2_tries"] == pytest.approx(prange, abs=1e-9)
    assert attack["log2_work"] == pytest.approx(prange + math.log2((n - k) ** 2 * (n + 1)))
    least = min(attack["log2_work"] for attack in result["attacks"].values())
    assert least <= result["security_at_most"] < least + 1e-9


def test_published_exponents():
    prange = assess(mkprob.preset("mceliece348864")).attacks["support_guess"]
    assert f"{prange.tries.log2():.6f}" == "142.783229"  # CryptographicEstimators
    grs = assess(Parameters(q=2, m=31, n=33, ell=1, k=15, t=10, s=1)).attacks["column_guess"]
    assert f"{grs.tries.log2():.2f}" == "150.02"
    assert grs.work.exact() == (31 * 18) ** 3 * grs.tries.exact()


def test_sizes_over_an_odd_field():
    sizes = assess(Parameters(q=3, m=5, n=40, eta=1, k=21, s=2, t=3)).sizes
    bits = [(3 ** (5 * symbols) - 1).bit_length() for symbols in (21 * 19, 21, 2 * 40, 2 * 19)]
    assert sizes == (bits[0], 19 * math.ceil(bits[1] / 8), bits[2], bits[3])


def test_what_the_report_says(cli):
    sound = cli("assess --preset mceliece348864").out
    assert "Security at most 167.88 bits" in sound
    assert "quantum" in sound
    assert not any(word in sound for word in ("secure", "Broken", "Warning"))
    assert "Broken in polynomial time" in cli("assess --preset mceliece348864 -s 64").out
    assert "past what any decoder can correct" in cli("assess --preset mceliece348864 -t 200").out
    hopeless = cli("assess --preset mceliece348864 -t 800 --format json").json()
    assert hopeless["security_at_most"] is None
    cli("assess --preset fig1a").refused("no k given")


def test_a_guarantee_counts_as_an_attack():
    result = assess(Parameters(q=2, m=6, n=6, ell=1, k=1, d=6, s=4, t=4))
    assert result.broken
    assert result.attacks["no_guess"].probability == mkprob.full_rank(result.parameters)


def test_attack_costs_as_columns(cli):
    columns = "public_key_bytes,log2(support_guess_tries),security_at_most"
    run = cli(f"table --preset mceliece348864 --columns {columns} --digits 5 --format csv")
    assert [float(x) for x in run.out.splitlines()[1].split(",")] == [261120, 142.79, 167.88]


@pytest.mark.parametrize(
    ("flags", "estimator", "keywords"),
    [
        ("-m 1 -n 100 --eta 1 -k 50 -t 10", "SD", {"n": 100, "k": 50, "w": 10}),
        ("-m 2 -n 100 --eta 1 -k 50 -t 10", "SDFq", {"n": 100, "k": 50, "w": 10, "q": 4}),
        ("-m 31 -n 33 --ell 1 -k 15 -t 10", "RankSD", {"q": 2, "m": 31, "n": 33, "k": 15, "r": 10}),
    ],
)
def test_estimators_count_in_the_minimum(cli, flags, estimator, keywords):
    import cryptographic_estimators

    theirs = getattr(cryptographic_estimators, f"{estimator}Estimator")(**keywords)
    result = cli(f"assess -q 2 -s 1 {flags} --estimators --format json").json()
    fastest = theirs.fastest_algorithm().time_complexity()
    assert min(result["estimators"]["log2_work"].values()) == pytest.approx(fastest)
    ours = min(attack["log2_work"] for attack in result["attacks"].values())
    assert result["security_at_most"] == pytest.approx(min(ours, fastest))
    assert "cryptographic-estimators" in result["estimators"]["source"]


def test_estimators_that_cannot_run(cli, monkeypatch):
    with pytest.raises(ParameterError, match="not the sum-rank metric"):
        assess(mkprob.preset("fig5"), estimators=True)
    monkeypatch.setitem(sys.modules, "cryptographic_estimators.SDEstimator", None)
    cli("assess --preset fig4 --estimators").refused("[estimators]")


def test_one_row_is_the_share_of_listed_errors():
    p = Parameters(q=2, m=1, blocks=(2, 1, 1), k=2, s=3, t=2)

    def weight(columns):  # each column is an integer of s bits, and the first block has two
        first = len({0, columns[0], columns[1], columns[0] ^ columns[1]}).bit_length() - 1
        return first + sum(map(bool, columns[2:]))

    errors = [columns for columns in product(range(8), repeat=4) if weight(columns) == 2]
    inside = sum(not (columns[2] | columns[3]) & 1 for columns in errors)
    assert first_guess("row_guess", p).probability.exact() == Fraction(inside, len(errors))


def test_a_light_row_is_warned_of(cli):
    light = "-q 2 -m 1 --eta 1 -n 2816 -k 2048 -s 4 -t 64"
    assert "a single row of the error is lighter" in cli(f"assess {light}").out
    assert "one row alone" in cli(f"size --security 128 {light}").out
    assert "one row alone" in cli(f"table {light} --columns security_at_most").out
    assert "Warning" not in cli("assess -q 2 -m 8 -n 1024 --eta 1 -k 700 -t 80 -s 20").out


def test_an_attack_on_another_ensemble_says_so():
    result = assess(Parameters(q=2, m=1, n=8, eta=1, k=2, s=2, t=3, ensemble="code"))
    assert result.attacks["guess_and_decode"].note == "for random matrices"


def test_a_fraction_where_the_unguessed_blocks_cannot_hold_the_weight():
    p = Parameters(q=3, m=5, blocks=(7, 3, 3, 9, 1, 1), k=1, s=16, t=18)
    chance = mkprob.guess_and_decode(p, (0, 1, 2, 1, 0, 0))
    digits = f"{chance:.9e}"
    assert f"{float(chance.exact()):.9e}" == digits


def test_csv_keeps_its_verdict_on_standard_error(cli):
    run = cli("assess --preset fig5 --format csv")
    assert run.out.startswith("attack,")
    assert "Broken in polynomial time" in run.err
    assert "Not covered" in run.err
    assert "whatever s is" in cli("solve s --target 2^-128 --preset fig5 --format csv").err
