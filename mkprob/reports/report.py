"""The report on any result, as the command line prints it."""

from mkprob.errors import ParameterError, brief
from mkprob.parameters import Parameters
from mkprob.reports.cells import Style
from mkprob.reports.overview import overview
from mkprob.reports.table import Table


def report(
    subject: Parameters, *, digits: int = 6, exact: bool = False, notation: str = "decimal"
) -> Table:
    """Every count and probability of a parameter set."""
    style = Style(digits, exact, notation)
    if isinstance(subject, Parameters):
        return Table(overview(subject, style))
    raise ParameterError(f"there is no report on {brief(subject)}")
