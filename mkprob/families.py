"""The key owner's code: whether its family has one for a parameter set, and its distance."""

from typing import NamedTuple

from mkprob.errors import ParameterError
from mkprob.parameters import FAMILIES, Parameters, block_counts

_LRS_NAMES = {
    "hamming": "Reed–Solomon",
    "rank": "Gabidulin",
    "sum-rank": "linearized Reed–Solomon",
}


class NoSuchCode(ParameterError):
    """The family has no code for this set. The message starts with the condition that fails."""


class OwnersCode(NamedTuple):
    name: str
    distance: int
    """The designed distance d, or the given one if that is lower."""
    radius: int
    """The greatest t that the s rows can have and be decoded together: s(d - 1) / (s + 1)."""
    locator_degree: int = 1
    """μ: the locators lie in GF(Q^μ). It is above 1 for Goppa codes alone."""

    @property
    def is_wild(self) -> bool:
        """Whether it is a Goppa code with a factor g^(Q-1), as every binary one is."""
        return self.name in ("binary Goppa", "wild Goppa")


def owners_code(p: Parameters) -> OwnersCode:
    """The code of `p.family` with p's length and dimension, or with its d if it has no k.

    >>> owners_code(Parameters(q=2, m=1, n=3488, eta=1, k=2720, s=4, t=78, family="goppa"))
    OwnersCode(name='binary Goppa', distance=129, radius=102, locator_degree=12)
    """
    if p.family is None:
        raise ParameterError(f"no family given (the key owner's code: {' or '.join(FAMILIES)})")
    if p.k is None and p.d is None:
        raise ParameterError("no k or d given: the key owner's code needs one of them")
    checks = p.n - (p.k or 1)
    name, designed, degree = (_goppa if p.family == "goppa" else _lrs)(p, checks)
    if p.d is not None and p.d > designed:
        raise NoSuchCode(
            f"d may not exceed the designed distance: d = {p.d} is above {designed}, that of a "
            f"{name} code with n = {p.n} and k = {p.k or 1}"
        )
    distance = p.d or designed
    return OwnersCode(name, distance, p.s * (distance - 1) // (p.s + 1), degree)


def _lrs(p: Parameters, checks: int) -> tuple[str, int, int]:
    name, longest = _LRS_NAMES[p.metric], max(block_counts(p))
    if p.metric == "hamming":
        if locator_degree(p) > 1:
            raise NoSuchCode(f"a {name} code needs n <= q^m: n = {p.n} is above {p.q**p.m}")
    elif longest > p.m:
        raise NoSuchCode(
            f"a {name} code needs every block length <= m: {longest} is above m = {p.m}"
        )
    elif p.ell >= p.q:
        raise NoSuchCode(f"a {name} code needs ell <= q - 1: ell = {p.ell} is above {p.q - 1}")
    return name, checks + 1, 1


def _goppa(p: Parameters, checks: int) -> tuple[str, int, int]:
    if p.metric != "hamming":
        raise NoSuchCode(f"a Goppa code needs the Hamming metric: this is the {p.metric} metric")
    Q, mu = p.q**p.m, locator_degree(p)
    if mu == 1:
        return _lrs(p, checks)
    degree = checks // mu  # of the Goppa polynomial f g^(Q-1)
    if degree == 0:
        raise NoSuchCode(
            "a Goppa code needs n - k >= mu, the degree of its locators' field: "
            f"n - k = {checks} is below mu = {mu}"
        )
    if checks == mu * (Q - 1) and p.n == Q**mu:
        raise NoSuchCode(
            "a Goppa polynomial may have no root among the locators: with n - k = "
            f"{checks} it is a power of a linear one, and n = {p.n} takes the whole field"
        )
    name = "binary Goppa" if Q == 2 else "wild Goppa" if degree >= Q - 1 else "Goppa"
    return name, degree + degree // (Q - 1) + 1, mu


def locator_degree(p: Parameters) -> int:
    """μ, the least with Q^μ >= n."""
    Q = p.q ** min(p.m, p.n.bit_length())  # a larger Q is above n too
    return next(mu for mu in range(1, p.n + 1) if Q**mu >= p.n)
