"""Limits on the size of an enumeration, which are checked before it starts."""

import math

from mkprob.errors import TooLargeError

MAX_LENGTH = 64
MAX_LISTED = 10**6
MAX_DECODINGS = 10**7
ONE_BY_ONE = 2**12
"""Up to this many matrices are listed one by one. Beyond it, one is listed for each row space."""
_SIMULATE = "; `mkprob simulate` samples instead"


def count_row_spaces(field_size: int, length: int, top: int) -> float:
    """About how many subspaces of dimension at most `top` there are; inf past 1e300."""
    total = term = 1.0
    for j in range(min(top, length)):
        if (length - 2 * j - 1) * math.log2(field_size) > 1000:
            return math.inf
        term *= (field_size ** (length - j) - 1) / (field_size ** (j + 1) - 1)
        if (total := total + term) > 1e300:
            return math.inf
    return total


def check_listing(what: str, size: float, limit: int = MAX_LISTED, advice: str = _SIMULATE) -> None:
    """Refuse a listing of more than `limit` steps."""
    if size > limit:
        amount = f"about {size:.1e}" if size < 1e300 else "more than 1e+300"
        raise TooLargeError(f"{what} takes {amount} steps, past the limit of {limit:.0e}{advice}")
