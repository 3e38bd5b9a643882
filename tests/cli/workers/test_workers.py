"""No worker outlives its command."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager, suppress

import pytest

from mkprob.cli.workers.processes import process_pool
from mkprob.cli.workers.relay import Relay
from mkprob.cli.workers.signals import Terminated, orderly_stop
from tests.test_docs import PROGRESS

psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these are POSIX signals")

SIMULATE = "simulate --preset fig5 --samples 1000000"
SWEEP = "-q 2 -m 16 --eta 16 --ell 128 -k 512 -t 500 -s 500..50000"


@contextmanager
def with_two_workers(command):
    """The workers share the command's pipes, so `communicate` waits for them too."""
    arguments = [sys.executable, "-m", "mkprob", *command.split(), "--jobs=2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, start_new_session=True, **pipes) as process:
        try:
            while len(psutil.Process(process.pid).children()) < 3:  # one tracks resources
                assert process.poll() is None
                time.sleep(0.01)
            yield process
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    "command",
    [
        SIMULATE,
        f"table {SWEEP}",
        f"plot {SWEEP} -o {{folder}}/a.tex",
        "size --security 128 -q 2 -m 8 --eta 1 -n 512..1024:8 -k n//2 -s 1..3 -t n//5",
        "verify",
    ],
    ids=lambda command: command.split()[0],
)
def test_sigterm(command, tmp_path):
    with with_two_workers(command.format(folder=tmp_path)) as process:
        process.terminate()
        _, err = process.communicate(timeout=60)
    assert (process.returncode, PROGRESS.sub("", err)) == (143, "mkprob: stopped by SIGTERM\n")


def test_sigterm_to_the_whole_group_prints_what_has_been_counted():
    with with_two_workers(SIMULATE) as process:
        assert "samples" in process.stderr.readline()
        os.killpg(process.pid, signal.SIGTERM)
        out, err = process.communicate(timeout=60)
    assert process.returncode == 143
    assert "Interrupted after" in out
    assert "Traceback" not in err


def test_workers_leave_when_the_command_is_killed_outright():
    with with_two_workers(SIMULATE) as process:
        assert "samples" in process.stderr.readline()
        process.kill()
        assert "Traceback" not in process.communicate(timeout=60)[1]


@pytest.mark.parametrize(
    ("number", "error"), [(signal.SIGTERM, Terminated), (signal.SIGINT, KeyboardInterrupt)]
)
def test_a_signal_waits_until_a_task_is_submitted(number, error):
    submitted, before = [], signal.getsignal(number)

    class Signalled(Executor):
        def submit(self, fn):
            signal.raise_signal(number)
            submitted.append(fn)
            return Future()

    with pytest.raises(error), orderly_stop():
        Relay(Signalled()).submit(int)
    assert submitted == [int]
    assert signal.getsignal(number) == before


def test_a_worker_killed_while_it_sends_a_result_is_one_message():
    command = "table -q 2 -m 16 --eta 16 --ell 16 -t 90 -s 90..2000 --exact --columns s,full_rank"
    with with_two_workers(command) as process:
        assert "points" in process.stderr.readline()
        # A batch of fractions outgrows the pipe, so a worker stops halfway through sending it.
        process.send_signal(signal.SIGSTOP)
        family = psutil.Process(process.pid).children()
        workers = [child for child in family if "spawn_main" in " ".join(child.cmdline())]
        while any(worker.status() != psutil.STATUS_SLEEPING for worker in workers):
            time.sleep(0.05)
        for worker in workers:
            worker.kill()
        process.send_signal(signal.SIGCONT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (2, "")
    assert PROGRESS.sub("", err).startswith("mkprob: error: the workers stopped")
    assert err.count("mkprob: error") == 1
    assert "Traceback" not in err


def test_an_error_in_a_task_reaches_the_caller_and_the_worker_goes_on():
    with process_pool(1) as pool:
        with pytest.raises(ValueError, match="invalid literal"):
            pool.submit(int, "x").result()
        assert pool.submit(int, "11", base=2).result() == 3


def test_a_worker_that_dies_while_its_pipe_is_held_open_ends_the_wait(monkeypatch):
    """On Windows this process holds the worker's end until the worker has started."""
    context, held = multiprocessing.get_context("spawn"), []

    def pipe():
        ours, theirs = multiprocessing.Pipe()
        held.append(os.dup(theirs.fileno()))
        return ours, theirs

    monkeypatch.setattr(context, "Pipe", pipe)
    with process_pool(1) as pool:
        (worker,) = multiprocessing.active_children()
        worker.kill()
        error = pool.submit(len, bytes(10**7)).exception(timeout=30)
        os.close(held[0])
    assert isinstance(error, BrokenExecutor)
