"""The smallest keys and ciphertexts, among candidates, that the covered attacks leave standing."""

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
from mkprob.checks import choice, integer
from mkprob.errors import ParameterError, TooLargeError
from mkprob.parameters import Parameters, parameter_set
from mkprob.probabilities.attacks.catalogue import ATTACKS
from mkprob.probabilities.success_bounds import any_decoder_at_most
from mkprob.sizing.assessment import Assessment, assess, is_counted
from mkprob.sizing.costs import Attack, first_attack, security_bits
from mkprob.sizing.estimates.catalogue import estimated_attacks
from mkprob.sizing.estimates.estimate import OMEGA, Assumptions, assumptions
from mkprob.sizing.estimates.light_words import check_error_distance, griesmer_length
from mkprob.sizing.keys import sizes
from mkprob.sizing.second_opinion import PACKAGE, estimates, estimator_classes

CIPHERTEXTS = ("mceliece", "niederreiter")
MAX_SECURITY = 100_000
_WAVE = 400  # candidates between two prunings; fixed, so that the counts do not depend on the jobs
_IN_A_TASK = 20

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
    reason: str
    bits: float = -math.inf


_TOO_LARGE = _Rejection("too large to assess")
_NO_SUCH_DISTANCE = _Rejection("the error distance needs the Hamming metric and at most t - s + 1")
_PAST_GRIESMER = _Rejection("no error code has that distance, by the Griesmer bound")
_UNPRICED = _Rejection(f"{PACKAGE} cannot price it")
_SCREENS = ("guess_and_decode", "word_guess", "support_guess")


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
        estimator_classes()  # a missing package should not wait for the first set that passes
    distinct = dict.fromkeys(map(parameter_set, candidates))
    if distinct and not any(_allows(p, assumed) for p in distinct):
        check_error_distance(next(iter(distinct)), assumed.error_distance)
    ordered = sorted(_candidate(*pair, ciphertext) for pair in enumerate(distinct))
    out: list[_Rejection] = []
    kept: dict[_Candidate, Assessment] = {}
    for number, wave in enumerate(parallel.batches(ordered, _WAVE)):
        # Keys only grow from here, so the last set that was kept is the one to beat.
        last = max(kept, default=None)
        unbeaten = [c for c in wave if last is None or not _beats(last, c)]
        tasks = parallel.batches([c.parameters for c in unbeaten], _IN_A_TASK)
        screen = partial(_screen_all, security, assumed, _nearest(out))
        screened = parallel.run(screen, tasks, executor)
        reasons = dict(zip(unbeaten, (r for batch in screened for r in batch), strict=True))
        out += filter(None, reasons.values())
        waiting = {c for c, reason in reasons.items() if not reason}
        # The full search is dear, so it is for those that would be listed if they pass.
        while front := [c for c in _front([*kept, *waiting]) if c in waiting]:
            sets = [c.parameters for c in front]
            verdicts = list(parallel.run(partial(_judge, security, assumed), sets, executor))
            if estimators:
                verdicts = _judged_by_package(security, assumed, verdicts, executor)
            for candidate, verdict in zip(front, verdicts, strict=True):
                waiting.remove(candidate)
                if isinstance(verdict, _Rejection):
                    out.append(verdict)
                else:
                    kept[candidate] = verdict
                if progress:
                    progress(number * _WAVE + len(wave) - len(waiting), len(ordered))
        if progress:
            progress(number * _WAVE + len(wave), len(ordered))
    rejected = Counter(rejection.reason for rejection in out)
    rejected[BEATEN] = len(ordered) - len(kept) - rejected.total()
    listed = [kept[candidate] for candidate in sorted(kept)]
    counts = dict((+rejected).most_common())
    return Selection(security, ciphertext, listed, len(ordered), counts, _nearest(out), assumed)


def _nearest(rejections: Iterable[_Rejection]) -> float | None:
    return max((r.bits for r in rejections if math.isfinite(r.bits)), default=None)


def _candidate(position: int, p: Parameters, ciphertext: str) -> _Candidate:
    found = sizes(p)
    bits = getattr(found, f"{ciphertext}_ciphertext_bits")
    return _Candidate(found.public_key_bits, bits, position, p)


def _beats(one: _Candidate, other: _Candidate) -> bool:
    return one.key <= other.key and one.ciphertext <= other.ciphertext and one[:2] != other[:2]


def _front(candidates: Iterable[_Candidate]) -> Iterator[_Candidate]:
    last = None
    for candidate in sorted(candidates):
        if last is None or not _beats(last, candidate):
            yield (last := candidate)


def _allows(p: Parameters, assumed: Assumptions) -> bool:
    try:
        check_error_distance(p, assumed.error_distance)
    except ParameterError:
        return False
    return True


def _falls(attack: Attack, security: int) -> _Rejection | None:
    if attack.probability > 0 and attack.work < mpz(2) ** security:
        reason = f"{attack.name} takes less than 2^{security}"
        return _Rejection(reason, float(security_bits(attack)))  # rounded up
    return None


def _falls_by_estimate(bits: Mapping[str, float], security: int) -> _Rejection | None:
    if bits and bits[name := min(bits, key=bits.__getitem__)] < security:
        return _Rejection(f"{name} takes less than 2^{security}, by estimate", bits[name])
    return None


def _screen_all(
    security: int, assumed: Assumptions, nearest_miss: float | None, sets: Sequence[Parameters]
) -> list[_Rejection | None]:
    """For each set, why it is out, or None if it needs the full assessment."""
    verdicts, nearest = [], nearest_miss or -math.inf
    for p in sets:
        # How far a set is below the nearest miss does not matter, so its searches may end there.
        verdicts.append(rejection := _screen(security, assumed, min(security, nearest), p))
        nearest = max(nearest, rejection.bits if rejection else -math.inf)
    return verdicts


def _screen(security: int, assumed: Assumptions, enough: float, p: Parameters) -> _Rejection | None:
    """Why the set is out, if the estimates or an attack's first guess can tell."""
    if not _allows(p, assumed):
        return _NO_SUCH_DISTANCE
    if assumed.error_distance and griesmer_length(p, assumed.error_distance) > p.t:
        return _PAST_GRIESMER
    estimated = estimated_attacks(p, assumed, enough)
    bits = {name: found.log2_work for name, found in estimated.items()}
    if rejection := _falls_by_estimate(bits, security):
        return rejection
    for method in (ATTACKS[name] for name in _SCREENS if is_counted(name, assumed)):
        with suppress(TooLargeError):  # the full search decides
            if rejection := _falls(first_attack(method, p), security):
                return rejection
    try:
        return _Rejection(UNDECODABLE) if any_decoder_at_most(p) < 1 else None
    except TooLargeError:
        return _TOO_LARGE


def _judge(security: int, assumed: Assumptions, p: Parameters) -> Assessment | _Rejection:
    try:
        result = assess(p, omega=assumed.omega, error_distance=assumed.error_distance)
        counted = (a for name, a in result.attacks.items() if is_counted(name, assumed))
        return next(filter(None, (_falls(attack, security) for attack in counted)), result)
    except TooLargeError:
        return _TOO_LARGE


def _judged_by_package(
    security: int,
    assumed: Assumptions,
    verdicts: Sequence[Assessment | _Rejection],
    executor: Executor | None,
) -> list[Assessment | _Rejection]:
    sets = [verdict.parameters for verdict in verdicts if isinstance(verdict, Assessment)]
    priced = dict(zip(sets, estimates(sets, assumed, executor), strict=True))

    def judged(result: Assessment) -> Assessment | _Rejection:
        found = priced[result.parameters]
        if not found.log2_work:
            return _UNPRICED
        return _falls_by_estimate(found.log2_work, security) or replace(result, estimates=found)

    return [judged(v) if isinstance(v, Assessment) else v for v in verdicts]
