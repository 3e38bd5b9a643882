"""`omega` and `error_distance` in tables, plots and definitions."""

import pytest

import mkprob

RANK = mkprob.Parameters(q=2, m=31, n=33, ell=1, k=15, s=1, t=5)
HAMMING = mkprob.Parameters(q=2, m=1, n=400, eta=1, k=200, s=4, t=24)


def test_a_table_reproduces_what_size_found():
    (found,) = mkprob.size([RANK], 20, omega=2).sets
    table = mkprob.table(RANK, columns="security_estimate,log2(max_minors_work)", omega=2)
    (row,) = table.records()
    assert float(row["security_estimate"]) == pytest.approx(found.security_estimate, abs=1e-3)
    minors = found.estimated_attacks["max_minors"].log2_work
    assert float(row["log2(max_minors_work)"]) == pytest.approx(minors, abs=1e-3)
    assert found.security_estimate < mkprob.assess(RANK).security_estimate - 5
    for format in ("text", "csv", "json", "markdown"):
        assert "omega = 2.0" in table.render(format)
    assert r"$\omega = 2.0$" in table.render("latex")


def test_an_error_distance_in_a_definition(tmp_path):
    sweep = "\n".join(f"{key} = {value!r}" for key, value in HAMMING.as_dict().items())
    columns = "columns = ['security_estimate', 'security_at_most', 'word_guess_work']"
    path = tmp_path / "t.toml"
    path.write_text(f"format_version = 1\nerror_distance = 12\n{columns}\n[sweep]\n{sweep}")
    (row,) = mkprob.table(path).records()
    expected = mkprob.assess(HAMMING, error_distance=12)
    assert expected.security_estimate > mkprob.assess(HAMMING).security_estimate + 1
    for name in ("security_estimate", "security_at_most"):
        assert float(row[name]) == pytest.approx(float(getattr(expected, name)), abs=1e-3)
    assert "error distance 12" in row["note"]
    assert "word_guess_work: not counted" in row["note"]


def test_an_error_distance_that_cannot_apply_leaves_its_reason(cli):
    run = cli("table --preset fig5 -s 1 --columns stern_work,security_estimate --error-distance 3")
    assert run.out.count("–") == 2
    assert "Hamming metric" in run.out


def test_an_option_that_no_column_reads_is_pointed_out(cli):
    assert "--omega 2.0 bears on none of the columns" in cli("table --preset fig5 --omega 2").err


@pytest.mark.parametrize("keywords", [{"omega": 4}, {"omega": 0}, {"error_distance": 0}])
def test_bad_values_are_refused(keywords):
    with pytest.raises(mkprob.ParameterError, match=r"omega|error distance"):
        mkprob.table(RANK, **keywords)


def test_a_plot_names_its_omega(cli, tmp_path):
    path = tmp_path / "a.tex"
    flags = "-q 2 -m 31 -n 33 --ell 1 -k 15 -s 1 -t 3..5 --columns t,security_estimate --omega 2"
    assert cli(f"plot {flags} -o", path).status == 0
    assert r"$\omega = 2.0$" in path.read_text()
