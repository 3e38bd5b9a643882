"""The shape of the linear system that the key owner's decoder solves."""

from typing import NamedTuple


class KeyEquation(NamedTuple):
    """sρ equations for the t coefficients of the error locator, which all s rows share."""

    s: int
    t: int
    distance: int

    @property
    def rho(self) -> int:
        """ρ = d - 1 - t, the number of equations that each row gives."""
        return self.distance - 1 - self.t

    @property
    def delta(self) -> int:
        """δ = sρ - t, the number of equations to spare."""
        return self.s * self.rho - self.t

    @property
    def shortfall(self) -> int:
        """t - ρ, the number of equations that one row alone lacks."""
        return self.t - self.rho
