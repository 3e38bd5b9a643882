"""A real Dask scheduler and real worker processes, on loopback."""

import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

import mkprob

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]


def start_worker(address, threads=1):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
    command += [f"--nthreads={threads}", *LOOPBACK]
    return subprocess.Popen(command, stderr=subprocess.DEVNULL)


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        worker = start_worker(cluster.scheduler_address)
        try:
            cluster.wait_for_workers(1, timeout=60)
            yield cluster
        finally:
            worker.kill()
            worker.wait()


@pytest.mark.parametrize(
    "command",
    [
        "table --preset fig5 --ell 1,5,12 -s t..t+5 --exact",
        "size --security 40 -q 2 -m 4 --eta 1 -n 60..120:20 -k n/2 -s 1..3 -t n//5",
        "verify -q 2 -m 1 -n 4 --eta 1 -k 1 -s 2 -t 2",
        "simulate --preset fig5 --samples 1200 --seed 3",
    ],
)
def test_results_are_those_of_one_process(cli, cluster, command):
    run = cli(command, "--format=json", "--scheduler", cluster.scheduler_address)
    assert run.json() == cli(command, "--format=json").json()


def test_a_worker_lost_midway_changes_nothing(cli, cluster):
    survivors = set(cluster.scheduler.workers)
    doomed = start_worker(cluster.scheduler_address)

    def kill_once_busy():
        for _ in range(3000):
            workers = list(cluster.scheduler.workers.items())
            if any(state.executing for name, state in workers if name not in survivors):
                doomed.kill()
                return True
            time.sleep(0.01)
        return False

    command = "simulate --preset fig5 --samples 6000 --format json"
    try:
        cluster.wait_for_workers(2, timeout=60)
        with ThreadPoolExecutor() as watcher:
            killed = watcher.submit(kill_once_busy)
            run = cli(command, "--scheduler", cluster.scheduler_address)
    finally:
        doomed.kill()
        doomed.wait()
    assert killed.result()
    assert run.json() == cli(command).json()


def test_workers_with_several_threads_are_pointed_out(cli, cluster):
    command = f"table --preset fig5 --scheduler {cluster.scheduler_address}"
    assert "threads" not in cli(command).err
    known = set(cluster.scheduler.workers)
    threaded = start_worker(cluster.scheduler_address, threads=3)
    try:
        for _ in range(6000):
            if set(cluster.scheduler.workers) - known:
                break
            time.sleep(0.01)
        run = cli(command)
    finally:
        threaded.kill()
        threaded.wait()
    assert run.status == 0
    assert "a worker has 3 threads" in run.err


def test_an_interrupted_table_can_be_run_again_at_once(cluster):
    def interrupt(done, total):
        raise KeyboardInterrupt

    sweep = {"preset": "fig5", "s": "14..40"}
    expected = mkprob.table(**sweep).render()
    with distributed.Client(cluster, set_as_default=False) as client:
        executor = client.get_executor()
        for _ in range(4):
            with pytest.raises(KeyboardInterrupt):
                mkprob.table(**sweep, executor=executor, progress=interrupt)
            assert mkprob.table(**sweep, executor=executor).render() == expected


def test_a_scheduler_that_cannot_be_reached(cli):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        cli("table --preset fig5 --scheduler", address).refused("cannot reach", address)


@pytest.mark.parametrize("machine", ["worker", "scheduler"])
def test_another_python_is_refused_before_it_is_sent_anything(cli, cluster, monkeypatch, machine):
    get_versions = distributed.Client.get_versions

    def with_another_python(client):
        versions = get_versions(client)
        reports = {"scheduler": [versions["scheduler"]], "worker": versions["workers"].values()}
        for report in reports[machine]:
            report["packages"]["python"] = "3.9.18.final.0"
        return versions

    monkeypatch.setattr(distributed.Client, "get_versions", with_another_python)
    for sends in ("run", "run_on_scheduler", "submit"):
        monkeypatch.delattr(distributed.Client, sends)
    run = cli("table --preset fig5 --scheduler", cluster.scheduler_address)
    run.refused(f"the {machine} at", "has Python 3.9;")


def test_another_mkprob_is_refused(cli, cluster, monkeypatch):
    monkeypatch.setattr("mkprob.cli.workers.cluster.__version__", "99.0")
    run = cli("table --preset fig5 --scheduler", cluster.scheduler_address)
    run.refused(f"has mkprob {mkprob.__version__}; it needs 99.0")


def test_a_scheduler_lost_midway_is_one_message():
    with ExitStack() as stack:

        def owned(process):
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        def start(*command):
            arguments = [sys.executable, "-m", *command]
            return owned(subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True))

        scheduler = start("distributed.cli.dask_scheduler", "--port=0", *LOOPBACK)
        address = next(line for line in scheduler.stderr if "Scheduler at:" in line).split()[-1]
        owned(start_worker(address))
        run = start("mkprob", "simulate", "--preset=fig5", "--samples=10^7", "--scheduler", address)
        assert "samples" in run.stderr.readline()
        scheduler.kill()
        _, err = run.communicate(timeout=60)
    messages = [line for line in err.replace("\n  ", " ").splitlines() if "samples" not in line]
    assert (run.returncode, len(messages)) == (2, 1), err
    assert messages[0].endswith(f"{address}' was lost")
