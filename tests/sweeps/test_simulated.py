"""Saved simulations. The files in saved/ were written by the releases in their names."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

import mkprob

SAVED = sorted(Path(__file__).with_name("saved").glob("*.json"))


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.name)
def test_a_file_of_an_earlier_release_opens_whole(path):
    document = json.loads(path.read_text())
    for run in document.get("runs", [document]):
        columns = [f"simulated_{name}" for name in run["results"]]
        p = mkprob.Parameters(**run["parameters"])
        (row,) = mkprob.table(p, simulated=path, columns=columns).records()
        assert [row[key] for key in columns] == [
            Decimal(r["value"]) for r in run["results"].values()
        ]


def test_a_rate_that_the_file_lacks_gets_a_note():
    p = mkprob.Parameters(**json.loads(SAVED[0].read_text())["parameters"], family="lrs")
    columns = "simulated_failure,simulated_success,simulated_decryption_failure"
    with pytest.warns(UserWarning, match="the saved run lacks this rate"):
        (row,) = mkprob.table(p, simulated=SAVED[0], columns=columns).records()
    assert row["simulated_failure"] + row["simulated_success"] == 1
    assert row["simulated_decryption_failure"] is None


def test_the_owners_rate_is_read_back(cli, tmp_path):
    flags, path = "--family lrs -q 5 -m 1 -n 4 --eta 1 -k 1 -s 2 -t 2", tmp_path / "runs.json"
    cli(f"simulate {flags} --samples 100 -o", path)
    count = json.loads(path.read_text())["results"]["decryption_failure"]["count"]
    run = cli(
        f"table {flags} --columns simulated_decryption_failure --format json --simulated", path
    )
    assert float(run.json()["rows"][0]["simulated_decryption_failure"]["value"]) == count / 100 > 0
