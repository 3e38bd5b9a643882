import json
import signal
import time
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from mkprob.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "fresh", settings.get_profile("seeded"), derandomize=False, print_blob=True
)
settings.load_profile("seeded")

LONG_SECONDS_IN_ALL = 1000  # under ten minutes on two cores, however many tests share them
LONG_SECONDS_EACH_AT_MOST = 60


def pytest_addoption(parser):
    parser.addoption(
        "--long", action="store_true", help="run only the property tests, long and with fresh seeds"
    )


def pytest_configure(config):
    # A background job starts with SIGINT ignored, and the commands that the tests stop would too.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if config.getoption("long"):
        settings.load_profile("fresh")
        config.option.markexpr = "hypothesis"  # the mark that Hypothesis gives to its tests


@pytest.hookimpl(wrapper=True, trylast=True)  # innermost, so that capsys still captures
def pytest_runtest_call(item):
    """With --long, repeat a test for its share of the time. Each run draws a new seed."""
    share = min(LONG_SECONDS_IN_ALL / len(item.session.items), LONG_SECONDS_EACH_AT_MOST)
    end = time.monotonic() + share
    yield
    while item.config.getoption("long") and time.monotonic() < end:
        item.runtest()


@pytest.fixture(autouse=True)
def steady_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    # Progress lines would appear on standard error whenever the machine is slow.
    monkeypatch.setattr("mkprob.cli.terminal._QUIET_SECONDS", float("inf"))


class Run(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status in (0, 1), self.err
        return json.loads(self.out)

    def refused(self, *fragments):
        """Exit status 2, and one line on standard error that holds every fragment."""
        assert (self.status, self.out) == (2, ""), self
        assert self.err.count("\n") == 1
        for fragment in fragments:
            assert fragment in self.err


@pytest.fixture
def cli(capsys):
    """Run the command line in this process. Text is split at spaces; other arguments are not."""

    def run(command, *more):
        capsys.readouterr()
        status = main([*command.split(), *map(str, more)])
        out, err = capsys.readouterr()
        return Run(status, out, err.replace("\n  ", " "))  # each wrapped message as one line

    return run
