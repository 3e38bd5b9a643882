"""The paper's Monte Carlo check, for sizes past enumeration."""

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
from mkprob.validation.decoder import DecodingFailure, find_error
from mkprob.validation.field import field
from mkprob.validation.linear import rank
from mkprob.validation.sampling import random_error, random_parity_check

DEFAULT_SAMPLES = 10_000
MAX_SAMPLES = 10**9
MAX_SIDE = 512
"""The limit on n and on s."""
_MAX_TABLE_BITS = 2**31


@dataclass(frozen=True)
class Simulation:
    """How many of the samples had an error of full rank, and what the decoder did."""

    parameters: Parameters
    seed: int
    samples: int = 0
    full_rank: int = 0
    condition: int = 0
    """The number of errors of full rank that were decoded, so that the support condition held."""
    success: int = 0
    wrong: int = 0
    """The number of wrong answers. On all other failed samples the decoder gave up."""


@of_parameters
def simulate(
    p: Parameters,
    samples: int = DEFAULT_SAMPLES,
    *,
    seed: int = 0,
    executor: Executor | None = None,
) -> Simulation:
    """Decode uniform errors of weight t or of the given ranks, each with a fresh matrix H.

    A seed gives one result, whatever the executor.
    """
    return deque(running_totals(p, samples, seed, executor), maxlen=1)[0]


def check_simulation(p: Parameters, samples: int, seed: int) -> None:
    integer("samples", samples, 1, MAX_SAMPLES)
    integer("seed", seed, 0, 2**64)
    redundancy(p)
    if p.d is not None:
        raise ParameterError(f"d = {p.d} cannot be simulated: the distance of a random code varies")
    for name, value in (("n", p.n), ("s", p.s)):
        if value > MAX_SIDE:
            raise TooLargeError(f"{name} = {value} is past the simulation's limit of {MAX_SIDE}")
    field(p.q, p.m)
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
    check_simulation(p, samples, seed)
    samples, seed = int(samples), int(seed)  # numpy's would overflow
    # The batches, and so the random numbers, depend on the parameters alone.
    size = max(1, min(500, 10**6 // (p.n * (p.n + p.s) * (1 if p.q**p.m <= 256 else 30))))
    tasks = ((start, min(size, samples - start)) for start in range(0, samples, size))
    totals: Counter[str] = Counter()
    for counts in parallel.run(partial(_batch, p, seed), tasks, executor):
        totals.update(counts)
        yield Simulation(p, seed, **totals)


def _batch(p: Parameters, seed: int, task: tuple[int, int]) -> Counter[str]:
    start, samples = task
    F, blocks, checks = field(p.q, p.m), p.blocks, redundancy(p)
    random = Random(f"{seed} {start} {p.q} {p.m} {blocks} {p.k} {p.s} {p.t}")
    counts = Counter(samples=samples)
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
