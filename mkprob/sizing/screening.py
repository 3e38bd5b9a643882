"""Why `size` leaves a candidate out: first by quick checks, then by a full assessment."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpz

from mkprob.attacks.catalogue import ATTACKS, estimated_attacks
from mkprob.attacks.estimating.estimate import Assumptions
from mkprob.attacks.estimating.light_words import check_error_distance, griesmer_length
from mkprob.attacks.guessing.costs import Attack, first_attack, security_bits
from mkprob.attacks.second_opinion import PACKAGE, estimates
from mkprob.errors import ParameterError, TooLargeError
from mkprob.families import NoSuchCode
from mkprob.parameters import Parameters
from mkprob.probabilities.decryption import decryption_failure, greatest_decodable_weight
from mkprob.probabilities.success_bounds import any_decoder_at_most
from mkprob.sizing.assessment import UNDECODABLE, Assessment, assess, is_counted
from mkprob.sizing.targets import Target
from mkprob.sizing.weak_keys import key_weakness


class Requirements(NamedTuple):
    security: int
    assumed: Assumptions
    failure: Target
    """The greatest decryption failure allowed to a set with a family."""


class Rejection(NamedTuple):
    """Why a candidate is left out, and log2 of the work of any attack that rules it out."""

    reason: str
    bits: float = -math.inf


_TOO_LARGE = Rejection("too large to assess")
_NO_SUCH_DISTANCE = Rejection("the error distance needs the Hamming metric and at most t - s + 1")
_PAST_GRIESMER = Rejection("no error code has that distance, by the Griesmer bound")
_UNPRICED = Rejection(f"{PACKAGE} cannot price it")
_FAILS_TOO_OFTEN = Rejection("its decryption failure is above the limit")
_QUICK_ATTACKS = ("guess_and_decode", "word_guess", "support_guess")


def screened(
    needs: Requirements, nearest_miss: float | None, sets: Sequence[Parameters]
) -> list[Parameters | Rejection]:
    """For each set, why it is rejected, or else the set, with its t, for the full assessment."""
    verdicts, nearest = [], nearest_miss or -math.inf
    for p in sets:
        try:
            verdict = _decryptable(needs, p) if p.family else p
            if isinstance(verdict, Parameters):
                # Only the highest rejected estimate is reported, so a search may stop below it.
                verdict = _quick_rejection(needs, min(needs.security, nearest), verdict) or verdict
        except TooLargeError:
            verdict = _TOO_LARGE
        if isinstance(verdict, Rejection):
            nearest = max(nearest, verdict.bits)
        verdicts.append(verdict)
    return verdicts


def is_t_open(p: Parameters) -> bool:
    """Whether the search chooses the candidate's t."""
    return bool(p.family) and p.t == 0


def _decryptable(needs: Requirements, p: Parameters) -> Parameters | Rejection:
    """The set, with its t, if its code exists, is no weak Goppa code and fails rarely enough."""
    try:
        weakness = key_weakness(p)
    except NoSuchCode as error:
        return Rejection(str(error).partition(":")[0])
    if weakness and p.family == "goppa":  # every lrs key needs a mask, which the report says
        return Rejection(weakness)
    if is_t_open(p):
        t = greatest_decodable_weight(p, needs.failure)
        return p.replace(t=t) if t else _FAILS_TOO_OFTEN
    return p if decryption_failure(p) <= needs.failure else _FAILS_TOO_OFTEN


def _quick_rejection(needs: Requirements, enough: float, p: Parameters) -> Rejection | None:
    """Why the set is rejected, if the estimates or an attack's first guess show it, or None.

    The estimates' searches stop once they are below `enough` bits.
    """
    security, assumed = needs.security, needs.assumed
    if not allows_error_distance(p, assumed):
        return _NO_SUCH_DISTANCE
    if assumed.error_distance and griesmer_length(p, assumed.error_distance) > p.t:
        return _PAST_GRIESMER
    estimated = estimated_attacks(p, assumed, enough)
    bits = {name: found.log2_work for name, found in estimated.items()}
    if rejection := _rejection_by_estimate(bits, security):
        return rejection
    for method in (ATTACKS[name] for name in _QUICK_ATTACKS if is_counted(name, assumed)):
        with suppress(TooLargeError):  # the full search decides
            if rejection := _rejection_by_attack(first_attack(method, p), security):
                return rejection
    return Rejection(UNDECODABLE) if any_decoder_at_most(p) < 1 else None


def assessed(needs: Requirements, p: Parameters) -> Assessment | Rejection:
    """The full assessment of p, or a rejection if an exact attack is below the security level."""
    security, assumed = needs.security, needs.assumed
    try:
        result = assess(p, omega=assumed.omega, error_distance=assumed.error_distance)
        counted = (a for name, a in result.attacks.items() if is_counted(name, assumed))
        return next(
            filter(None, (_rejection_by_attack(attack, security) for attack in counted)), result
        )
    except TooLargeError:
        return _TOO_LARGE


def with_package_estimates(
    needs: Requirements,
    verdicts: Sequence[Assessment | Rejection],
    executor: Executor | None,
) -> list[Assessment | Rejection]:
    """The verdicts, with each assessment rejected or extended by the package's estimates."""
    sets = [verdict.parameters for verdict in verdicts if isinstance(verdict, Assessment)]
    priced = dict(zip(sets, estimates(sets, needs.assumed, executor), strict=True))

    def judged(result: Assessment) -> Assessment | Rejection:
        found = priced[result.parameters]
        if not found.log2_work:
            return _UNPRICED
        return _rejection_by_estimate(found.log2_work, needs.security) or replace(
            result, estimates=found
        )

    return [judged(v) if isinstance(v, Assessment) else v for v in verdicts]


def allows_error_distance(p: Parameters, assumed: Assumptions) -> bool:
    try:
        check_error_distance(p, assumed.error_distance)
    except ParameterError:
        return False
    return True


def _rejection_by_attack(attack: Attack, security: int) -> Rejection | None:
    """A rejection if this exact attack takes less work than 2^security, or else None."""
    if attack.probability > 0 and attack.work < mpz(2) ** security:
        reason = f"{attack.name} takes less than 2^{security}"
        return Rejection(reason, float(security_bits(attack)))  # rounded up
    return None


def _rejection_by_estimate(bits: Mapping[str, float], security: int) -> Rejection | None:
    """A rejection if the least of these estimates is below `security` bits, or else None."""
    if bits and bits[name := min(bits, key=bits.__getitem__)] < security:
        return Rejection(f"{name} takes less than 2^{security}, by estimate", bits[name])
    return None
