"""Numbers as the nodes of an expression, and walks over them that never recurse.

A user's loop can nest 10^4 operations, and can use one result twice at every step. So each walk
keeps its own stack, and visits a shared node once.
"""

import operator
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from gmpy2 import mpq

from mkprob.arithmetic.base import T

Formula = Callable[..., Any]
"""(arithmetic, *arguments) -> value. It is a module's function, so that results pickle."""

N = TypeVar("N", bound="Node")

_OPERATIONS = {operator.add, operator.sub, operator.mul, operator.truediv, operator.pow, abs}


class Node:
    """A formula in q with its arguments, or an operation on other nodes.

    An operation has one of Python's operators in place of a formula, and does not use its q.
    """

    def __init__(self, q: int, formula: Formula, *arguments: Any) -> None:
        self._q = q
        self._formula = formula
        self._arguments = arguments
        self._is_operation = formula in _OPERATIONS

    def _as_expression(self) -> "Node | mpq | None":
        """A fraction or an operation on other nodes that equals this formula, if one is known."""
        return None

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self))

    def __reduce_ex__(self, protocol: Any) -> Any:
        """Pickle an expression as a flat list of nodes, which name their operands by index."""
        if not self._is_operation:
            return super().__reduce_ex__(protocol)
        nodes = in_order(self, lambda node: False)
        place = {id(node): index for index, node in enumerate(nodes)}

        def flat(node: Node) -> Any:
            if not node._is_operation:
                return node
            state = node.__getstate__()
            state["_arguments"] = node._arguments[len(operands(node)) :]
            return type(node), state, [place[id(operand)] for operand in operands(node)]

        return _unflattened, ([flat(node) for node in nodes],)


def _unflattened(entries: list[Any]) -> Node:
    """The expression that `Node.__reduce_ex__` wrote as a flat list."""
    nodes: list[Node] = []
    for entry in entries:
        if not isinstance(node := entry, Node):
            cls, state, places = entry
            node = cls.__new__(cls)
            vars(node).update(state)
            node._arguments = (*(nodes[place] for place in places), *node._arguments)
        nodes.append(node)
    return nodes[-1]


def operands(node: N) -> tuple[N, ...]:
    """The nodes that an operation acts on; none for a formula. An exponent is not a node."""
    if not node._is_operation:
        return ()
    return node._arguments[:1] if node._formula is operator.pow else node._arguments


def applied(node: Node, values: Sequence[T]) -> T:
    """The outcome of the node's operation, given a value for each of its operands."""
    value: T = node._formula(*values, *node._arguments[len(values) :])
    return value


def in_order(root: N, is_known: Callable[[N], bool]) -> list[N]:
    """The root and the nodes below it, each after its operands, stopping at the known nodes."""
    order, seen = [], set()
    stack = [(root, False)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            order.append(node)
        elif id(node) not in seen:
            seen.add(id(node))
            stack.append((node, True))
            if not is_known(node):
                stack += [(operand, False) for operand in operands(node)]
    return order


def fold(root: N, is_known: Callable[[N], bool], step: Callable[[N, list[T]], T]) -> T:
    """The root's value, where each node's value is step(node, the values of its operands).

    For a formula or a known node, that list is empty.
    """
    steps = [(n, () if is_known(n) else operands(n)) for n in in_order(root, is_known)]
    uses = Counter(id(operand) for _, needed in steps for operand in needed)
    values: dict[int, T] = {}
    for node, needed in steps:
        values[id(node)] = step(node, [values[id(operand)] for operand in needed])
        for key in map(id, needed):
            uses[key] -= 1
            if not uses[key]:
                del values[key]  # the values of a long loop may not all fit in memory
    return values[id(root)]
