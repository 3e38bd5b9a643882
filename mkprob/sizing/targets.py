"""A limit on a failure probability, and what the searches for one share."""

from typing import Any, TypeAlias

from gmpy2 import mpq

from mkprob.errors import ParameterError, brief
from mkprob.parameters import Parameters
from mkprob.results.certified import Certified, comparable

Target: TypeAlias = Certified | mpq
Answer = int | str
"""The unknown's value, or the reason why no value meets the target."""


def failure_target(name: str, value: Any) -> Target:
    """The user's limit, exactly as given."""
    if not 0 <= (target := comparable(name, value)) < 1:
        raise ParameterError(f"{name} = {brief(value)} must be at least 0 and less than 1")
    return target


def replaced_if_valid(p: Parameters, **change: int) -> Parameters | None:
    """p with this change, or None if that is no valid set, as when no code has the given d."""
    try:
        return p.replace(**change)
    except ParameterError:
        return None
