"""20 digits of `decryption_failure` against the report of `prob` on the same set."""

import mkprob
from mkprob import Parameters
from tests.benchmarks.harness import ratio, show


def at_the_radius(family, q, m, eta, ell, s, t, spare=0):
    """The set with the fewest checks that decode t errors, and `spare` more."""
    p = Parameters(q=q, m=m, eta=eta, ell=ell, s=s, t=t, family=family)
    d = t - (-t // s) + 1 + spare
    return p.replace(k=p.n - d + 1) if family == "lrs" else p.replace(k=p.n // 8, d=d)


GROUPS = {
    "Reed-Solomon": [
        ("lrs", 2, 15, 1, 2**15, 50, 10_000),
        ("lrs", 2, 15, 1, 2**15, 2, 10_000),
        ("lrs", 2, 8, 1, 255, 15, 120),
        ("lrs", 2, 5, 1, 32, 9, 27),
    ],
    "Goppa": [("goppa", 2, 1, 1, 2**17, 50, 10_000), ("goppa", 2, 1, 1, 3488, 4, 78)],
    "Gabidulin": [("lrs", 2, 1024, 1024, 1, 9, 855), ("lrs", 2, 127, 127, 1, 4, 80)],
    "linearized Reed-Solomon": [
        ("lrs", 256, 32, 32, 255, 10, 2000),
        ("lrs", 64, 10, 10, 60, 5, 400),
        ("lrs", 16, 46, 46, 15, 7, 278),
        ("lrs", 4, 200, 200, 3, 3, 420),
    ],
}


def against_prob(p):
    return ratio(
        lambda: f"{mkprob.decryption_failure(p):.19e}",
        lambda: mkprob.report(p.replace(family=None)).render(),
        seconds=0.5,
    )


def run():
    for name, sets in GROUPS.items():
        worst = max(
            against_prob(at_the_radius(*one, spare))
            for one in sets
            for spare in (0, 1, 20 * (one[4] * one[3] > 99))
        )
        show(f"decryption_failure / report of prob, {name}", worst, at_most=20)
