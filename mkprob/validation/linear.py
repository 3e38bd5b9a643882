"""Linear algebra over a small field. A matrix is a list of rows."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from mkprob.validation.field import Field, Row

Matrix = Sequence[Row]


def transpose(F: Field, matrix: Matrix, width: int) -> list[Row]:
    return list(map(F.row, zip(*matrix, strict=True))) if matrix else [F.row(())] * width


def multiply(F: Field, left: Matrix, right: Matrix, width: int) -> list[Row]:
    """left * right, where right has `width` columns."""
    return [F.combination(coefficients, right, width) for coefficients in left]


def echelon(
    F: Field, matrix: Iterable[Row], columns: int, *, reduced: bool = False
) -> tuple[list[Row], list[int]]:
    """The rows with their first `columns` columns in echelon form, and the pivot columns."""
    rows, pivots = list(matrix), list[int]()
    for column in range(columns):
        if (top := len(pivots)) == len(rows):
            break
        for found in range(top, len(rows)):
            if rows[found][column]:
                break
        else:
            continue
        pivot = F.scaled(F.inverse(rows[found][column]), rows[found])
        rows[found], rows[top] = rows[top], pivot
        minus_pivot = F.scaled(F.negative(1), pivot)
        for i in range(0 if reduced else top + 1, len(rows)):
            if rows[i][column] and i != top:
                rows[i] = F.plus_multiple(rows[i], rows[i][column], minus_pivot)
        pivots.append(column)
    return rows, pivots


def rank(F: Field, matrix: Matrix) -> int:
    if len(matrix) <= 1:
        return sum(map(any, matrix))
    return len(echelon(F, set(matrix), len(matrix[0]))[1])


def kernel(F: Field, matrix: Matrix, width: int) -> list[Row]:
    """A basis of the vectors x with matrix * x^T = 0."""
    if width == 1:  # the Hamming metric, n times in every decoding
        return [] if any(map(any, matrix)) else [F.row([1])]
    rows, pivots = echelon(F, set(matrix), width, reduced=True)
    basis = []
    for free in range(width):
        if free not in pivots:
            vector = [0] * width
            vector[free] = 1
            for row, pivot in zip(rows, pivots, strict=False):
                vector[pivot] = F.negative(row[free])
            basis.append(F.row(vector))
    return basis


def spans(blocks: Iterable[int]) -> list[slice]:
    """The columns of each block."""
    return [slice(*ends) for ends in pairwise(accumulate(blocks, initial=0))]


def block_diagonal(F: Field, parts: Iterable[Matrix], blocks: Sequence[int]) -> list[Row]:
    zero = F.row([0] * sum(blocks))
    pairs = zip(parts, spans(blocks), strict=True)
    return [zero[: span.start] + row + zero[span.stop :] for part, span in pairs for row in part]


def rank_profile(F: Field, matrix: Matrix, blocks: Iterable[int]) -> tuple[int, ...]:
    """The rank over GF(q) of each block. Their sum is the sum-rank weight."""
    expanded = F.expand(matrix)
    return tuple(rank(F, [row[span] for row in expanded]) for span in spans(blocks))
