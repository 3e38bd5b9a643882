"""Monte Carlo checks of both decoders, for sizes past enumeration."""

from collections import Counter, deque
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from random import Random

from mkprob import parallel
from mkprob.checks import integer
from mkprob.errors import ParameterError, TooLargeError
from mkprob.parameters import Parameters, of_parameters, redundancy
from mkprob.validation.collaborative import decode_together
from mkprob.validation.decoder import DecodingFailure, find_error
from mkprob.validation.field import field
from mkprob.validation.keys import decoding_steps, draw_key, key_field
from mkprob.validation.linear import rank
from mkprob.validation.sampling import random_error, random_hamming_error, random_parity_check

DEFAULT_SAMPLES = 10_000
MAX_SAMPLES = 10**9
MAX_SIDE = 512
"""The limit on n and on s for the attacker's decoder."""
MAX_OWNERS_STEPS = 10**12
"""The limit on field operations for the key owner's decoder: about a day on one core."""
_MAX_TABLE_BITS = 2**31
_ATTACKERS_COUNTS = ("full_rank", "condition", "success", "wrong")


@dataclass(frozen=True)
class Simulation:
    """How many of the samples had an error of full rank, and what each decoder did.

    `full_rank` to `wrong` are about the attacker's decoder, with a random H. They are None if the
    set has a family and only the key owner's decoder could be sampled.
    """

    parameters: Parameters
    seed: int
    samples: int = 0
    full_rank: int | None = 0
    condition: int | None = 0
    """The number of errors of full rank that were decoded, so that the support condition held."""
    success: int | None = 0
    wrong: int | None = 0
    """The number of wrong answers. On all other failed samples the decoder gave up."""
    decryption_failure: int | None = None
    """The number of errors that the key owner's decoder did not return; None without a family."""
    note: str = ""
    """Why the attacker's decoder was not sampled."""


@of_parameters
def simulate(
    p: Parameters,
    samples: int = DEFAULT_SAMPLES,
    *,
    seed: int = 0,
    executor: Executor | None = None,
) -> Simulation:
    """Decode uniform errors of weight t or of the given ranks, each with a fresh matrix H.

    With a family, the key owner's decoder runs on as many errors, in the code of that family. A
    seed gives one result, whatever the executor.
    """
    return deque(running_totals(p, samples, seed, executor), maxlen=1)[0]


def check_simulation(p: Parameters, samples: int, seed: int) -> str:
    """Refuse what cannot be sampled. Returns why the attacker's decoder is left out, or ""."""
    samples = integer("samples", samples, 1, MAX_SAMPLES)
    integer("seed", seed, 0, 2**64)
    if p.family is None:
        _check_attacker(p)
        return ""
    _check_owner(p, samples)
    try:
        _check_attacker(p)
    except (ParameterError, TooLargeError) as error:
        return str(error)
    return ""


def _check_attacker(p: Parameters) -> None:
    redundancy(p)
    if p.d is not None:
        raise ParameterError(f"d = {p.d} cannot be simulated: the distance of a random code varies")
    for name, value in (("n", p.n), ("s", p.s)):
        if value > MAX_SIDE:
            raise TooLargeError(f"{name} = {value} is past the simulation's limit of {MAX_SIDE}")
    field(p.q, p.m)
    _check_sampler(p)


def _check_owner(p: Parameters, samples: int) -> None:
    if (steps := samples * decoding_steps(p)) > MAX_OWNERS_STEPS:
        raise TooLargeError(
            f"{samples} samples of the key owner's decoder take about {steps:.1e} steps, "
            f"past the limit of {MAX_OWNERS_STEPS:.0e}"
        )
    if p.metric != "hamming":
        _check_sampler(p)


def _check_sampler(p: Parameters) -> None:
    entries = 0 if p.ranks else sum(min(length, p.t) + 1 for length in p.blocks) * (p.t + 1)
    bits = entries * p.t * (p.s * p.m + max(p.blocks)) * p.q.bit_length() // 4
    if bits > _MAX_TABLE_BITS:
        raise TooLargeError(
            f"drawing errors exactly needs a table of about {bits // 2**23} MB, "
            f"past the limit of {_MAX_TABLE_BITS // 2**23} MB"
        )


def running_totals(
    p: Parameters, samples: int, seed: int, executor: Executor | None
) -> Iterator[Simulation]:
    """The counts so far, after each batch."""
    note = check_simulation(p, samples, seed)
    samples, seed = int(samples), int(seed)  # numpy's would overflow
    # The batches, and so the random numbers, depend on the parameters alone.
    steps = p.n * (p.n + p.s) * (1 if p.q**p.m <= 256 else 30)
    size = max(1, min(500, 10**6 // (decoding_steps(p) if note else steps)))
    tasks = ((start, min(size, samples - start)) for start in range(0, samples, size))
    totals: Counter[str] = Counter()
    for counts in parallel.run(partial(_batch, p, seed, not note), tasks, executor):
        totals.update(counts)
        counted = {name: totals.get(name) for name in (*_ATTACKERS_COUNTS, "decryption_failure")}
        yield Simulation(p, seed, totals["samples"], **counted, note=note)


def _batch(p: Parameters, seed: int, with_attacker: bool, task: tuple[int, int]) -> dict[str, int]:
    """Each decoder has its own random numbers, so a family changes no count of the attacker."""
    start, samples = task
    name = f"{seed} {start} {p.q} {p.m} {p.blocks} {p.k} {p.s} {p.t}"
    counts = {"samples": samples}
    if with_attacker:
        counts |= _attackers_counts(p, Random(name), samples)
    if p.family:
        counts["decryption_failure"] = _owners_failures(p, Random(f"{name} owner"), samples)
    return counts


def _owners_failures(p: Parameters, random: Random, samples: int) -> int:
    F, failures = key_field(p), 0
    for _ in range(samples):
        E = random_hamming_error(p, random, F) if p.metric == "hamming" else random_error(p, random)
        failures += decode_together(draw_key(p, random), E) != E
    return failures


def _attackers_counts(p: Parameters, random: Random, samples: int) -> dict[str, int]:
    F, blocks, checks = field(p.q, p.m), p.blocks, redundancy(p)
    counts = dict.fromkeys(_ATTACKERS_COUNTS, 0)
    for _ in range(samples):
        H, E = random_parity_check(p, random, checks), random_error(p, random)
        # The decoder sees only the syndrome, so the codeword may as well be 0.
        answer = find_error(F, H, blocks, E)
        has_full_rank = rank(F, E) == p.t
        counts["full_rank"] += has_full_rank
        counts["condition"] += has_full_rank and answer == E
        counts["success"] += answer == E
        counts["wrong"] += answer != E and not isinstance(answer, DecodingFailure)
    return counts
