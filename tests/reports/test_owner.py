"""What the reports, tables and plots say of a set with a family."""

import re

import pytest

import mkprob

RS = "--family rs -q 2 -m 8 -n 256 --eta 1 -k 112 -s 3 -t 108"
GOPPA = "--preset mceliece348864 --family goppa -s 4 -t 78"


def words(run):
    return " ".join(run.out.split())


def test_prob_names_the_code_and_both_decoders(cli):
    text = words(cli(f"prob {RS}"))
    assert "Reed–Solomon, with designed distance 145 and radius 108" in text
    assert "decryption_failure exact 0.00392145" in text
    results = cli(f"prob {GOPPA} --format json").json()["results"]
    assert results["decryption_failure"]["kind"] == "approximation"
    assert results["decryption_failure"]["note"] == "the key owner's"
    assert results["failure"]["note"] == "the attacker's"


def test_a_family_changes_no_other_figure(cli):
    plain = cli("prob --format json", *RS.split()[2:]).json()
    named = cli(f"prob {RS} --format json").json()
    assert "family" not in plain["parameters"]
    assert named["results"].keys() - plain["results"].keys() == {"decryption_failure"}
    assert all(
        named["results"][key]["value"] == one["value"] for key, one in plain["results"].items()
    )


@pytest.mark.parametrize("command", ["prob", "assess", "simulate"])
def test_a_set_without_a_code_is_refused(cli, command):
    cli(f"{command} {RS.replace('256', '288')}").refused("needs n <= q^m: n = 288 is above 256")


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "json", "csv"])
@pytest.mark.parametrize(
    "command", ["assess", "size --security 100 --failure 0.01", "table --columns security_estimate"]
)
def test_the_warning_on_an_lrs_key_precedes_every_figure(cli, command, format):
    out = cli(f"{command} {RS} --format {format}").out
    assert "An unmasked" in out
    assert format == "csv" or out.index("An unmasked") < re.search(r"1\.?39", out).start()


def test_assess_shows_the_failure_and_warns_of_a_weak_key(cli):
    assert (
        "Decryption failure: 1.69508e-39, or 2^-128.79 (approximation)"
        in cli(f"assess {GOPPA}").out
    )
    weak = cli("assess --family goppa -q 31 -m 1 -n 900 --eta 1 -k 700 -s 3 -t 74")
    assert weak.out.startswith("Weak key") and "arXiv:1402.3264" in weak.out
    assert "no ciphertext decrypts" in words(
        cli("assess --preset mceliece348864 --family goppa -t 65")
    )


@pytest.mark.parametrize("command", ["assess", "table --columns decryption_failure"])
def test_the_failure_is_for_uniform_errors(cli, command):
    assert (
        "uniform"
        in words(cli(f"{command} {GOPPA} --error-distance 30")).partition("Not covered")[0]
    )


@pytest.mark.parametrize("command", ["assess", "size --security 20"])
def test_without_a_family_a_weight_past_the_radius_is_flagged(cli, command):
    flags = f"{command} -q 2 -m 8 -n 256 --eta 1 -k 112 -s 1 -t"
    assert "t = 73 is past 72" in words(cli(flags, 73))
    assert "is past" not in words(cli(flags, 72))


def test_a_column_has_the_kind_of_its_numbers():
    p = mkprob.Parameters(q=2, m=1, n=128, eta=1, k=72, s=3, t=1, family="goppa")
    mixed = mkprob.table(p, t="8,10,13", columns="t,decryption_failure")
    assert [row["note"] for row in mixed.records()] == ["exact", None, "exact"]
    assert "decryption_failure is an approximation" in mixed.render()
    assert "decryption_failure are exact" in mkprob.table(p, m=7, t="30..42", family="lrs").render()


@pytest.mark.parametrize("format", ["text", "latex", "csv", "json"])
def test_a_table_says_whose_failure_it_is(cli, format):
    assert "attacker's decoder" in cli(f"table {RS} --columns failure --format {format}").out


def test_a_plot_says_so_too(tmp_path):
    p = mkprob.Parameters(q=2, m=4, n=16, eta=1, k=4, s=3, t=1, family="lrs")
    mkprob.plot(path := tmp_path / "a.tex", p, t="2..10", columns="t,failure,decryption_failure")
    assert "attacker's decoder" in path.read_text()
    assert "approximation" not in path.read_text()
