"""`assess` against `prob`, as whole commands, and the time of a large `size`."""

import time

import mkprob
from tests.benchmarks.harness import SETS, flags, python, ratio, show

CANDIDATES = (
    "-q 2 -m 4,8 --metric hamming -n 200..1160:40 -k n//4..n//4+19*(n//40):n//40 -s 1..10 "
    "-t floor(s*(n-k)/(s+1))//2"
)


def against_prob(arguments):
    return ratio(*(python("-m", "mkprob", name, *arguments) for name in ("assess", "prob")), 2)


def run():
    presets = [name for name, p in mkprob.PRESETS.items() if p.k]
    worst = max(against_prob(["--preset", name]) for name in presets)
    show("mkprob assess / mkprob prob, the worst of the presets with a k", worst, at_most=20)
    sum_rank = flags(SETS["sum-rank"].replace(s=20))
    show("mkprob assess / mkprob prob, sum-rank with s = 20", against_prob(sum_rank), at_most=20)
    start = time.perf_counter()
    python("-m", "mkprob", "size", "--security", "128", "--jobs", "2", *CANDIDATES.split())()
    show("mkprob size, 10,000 Hamming candidates, 2 jobs", time.perf_counter() - start, unit="s")
