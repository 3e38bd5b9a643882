import errno
import io
import os
import sys

import pytest

from mkprob import closed_form, preset, report, table
from mkprob.cli import main, mkprob
from mkprob.cli.terminal import is_closed_pipe, print_message

MESSAGE = "error: " + "the sum-rank weight t = 2001 is past the limit; " * 9 + "see /a/long-path"


@pytest.mark.parametrize(("columns", "width"), [("40", 40), ("120", 120), ("", 80), ("0", 80)])
def test_messages_wrap_at_words(capsys, monkeypatch, columns, width):
    monkeypatch.setenv("COLUMNS", columns)
    print_message(MESSAGE)
    err = capsys.readouterr().err
    assert width - 10 < max(map(len, err.splitlines())) <= width
    assert err.replace("\n  ", " ") == f"mkprob: {MESSAGE}\n"
    assert err.count("t = 2001") == 9


def test_the_width_is_that_of_the_terminal_on_standard_error(monkeypatch):
    termios = pytest.importorskip("termios")
    monkeypatch.delenv("COLUMNS", raising=False)
    screen, device = os.openpty()
    termios.tcsetwinsize(device, (24, 50))
    with os.fdopen(screen, "rb", 0) as reader, os.fdopen(device, "w") as terminal:
        monkeypatch.setattr(sys, "stderr", terminal)
        print_message(MESSAGE)
        assert 40 < len(reader.readline().rstrip()) <= 50


@pytest.mark.parametrize("columns", [50, 80])
def test_help_cuts_no_summary_short(cli, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    out = cli("--help").out
    assert max(map(len, out.splitlines())) <= 80
    for name, command in mkprob.commands.items():
        summary = command.help.split("\n\n")[0]
        assert "".join(f"{name} {summary}".split()) in "".join(out.split())


@pytest.mark.parametrize(
    ("flags", "hint"),
    [
        ("-eta 2", "--eta takes two dashes"),
        ("-ell=2", "--ell takes two dashes"),
        ("-digits 4", "--digits takes two dashes"),
        ("-e 2", "--eta, --ell and --ensemble take two dashes"),
        ("sets.csv", "a file goes after --from"),
    ],
)
def test_hints(cli, flags, hint):
    cli(f"prob --preset fig5 {flags}").refused(hint)


@pytest.mark.parametrize("format", ["csv", "markdown"])
def test_redirected_under_a_code_page_a_format_is_its_file(monkeypatch, tmp_path, format):
    (tmp_path / "in.csv").write_text("label,s\nGrößer η Код,14\n", "utf-8")
    command = ["table", "--preset=fig5", f"--format={format}", "--from", str(tmp_path / "in.csv")]
    assert main([*command, "-o", str(tmp_path / "out")]) == 0
    redirected = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n")
    monkeypatch.setattr(sys, "stdout", redirected)
    assert main(command) == 0
    assert redirected.buffer.getvalue() == (tmp_path / "out").read_bytes()
    assert "Größer η Код".encode() in redirected.buffer.getvalue()


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "utf-8"])
def test_a_table_prints_in_any_encoding_and_stays_aligned(monkeypatch, tmp_path, encoding):
    (tmp_path / "in.csv").write_text("label,s\nη ≤ 2,14\nReed–Solomon,99\n", "utf-8")
    sweep = {"preset": "fig5", "columns": "label,full_rank,s", "caption": "ℓ blocks"}
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="\n", write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    print(table(tmp_path / "in.csv", **sweep))
    print(report(closed_form("gaussian_binomial", 4, 2)), report(preset("fig5").replace(s=99)))
    flags = [f"--{key}={value}" for key, value in sweep.items()]
    assert main(["table", "--from", str(tmp_path / "in.csv"), *flags]) == 0
    out = stream.buffer.getvalue().decode(encoding)
    rows = [line for line in out.splitlines() if line.endswith(("  14", "  99"))]
    assert (len(rows), len(set(map(len, rows)))) == (4, 1)
    assert out.startswith("ℓ blocks" if encoding == "utf-8" else "ell blocks")
    assert ("Reed–Solomon" if encoding in ("cp1252", "utf-8") else "Reed-Solomon") in rows[1]


@pytest.mark.parametrize(
    ("platform", "error", "is_closed"),
    [
        ("win32", OSError(errno.EINVAL, "Invalid argument"), True),
        ("win32", OSError(errno.EINVAL, "Invalid argument", "a?.csv"), False),
        ("win32", OSError(errno.ENOSPC, "No space left on device"), False),
        ("linux", OSError(errno.EINVAL, "Invalid argument"), False),
    ],
)
def test_a_closed_pipe_on_windows(monkeypatch, platform, error, is_closed):
    monkeypatch.setattr(sys, "platform", platform)
    assert is_closed_pipe(error) == is_closed
