"""How far above CryptographicEstimators the rank-metric sets lie that `size` picks."""

import math
from itertools import product

import mkprob
from tests.benchmarks.harness import show

LEVELS = (128, 192, 256)
# What a decoder corrects: the radius of an interleaved Gabidulin code, a half and a third of it.
WEIGHTS = ("s*(n-k)//(s+1)", "s*(n-k)//(2*s+2)", "s*(n-k)//(3*s+3)")


def picks(q):
    for level, t in product(LEVELS, WEIGHTS):
        candidates = mkprob.sweep(
            q=q, metric="rank", n="16..112:3", m="n,n+8", k="n//4..3*n//4:n//12", s="1..3", t=t
        )
        yield from (found.parameters for found in mkprob.size(candidates, level).sets)


def gaps(p):
    """mkprob's estimate less each of the package's, by the name of its attack."""
    ours, theirs = mkprob.assess(p).security_estimate, mkprob.assess(p, estimators=True).estimates
    return {name: ours - bits for name, bits in theirs.log2_work.items()}


def run():
    for q in (2, 4, 16, 256):
        found = {p: gaps(p) for p in picks(q)}
        through = max(each.get("SupportMinors", -math.inf) for each in found.values())
        show(f"q = {q}, {len(found)} sets: above SupportMinors by", through, at_most=5, unit="bits")
        gap, name, p = max((gap, name, repr(p)) for p in found for name, gap in found[p].items())
        show(f"  above any attack ({name}) by", gap, unit="bits")
        print(f"  on {p}")
