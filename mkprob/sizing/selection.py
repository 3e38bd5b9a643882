"""Choosing the candidates with the smallest keys and ciphertexts at a security level."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from gmpy2 import mpz

from mkprob import parallel
from mkprob.attacks.catalogue import ATTACKS, estimated_attacks
from mkprob.attacks.estimating.estimate import OMEGA, Assumptions, assumptions
from mkprob.attacks.estimating.light_words import check_error_distance, griesmer_length
from mkprob.attacks.guessing.costs import Attack, first_attack, security_bits
from mkprob.attacks.second_opinion import PACKAGE, estimates, estimator_classes
from mkprob.checks import choice, integer
from mkprob.errors import ParameterError, TooLargeError
from mkprob.parameters import Parameters, parameter_set
from mkprob.probabilities.success_bounds import any_decoder_at_most
from mkprob.sizing.assessment import Assessment, assess, is_counted
from mkprob.sizing.keys import sizes

CIPHERTEXTS = ("mceliece", "niederreiter")
MAX_SECURITY = 100_000
_CANDIDATES_IN_A_ROUND = 400
"""Beaten candidates are dropped between rounds. A fixed size keeps counts independent of --jobs."""
_CANDIDATES_IN_A_TASK = 20

BEATEN = "another set has a key and a ciphertext no larger"
UNDECODABLE = "t is past what any decoder can correct"


@dataclass(frozen=True)
class Selection:
    security: int
    ciphertext: str
    sets: list[Assessment]
    """By rising key size, and so by falling ciphertext size."""
    candidates: int
    rejected: dict[str, int]
    """How many candidates were left out, for each reason."""
    nearest_miss: float | None = None
    """No candidate that an attack ruled out has a higher `security_estimate` than this."""
    assumed: Assumptions = field(default_factory=Assumptions)


class _Rejection(NamedTuple):
    """Why a candidate is left out, and log2 of the work of any attack that rules it out."""

    reason: str
    bits: float = -math.inf


_TOO_LARGE = _Rejection("too large to assess")
_NO_SUCH_DISTANCE = _Rejection("the error distance needs the Hamming metric and at most t - s + 1")
_PAST_GRIESMER = _Rejection("no error code has that distance, by the Griesmer bound")
_UNPRICED = _Rejection(f"{PACKAGE} cannot price it")
_QUICK_ATTACKS = ("guess_and_decode", "word_guess", "support_guess")


class _Candidate(NamedTuple):
    key: int
    ciphertext: int
    position: int
    parameters: Parameters


def size(
    candidates: Iterable[Parameters],
    security: int,
    *,
    ciphertext: str = "mceliece",
    omega: float = OMEGA,
    error_distance: int | None = None,
    estimators: bool = False,
    executor: Executor | None = None,
    progress: parallel.Progress | None = None,
) -> Selection:
    """The candidates whose `security_estimate` is at least `security`, less those that another
    such set beats on key and ciphertext size. The other keywords are those of `assess`.

    >>> sets = [Parameters(q=2, m=1, n=n, eta=1, k=n // 2, s=1, t=n // 10) for n in (400, 500, 600)]
    >>> [found.parameters.n for found in size(sets, 60).sets]
    [500]
    """
    security = integer("security", security, 1, MAX_SECURITY)
    choice("ciphertext", ciphertext, CIPHERTEXTS)
    assumed = assumptions(omega, error_distance)
    if estimators:
        estimator_classes()  # report a missing package now, and not after a long search
    distinct = dict.fromkeys(map(parameter_set, candidates))
    if distinct and not any(_allows_error_distance(p, assumed) for p in distinct):
        check_error_distance(next(iter(distinct)), assumed.error_distance)
    ordered = sorted(_candidate(*pair, ciphertext) for pair in enumerate(distinct))
    rejections: list[_Rejection] = []
    kept: dict[_Candidate, Assessment] = {}
    for number, in_round in enumerate(parallel.batches(ordered, _CANDIDATES_IN_A_ROUND)):
        # Keys only grow from here, so the last set that was kept is the one to beat.
        last = max(kept, default=None)
        unbeaten = [c for c in in_round if last is None or not _beats(last, c)]
        tasks = parallel.batches([c.parameters for c in unbeaten], _CANDIDATES_IN_A_TASK)
        check = partial(_quick_rejections, security, assumed, _nearest_miss(rejections))
        checked = parallel.run(check, tasks, executor)
        reasons = dict(zip(unbeaten, (r for batch in checked for r in batch), strict=True))
        rejections += filter(None, reasons.values())
        waiting = {c for c, reason in reasons.items() if not reason}
        # The full assessment is slow, so only sets that would be listed if they pass get one.
        while front := [c for c in _pareto_front([*kept, *waiting]) if c in waiting]:
            sets = [c.parameters for c in front]
            verdicts = list(
                parallel.run(partial(_assessed_or_rejected, security, assumed), sets, executor)
            )
            if estimators:
                verdicts = _with_package_estimates(security, assumed, verdicts, executor)
            for candidate, verdict in zip(front, verdicts, strict=True):
                waiting.remove(candidate)
                if isinstance(verdict, _Rejection):
                    rejections.append(verdict)
                else:
                    kept[candidate] = verdict
                if progress:
                    progress(
                        number * _CANDIDATES_IN_A_ROUND + len(in_round) - len(waiting), len(ordered)
                    )
        if progress:
            progress(number * _CANDIDATES_IN_A_ROUND + len(in_round), len(ordered))
    rejected = Counter(rejection.reason for rejection in rejections)
    rejected[BEATEN] = len(ordered) - len(kept) - rejected.total()
    listed = [kept[candidate] for candidate in sorted(kept)]
    counts = dict((+rejected).most_common())
    return Selection(
        security, ciphertext, listed, len(ordered), counts, _nearest_miss(rejections), assumed
    )


def _nearest_miss(rejections: Iterable[_Rejection]) -> float | None:
    """The highest log2 of work among the attacks that ruled a candidate out, or None."""
    return max((r.bits for r in rejections if math.isfinite(r.bits)), default=None)


def _candidate(position: int, p: Parameters, ciphertext: str) -> _Candidate:
    found = sizes(p)
    bits = getattr(found, f"{ciphertext}_ciphertext_bits")
    return _Candidate(found.public_key_bits, bits, position, p)


def _beats(one: _Candidate, other: _Candidate) -> bool:
    """Whether `one` has a key and a ciphertext no larger than `other`, and one of them smaller."""
    return one.key <= other.key and one.ciphertext <= other.ciphertext and one[:2] != other[:2]


def _pareto_front(candidates: Iterable[_Candidate]) -> Iterator[_Candidate]:
    """The candidates that no other beats, by rising key size."""
    last = None
    for candidate in sorted(candidates):
        if last is None or not _beats(last, candidate):
            yield (last := candidate)


def _allows_error_distance(p: Parameters, assumed: Assumptions) -> bool:
    try:
        check_error_distance(p, assumed.error_distance)
    except ParameterError:
        return False
    return True


def _rejection_by_attack(attack: Attack, security: int) -> _Rejection | None:
    """A rejection if this exact attack takes less work than 2^security, or else None."""
    if attack.probability > 0 and attack.work < mpz(2) ** security:
        reason = f"{attack.name} takes less than 2^{security}"
        return _Rejection(reason, float(security_bits(attack)))  # rounded up
    return None


def _rejection_by_estimate(bits: Mapping[str, float], security: int) -> _Rejection | None:
    """A rejection if the least of these estimates is below `security` bits, or else None."""
    if bits and bits[name := min(bits, key=bits.__getitem__)] < security:
        return _Rejection(f"{name} takes less than 2^{security}, by estimate", bits[name])
    return None


def _quick_rejections(
    security: int, assumed: Assumptions, nearest_miss: float | None, sets: Sequence[Parameters]
) -> list[_Rejection | None]:
    """For each set, why it is rejected, or None if it needs the full assessment."""
    verdicts, nearest = [], nearest_miss or -math.inf
    for p in sets:
        # Only the highest rejected estimate is reported, so a search may stop once it is below it.
        verdicts.append(rejection := _quick_rejection(security, assumed, min(security, nearest), p))
        nearest = max(nearest, rejection.bits if rejection else -math.inf)
    return verdicts


def _quick_rejection(
    security: int, assumed: Assumptions, enough: float, p: Parameters
) -> _Rejection | None:
    """Why the set is rejected, if the estimates or an attack's first guess show it, or None.

    The estimates' searches stop once they are below `enough` bits.
    """
    if not _allows_error_distance(p, assumed):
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
    try:
        return _Rejection(UNDECODABLE) if any_decoder_at_most(p) < 1 else None
    except TooLargeError:
        return _TOO_LARGE


def _assessed_or_rejected(
    security: int, assumed: Assumptions, p: Parameters
) -> Assessment | _Rejection:
    """The full assessment of p, or a rejection if an exact attack is below the security level."""
    try:
        result = assess(p, omega=assumed.omega, error_distance=assumed.error_distance)
        counted = (a for name, a in result.attacks.items() if is_counted(name, assumed))
        return next(
            filter(None, (_rejection_by_attack(attack, security) for attack in counted)), result
        )
    except TooLargeError:
        return _TOO_LARGE


def _with_package_estimates(
    security: int,
    assumed: Assumptions,
    verdicts: Sequence[Assessment | _Rejection],
    executor: Executor | None,
) -> list[Assessment | _Rejection]:
    """The verdicts, with each assessment rejected or extended by the package's estimates."""
    sets = [verdict.parameters for verdict in verdicts if isinstance(verdict, Assessment)]
    priced = dict(zip(sets, estimates(sets, assumed, executor), strict=True))

    def judged(result: Assessment) -> Assessment | _Rejection:
        found = priced[result.parameters]
        if not found.log2_work:
            return _UNPRICED
        return _rejection_by_estimate(found.log2_work, security) or replace(result, estimates=found)

    return [judged(v) if isinstance(v, Assessment) else v for v in verdicts]
