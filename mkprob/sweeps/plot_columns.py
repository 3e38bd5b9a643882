"""Which column of a sweep goes on the horizontal axis, and which ones are drawn against it."""

from mkprob.errors import ParameterError, as_typed
from mkprob.inputs import ranges
from mkprob.presets import FIGURES, PRESETS
from mkprob.quantities import QUANTITIES
from mkprob.sweeps.columns import Spec, parse_column
from mkprob.sweeps.grid import Grid


def plotted_columns(grid: Grid) -> tuple[Spec, list[Spec]]:
    """The column of the horizontal axis, and the quantities that share the vertical one."""
    x = parse_column(grid.definition.x) if grid.definition.x else _default_x(grid)
    x = next((spec for spec in grid.specs if spec.key == x.key), x)
    if not (x.kind or x.expression):
        raise ParameterError(
            f"{as_typed('x', x.key)} cannot be the horizontal axis, as its values are not numbers"
        )
    specs = [spec for spec in grid.specs if spec.kind and spec.key != x.key]
    if not specs:
        raise ParameterError(
            f"there is nothing to plot against {x.key}: add {'another' if x.kind else 'a'} "
            f"quantity to {as_typed('columns')}"
        )
    if other := next((s for s in specs if log_base(s) != log_base(specs[0])), None):
        raise ParameterError(
            f"{specs[0].key} and {other.key} cannot share an axis, as one is {_unit(specs[0])} "
            f"and the other {_unit(other)}: plot them apart"
        )
    return x, specs


def log_base(spec: Spec) -> int | None:
    """The base, if the column's values are logarithms, as bits of security are."""
    return 2 if spec.quantity and QUANTITIES[spec.quantity].is_in_bits else spec.log_base


def is_free(grid: Grid, name: str) -> bool:
    """Whether the parameter is swept, and is not just an expression in the others."""
    return not ranges.formula_of(grid.definition.sweep.get(name, []))


def _unit(spec: Spec) -> str:
    return f"a logarithm to base {log_base(spec)}" if log_base(spec) else "a plain value"


def _default_x(grid: Grid) -> Spec:
    """The last numeric column that varies and is not just an expression in other parameters."""
    for spec in reversed([spec for spec in grid.specs if spec.expression]):
        values = {row.cells[spec.key] for row in grid.rows}
        varies = len(values) > 1 and is_free(grid, spec.key)
        if varies and spec.key != grid.definition.pivot:
            return spec
    raise ParameterError(f"there is no horizontal axis, as {_why_no_x(grid)}")


def _why_no_x(grid: Grid) -> str:
    swept = [name for name in grid.varying if is_free(grid, name)]
    sweep = as_typed("s", "t..t+5")
    if numeric := [name for name in swept if parse_column(name).expression]:
        name = numeric[-1]
        cause = "is the pivot" if name == grid.definition.pivot else "is not among the columns"
        return f"{name} varies but {cause}: give {as_typed('x', name)}"
    if not swept:
        return f"no parameter varies: sweep one, as in {sweep}{_whole_figure(grid)}"
    ranks = (row.values.get("ranks") for row in grid.rows)
    weights = {sum(one) for one in ranks if isinstance(one, tuple)}
    return (
        f"what varies ({', '.join(swept)}) is not a number: sweep a number too, as in {sweep}"
        + (f", or give {as_typed('x', 't')} for the sum of the ranks" if len(weights) > 1 else "")
    )


def _whole_figure(grid: Grid) -> str:
    """Advice for one who gave the parameter set of a `fig` preset, and not its name."""
    for name in FIGURES:
        if grid.definition.sweep == {k: [value] for k, value in PRESETS[name].as_dict().items()}:
            return (
                f", or give {as_typed('preset', name)} in place of the set for the paper's figure"
            )
    return ""
