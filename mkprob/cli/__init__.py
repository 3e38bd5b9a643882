"""The command line: it parses, calls the library and prints."""

import os
import sys
import warnings
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from typing import TextIO

import click

from mkprob.cli import assess, formula, plot, prob, simulate, size, solve, table, verify
from mkprob.cli.terminal import is_closed_pipe, prepare_streams, print_message
from mkprob.cli.workers.signals import Terminated
from mkprob.errors import ParameterError, TooLargeError, command_line
from mkprob.inputs.reading import InputWarning
from mkprob.version import __version__

REFUSED, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="mkprob")
def mkprob() -> None:
    """Exact probabilities for the Metzner-Kapturowski decoder (arXiv:2409.18488) of
    interleaved sum-rank-metric codes, the Hamming and rank metrics included.

    \b
    Examples:
      mkprob prob --preset fig5
      mkprob table -q 2 -m 2 -n 10 --ell 1,5,10 -t 4 -s t..t+3
      mkprob solve s --target 2^-128 -q 2 -m 13 -n 8192 --metric hamming \\
        -k 6528 -t 128
      mkprob assess --preset mceliece348864

    Exit status: 0; 1 if a check fails or a target is out of reach; 2 for refused input.
    """


def _add(command: click.Command) -> None:
    assert command.help
    # The whole first paragraph, which click would cut to one line.
    command.short_help = " ".join(command.help.split("\n\n")[0].split())
    mkprob.add_command(command)


for command in (
    prob.prob,
    table.table,
    plot.plot,
    formula.formula,
    solve.solve,
    assess.assess,
    size.size,
    verify.verify,
    simulate.simulate,
):
    _add(command)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    prepare_streams()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        try:
            return _run(arguments)
        finally:
            sys.stdout.flush()
    except click.ClickException as error:
        return _refuse(_with_hint(error, arguments))
    except (ParameterError, TooLargeError, ImportError) as error:
        return _refuse(str(error))
    except BrokenExecutor as error:
        return _refuse(f"the workers stopped before the job was done: {error}")
    except MemoryError:
        return _refuse("out of memory")
    except Terminated as stop:
        return _end(f"stopped by {stop.signal.name}", 128 + stop.signal)
    except KeyboardInterrupt:
        return _end("interrupted", INTERRUPTED)
    except OSError as error:
        _discard(sys.stdout)
        if not is_closed_pipe(error):
            return _refuse(str(error))
        return _end(None, PIPE_CLOSED)


def _run(arguments: list[str]) -> int:
    try:
        with (
            command_line(),
            warnings.catch_warnings(),
            mkprob.make_context("mkprob", arguments or ["--help"]) as context,
        ):
            warnings.simplefilter("always", InputWarning)
            # One dependency warns of how another calls it, which a user cannot change.
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.showwarning = lambda message, *_, **__: print_message(f"warning: {message}")
            return mkprob.invoke(context) or 0
    except click.exceptions.Exit as stop:
        return stop.exit_code


def _with_hint(error: click.ClickException, arguments: Sequence[str]) -> str:
    """click's message, with advice if the cause is a common typing mistake."""
    message, context = error.format_message(), getattr(error, "ctx", None)
    flags = {flag for option in context.command.params for flag in option.opts} if context else ()
    meant = (f"-{argument.partition('=')[0]}" for argument in arguments if len(argument) > 2)
    if flag := next((flag for flag in meant if flag in flags), None):
        hint = f"{flag} takes two dashes"
    elif isinstance(error, click.NoSuchOption) and error.option_name == "-e":
        hint = "--eta, --ell and --ensemble take two dashes"
    elif "extra argument" in message:
        hint = "a file goes after --from or -o, and a value with spaces needs quotes"
    else:
        return message
    return f"{message.rstrip('.')}: {hint}"


def _refuse(message: str) -> int:
    return _end(f"error: {message}", REFUSED)


def _end(message: str | None, status: int) -> int:
    """Print the message and return the exit status, even if standard error is closed."""
    try:
        if message:
            print_message(message)
        sys.stderr.flush()
    except OSError:
        _discard(sys.stderr)
    return status


def _discard(stream: TextIO) -> None:
    """Send a broken stream to the null device, as Python would fail again to flush it on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
