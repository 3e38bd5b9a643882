"""Everything that a report or a table can show about a parameter set, by name."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from mkprob import counting
from mkprob.attacks.catalogue import ATTACKS, ESTIMATES
from mkprob.attacks.estimating.estimate import OMEGA, Assumptions
from mkprob.attacks.guessing.costs import best_attack
from mkprob.attacks.guessing.method import Method
from mkprob.errors import ParameterError
from mkprob.output.models.sheet import ESTIMATE, Words
from mkprob.parameters import Parameters, has_ranks, singleton_distance
from mkprob.probabilities import bounds, decoding, distances, error_code, rank
from mkprob.results.certified import Certified, relabelled
from mkprob.results.rounding import Kind
from mkprob.sizing.assessment import VERTICAL, Assessment, assess, is_vertical_only, shortfalls
from mkprob.sizing.keys import Sizes, sizes
from mkprob.sizing.selection import UNDECODABLE


class Quantity(NamedTuple):
    compute: Callable[..., Certified | float]
    """The function of a parameter set and of any argument. For an estimate it returns log2."""
    latex: str
    """Its symbol, in the mathematics that both LaTeX and matplotlib set."""
    kind: str = Kind.EXACT
    is_probability: bool = True
    is_in_bits: bool = False
    """Whether it is shown as a logarithm already."""
    argument: str = ""
    """What its argument is, if it takes one."""
    about: str | Words | None = None
    """What it bounds or approximates (a str names a quantity), or what an estimate assumes."""


D_NOT_USED = "d is not used, as t > d - 2"
OF_THE_METRIC = ("sphere_size", "ball_size", "phi")
"""The counts that describe the metric, and so do not depend on given ranks."""


def _probability_symbol(subscript: str) -> str:
    return rf"P_{{\mathrm{{{subscript}}}}}"


_non_probability = partial(Quantity, is_probability=False)
_of_condition = partial(Quantity, about="condition")

DECODER = {
    "sphere_size": _non_probability(counting.lazy_sphere_size, r"|\mathcal{E}_t|"),
    "ball_size": _non_probability(counting.lazy_ball_size, r"|\mathcal{E}_{\leq t}|"),
    "phi": _non_probability(counting.lazy_phi, r"\Phi"),
    "full_rank": Quantity(rank.full_rank, _probability_symbol("rank")),
    "rank_failure": Quantity(rank.rank_failure, f"1 - {_probability_symbol('rank')}"),
    "rank_failure_bound": Quantity(
        rank.rank_failure_bound, "t q^{-m(s-t+1)}", Kind.UPPER_BOUND, about="rank_failure"
    ),
    "condition": Quantity(decoding.condition, _probability_symbol("cond")),
    "condition_failure": Quantity(decoding.condition_failure, f"1 - {_probability_symbol('cond')}"),
    "condition_lower": _of_condition(
        bounds.condition_lower, _probability_symbol("LB"), Kind.LOWER_BOUND
    ),
    "condition_upper": _of_condition(
        bounds.condition_upper, _probability_symbol("UB"), Kind.UPPER_BOUND
    ),
    "condition_approx": _of_condition(
        bounds.condition_approx, _probability_symbol("approx"), Kind.APPROXIMATION
    ),
    "success": Quantity(decoding.success, _probability_symbol("succ")),
    "failure": Quantity(decoding.failure, _probability_symbol("fail")),
}


DISTANCES = {
    "gv_distance": _non_probability(distances.gv_distance, r"d_{\mathrm{GV}}"),
    "singleton_distance": _non_probability(singleton_distance, r"d_{\mathrm{Singleton}}"),
    "distance_failure_bound": Quantity(
        distances.distance_failure_bound,
        _probability_symbol("dist"),
        Kind.UPPER_BOUND,
        about=Words("P(d < t + 2)", r"$P(d < t + 2)$"),
    ),
}

_ERROR_CODE = {
    "rank_probability": Quantity(
        error_code.rank_probability, _probability_symbol("dim"), argument="rank"
    ),
    "error_words": _non_probability(error_code.error_words, "A", argument="weight"),
}


_CHANCE, _TRIES, _WORK = map(Words, ("the best chance", "the fewest tries", "the least work"))


def _size(name: str, p: Parameters) -> int:
    size: int = getattr(sizes(p), name)
    return size


def _attack_quantities(method: Method) -> dict[str, Quantity]:
    """The columns of an exact attack: its chance, its tries and its work.

    They are bounds, because a table does not show the guess and a better one may exist.
    """

    def bound(part: str, kind: Kind) -> Callable[[Parameters], Certified]:
        return lambda p: relabelled(getattr(best_attack(method, p), part), kind)

    name, index = method.name, _probability_symbol(method.subscript)[1:]
    low, high = Kind.LOWER_BOUND, Kind.UPPER_BOUND
    return {
        name: Quantity(bound("probability", low), f"P{index}", low, about=_CHANCE),
        f"{name}_tries": _non_probability(bound("tries", high), f"T{index}", high, about=_TRIES),
        f"{name}_work": _non_probability(bound("work", high), f"W{index}", high, about=_WORK),
    }


def _estimated_work(name: str, p: Parameters) -> float:
    if not (found := ESTIMATES[name].estimate(p, Assumptions(), -math.inf)):
        raise ParameterError(f"{name} does not apply to this set")
    return found.log2_work


@lru_cache(maxsize=1)  # each security column of a row needs it, for its value and for its note
def _assessed(p: Parameters) -> Assessment:
    return assess(p)


def _security(name: str, p: Parameters) -> float:
    bits: float | None = getattr(_assessed(p), name)
    if bits is None:
        raise ParameterError("no covered attack can succeed")
    return bits


_OMEGA = Words(f"omega = {OMEGA}", rf"$\omega = {OMEGA}$")
_SIZE_SYMBOLS = ("key\\ bits", "key\\ bytes", "McEliece\\ bits", "Niederreiter\\ bits")

QUANTITIES = {
    **DECODER,
    **DISTANCES,
    **_ERROR_CODE,
    **{
        name: _non_probability(partial(_size, name), rf"\mathrm{{{symbol}}}")
        for name, symbol in zip(Sizes._fields, _SIZE_SYMBOLS, strict=True)
    },
    **{
        key: part for method in ATTACKS.values() for key, part in _attack_quantities(method).items()
    },
    **{
        f"{name}_work": _non_probability(
            partial(_estimated_work, name), rf"W_{{\mathrm{{{sub}}}}}", ESTIMATE, about=_OMEGA
        )
        for name, (sub, _) in ESTIMATES.items()
    },
    **{
        name: _non_probability(partial(_security, name), symbol, kind, is_in_bits=True, about=about)
        for name, symbol, kind, about in (
            (
                "security_at_most",
                r"\log_2 W_{\min}",
                Kind.UPPER_BOUND,
                Words("the bits of security"),
            ),
            ("security_estimate", r"\log_2 W_{\mathrm{est}}", ESTIMATE, _OMEGA),
        )
    },
}


def ignores_blocks(name: str | None) -> bool:
    """Whether the quantity depends on the blocks through n alone."""
    return name in ("rank_failure_bound", "condition_upper")


def caveat(name: str, p: Parameters) -> str:
    """The note that a reader needs beside this quantity of p, or "" if there is none."""
    if name in ("condition_lower", "condition_upper", "condition_approx"):
        if decoding.is_guaranteed(p):
            return "for random matrices, not for a code of known d"
        if p.ensemble == "code":
            return "for random matrices, not for random codes"
    if name in ("condition", "condition_failure") and p.s < p.t and not decoding.is_guaranteed(p):
        uniform = "for a uniform support, as no error has rank t"
        return f"{uniform}; {D_NOT_USED}" if p.d else uniform
    if name in ("condition", "condition_failure", "success", "failure"):
        return D_NOT_USED if p.d and p.s >= p.t and not decoding.is_guaranteed(p) else ""
    if name in OF_THE_METRIC and has_ranks(p):
        return "for all profiles; the given ranks play no part"
    if name == "singleton_distance" and p.k is None:
        return "for k = 1, as no k is given"
    if (attack := name.removesuffix("_tries").removesuffix("_work")) in ATTACKS:
        return best_attack(ATTACKS[attack], p).note
    if QUANTITIES[name].is_in_bits:
        notes = [_security_note(_assessed(p)), VERTICAL if is_vertical_only(p) else ""]
        return "; ".join(filter(None, notes))
    return ""


def _security_note(result: Assessment) -> str:
    """Why a security figure may mislead: undecodable errors, a break, or an unfinished search."""
    if result.any_decoder_at_most < 1:
        return UNDECODABLE
    return "broken in polynomial time" if result.broken else "; ".join(shortfalls(result))
