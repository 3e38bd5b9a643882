"""Time and memory at ten times the benchmark's n, t and sweep length."""

import subprocess
import sys
import time

from tests.benchmarks.calculator import against_gcd, exact, twenty_digits
from tests.benchmarks.harness import SETS, flags, peak_megabytes, python, ratio, show

TABLE = "-m mkprob table -q 2 -m 40 --eta 10 --ell 60 -k 300 -t 41..90 --format csv -s"
TOO_LARGE = [
    "prob --preset fig5 -s 2^2^99",
    "table --preset fig5 -s 1..10^5 -m 1..10^3",
    "table --preset fig5 -m 1..1000 -s 14..113 --pivot m",
    "plot --preset fig5 -m 1..1000 -s 14..113 -o refused.tex",
    "formula failure -m 1024 -n 2^20 --eta 1024 -k 2^19 -s 10^5 -t 2000",
    "verify --preset fig5",
]


def seconds_to_refuse(command):
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "mkprob", *command.split()], capture_output=True)
    assert b"limit" in done.stderr
    return time.perf_counter() - start


def run():
    for name in ("hamming", "sum-rank"):
        p = SETS[name]
        longer = p.replace(eta=p.eta, ell=10 * p.ell, k=10 * p.k)
        heavier = longer.replace(t=10 * p.t, s=10 * p.t + p.s - p.t)
        show(f"exact full_rank, {name}, n tenfold", ratio(exact(longer), exact(p)), at_most=10)
        # Two polynomials of degree t take t^2 products.
        for what, grown, most in (("n", longer, 10), ("n and t", heavier, 150)):
            growth = ratio(twenty_digits(grown), twenty_digits(p), seconds=1)
            show(f"20 digits of failure, {name}, {what} tenfold", growth, at_most=most)
        command = ["-m", "mkprob", "prob", *flags(heavier)]
        show("  peak memory of mkprob prob there", peak_megabytes(command), at_most=200, unit="MB")
    # The fraction itself is 100 times as long, so the floor is the measure.
    against_gcd("hamming, t tenfold", SETS["hamming"].replace(t=1280, s=1289))
    short, long = ([*TABLE.split(), f"t..t+{count - 1}"] for count in (20, 200))
    show(
        "a table of 10,000 points / one of 1,000", ratio(python(*long), python(*short)), at_most=15
    )
    show("  its peak memory", peak_megabytes(long), at_most=200, unit="MB")
    slowest = max(map(seconds_to_refuse, TOO_LARGE))
    show("the slowest refusal of a job past a limit", slowest, at_most=2, unit="s")
