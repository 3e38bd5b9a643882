"""Closed-form bounds that rule parameters out quickly. docs/formulas.md has the proofs."""

from mkprob.arithmetic.base import Arithmetic, V
from mkprob.counting import sphere_formula
from mkprob.parameters import Parameters, block_counts, redundancy
from mkprob.probabilities.decoding import is_guaranteed
from mkprob.probabilities.profiles import concentrated
from mkprob.probabilities.rank import given_profile_formula
from mkprob.results.probability import Probability
from mkprob.results.rounding import Kind


def success_at_most(p: Parameters) -> Probability:
    """The kindest profile's chance of full rank, times that of the condition for a single b."""
    return Probability(p.q, _success_at_most, p, kind=Kind.UPPER_BOUND)


def any_decoder_at_most(p: Parameters) -> Probability:
    """Q^(s(n-k)) / |E_t|: a decoder returns one error for each syndrome."""
    redundancy(p)
    return Probability(p.q, _any_decoder_at_most, p, kind=Kind.UPPER_BOUND)


def _success_at_most(ar: Arithmetic[V], p: Parameters) -> V:
    bound = given_profile_formula(ar, p, concentrated(block_counts(p), p.t))
    if is_guaranteed(p):
        return bound
    bound *= ar.independent(p.t + 1, redundancy(p), p.m)
    return (
        bound / ar.independent(p.t + 1, p.n, p.m) if p.ensemble == "code" and p.t < p.n else bound
    )


def _any_decoder_at_most(ar: Arithmetic[V], p: Parameters) -> V:
    return ar.power(p.m * p.s * redundancy(p)) / sphere_formula(ar, p)
