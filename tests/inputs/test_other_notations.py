"""Numbers and ranges in other notations are refused with what to write, wherever they are read."""

import re

import pytest

import mkprob
from mkprob import ParameterError

SLIPS = [
    ("n", "1,024", "leading zero, 024: write 1024 for 1,024"),
    ("n", "1,000", "write 1000 for 1,000"),
    ("n", "1,048,576", "write 1048576 for 1,048,576"),
    ("n", "512,1,024,2,048", "write 1024 for 1,024"),
    ("n", "512..1,024:64", "write 1024 for 1,024"),
    ("n", "1 024", "write 1024 for 1 024"),
    ("n", "8_192", "write 8192"),
    ("t", "8,09", "leading zero, 09: write 9"),
    ("blocks", "2,1,024", "write 1024 for 1,024"),
    ("t", "10:15", "written 10..15"),
    ("t", "10-15", "written 10..15"),
    ("t", "10 – 15", "written 10..15"),
    ("t", "10 to 15", "written 10..15"),
    ("t", "4,10-15", "written 10..15"),
    ("t", "10:14:2", "written 10..14:2"),
    ("t", "10:2:14", "written 10..14:2"),
    ("t", "10-14:2", "written 10..14:2"),
    ("t", "14:-1:10", "written 14..10:-1"),
    ("s", "t:t+3", "written t..t+3"),
    ("s", "t-1:t+3", "written t-1..t+3"),
]


@pytest.mark.parametrize(("name", "text", "advice"), SLIPS)
def test_in_a_flag_a_definition_and_the_library(cli, tmp_path, name, text, advice):
    flag = f"-{name}" if len(name) == 1 else f"--{name}"
    for command in ("table", "prob"):
        cli(f"{command} --preset fig5", flag, text).refused(f"{name} = ", advice)
    path = tmp_path / "a.toml"
    path.write_text(f'format_version = 1\n[sweep]\npreset = "fig5"\n{name} = "{text}"\n', "utf-8")
    cli("table --from", path).refused("a.toml", advice)
    with pytest.raises(ParameterError, match=re.escape(advice)):
        mkprob.sweep(preset="fig5", **{name: text})


@pytest.mark.parametrize("cell", ["10:15", "10-15", "10:15:00", "10:15:00 AM"])
def test_in_a_cell(cli, tmp_path, cell):
    (tmp_path / "a.csv").write_text(f"s,t\n20,{cell}\n")
    cli("table --preset fig5 --from", tmp_path / "a.csv").refused("row 2", "written 10..15")


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("prob --preset fig5 -n 8,192", "8192 is written without commas"),
        ("simulate --preset fig5 --samples 10,000", "write 10000"),
        ("simulate --preset fig5 --samples 1..5", "takes one value"),
    ],
)
def test_where_one_value_is_taken(cli, command, advice):
    cli(command).refused(advice)


@pytest.mark.parametrize(
    ("text", "values"),
    [("08,09,10", [8, 9, 10]), ("024", [24]), ("1,100", [1, 100]), ("15-10", [5])],
)
def test_what_has_one_reading_passes(text, values):
    assert [p.s for p in mkprob.sweep(preset="fig5", s=text)] == values
