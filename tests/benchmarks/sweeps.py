"""What a table adds to the library calls under it, and the rate of the simulation."""

import time

import mkprob
from tests.benchmarks.harness import ratio, show

FIXED = {"q": 2, "m": 40, "eta": 10, "ell": 60, "k": 300}


def as_table(top_t):
    return lambda: mkprob.table(**FIXED, t=f"41..{top_t}", s="t..t+19").render("csv")


def as_loop():
    for t in range(41, 91):
        for s in range(t, t + 20):
            p = mkprob.Parameters(**FIXED, t=t, s=s)
            for quantity in (mkprob.rank_failure, mkprob.condition_failure, mkprob.failure):
                format(quantity(p), ".5e")


def run():
    show(
        "a 1,000-point table / the same calls in a loop", ratio(as_table(90), as_loop), at_most=1.5
    )
    sets = mkprob.sweep(preset="fig5", eta="1..3", t="10..15", s="t")
    start = time.perf_counter()
    for p in sets:
        mkprob.simulate(p, 500)
    rate = 500 * len(sets) / (time.perf_counter() - start)
    show("simulation of the paper's 18 points, on one core", rate, unit="/s")
