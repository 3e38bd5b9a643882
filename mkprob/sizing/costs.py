"""What an attack costs: its tries, and its work under one plain model."""

from dataclasses import dataclass
from functools import lru_cache

from mkprob.arithmetic.base import Arithmetic, V
from mkprob.arithmetic.certified import Certified, Formula, Logarithm, evaluate, relabelled
from mkprob.arithmetic.probability import Probability
from mkprob.arithmetic.rounding import Kind
from mkprob.errors import ParameterError
from mkprob.parameters import Parameters, redundancy
from mkprob.probabilities.decoding import is_guaranteed
from mkprob.probabilities.profiles import Tally
from mkprob.sizing.guess_search import Found, best_guess, first_guess
from mkprob.sizing.guesses import profile_of

ATTACKS = ("support_guess", "column_guess", "guess_and_decode")
COST_MODEL = (
    "work = tries times one Gaussian elimination: (n-k)^2 (n+s) operations in GF(q^m), or "
    "(sm(n-k))^3 in GF(q) for column_guess, at (log2 of the field's size)^2 bit operations each; "
    "a guess that contains the error counts as a success"
)


@dataclass(frozen=True)
class Attack:
    """One attack with one guess. Its numbers are exact for that guess."""

    name: str
    parameters: Parameters
    _tally: Tally
    probability: Probability
    """Of one try."""
    note: str = ""

    @property
    def guess(self) -> tuple[int, ...]:
        """The guessed dimension in each block."""
        return profile_of(self.parameters, self._tally)

    @property
    def tries(self) -> Certified:
        """The expected number, 1 / `probability`."""
        return self._per_success(_tries)

    @property
    def work(self) -> Certified:
        """Expected bit operations."""
        p, checks = self.parameters, redundancy(self.parameters)
        if self.name == "column_guess":
            return self._per_success(_work, (p.s * p.m * checks) ** 3)
        return self._per_success(_work, checks**2 * (p.n + p.s) * p.m**2)

    def _per_success(self, formula: Formula, *arguments: int) -> Certified:
        if self.probability == 0:
            raise ParameterError(f"no guess was found with which {self.name} can succeed")
        return Certified(self.parameters.q, formula, self.probability, *arguments)


def _attack_with(name: str, p: Parameters, found: Found) -> Attack:
    notes = [found.note] * bool(found.note)
    if name == "guess_and_decode" and (p.ensemble == "code" or is_guaranteed(p)):
        notes.append("for random matrices")
    return Attack(name, p, found.guess, found.probability, "; ".join(notes))


@lru_cache(maxsize=8)  # a table may show several numbers of one attack
def best_attack(name: str, p: Parameters) -> Attack:
    return _attack_with(name, p, best_guess(name, p))


def first_attack(name: str, p: Parameters) -> Attack:
    """With no search."""
    return _attack_with(name, p, first_guess(name, p))


def security_bits(attack: Attack) -> Logarithm:
    """No scheme is more secure than the work of an attack on it."""
    return relabelled(attack.work, Kind.UPPER_BOUND).log2()


def _tries(ar: Arithmetic[V], chance: Probability) -> V:
    return ar.number(1) / evaluate(ar, chance)


def _work(ar: Arithmetic[V], chance: Probability, operations: int) -> V:
    return ar.number(operations) * ar.log2_q() ** 2 / evaluate(ar, chance)
