import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

COMMANDS = [
    "prob",
    "table",
    "table --pivot s",
    "table --columns t,security_at_most,log2(column_guess_work),public_key_bits",
    "formula failure",
    *(f"solve {unknown} --target 1/8" for unknown in "smtk"),
    "assess",
    "size --security 8",
    "verify",
    "simulate --samples 3",
]
BASE = {"-q": "2", "-m": "1", "-n": "3", "--eta": "1", "-k": "1", "-s": "1", "-t": "1"}
FLAGS = [*BASE, "-d", "--ell", "--blocks", "--metric", "--ensemble", "--digits", "--format"]
RANKS = [None, None, "even", "1,0,0", "0,1,1", "1", "0,0,0", "2,1", "even;1,0,0", "x", ""]
VALUES = [
    *"0123",
    *("-1", "2.5", "", "True", "2^2^99", "2^300", "1..2", "2,1", "t", "n-k", "n/0", "\n", "é"),
    *("rank", "code", "json", "latex", "csv", "markdown", None),
]


@pytest.mark.parametrize("command", COMMANDS)
@settings(max_examples=60)
@given(
    st.dictionaries(st.sampled_from(FLAGS), st.sampled_from(VALUES), max_size=1),
    st.dictionaries(st.sampled_from([*BASE, "-d"]), st.sampled_from("0123"), max_size=2),
    st.sampled_from(RANKS),
)
def test_any_flags_give_a_result_or_one_message(cli, command, odd, plain, ranks):
    flags = BASE | plain | odd | {"--ranks": ranks}
    unused = {"solve": f"-{command[6:7]}", "formula": "-q"}.get(command.split()[0])
    pairs = [pair for pair in flags.items() if pair[1] is not None and pair[0] != unused]
    run = cli(command, *(part for pair in pairs for part in pair))
    if run.status == 2:
        run.refused("mkprob: error: ")
    else:
        assert run.status == 0 or command.startswith(("solve", "size"))
        assert json.loads(run.out) if flags.get("--format") == "json" else run.out
