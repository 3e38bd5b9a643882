"""The approximate failure for Goppa codes, whose locators lie in a larger field than the error.

A failure is a set of w columns of the error that lie in a subspace of GF(Q)^s of a dimension j
below w. They have jρ equations. With fewer than w it is certain, and otherwise they are taken to be
generic over GF(Q^μ). The approximation is the mean number of such subspaces. An error of full rank
is always decoded, so it is cut off at the chance of a lower rank, which is 1 for s < t.
"""

import math

from mkprob.arithmetic.base import Arithmetic, V
from mkprob.parameters import Parameters
from mkprob.probabilities.decryption.system import KeyEquation
from mkprob.probabilities.rank import full_rank
from mkprob.results.certified import evaluate


def approximation(ar: Arithmetic[V], p: Parameters, system: KeyEquation, mu: int) -> V:
    """Σ_j [s, j]_Q Σ_w C(t, w) z^w (1 - z)^(t-w) f, where z = (Q^j - 1)/(Q^s - 1), cut off.

    The inner sum is over w > max(ρ, j), and f is 1 if w > jρ, or else Q^(μ(w-jρ))/(Q^μ - 1).
    """
    m, s, t, rho = p.m, p.s, p.t, system.rho
    one, locators = ar.number(1), ar.power(m * mu)

    def within_subspaces(j: int) -> V:
        """The term of dimension j, times (Q^s - 1)^t (Q^μ - 1)."""
        inside, outside = ar.power(m * j) - one, ar.power(m * s) - ar.power(m * j)
        least = t if j == s else max(rho, j) + 1
        generic = range(least, min(j * rho, t) + 1)
        certain = range(max(least, j * rho + 1), t + 1)
        errors = ar.binomial_sum(t, generic, inside * locators, outside)
        errors *= ar.power(-m * mu * j * rho)
        errors += ar.binomial_sum(t, certain, inside, outside) * (locators - one)
        return ar.gaussian(s, j, m) * errors

    total = ar.sum_over(range(1, min(s, t - 1) + 1), within_subspaces)
    subspaces = total / ((ar.power(m * s) - one) ** t * (locators - one))
    lower_rank = evaluate(ar, full_rank(p).complement())
    return lower_rank * ar.at_most_one(subspaces / lower_rank)


def rough_log2(p: Parameters, system: KeyEquation, mu: int) -> float:
    """About log2 of the largest term of `approximation`, to steer a search."""
    s, t, rho, log_q = p.s, p.t, system.rho, p.m * math.log(p.q)
    largest = -mu * (system.delta + 1) * log_q
    for j in range(1, min(s, (t - 1) // rho + 1)):
        w = j * rho + 1  # the fewest columns that are certain to fail
        log_z = (j - s) * log_q + math.log(math.expm1(-j * log_q) / math.expm1(-s * log_q))
        log_binomial = math.lgamma(t + 1) - math.lgamma(w + 1) - math.lgamma(t - w + 1)
        log_chance = log_binomial + w * log_z + (t - w) * math.log1p(-math.exp(log_z))
        largest = max(largest, j * (s - j) * log_q + log_chance)
    return largest / math.log(2)
