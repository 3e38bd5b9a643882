"""What the reports say about the key owner's code, for a parameter set with a family."""

from typing import Any

from mkprob.families import owners_code
from mkprob.parameters import Parameters


def code_line(p: Parameters) -> str:
    code = owners_code(p)
    locators = f" (mu = {code.locator_degree})" if code.locator_degree > 1 else ""
    return (
        f"Key owner's code: {code.name}{locators}, with designed distance {code.distance} and "
        f"radius {code.radius}."
    )


def code_data(p: Parameters) -> dict[str, Any]:
    """The code as JSON keys. A set without a family has none."""
    if p.family is None:
        return {}
    name, distance, radius, mu = owners_code(p)
    return {"code": {"name": name, "designed_distance": distance, "radius": radius, "mu": mu}}
