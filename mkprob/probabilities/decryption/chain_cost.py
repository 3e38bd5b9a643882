"""How long the chain will take, from the number of its states."""

import math

from mkprob.arithmetic.cost import Cost, Size
from mkprob.arithmetic.timing import CALL, multiplication_seconds
from mkprob.parameters import Parameters, block_kinds, has_ranks
from mkprob.probabilities.decryption.system import KeyEquation

_COUNTLESS = 1e30  # counts saturate here, so that no product of them overflows
_MOST_PARTS = 40  # partitions into this many parts are already too many to list

# Calls from Python and products, fitted to the clock.
_MOVE_CALLS = 4  # to carry a mass along one move
_FACTOR_CALLS, _FACTOR_PRODUCTS = 100, 4  # to find the factor of one move


def mass_bits(p: Parameters, system: KeyEquation, precision: int) -> int:
    """The bits of a mass that leave `precision` of them for a failure of about Q^(-δ-1)."""
    return precision + math.ceil((system.delta + 1) * p.m * math.log2(p.q))


def chain_cost(cost: Cost, p: Parameters, system: KeyEquation) -> Size:
    field_bits = p.m * cost.q_bits
    rank = min(p.t, max(block.max_rank for block in block_kinds(p)))
    steps = min(rank, p.s)  # the k of T_k goes up to this
    states = shapes = _partitions(p.s, system.rho, p.t)
    if cost.precision:
        bits = factor_bits = mass_bits(p, system, cost.precision)
        shapes = min(shapes, _likely_shapes(p.s, bits / field_bits))
        states = min(states, p.t * (1 + shapes / p.s))
        factor_product = multiplication_seconds(bits, bits)
    else:
        bits = round(p.t * ((p.s + 1) * field_bits + math.log2(p.ell)))
        factor_bits = round(steps * p.s * field_bits / 2)
        shapes *= min(1, p.s / system.rho)
        factor_product = multiplication_seconds(factor_bits, factor_bits)
    levels = min(p.s, system.rho + 1, 1 + round(math.log2(1 + shapes) / 3))
    moves = math.comb(min(steps, 1 + p.s // 2) + levels, levels) - 1
    visits = 1.0
    if p.metric == "sum-rank" and not has_ranks(p):
        visits = rank * (1 + min(p.ell, p.t) / 4)  # by each rank and number of blocks so far
    move = _MOVE_CALLS * CALL + multiplication_seconds(bits, factor_bits)
    factor = _FACTOR_CALLS * CALL + _FACTOR_PRODUCTS * factor_product
    cost.seconds += moves * (states * visits * move + shapes * factor)
    return Size(cost, bits, bits)


def _partitions(parts: int, largest: int, total: int) -> float:
    """About the number of λ with at most so many parts, none above `largest`, and Σ λ <= total."""
    parts, largest = sorted((parts, largest))
    parts = min(parts, _MOST_PARTS)
    in_box = math.comb(min(largest, total) + parts, parts)
    # Hardy and Ramanujan's estimate of all partitions, whatever their parts.
    unrestricted = math.exp(math.pi * math.sqrt(2 * total / 3)) / (4 * math.sqrt(total))
    in_simplex = math.comb(total + parts * (parts + 1) // 2, parts) // math.factorial(parts)
    return min(in_box, unrestricted, in_simplex, _COUNTLESS)


def _likely_shapes(s: int, depth: float) -> float:
    """About the number of shapes whose chance is above Q^-depth.

    A gap of 1 between the least i degrees and the others has a chance of about Q^(-i(s-i)).
    """
    prices = sorted(i * (s - i) for i in range(1, s) if i * (s - i) <= depth)
    shapes = math.prod(1 + depth / (j * price) for j, price in enumerate(prices, 1))
    return min(s * shapes / 2, _COUNTLESS)
