"""The paper's Algorithm 1, with its line numbers as comments. It exists to check the formulas."""

from collections.abc import Sequence
from dataclasses import dataclass

from mkprob.validation.field import Field, Row
from mkprob.validation.linear import (
    Matrix,
    block_diagonal,
    echelon,
    kernel,
    multiply,
    spans,
    transpose,
)


@dataclass(frozen=True)
class DecodingFailure:
    """The decoder gave up, because its last linear system has no solution or more than one."""

    reason: str


def find_error(
    F: Field, H: Matrix, blocks: Sequence[int], Y: Matrix, erasures: Matrix = ()
) -> list[Row] | DecodingFailure:
    """The error in Y. H may have any rank, and t is not needed.

    The rows of `erasures` span a guess at part of the error's support.
    """
    n, s, known = sum(blocks), len(Y), len(Y) + len(erasures)
    H_transposed = transpose(F, H, n)

    def times_H(matrix: Matrix) -> list[Row]:
        """H * matrix^T"""
        return transpose(F, multiply(F, matrix, H_transposed, len(H)), len(H))

    # 1. S = H Y^T, and beside it H F^T for the erasures F.
    S = times_H([*Y, *erasures])

    # 2. P S = REF(S). The same row operations on H give P H.
    rows, pivots = echelon(F, (left + right for left, right in zip(S, H, strict=True)), known)

    # 3. H_S is the rows of P H beside the zero rows of P S.
    H_S = F.expand(row[known:] for row in rows[len(pivots) :])

    # 4-5. B^(i) is a basis of the kernel of ext(H_S^(i)).
    kernels = [
        kernel(F, [row[span] for row in H_S], length)
        for span, length in zip(spans(blocks), blocks, strict=True)
    ]

    # 6. B = diag(B^(1), ..., B^(l)).
    B = block_diagonal(F, kernels, blocks)
    t = len(B)

    # 7. Solve (H B^T) A^T = S.
    system = (left + right[:s] for left, right in zip(times_H(B), S, strict=True))
    rows, pivots = echelon(F, system, t, reduced=True)
    if any(any(row) for row in rows[len(pivots) :]):
        return DecodingFailure(f"no error on the support found (weight {t}) gives this syndrome")
    if len(pivots) < t:
        return DecodingFailure(
            f"the support found has weight {t}, but H has rank {len(pivots)} on it, "
            "so the error is not unique"
        )
    A = transpose(F, [row[t:] for row in rows[:t]], s)

    # 8. E = A B. The caller subtracts it from Y.
    return multiply(F, A, B, n)
